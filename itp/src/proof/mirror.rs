//! The mirror: a tracer that keeps its own coloured log of a solver's proof.

use drupe_solver::{Budget, ClauseId, Conclusion, Event, Lit, Stop, TraceError, Tracer};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use super::ids::Ids;
use super::log::{ClauseRef, Flag, Log};
use super::trim::Trimmer;
use super::{Core, Origin};
use crate::{Colour, Error, StepFault, Tuning};

/// A log of all that a solver reports, from which refutations are trimmed.
///
/// It works from [`Event`]s alone, so any solver that reports RUP steps can feed it.
///
/// ```
/// use drupe_itp::{Mirror, Tuning};
/// use drupe_solver::{Budget, Options, Solver};
///
/// let mut solver = Solver::with_tracer(Options::default(), Mirror::new());
/// for clause in [[1, 2], [3, 4], [1, -2], [-1, 2], [-1, -2]] {
///     solver.add_clause(clause)?;
/// }
/// solver.solve();
/// let core = solver.tracer_mut().trim(&Tuning::default(), &mut Budget::unlimited())?;
/// assert_eq!(core.leaves().count(), 4);
/// # Ok::<(), drupe_itp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mirror {
    log: Log,
    ids: Ids,
    trimmer: Trimmer,
    colour: Colour,
    groups: u32,
    /// The ids of the deleted clauses that may be restored.
    weakened: HashSet<u64, FxBuildHasher>,
    query: QueryRecord,
    /// The size of the log after the last compaction, or at the first trim.
    settled_bytes: Option<usize>,
    checked_before_compaction: u64,
    dense: Vec<Lit>,
}

/// What holds for the latest query alone.
#[derive(Clone, Debug, Default)]
struct QueryRecord {
    /// Each assumption with its colour. A selector has none.
    assumptions: Vec<(Lit, Option<Colour>)>,
    constraint: Option<(Vec<Lit>, Colour)>,
    /// If the query failed: the empty clause, or the assumption clauses.
    goals: Option<Vec<ClauseId>>,
    /// Whether the goals refute the constraint.
    constraint_failed: bool,
}

impl Default for Mirror {
    fn default() -> Mirror {
        Mirror::new()
    }
}

impl Mirror {
    /// An empty mirror. It must be a solver's tracer from the first clause on.
    pub fn new() -> Mirror {
        Mirror {
            log: Log::default(),
            ids: Ids::default(),
            trimmer: Trimmer::default(),
            colour: Colour::A,
            groups: 0,
            weakened: HashSet::default(),
            query: QueryRecord::default(),
            settled_bytes: None,
            checked_before_compaction: 0,
            dense: Vec::new(),
        }
    }

    /// Sets the colour of the clauses, assumptions and constraints reported from now on.
    pub fn set_colour(&mut self, colour: Colour) {
        self.colour = colour;
        self.reserve_groups(colour.0);
    }

    /// Declares that there are at least this many groups, even if the last ones are empty.
    pub fn reserve_groups(&mut self, groups: u32) {
        self.groups = self.groups.max(groups);
    }

    /// Gives each assumption of the latest query its own colour. One with no colour is a
    /// *selector*: the interpolants are those of the formula in which it is true.
    pub fn colour_assumptions(
        &mut self,
        assumptions: impl IntoIterator<Item = (Lit, Option<Colour>)>,
    ) {
        self.query.assumptions = assumptions.into_iter().collect();
        let colours = self.query.assumptions.iter().filter_map(|&(_, colour)| colour);
        self.reserve_groups(colours.max().map_or(0, |colour| colour.0));
    }

    /// How many lemmas all calls of [`trim`](Mirror::trim) have checked. None is checked twice.
    pub fn checked_lemmas(&self) -> u64 {
        self.checked_before_compaction + self.trimmer.checked
    }

    /// The core of the latest query's refutation. An interrupted call goes on where it stopped.
    ///
    /// # Errors
    /// The query was not unsatisfiable, a lemma is not RUP, or the budget ended.
    pub fn trim(&mut self, tuning: &Tuning, budget: &mut Budget<'_>) -> Result<Core, Error> {
        let settled = *self.settled_bytes.get_or_insert(self.log.bytes());
        let least = (tuning.compact_kilobytes as usize).saturating_mul(1024);
        if self.log.bytes() > least.max(2 * settled) {
            self.compact(tuning, budget)?;
        }
        let goals = self.goals()?;
        self.justify(&goals, tuning, budget)?;
        let (mut core, goals) = Core::from_log(&mut self.log, &goals, self.groups);
        self.query.conclude(&mut core, goals);
        Ok(core)
    }

    /// [`trim`](Mirror::trim) for the last time, which frees each table as soon as it can.
    ///
    /// # Errors
    /// As for `trim`.
    pub fn into_core(mut self, tuning: &Tuning, budget: &mut Budget<'_>) -> Result<Core, Error> {
        let goals = self.goals()?;
        self.weakened = HashSet::default();
        self.justify(&goals, tuning, budget)?;
        drop((self.trimmer, self.ids));
        self.log.changes = Vec::new();
        let (mut core, goals) = Core::from_log(&mut self.log, &goals, self.groups);
        self.query.conclude(&mut core, goals);
        Ok(core)
    }

