//! A verdict for each of many properties, which share their work.
//!
//! - The model is preprocessed once, for all of them.
//! - They are tried together and one by one, in [`rounds`], and steps that are safe stay known.
//! - Each counterexample is replayed against all of them, and may break many.
//! - The lemmas of each proof are given to the attempts that start later (Goldberg, Güdemann,
//!   Kroening and Mukherjee, "Efficient Verification of Multi-Property Designs", 2018).
//! - Their invariants are joined into one certificate, in [`proofs`].

mod ledger;
mod proofs;
mod rounds;

use drupe_solver::{Budget, Stop};

use crate::engine::Answer;
use crate::error::Halt;
use crate::inquiry::{Inquiry, certify};
use crate::preprocess::{Preprocessor, Reduction};
use crate::{Engine, Flaw, Model, Options, Phase, Progress, Report, Verdict, Witness};
use crate::{check_witness, vacuity};
pub(crate) use ledger::Ledger;
use proofs::Proofs;
use rounds::{Agenda, Attempt, Rounds};

/// The work on a valid model's properties.
pub(crate) struct Survey {
    options: Options,
    preprocessor: Option<Preprocessor>,
    campaign: Option<Campaign>,
}

/// The part of a survey that follows preprocessing.
struct Campaign {
    options: Options,
    /// The reduced model, with the properties of the attempt that ran last, and all lemmas so far.
    part: Model,
    rounds: Rounds,
    proofs: Proofs,
    progress: Progress,
}

impl Survey {
    pub fn new(options: Options) -> Survey {
        Survey { options, preprocessor: None, campaign: None }
    }

    /// Works until no property needs more, or the budget ends. Every call must give the same model.
    pub fn run(
        &mut self,
        model: &Model,
        ledger: &mut Ledger,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<(), Halt> {
        let Survey { options, preprocessor, campaign } = self;
        if campaign.is_none() {
            observer(&Progress { engine: options.engine, ..Progress::default() });
        }
        let preprocessor = match preprocessor {
            Some(preprocessor) => preprocessor,
            None => preprocessor.insert(Preprocessor::keeping_properties(
                model,
                &options.tuning,
                budget,
            )?),
        };
        let reduction = preprocessor.run(budget)?;
        let campaign = campaign.get_or_insert_with(|| Campaign::new(reduction.model(), options));
        let result = campaign.run(model, reduction, ledger, budget, observer);

        let properties = 0..model.bad.len();
        let passed: Vec<usize> = properties.filter(|&p| ledger.failing_step(p).is_none()).collect();
        if !passed.is_empty() && ledger.dead_end.is_none() && result.is_ok() {
            let steps = passed.iter().map(|&p| ledger.safe_steps(p)).max().unwrap_or(0);
            ledger.dead_end = vacuity::dead_end(reduction.model(), options, steps, budget);
        }
        result?;
        match passed.iter().all(|&property| ledger.report(property).is_some()) {
            true => Ok(()),
            false => Err(Stop::Depth.into()),
        }
    }
}

impl Campaign {
    fn new(reduced: &Model, options: &Options) -> Campaign {
        let progress = Progress { engine: options.engine, ..Progress::default() };
        let (rounds, proofs) =
            (Rounds::new(options.tuning.first_round.into()), Proofs::new(reduced));
        Campaign { options: options.clone(), part: reduced.clone(), rounds, proofs, progress }
    }

