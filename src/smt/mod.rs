//! Runs SMT-LIB 2.6 scripts in the logic QF_BV, with interpolation.
//!
//! ```
//! use drupe::job::Context;
//! use drupe::smt::Interpreter;
//!
//! let script = "
//!     (declare-const x (_ BitVec 8)) (declare-const y (_ BitVec 8)) (declare-const a (_ BitVec 8))
//!     (assert (! (and (bvult x a) (bvule a y)) :named A))
//!     (assert (! (bvule y x) :named B))
//!     (check-sat)
//!     (get-interpolants A B)";
//! let output = Interpreter::new().run(script, &mut Context::default());
//! assert_eq!(output, "unsat\n((bvult x y))\n");
//! ```
//!
//! To build terms without text, use [`crate::word`].

mod answers;
mod interpolants;
mod options;
mod response;
mod stack;

use std::fmt::Write;

use self::options::Options;
pub use self::response::Response;
use self::stack::Stack;
use crate::formats::smtlib::{Command, Expression, Parser, Script, Statement, string};
use crate::formats::{self, Source};
use crate::job::Context;
use crate::word::{self, Answer, Evaluator};

/// The state of a script: its options, declarations and assertions, and the last answer.
#[derive(Debug, Default)]
pub struct Interpreter {
    parser: Parser,
    options: Options,
    stack: Stack,
    verdict: Option<Verdict>,
    /// Something sound has been refused, so later errors may be no fault of the script.
    has_refused: bool,
    has_exited: bool,
}

/// The answer to the last `check-sat`, as long as the assertions stay the same.
#[derive(Debug)]
enum Verdict {
    Sat(Evaluator),
    Unsat(Refutation),
    /// With the reason, as `get-info` gives it.
    Unknown(&'static str),
}

#[derive(Debug)]
struct Refutation {
    assumptions: Vec<(String, Expression)>,
    /// Places among the assumptions, which the tracked assertions follow.
    failed: Vec<usize>,
}

/// Why a command has no answer.
struct Refusal(String);

impl<T: std::fmt::Display> From<T> for Refusal {
    fn from(cause: T) -> Refusal {
        Refusal(cause.to_string())
    }
}

impl Interpreter {
    /// An interpreter at the start of a script.
    pub fn new() -> Interpreter {
        Interpreter::default()
    }

    /// Runs whole commands, and returns what they print. A later call goes on from there.
    pub fn run(&mut self, commands: &str, context: &mut Context<'_>) -> String {
        let mut output = String::new();
        let mut print = |response: Response| write!(output, "{response}");
        let printed = match Source::new("script", commands.as_bytes()) {
            Ok(source) => self.run_source(source, context, print),
            Err(error) => print(Response::Error(error)),
        };
        printed.expect("a string takes any text");
        output
    }

    /// Runs a script up to its end or its `exit`. Each response is given to `respond` before
    /// the next command is read. A command with an error changes nothing, and the script goes on.
    ///
    /// # Errors
    /// Only those of `respond`.
    pub fn run_source<E>(
        &mut self,
        source: Source<'_>,
        context: &mut Context<'_>,
        mut respond: impl FnMut(Response) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut script = match Script::new(source) {
            Ok(script) => script,
            Err(error) => return respond(Response::Error(error)),
        };
        while !self.has_exited {
            match script.next_statement() {
                Ok(Some(statement)) => {
                    self.execute(&statement, context).map_or(Ok(()), &mut respond)?
                }
                Ok(None) => break,
                Err(error) => return respond(Response::Error(error)),
            }
        }
        Ok(())
    }

    fn execute(&mut self, statement: &Statement, context: &mut Context<'_>) -> Option<Response> {
        let was_talkative = self.options.print_success;
        let response = match self.parser.parse(statement, context.budget.memory()) {
            Ok(command) => self
                .obey(command, context)
                .unwrap_or_else(|Refusal(cause)| Response::Error(statement.error(cause))),
            Err(error) => self.note_refusal(statement, error),
        };
        let is_talkative = was_talkative || self.options.print_success;
        (response != Response::Success || is_talkative).then_some(response)
    }

    /// Without an assertion that drupe cannot handle, a model would prove nothing.
    fn note_refusal(&mut self, statement: &Statement, error: formats::Error) -> Response {
        self.has_refused |= error.is_unsupported();
        if self.has_refused && statement.command_name() == Some("assert") {
            self.stack.mark_incomplete();
        }
        Response::Error(error)
    }

