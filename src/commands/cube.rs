//! `drupe cube` and `drupe join`: split a formula into a folder of problems, and join their proofs.

use std::fs::{self, File};
use std::io;
use std::num::NonZero;
use std::path::{Path, PathBuf};

use drupe::formats::Encoding;
use drupe::job;

use crate::runtime::{Common, Ending, Failure, Session, Status, proofs};

/// It is written last, so a folder that has it is whole.
const LIST: &str = "list.icnf";
/// What may follow the name of a cube's proof.
const COMPRESSIONS: [&str; 5] = ["", ".gz", ".xz", ".bz2", ".zst"];
/// Each cube is a file with the whole formula.
const MOST_CUBES: i64 = 1 << 20;

#[derive(clap::Args)]
pub struct Split {
    /// One CNF or `p gcnf` file, or one CNF file for each group
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write cube-1.icnf, cube-2.icnf and so on into this new or empty folder
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// How many cubes to make
    #[arg(long, value_name = "N", default_value_t = 64)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=MOST_CUBES))]
    cubes: u32,
    #[command(flatten)]
    pub common: Common,
}

#[derive(clap::Args)]
pub struct Join {
    /// A folder from `drupe cube`, with a proof cube-N.drat beside each cube-N.icnf
    folder: PathBuf,
    /// Write the DRAT proof of the whole formula here
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write text, not binary
    #[arg(long)]
    text: bool,
    #[command(flatten)]
    pub common: Common,
}

pub fn split(args: &Split, session: &Session) -> Ending {
    let folder = &args.output;
    // Proofs of an earlier split must not pass for proofs of this one.
    if folder.exists() && !fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(Failure::at(folder.display(), "it exists, and is not an empty folder"));
    }
    let count = NonZero::new(args.cubes as usize).expect("the flag takes no 0");
    let mut context = session.context(session.flags.settings());
    let split = job::split(session.inputs(&args.files)?, count, &mut context)?;

    session.phase("write");
    fs::create_dir_all(folder).map_err(unwritten(folder))?;
    for (index, cube) in split.cubes().iter().enumerate() {
        context.budget.check()?;
        let path = cube_file(folder, index, "icnf");
        let written = File::create_new(&path).and_then(|file| split.write_problem(cube, file));
        written.map_err(unwritten(&path))?;
    }
    let list = session.output(Some(&folder.join(LIST)))?.expect("it was asked for");
    list.write(|file| split.write_list(file))?;
    session.fact("cubes", || split.cubes().len());
    session.note(format_args!("wrote {} cubes into {}", split.cubes().len(), folder.display()));
    session.conclude(Status::Done, |_| Ok(()))
}

pub fn join(args: &Join, session: &Session) -> Ending {
    let Join { folder, .. } = args;
    if !folder.join(LIST).is_file() {
        let cause = format!("it has no {LIST}, so it is not a folder that `drupe cube` has filled");
        return Err(Failure::at(folder.display(), cause));
    }
    let list = session.input(&folder.join(LIST))?;
    let output = proofs::output(Some(&args.output), session)?.expect("it was asked for");
    let encoding = if args.text { Encoding::Text } else { Encoding::Binary };
    let mut context = session.context(session.flags.settings());
    let joining = job::Joining::read(list, &context)?;

    let found: Vec<_> = (0..joining.cubes()).map(|index| find_proof(folder, index)).collect();
    if let Some(first) = found.iter().position(Option::is_none) {
        let missing = found.iter().filter(|path| path.is_none()).count();
        let cause = format!(
            "there is no such proof: its cube is satisfiable, or not solved yet ({missing} of {} are \
             missing)",
            found.len()
        );
        return Err(Failure::at(cube_file(folder, first, "drat").display(), cause));
    }
    let paths: Vec<PathBuf> = found.into_iter().flatten().collect();
    let joined = joining.join(session.each_input(&paths)?, output.writer(), encoding, &mut context);
    joined.map_err(|error| match error {
        job::Error::Proof(_) => Failure::at(output.name().display(), error),
        other => other.into(),
    })?;
    output.complete(Ok(()))?;
    session.fact("cubes", || paths.len());
    session.note(format_args!("joined {} proofs; `drupe check` verifies the result", paths.len()));
    session.conclude(Status::Done, |_| Ok(()))
}

fn cube_file(folder: &Path, index: usize, ending: &str) -> PathBuf {
    folder.join(format!("cube-{}.{ending}", index + 1))
}

fn find_proof(folder: &Path, index: usize) -> Option<PathBuf> {
    let names = COMPRESSIONS.map(|ending| cube_file(folder, index, &format!("drat{ending}")));
    names.into_iter().find(|path| path.exists())
}

fn unwritten(path: &Path) -> impl Fn(io::Error) -> Failure {
    move |error| Failure::at(path.display(), format_args!("cannot write it: {error}"))
}
