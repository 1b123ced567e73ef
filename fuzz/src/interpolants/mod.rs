//! Interpolates each refutation twice, from drupe's proof and from another solver's, through one pipeline.

mod conditions;

use std::cell::RefCell;
use std::rc::Rc;

use anyhow::{Context, Result, bail, ensure};
use drupe::itp::{self, Core, Formula, LratStep, Mirror, OutsideProof, Query, System};
use drupe::{Budget, Colour, Interpolants, Interpolator, Lit, Options, Outcome, Stop};

use crate::campaign::{Counts, Fuzzer, Report};
use crate::numbers::{lit, lits, numbers};
use crate::subject::peer::{NewSubject, Peer};
use crate::subject::reporter::Reporter;
use crate::subject::{Answer, Subject};
use crate::trace::{self, Call, Kind, setting};
pub use conditions::Problem;

/// What waits for the next solve.
#[derive(Clone, Default)]
pub struct Pending {
    pub assumptions: Vec<(Colour, Lit)>,
    pub selectors: Vec<Lit>,
    pub constraint: Option<(Colour, Vec<Lit>)>,
    pub ticks: Option<u64>,
}

impl Pending {
    /// Takes a call, if it is one that waits.
    pub fn note(&mut self, call: &Call, colour: Colour) {
        match call {
            Call::Assume(numbers) => {
                self.assumptions.extend(numbers.iter().map(|&it| (colour, lit(it))))
            }
            Call::Select(numbers) => self.selectors.extend(lits(numbers)),
            Call::Constrain(clause) => self.constraint = Some((colour, lits(clause))),
            Call::Limit(ticks) => self.ticks = Some(u64::from(*ticks)),
            _ => {}
        }
    }

    pub fn all_assumptions(&self) -> Vec<Lit> {
        self.selectors.iter().copied().chain(self.assumptions.iter().map(|&(_, lit)| lit)).collect()
    }
}

struct Run<'a> {
    calls: &'a [Call],
    judge: NewSubject<'a>,
    options: Options,
    formula: Formula,
    ours: Interpolator,
    theirs: Peer<'a>,
    mirror: Rc<RefCell<Mirror>>,
}

impl Fuzzer {
    /// Interpolates each refutation twice: from drupe's proof, and from the events that `prover`
    /// sends to its [`Reporter`], which must keep the contract of [`Mirror`]. The `judge` checks
    /// every interpolant against the definition.
    ///
    /// [`plain_prover`](crate::plain_prover) and [`plain_solver`](crate::plain_solver) can fill
    /// either role.
    pub fn interpolants<P: Subject, J: Subject>(
        &self,
        prover: impl Fn(Reporter) -> P,
        judge: impl Fn() -> J,
    ) -> Result<Report> {
        trace::fuzz(self, Kind::Interpolants, |calls, counts| {
            let mirror = Rc::new(RefCell::new(Mirror::new()));
            let theirs = Peer::new(Box::new(prover(Reporter(mirror.clone()))), calls);
            let options = options(calls);
            let mut ours = Interpolator::with_options(options.engine.clone());
            ours.allow_definitions();
            ours.reserve_vars(trace::highest_variable(calls) as u32);
            let judge: NewSubject = &|| Box::new(judge());
            let formula = Formula::new();
            check(Run { calls, judge, options, formula, ours, theirs, mirror }, counts)
        })
    }
}

fn check(mut run: Run, counts: &mut Counts) -> Result<()> {
    let (mut colour, mut pending) = (Colour::A, Pending::default());
    for call in run.calls {
        match call {
            Call::Colour(group) => colour = Colour((*group).max(1)),
            Call::Add(clause) | Call::Hold(clause) => {
                run.ours.add_lits(colour, &lits(clause))?;
                run.formula.push(colour, &lits(clause));
                run.mirror.borrow_mut().set_colour(colour);
                run.theirs.subject.add(clause)?;
            }
            Call::Assume(_) | Call::Select(_) | Call::Constrain(_) | Call::Limit(_) => {
                pending.note(call, colour)
            }
            Call::Freeze(number) => run.ours.freeze(lit(*number).var()),
            Call::Melt(number) => run.ours.melt(lit(*number).var()),
            Call::Clone => run.ours = run.ours.clone(),
            Call::Set(..) | Call::Simplify | Call::Phase(_) => {}
            Call::Solve => {
                for source in run.solve(&std::mem::take(&mut pending), colour)? {
                    counts.note(source);
                }
            }
        }
    }
    Ok(())
}

/// The fuzzer's own options `system`, `effort` and `minimize`, and the tables of drupe.
pub fn options(calls: &[Call]) -> Options {
    let mut options = Options::default();
    for call in calls {
        if let Call::Set(name, value) = call {
            // Each name is in one table at most.
            let _ = (options.engine.set(name, *value), options.tuning.set(name, *value));
        }
    }
    options.system =
        setting(calls, "system").and_then(|index| System::ALL.get(index as usize).copied());
    options.effort = setting(calls, "effort").unwrap_or(options.effort);
    options.minimize = setting(calls, "minimize").unwrap_or(options.minimize);
    options
}