    /// Justifies every lemma that the solver still has, and frees all that they do not derive from.
    /// [`trim`](Mirror::trim) does this whenever the log has doubled.
    ///
    /// # Errors
    /// A lemma is not RUP, or the budget ended.
    pub fn compact(&mut self, tuning: &Tuning, budget: &mut Budget<'_>) -> Result<(), Error> {
        let goals = self.query.goals.iter().flatten().map(|id| id.0);
        let held: HashSet<u64, FxBuildHasher> =
            self.weakened.iter().copied().chain(goals).collect();
        let is_kept = |&(id, clause): &(u64, ClauseRef)| {
            !self.log.has(clause, Flag::Deleted) || held.contains(&id)
        };
        let kept: Vec<_> = self.ids.iter().filter(is_kept).collect();
        let roots: Vec<_> = kept.iter().map(|&(_, clause)| clause).collect();
        self.justify(&roots, tuning, budget)?;
        self.checked_before_compaction += std::mem::take(&mut self.trimmer).checked;
        let cone = self.log.cone(&roots);
        let places = self.log.keep_only(&cone)?;
        self.ids = self.ids.restarted(kept.iter().map(|&(id, old)| (id, places[cone.place(old)])));
        self.settled_bytes = Some(self.log.bytes());
        Ok(())
    }

    fn goals(&self) -> Result<Vec<ClauseRef>, Error> {
        let goals = self.query.goals.as_ref().ok_or(Error::NoRefutation)?;
        goals.iter().map(|id| self.ids.get(id.0).ok_or(Error::NoRefutation)).collect()
    }

    fn justify(
        &mut self,
        goals: &[ClauseRef],
        tuning: &Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<(), Error> {
        let Some(wrong) = self.trimmer.trim(&mut self.log, goals, |_| None, tuning, budget)? else {
            return Ok(());
        };
        let step = self.ids.iter().find(|&(_, clause)| clause == wrong).map_or(0, |(id, _)| id);
        Err(Error::BadStep { step, cause: StepFault::NotImplied })
    }

    fn add(&mut self, id: ClauseId, lits: &[Lit], kind: Kind) -> Result<(), Stop> {
        let tautology = self.log.import(lits, &mut self.dense);
        let clause = match kind {
            Kind::Original => self.log.add_leaf(&self.dense, self.colour)?,
            _ => self.log.add_lemma(&self.dense)?,
        };
        self.log.set(clause, Flag::Deleted, tautology || kind == Kind::Goal);
        if tautology && kind != Kind::Original {
            self.log.justify(clause, &[]);
        }
        self.ids.insert(id.0, clause);
        Ok(())
    }

    fn change(&mut self, id: ClauseId, live: bool) {
        // Units stay, so that the root assignment only grows.
        if let Some(clause) = self.ids.get(id.0)
            && self.log.lits(clause).len() > 1
        {
            self.log.change(clause, live);
        }
    }

    fn record(&mut self, event: Event<'_>) -> Result<(), Stop> {
        match event {
            Event::Original { id, lits } => self.add(id, lits, Kind::Original)?,
            Event::Derived { id, lits, .. } => self.add(id, lits, Kind::Lemma)?,
            Event::AssumptionClause { id, lits } => self.add(id, lits, Kind::Goal)?,
            Event::Deleted { id, .. } => self.change(id, false),
            Event::Weakened { id, .. } => drop(self.weakened.insert(id.0)),
            Event::Restored { id, .. } => {
                self.weakened.remove(&id.0);
                self.change(id, true);
            }
            Event::Assumption(lit) => self.query.assumptions.push((lit, Some(self.colour))),
            Event::Constraint(lits) => self.query.constraint = Some((lits.to_vec(), self.colour)),
            Event::Conclusion(conclusion) => self.query.record(conclusion),
            Event::Reset => self.query = QueryRecord::default(),
            _ => {}
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Original,
    Lemma,
    /// A lemma that the solver does not keep.
    Goal,
}

impl QueryRecord {
    fn record(&mut self, conclusion: Conclusion<'_>) {
        self.constraint_failed = matches!(conclusion, Conclusion::Constraint(_));
        self.goals = match conclusion {
            Conclusion::Conflict(id) | Conclusion::Assumptions(id) => Some(vec![id]),
            Conclusion::Constraint(ids) => Some(ids.to_vec()),
            _ => None,
        };
    }

    /// Ends a core with the empty clause: the failed assumptions and the constraint become leaves,
    /// and are resolved with the goals.
    fn conclude(&self, core: &mut Core, mut goals: Vec<u32>) {
        let selectors = self.assumptions.iter().filter(|(_, colour)| colour.is_none());
        core.selectors = selectors.map(|&(lit, _)| lit).collect();
        let goal_lits = goals.iter().flat_map(|&goal| core.lits(goal as usize));
        let mut failed: HashSet<Lit, FxBuildHasher> = goal_lits.map(|&lit| !lit).collect();
        if failed.is_empty() && !self.constraint_failed {
            return;
        }
        // A lemma without antecedents is a tautology.
        goals.retain(|&goal| {
            !core.antecedents(goal as usize).is_empty() || core.lits(goal as usize).is_empty()
        });
        let mut antecedents = Vec::new();
        for &(lit, colour) in self.assumptions.iter().filter(|(lit, _)| failed.remove(lit)) {
            let origin = if colour.is_some() { Origin::Assumption } else { Origin::Selector };
            antecedents.push(core.push_leaf([lit], colour.unwrap_or(Colour::A), origin));
        }
        antecedents.append(&mut goals);
        if let Some((lits, colour)) = self.constraint.as_ref().filter(|_| self.constraint_failed) {
            let mut lits = lits.clone();
            lits.sort_unstable();
            lits.dedup();
            antecedents.push(core.push_leaf(lits, *colour, Origin::Constraint));
        }
        core.push_lemma([], antecedents);
    }
}

impl Tracer for Mirror {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        self.record(event).map_err(|_| TraceError::new("the proof has outgrown the mirror's 8 GiB"))
    }

    fn bytes(&self) -> usize {
        self.log.bytes() + self.ids.bytes() + self.trimmer.bytes() + self.weakened.allocation_size()
    }
}
