//! `drupe mc`: checks a model's properties, and writes the evidence for the verdicts.

mod evidence;
mod search;
mod summary;

use std::path::PathBuf;

use drupe::job::{self, Findings, Question};

use crate::runtime::{Common, Convention, Ending, Session};
use evidence::{Files, Paths};
pub use search::{Search, check};
use summary::Wording;
pub use summary::status;

#[derive(clap::Args)]
pub struct Args {
    /// An AIGER or BTOR2 file
    model: PathBuf,
    /// Check only this property: an index from 0, an id such as b2 or j0, a name or a source line;
    /// it may be repeated
    #[arg(long, value_name = "P")]
    property: Vec<String>,
    /// Only list the properties
    #[arg(long, conflicts_with_all = ["Paths", "keep_going", "cover", "depth", "shortest"])]
    list: bool,
    /// Go on after a failure, and give a verdict for each property
    #[arg(long)]
    keep_going: bool,
    /// Take each property as a goal, and look for a trace that reaches it
    #[arg(long)]
    cover: bool,
    /// Look for counterexamples in steps 0 to K only
    #[arg(long, value_name = "K")]
    depth: Option<usize>,
    /// Find a shortest counterexample
    #[arg(long)]
    shortest: bool,
    /// Take an AIGER model's names from a map of Yosys's (.aim or .ywa); it may be repeated
    #[arg(long, value_name = "FILE")]
    map: Vec<PathBuf>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    paths: Paths,
    #[command(flatten)]
    pub common: Common,
}

impl Args {
    pub fn convention(&self) -> Convention {
        if self.cover { Convention::Cover } else { Convention::ModelChecker }
    }
}

pub fn run(args: &Args, session: &Session) -> Ending {
    session.protect(args.map.iter().chain([&args.model]));
    let files = Files::plan(&args.paths, session)?;
    let context = args.search.context(session);
    let mut design = job::read_design(session.input(&args.model)?, &context)?;
    for map in &args.map {
        design.read_map(session.input(map)?)?;
    }
    files.admit(&design)?;
    let question = Question {
        properties: job::select_properties(&design, &args.property)?,
        keep_going: args.keep_going || args.cover,
        depth: args.depth,
        shortest: args.shortest,
    };

    let open = Findings::new(&design, &question)?;
    if args.list {
        summary::list(&open, session);
    }
    let wording = if args.cover { Wording::Goals } else { Wording::Assertions };
    if question.keep_going {
        summary::state_results(&open, wording, session);
        session.if_unknown(summary::table(&open, wording));
    } else {
        session.if_unknown(summary::verdict_lines('2', &open));
    }

    let findings = check(&design, &question, context, session, |_| ())?;
    session.phase("write");
    let status = status(&findings);
    if let Some(stop) = findings.stop.as_ref().filter(|_| !question.keep_going) {
        session.fail(stop.clone().into());
    }
    files.write(&design, &question, &findings, session)?;
    summary::state_failure(&findings, question.keep_going, session);
    if question.keep_going {
        findings.stop.iter().for_each(|stop| session.explain(stop));
        summary::state_results(&findings, wording, session);
        let status = if args.cover { summary::coverage(&findings) } else { status };
        session
            .conclude(status, |out| out.write_all(summary::table(&findings, wording).as_bytes()));
    }
    session.conclude(status, |out| match findings.failures().next() {
        Some((_, _, trace)) => trace.write_rows(out),
        None => out.write_all(summary::verdict_lines('0', &findings).as_bytes()),
    })
}
