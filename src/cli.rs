//! The command line: picks the command, runs it in a `Session`, and reports what goes wrong.
//!
//! It is in the library because two programs start it: `main.rs`, and the Python package's script.

use std::ffi::OsString;
use std::io::{IsTerminal, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use clap::{CommandFactory, Parser, Subcommand};

use crate::commands::stand_in::{self, Tool, links};
use crate::commands::{
    cadical, check, core, cube, define, explain, itp, manual, mc, options, smt, solve,
};
pub use crate::runtime::allocator::Watched;
use crate::runtime::{Common, Convention, Ending, Report, Session};

/// A SAT solver, interpolator and certifying model checker.
#[derive(Parser)]
#[command(name = "drupe", bin_name = "drupe", version, after_help = AFTER_HELP)]
enum Command {
    /// Solve a CNF file, or every query of an incremental one
    Solve(solve::Args),
    /// Compute the interpolants of unsatisfiable groups of clauses, or of circuits
    Itp(itp::Args),
    /// Find an unsatisfiable core of clauses or groups
    Core(core::Args),
    /// Split a formula into cubes, for a job runner to solve
    Cube(cube::Split),
    /// Join the proofs of all cubes into one proof
    Join(cube::Join),
    /// Find the variables that are functions of others, and those functions
    Define(define::Args),
    /// Check a proof, interpolants, definitions, a counterexample or a certificate
    Check(check::Args),
    /// Check the properties of an AIGER or BTOR2 model
    Mc(mc::Args),
    /// Make the links through which drupe stands in for SymbiYosys's engines
    Links(links::Args),
    /// Run an SMT-LIB script over bit-vectors, with interpolation
    Smt(smt::Args),
    /// Tell how interpolants are found, step by step
    Explain(explain::Args),
    /// List what --set and --preset take
    Options(options::Args),
    /// Print a script that completes commands and flags in a shell
    Completions(manual::Completions),
    /// Print the manual page, for `man`
    Manual,
}

const AFTER_HELP: &str = "Without a command, `drupe [FLAGS] FILE [PROOF]` solves FILE and takes \
CaDiCaL's flags, such as\n  -q -v -n -f -t SECONDS -c CONFLICTS -d DECISIONS -w FILE --no-binary --lrat \
--plain --sat --unsat\n\nAny input may be compressed, or `-` for standard input.";

/// As for any Rust program.
const PANIC_STATUS: i32 = 101;

/// Runs the command that these words ask for, and ends the process. The global allocator should be
/// [`Watched`]. `executable` finds the file that starts this command line.
pub fn main(mut words: Vec<OsString>, executable: impl FnOnce() -> std::io::Result<PathBuf>) -> ! {
    let program = words.first().and_then(|word| Path::new(word).file_stem());
    if let Some(tool) = program.and_then(Tool::named) {
        let args: stand_in::Args = parse(stand_in::translate(tool, words));
        run(&args.common, tool.convention(), |session| stand_in::run(tool, &args, session));
    }
    if !bring_command_forward(&mut words) {
        let args: cadical::Args = parse(cadical::translate(words));
        run(&args.common, Convention::Cadical, |session| cadical::run(&args, session));
    }
    match parse(words) {
        Command::Solve(args) => run(&args.common, Convention::Solver, |s| solve::run(&args, s)),
        Command::Itp(args) => run(&args.common, Convention::Extractor, |s| itp::run(&args, s)),
        Command::Core(args) => run(&args.common, Convention::Extractor, |s| core::run(&args, s)),
        Command::Cube(args) => run(&args.common, Convention::Extractor, |s| cube::split(&args, s)),
        Command::Join(args) => run(&args.common, Convention::Extractor, |s| cube::join(&args, s)),
        Command::Define(args) => {
            run(&args.common, Convention::Extractor, |s| define::run(&args, s))
        }
        Command::Check(args) => run(&args.common, Convention::Checker, |s| check::run(&args, s)),
        Command::Smt(args) => run(&args.common, Convention::Script, |s| smt::run(&args, s)),
        Command::Mc(args) => run(&args.common, args.convention(), |s| mc::run(&args, s)),
        Command::Explain(args) => {
            run(&args.job.common, Convention::Extractor, |s| explain::run(&args, s))
        }
        Command::Links(args) => match links::run(&args, executable()) {
            Ok(exports) => leave(std::io::stdout().write_all(exports.as_bytes())),
            Err(message) => {
                let _ = writeln!(std::io::stderr(), "{message}");
                std::process::exit(1)
            }
        },
        Command::Options(args) => leave(options::run(&args)),
        Command::Completions(args) => leave(manual::completions(&args, Command::command())),
        Command::Manual => leave(manual::manual(Command::command())),
    }
}

/// Makes the command the first word, if there is one. Whichever comes first, a command or a file,
/// decides; so flags may precede a command, and a proof may be called `core`.
fn bring_command_forward(words: &mut [OsString]) -> bool {
    for place in 1..words.len() {
        let word = words[place].to_str().unwrap_or_default();
        if ["help", "--help", "-h", "--version", "-V"].contains(&word)
            || Command::has_subcommand(word)
        {
            words[1..=place].rotate_right(1);
            return true;
        }
        if word == "-" || Path::new(&words[place]).is_file() {
            return false;
        }
    }
    // Someone who types only `drupe` wants help, not to type clauses.
    words.len() <= 1 && std::io::stdin().is_terminal()
}

/// Unlike clap's own `parse`, this exits with 1 on a bad flag, as on every other error.
fn parse<P: Parser>(words: Vec<OsString>) -> P {
    let wants_json = words.iter().any(|word| word == "--json");
    P::try_parse_from(words).unwrap_or_else(|error| {
        let printed = error.print().is_ok();
        if wants_json && error.use_stderr() {
            // The cause is the first paragraph, and advice on usage follows.
            let text = error.to_string();
            let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            let object = Report::new().into_error_json(cause.trim_end(), false);
            let _ = writeln!(std::io::stdout(), "{object}");
        }
        std::process::exit(i32::from(error.use_stderr() || !printed))
    })
}

fn run(common: &Common, convention: Convention, command: impl FnOnce(&Session) -> Ending) -> ! {
    let session = Session::start(common, convention);
    match catch_unwind(AssertUnwindSafe(|| command(&session))) {
        Ok(Err(failure)) => session.fail(failure),
        Err(_) => session.leave(PANIC_STATUS),
    }
}

fn leave(printed: std::io::Result<()>) -> ! {
    if let Err(error) = &printed {
        let _ = writeln!(std::io::stderr(), "standard output: {error}");
    }
    std::process::exit(i32::from(printed.is_err()))
}
