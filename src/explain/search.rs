//! The first stage: the solver's search.

use drupe_itp::{Core, Mirror};
use drupe_solver::{Budget, Event, Lit, Outcome, Query, Solver, TraceError, Tracer};

use super::story::{Teller, sorted};
use super::wording::{count, list};

/// A longer search gets a summary.
const MOST_STEPS: usize = 1000;
const MOST_LEMMAS: usize = 150;

/// A tracer that turns events into steps.
struct Narrator<'t, 'a> {
    teller: &'t mut Teller<'a>,
    /// The literals that hold whatever is decided, and those above them with their reasons.
    root: Vec<Lit>,
    trail: Vec<(Lit, String)>,
    after_conflict: bool,
    lemmas: usize,
}

impl Tracer for Narrator<'_, '_> {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        self.lemmas += usize::from(matches!(event, Event::Derived { .. }));
        if self.teller.now() > MOST_STEPS || self.lemmas > MOST_LEMMAS {
            self.teller.summarise();
        }
        if let Some((focus, text)) = self.follows_search().then(|| self.describe(event)).flatten() {
            let wording = &self.teller.wording;
            let root = self.root.iter().map(|&lit| (wording.lit(lit), "root".to_owned()));
            let trail =
                root.chain(self.trail.iter().map(|(lit, why)| (wording.lit(*lit), why.clone())));
            let trail = trail.collect();
            self.teller.say(focus, text).trail = trail;
        }
        Ok(())
    }

    fn follows_search(&self) -> bool {
        !self.teller.story.is_summary
    }
}

impl Narrator<'_, '_> {
    /// The node that an event is about, and its sentence.
    fn describe(&mut self, event: Event<'_>) -> Option<(Option<usize>, String)> {
        Some(match event {
            Event::Original { lits, .. } => {
                let [unit] = sorted(lits)[..] else { return None };
                let node = self.find(lits)?;
                if self.root.contains(&unit) || self.root.contains(&!unit) {
                    return None;
                }
                self.root.push(unit);
                let (name, value) = (self.teller.name(node), self.teller.wording.value(unit));
                (Some(node), format!("{name} has one literal only, so {value} from the start."))
            }
            Event::Decided(lit) => {
                self.trail.push((lit, "decision".to_owned()));
                (
                    None,
                    format!(
                        "Nothing more is forced, so the solver decides {}.",
                        self.teller.wording.value(lit)
                    ),
                )
            }
            Event::Implied { lit, reason } => {
                let node = self.find(reason)?;
                self.trail.push((lit, self.teller.name(node)));
                let (clause, value) = (self.teller.cite(node), self.teller.wording.value(lit));
                (
                    Some(node),
                    format!("All other literals of {clause} are false, so it forces {value}."),
                )
            }
            Event::Conflict(lits) => {
                self.after_conflict = true;
                let node = self.find(lits)?;
                (
                    Some(node),
                    format!("Conflict: every literal of {} is false.", self.teller.cite(node)),
                )
            }
            Event::Derived { lits, .. } => self.describe_lemma(lits),
            Event::Backtracked(kept) if kept.len() < self.trail.len() => {
                let undone = self.trail.split_off(kept.len());
                let undone = list(undone.iter().map(|&(lit, _)| self.teller.wording.lit(lit)), "");
                (
                    None,
                    format!("The solver takes back {undone}, so that what it has learned can act."),
                )
            }
            _ => return None,
        })
    }

    fn describe_lemma(&mut self, lits: &[Lit]) -> (Option<usize>, String) {
        let source = self.source_at_root(lits).map(|node| self.teller.cite(node));
        let node = self.teller.add_node(format!("L{}", self.lemmas), lits, None);
        let lemma = self.teller.cite(node);
        let text = match (std::mem::take(&mut self.after_conflict), lits, source) {
            (true, [unit], _) => format!(
                "The solver learns {lemma}, as its negation alone leads to this conflict. \
                 It takes back all decisions, and {} holds from now on.",
                self.teller.wording.value(*unit)
            ),
            (true, ..) => format!(
                "The solver learns {lemma}, as its negation leads to this conflict. \
                 The proof records the lemma, but not why it holds."
            ),
            (_, _, None) => format!("Simplification derives {lemma}."),
            (_, [], Some(source)) => format!(
                "With no decision made, every literal of {source} is false. \
                 That gives the empty clause {lemma}: the clauses are unsatisfiable."
            ),
            (.., Some(source)) => format!(
                "With no decision made, the false literals drop out of {source}, which leaves {lemma}."
            ),
        };
        if let [unit] = lits {
            self.root.push(*unit);
        }
        if lits.len() < 2 {
            self.trail.clear();
        }
        (Some(node), text)
    }

    /// The latest clause with just these literals.
    fn find(&self, lits: &[Lit]) -> Option<usize> {
        let lits = sorted(lits);
        self.teller
            .story
            .nodes
            .iter()
            .rposition(|node| node.lits == lits)
            .or_else(|| self.source_at_root(&lits))
    }

    /// A clause that becomes these literals once those that are false at the root are left out.
    fn source_at_root(&self, lits: &[Lit]) -> Option<usize> {
        let rest = |clause: &[Lit]| {
            clause.iter().copied().filter(|&lit| !self.root.contains(&!lit)).collect::<Vec<_>>()
        };
        self.teller.story.nodes.iter().position(|node| rest(&node.lits) == rest(&sorted(lits)))
    }
}

impl Teller<'_> {
    /// Returns the trimmed proof, unless the clauses are satisfiable.
    pub(super) fn solve(&mut self, budget: &mut Budget) -> Result<Option<Core>, drupe_itp::Error> {
        let (formula, options) = (&self.problem.formula, self.options);
        let narrator = Narrator {
            teller: self,
            root: Vec::new(),
            trail: Vec::new(),
            after_conflict: false,
            lemmas: 0,
        };
        let mut solver = Solver::with_tracer(options.engine.clone(), (Mirror::new(), narrator));
        for (colour, lits) in formula.iter() {
            solver.tracer_mut().0.set_colour(colour);
            solver.add_lits(lits)?;
            budget.check_memory(solver.bytes())?;
        }
        let model: Option<Vec<Lit>> = match solver.solve_with(&Query::new(), budget) {
            Outcome::Sat(model) => Some(model.lits().collect()),
            Outcome::Unsat(_) => None,
            Outcome::Unknown(stop) => return Err(stop.into()),
        };
        let conflicts = solver.statistics().conflicts as usize;
        let (mut mirror, Narrator { lemmas, .. }) = solver.into_tracer();
        if self.story.is_summary {
            let (conflicts, lemmas) = (count(conflicts, "conflict"), count(lemmas, "lemma"));
            self.say(None, format!("The solver meets {conflicts} and derives {lemmas}. This problem is too large to show step by step."));
        }
        if let Some(model) = model {
            let values = self.wording.values(&model);
            self.say(None, format!("All clauses hold under {values}. The sides do not contradict each other, so there is no interpolant."));
            self.story.model = Some(model);
            return Ok(None);
        }
        mirror.reserve_groups(formula.groups());
        mirror.into_core(&options.tuning, budget).map(Some)
    }
}