    fn obey(&mut self, command: Command, context: &mut Context<'_>) -> Result<Response, Refusal> {
        match command {
            Command::SetInfo | Command::Declare => {}
            Command::SetLogic(logic) if matches!(&*logic, "QF_BV" | "ALL") => {}
            Command::SetLogic(logic) => {
                return Ok(self.refuse(format_args!("the logic {logic}"), context));
            }
            Command::SetOption(keyword, value) => return self.set_option(&keyword, &value),
            Command::GetOption(keyword) => return Ok(self.options.get(&keyword)),
            Command::GetInfo(keyword) => return self.info(&keyword),

            Command::Assert(assertion) => {
                self.verdict = None;
                self.stack.assert(assertion, self.options.produce_unsat_cores);
            }
            Command::Push(count) => self.push(count),
            Command::Pop(count) => self.pop(count)?,
            Command::Reset => *self = Interpreter::new(),
            Command::ResetAssertions => self.reset_assertions(),
            Command::CheckSat(assumptions) => return Ok(self.check(assumptions, context)),

            Command::GetModel => return self.model(),
            Command::GetValue(terms) => return self.values(&terms),
            Command::GetAssignment => return self.assignment(),
            Command::GetAssertions => return Ok(self.assertions()),
            Command::GetUnsatCore => return self.unsat_core(),
            Command::GetUnsatAssumptions => return self.unsat_assumptions(),
            Command::GetInterpolant(names) => return self.interpolant(names, context),
            Command::GetInterpolants(cuts) => return self.interpolants(&cuts, context),
            Command::Echo(text) => return Ok(Response::Text(string(&text))),
            Command::Exit => self.has_exited = true,
            Command::Unsupported(name) => return Ok(self.refuse(format_args!("`{name}`"), context)),
            _ => return Ok(Response::Unsupported),
        }
        Ok(Response::Success)
    }

    fn refuse(&mut self, what: std::fmt::Arguments<'_>, context: &Context<'_>) -> Response {
        self.has_refused = true;
        let what = what.to_string();
        context.observer.remark(&format_args!(
            "{} is unsupported: drupe has the logic QF_BV only",
            what.escape_debug()
        ));
        Response::Unsupported
    }

    fn set_option(&mut self, keyword: &str, value: &str) -> Result<Response, Refusal> {
        if keyword == ":global-declarations" && self.stack.depth() > 0 {
            return Err("`:global-declarations` cannot change after a `push`".into());
        }
        self.options.set(keyword, value)
    }

    fn push(&mut self, count: u32) {
        self.verdict = None;
        if count > 0 {
            self.stack.push(count);
            if !self.options.global_declarations {
                self.parser.push();
            }
        }
    }

    /// The levels of one `push` share a scope, since all but the last are empty.
    fn pop(&mut self, count: u32) -> Result<(), Refusal> {
        let depth = self.stack.depth();
        let target = depth.checked_sub(count.into());
        let target =
            target.ok_or_else(|| format!("cannot pop {count} levels, as there are {depth}"))?;
        while self.stack.depth() > target {
            self.stack.pop();
            self.parser.pop();
        }
        self.push(
            u32::try_from(target - self.stack.depth()).expect("it is less than one push's count"),
        );
        Ok(())
    }

    fn reset_assertions(&mut self) {
        (self.stack, self.verdict) = (Stack::default(), None);
        if !self.options.global_declarations {
            self.parser = Parser::new();
        }
    }

    fn check(
        &mut self,
        assumptions: Vec<(String, Expression)>,
        context: &mut Context<'_>,
    ) -> Response {
        context.observer.phase("solve");
        let assumed = assumptions.iter().map(|(_, assumption)| assumption.term).collect();
        let options = self.options.solving(&context.settings);
        let verdict =
            match self.stack.check(&mut self.parser.terms, assumed, options, &mut context.budget) {
                Ok(Answer::Unsat(failed)) => Verdict::Unsat(Refutation { assumptions, failed }),
                Ok(Answer::Sat(_)) if self.stack.is_incomplete() => Verdict::Unknown("incomplete"),
                Ok(Answer::Sat(model)) => Verdict::Sat(model),
                Err(error) => {
                    context.observer.remark(&error);
                    Verdict::Unknown(match error {
                        word::Error::Stopped(crate::Stop::Memory) | word::Error::TooLarge(_) => {
                            "memout"
                        }
                        word::Error::Stopped(_) => "timeout",
                        _ => "incomplete",
                    })
                }
            };
        Response::Status(match self.verdict.insert(verdict) {
            Verdict::Sat(_) => crate::Status::Sat,
            Verdict::Unsat(_) => crate::Status::Unsat,
            Verdict::Unknown(_) => crate::Status::Unknown,
        })
    }
}