    fn run(
        &mut self,
        model: &Model,
        reduction: &Reduction,
        ledger: &mut Ledger,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<(), Halt> {
        loop {
            let agenda = self.agenda(model, ledger);
            let is_due = self.proofs.due_in() == Some(0);
            let attempt =
                if is_due || agenda.len() == 0 { None } else { self.rounds.next(&agenda) };
            let Some(attempt) = attempt else {
                if self.proofs.due_in().is_some() {
                    self.certify(model, reduction, ledger, budget, observer)?;
                }
                match agenda.len() {
                    0 => return Ok(()),
                    _ if is_due => continue,
                    _ => return Err(Stop::Memory.into()),
                }
            };
            self.part.bad =
                attempt.properties.iter().map(|&p| reduction.model().bad[p].clone()).collect();
            if let Some(witness) = self.pursue(attempt, &agenda, ledger, budget, observer)? {
                let work = witness.inputs.len() * model.aig.node_count();
                self.enter_trace(model, reduction.lift_witness(witness), ledger)?;
                budget.spend(work as u64 / 4)?;
            }
            budget.check()?;
        }
    }

    fn agenda(&self, model: &Model, ledger: &Ledger) -> Agenda {
        let mut agenda = Agenda { open: Vec::new(), to_shorten: Vec::new() };
        for property in (0..model.bad.len()).filter(|&property| !self.proofs.contains(property)) {
            let safe_steps = ledger.safe_steps(property);
            match ledger.failing_step(property) {
                None if self.options.depth.is_none_or(|depth| safe_steps <= depth) => {
                    agenda.open.push(property);
                }
                Some(step) if self.options.shortest && safe_steps < step => {
                    agenda.to_shorten.push(property);
                }
                _ => {}
            }
        }
        agenda
    }

    /// Gives an attempt its turn, and returns the reduced model's counterexample if it finds one.
    fn pursue(
        &mut self,
        mut attempt: Attempt,
        agenda: &Agenda,
        ledger: &mut Ledger,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Option<Witness>, Halt> {
        let properties = &attempt.properties;
        let inquiry = attempt.inquiry.get_or_insert_with(|| {
            Inquiry::new(self.options_for(properties, ledger), ledger.common_safe_steps(properties))
        });
        // The observer hears of the steps in which no open property fails.
        let common = ledger.common_safe_steps(&agenda.open);
        let is_for_all = *properties == agenda.open;
        let mut tell = |progress: &Progress| {
            let safe_steps = if is_for_all { progress.safe_steps } else { common };
            observer(&Progress { phase: Phase::Searching, safe_steps, ..*progress });
        };
        let ticks = attempt.ticks.min(self.proofs.due_in().unwrap_or(u64::MAX));
        let memory = budget.memory() / (1 + self.rounds.kept());
        let (result, spent) = budget.share(ticks, |turn| {
            *turn = std::mem::take(turn).with_memory(memory);
            (inquiry.answer(&self.part, turn, &mut tell), turn.spent())
        });
        self.progress = inquiry.progress();
        ledger.clear(properties, self.progress.safe_steps);
        self.proofs.note_search(spent);
        attempt.ticks = attempt.ticks.saturating_sub(spent);

        match result {
            Ok(Answer::Unsafe(witness)) => {
                self.rounds.finish(attempt, spent);
                return Ok(Some(witness));
            }
            Ok(Answer::Safe(invariant)) => {
                self.proofs.add(&attempt.properties, &invariant);
                if self.options.tuning.share_lemmas {
                    let cubes = proofs::excluded_cubes(&invariant, &self.part);
                    self.part.unreachable.extend(cubes);
                }
                self.rounds.finish(attempt, spent);
            }
            Err(Halt::Stopped(Stop::Depth)) => self.rounds.finish(attempt, spent),
            Err(Halt::Stopped(Stop::Memory)) => self.rounds.starve(),
            Err(Halt::Stopped(_)) => self.rounds.pause(attempt, agenda),
            Err(failure) => return Err(failure),
        }
        Ok(None)
    }

    fn options_for(&mut self, properties: &[usize], ledger: &Ledger) -> Options {
        // An attempt that starts over should not take the same way again.
        let seed = self.options.random().u32(..);
        self.options.solver.seed(seed).expect("any number is a seed");
        let mut options = Options { shortest: false, ..self.options.clone() };
        options.tuning.reduce_model(false);
        if ledger.failing_step(properties[0]).is_some() {
            options.engine = Engine::Bmc;
        } else if options.engine == Engine::Portfolio
            && properties.len() == 1
            && self.rounds.is_first()
        {
            // So short a turn would be spent on setting up all the engines.
            options.engine = Engine::Pdr;
        }
        options
    }

    /// Replays a counterexample, and enters it for each property that has no trace as short.
    fn enter_trace(
        &self,
        model: &Model,
        mut witness: Witness,
        ledger: &mut Ledger,
    ) -> Result<(), Flaw> {
        // Latches outside the cone of influence have been given no thought.
        witness.derive_start(model, &model.reset_functions().collect::<Vec<_>>())?;
        let steps = self.options.depth.map_or(usize::MAX, |depth| depth.saturating_add(1));
        let (mut unbroken, mut failures): (Vec<usize>, _) =
            ((0..model.bad.len()).collect(), Vec::new());
        for (step, values) in model.simulate(&witness)?.take(steps).enumerate() {
            if !model.constraint_edges().all(|constraint| values.value(constraint)) {
                break;
            }
            let broken = unbroken.extract_if(.., |&mut bad| values.value(model.bad[bad].edge));
            failures.extend(broken.map(|property| (property, step)));
        }
        if failures.is_empty() {
            return Err(Flaw::Shape("the trace never reaches a bad state".into()));
        }
        failures.retain(|&(bad, step)| ledger.failing_step(bad).is_none_or(|known| step < known));
        if !failures.is_empty() {
            failures.sort_unstable();
            witness.properties = failures.iter().map(|&(property, _)| property).collect();
            let last = check_witness(model, &witness)?;
            witness.inputs.truncate(last + 1);
            ledger.fail(&failures, Report::new(Verdict::Unsafe(witness), self.progress));
        }
        Ok(())
    }

    /// Enters all that has been proved, with one certificate.
    fn certify(
        &mut self,
        model: &Model,
        reduction: &Reduction,
        ledger: &mut Ledger,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<(), Halt> {
        let safe_steps = ledger.common_safe_steps(&self.agenda(model, ledger).open);
        let progress = Progress { phase: Phase::Certifying, safe_steps, ..self.progress };
        observer(&progress);
        let (proved, invariant) = self.proofs.joined();
        let bad = proved.iter().map(|&property| model.bad[property].clone()).collect();
        let (holding, before) = (Model { bad, ..model.clone() }, budget.spent());
        let invariant = reduction.lift_invariant(invariant);
        ledger.hold(&proved, certify(&holding, invariant, &self.options, progress, budget)?);
        self.proofs.note_certificate(budget.spent() - before + model.aig.node_count() as u64);
        Ok(())
    }
}
