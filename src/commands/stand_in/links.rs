//! `drupe links`: makes the links through which drupe stands in for SymbiYosys's engines.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use same_file::is_same_file;

use super::Tool;

#[derive(clap::Args)]
pub struct Args {
    /// Where to put the links; it is made if need be
    folder: PathBuf,
}

/// Returns the lines that point SymbiYosys at the links, for `eval`. The error names its place.
pub fn run(args: &Args, drupe: io::Result<PathBuf>) -> Result<String, String> {
    let at = |place: &Path, error: io::Error| format!("{}: {error}", place.display());
    let drupe = drupe.map_err(|error| at(Path::new("drupe"), error))?;
    let folder = fs::create_dir_all(&args.folder).and_then(|()| std::path::absolute(&args.folder));
    let folder = folder.map_err(|error| at(&args.folder, error))?;
    let links =
        Tool::ALL.map(|tool| folder.join(format!("{}{}", tool.name(), env::consts::EXE_SUFFIX)));
    // The folder may hold the real tools, so nothing is touched unless all may be.
    if let Some(link) = links.iter().find(|link| !may_replace(link, &drupe)) {
        return Err(format!("{}: it exists, and is not a link to drupe", link.display()));
    }
    let mut exports = String::new();
    for (tool, link) in Tool::ALL.into_iter().zip(&links) {
        if !is_same_file(link, &drupe).unwrap_or(false) {
            let _ = fs::remove_file(link);
            make_link(&drupe, link).map_err(|error| at(link, error))?;
        }
        exports += &format!("export {}={}\n", tool.name().to_uppercase(), quoted(link));
    }
    Ok(exports)
}

/// Whether the place is free, or holds a link to this or another copy of drupe.
fn may_replace(link: &Path, drupe: &Path) -> bool {
    link.symlink_metadata().is_err()
        || is_same_file(link, drupe).unwrap_or(false)
        || fs::read_link(link).is_ok_and(|target| target.file_name() == drupe.file_name())
}

#[cfg(unix)]
fn make_link(drupe: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(drupe, link)
}

/// A symbolic link takes a privilege on Windows.
#[cfg(not(unix))]
fn make_link(drupe: &Path, link: &Path) -> io::Result<()> {
    fs::hard_link(drupe, link).or_else(|_| fs::copy(drupe, link).map(drop))
}

/// The path as a word of the shell. SymbiYosys hands the variable to a shell as it is, so a path
/// that needs quotes gets them twice.
fn quoted(path: &Path) -> String {
    let quote = |text: &str| format!("'{}'", text.replace('\'', r"'\''"));
    let text = path.to_string_lossy();
    let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || "/._-+".contains(letter));
    if is_plain { text.into_owned() } else { quote(&quote(&text)) }
}