impl Run<'_> {
    /// Returns the names of the checks that were made.
    fn solve(&mut self, pending: &Pending, last: Colour) -> Result<Vec<&'static str>> {
        self.formula.reserve_groups(last.0.max(2));
        let problem = Problem::new(&self.formula, pending, self.calls)?;
        self.formula.reserve_groups(problem.groups);
        self.ours.reserve_groups(problem.groups);
        let options = problem.options(&self.options);

        let (ours, theirs) =
            match (self.our_core(pending)?, self.their_core(pending, problem.groups)?) {
                (Some(ours), Some(theirs)) => (ours, theirs),
                (None, None) => return Ok(vec!["satisfiable"]),
                (ours, _) => bail!(
                    "only {} refutes the query",
                    if ours.is_some() { "drupe" } else { "the other solver" }
                ),
            };
        let mut made = vec!["from_drupe", "from_the_other"];
        if ours.leaves().any(|leaf| leaf.origin == itp::Origin::Definition) {
            made.push("with_definitions");
        }
        if ours.leaves().all(|leaf| matches!(leaf.origin, itp::Origin::Input(_))) {
            check_as_lrat(&self.formula, &ours, &options).context("drupe's LRAT proof")?;
            made.push("lrat_proofs");
        }
        for (core, source) in
            [(ours, "from drupe's proof"), (theirs, "from the other solver's proof")]
        {
            let found = interpolate(core, &options).context(source)?;
            problem.check(&found, self.judge).context(source)?;
            made.extend((found.gates() > 0).then_some("with_gates"));
        }
        Ok(made)
    }

    /// Under a limit, solving and trimming are first stopped, and must then go on.
    fn our_core(&mut self, pending: &Pending) -> Result<Option<Core>> {
        let query = Query::new().assume(&pending.assumptions).select(&pending.selectors);
        let query = pending
            .constraint
            .as_ref()
            .map_or(query, |(colour, clause)| query.constrain(*colour, clause));
        let budget = |ticks| Budget::unlimited().with_ticks(ticks);
        if let Some(ticks) = pending.ticks {
            self.ours.solve_with(&query, &mut budget(ticks));
        }
        let mut refutation = match self.ours.solve_with(&query, &mut Budget::unlimited()) {
            Outcome::Unsat(refutation) => refutation,
            Outcome::Sat(_) => return Ok(None),
            Outcome::Unknown(stop) => bail!("drupe stopped: {stop}"),
        };
        if let Some(Err(error)) =
            pending.ticks.map(|ticks| refutation.core(&self.options, &mut budget(ticks / 8)))
        {
            ensure!(error == itp::Error::Stopped(Stop::Ticks), error);
        }
        Ok(Some(
            refutation
                .core(&self.options, &mut Budget::unlimited())
                .context("trimming drupe's proof")?,
        ))
    }

    fn their_core(&mut self, pending: &Pending, groups: u32) -> Result<Option<Core>> {
        let selectors = pending.selectors.iter().map(|&lit| (lit, None));
        let mut assumed: Vec<_> = selectors
            .chain(pending.assumptions.iter().map(|&(colour, lit)| (lit, Some(colour))))
            .collect();
        if let Some((colour, clause)) = &pending.constraint {
            self.mirror.borrow_mut().set_colour(*colour);
            let switch = self.theirs.constrain(&numbers(clause))?;
            assumed.extend(switch.map(|switch| (lit(switch), Some(*colour))));
        }
        let assumptions: Vec<i32> = assumed.iter().map(|(lit, _)| lit.to_dimacs()).collect();
        if let Answer::Sat(_) = self.theirs.subject.solve(&assumptions)? {
            return Ok(None);
        }
        let mut mirror = self.mirror.borrow_mut();
        mirror.colour_assumptions(assumed);
        mirror.reserve_groups(groups);
        Ok(Some(
            mirror
                .trim(&self.options.tuning, &mut Budget::unlimited())
                .context("trimming the other solver's proof")?,
        ))
    }
}

pub fn check_as_lrat(formula: &Formula, core: &Core, options: &Options) -> Result<()> {
    let signed = |ids: &[u64]| ids.iter().map(|&id| id as i64).collect::<Vec<_>>();
    let mut proof = OutsideProof::new(formula)?;
    core.lrat(|step| match step {
        LratStep::Add { id, lits, hints } => proof.add_hinted(id, lits, &signed(hints)),
        LratStep::Delete(ids) => proof.delete_ids(&signed(ids)),
    })?;
    proof.finish(&options.tuning, &mut Budget::unlimited())?;
    Ok(())
}

pub fn interpolate(core: Core, options: &Options) -> Result<Interpolants> {
    Ok(itp::interpolate(core, options, &mut Budget::unlimited(), &mut |_| {})?)
}
