//! `drupe completions` and `drupe manual`: help for the shell and for `man`, from the flags themselves.

use std::io::{self, Write};

use clap_complete::Shell;
use clap_mangen::Man;

#[derive(clap::Args)]
pub struct Completions {
    /// The shell to complete for
    shell: Shell,
}

pub fn completions(args: &Completions, mut command: clap::Command) -> io::Result<()> {
    // The generator panics if it cannot write, and it always can to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "drupe", &mut script);
    io::stdout().write_all(&script)
}

/// One page, with a section for each command.
pub fn manual(command: clap::Command) -> io::Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let (page, out) = (Man::new(command.clone()), &mut io::stdout().lock());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_extra_section(out)?;
    for part in command.get_subcommands() {
        let (page, mut text) = (Man::new(part.clone()), Vec::new());
        page.render_synopsis_section(&mut text)?;
        page.render_description_section(&mut text)?;
        page.render_options_section(&mut text)?;
        let text = String::from_utf8_lossy(&text).replace("\n.SH ", "\n.SS ");
        write!(out, ".SH \"DRUPE {}\"\n{text}", part.get_name().to_uppercase())?;
    }
    page.render_version_section(out)
}
