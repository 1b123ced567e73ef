//! The mirror: a tracer that keeps its own coloured log of a solver's proof.

use drupe_solver::{Budget, ClauseId, Event, Lit, Stop, TraceError, Tracer};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use super::definitions::Definitions;
use super::ids::Ids;
use super::log::{ClauseRef, Flag, Log, Occurrences};
use super::nearby::prefer_nearby;
use super::query::{QueryRecord, breach};
use super::rat::RatSteps;
use super::trim::Trimmer;
use super::vocabulary::Vocabulary;
use super::{Core, CoreFirst, Preference, root};
use crate::{Colour, Error, StepFault, Tuning};

/// A log of all that a solver reports, from which refutations are trimmed.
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
///
/// # Feeding it from another solver
///
/// The mirror works from [`Event`]s alone, and trusts none of them: a core is always a checked
/// refutation. The solver must keep to these rules.
///
/// | Rule | A breach is an error of |
/// |---|---|
/// | No new clause takes the id of a live or weakened one, units aside. Ids need not count up. | the event |
/// | `Deleted`, `Weakened` and `Restored` name a clause that was reported. | the event |
/// | A clause that will be restored is `Weakened` before it is deleted. | `Restored`, if the clause has been freed |
/// | Each lemma that the refutation needs is RUP when it is reported. | `trim` |
/// | A `Defined` clause is of a new variable, is local to one group, and rules out no values of older variables. | the event |
/// | Each query reports all its assumptions and its constraint, and ends in a `Conclusion`. | `trim` |
/// | `Conflict` names an empty clause. The other conclusions name clauses that contradict the assumptions and the constraint. | `trim` |
///
/// A literal that propagation fixes at the root stays fixed. So its unit need not be reported, and
/// its reason may be deleted, as MiniSat does. The literals of `Deleted`, `Weakened` and `Restored`
/// are not read.
///
/// After a conclusion, `Reset` or the next query ends the assumptions, the constraint and the
/// refutation. Before one, `Reset` withdraws only the assumptions, as CaDiCaL's `reset_assumptions`
/// does. A constraint counts only where the conclusion blames it, so it needs no withdrawing.
#[derive(Clone, Debug)]
pub struct Mirror {
    log: Log,
    ids: Ids,
    trimmer: Trimmer,
    /// Listed only for queries with assumptions, and anew whenever the log is rewritten.
    occurrences: Occurrences,
    colour: Colour,
    groups: u32,
    /// There are none unless they are allowed.
    definitions: Option<Definitions>,
    vocabulary: Vocabulary,
    /// The group that a propagator wants for the next given clause, if that is a propagator's.
    external: Option<Option<u32>>,
    /// The colours of the next query's assumptions, which its events do not tell.
    foretold: Option<Vec<(Lit, Option<Colour>)>>,
    /// The ids of the deleted clauses that may be restored.
    weakened: HashSet<u64, FxBuildHasher>,
    query: QueryRecord,
    /// The latest concluded query, once it has been reset.
    past_query: QueryRecord,
    /// Compaction may have freed the deleted clauses with ids up to this one.
    freed_up_to: Option<u64>,
    /// The end of the log when it was last given the root units that it lacked.
    completed_at: ClauseRef,
    /// The size of the log after the last compaction, or at the first trim.
    settled_bytes: Option<usize>,
    checked_before_compaction: u64,
    dense: Vec<Lit>,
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
            occurrences: Occurrences::default(),
            colour: Colour::A,
            groups: 0,
            definitions: None,
            vocabulary: Vocabulary::default(),
            external: None,
            foretold: None,
            weakened: HashSet::default(),
            query: QueryRecord::default(),
            past_query: QueryRecord::default(),
            freed_up_to: None,
            completed_at: ClauseRef::default(),
            settled_bytes: None,
            checked_before_compaction: 0,
            dense: Vec::new(),
        }
    }

    /// Lets the solver define new variables over those of one group, so that it can factor. Call it
    /// before the first clause.
    ///
    /// Interpolants stay those of the given clauses. But cores may have leaves of
    /// [`Origin::Definition`](crate::Origin::Definition), and then give no LRAT proof of them alone.
    pub fn allow_definitions(&mut self) {
        self.definitions.get_or_insert_default();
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

    /// [`colour_assumptions`](Mirror::colour_assumptions) for the query that is about to start.
    pub(crate) fn foretell_assumptions(&mut self, assumptions: Option<Vec<(Lit, Option<Colour>)>>) {
        self.foretold = assumptions;
    }

    /// How many lemmas all calls of [`trim`](Mirror::trim) have checked. None is checked twice.
    pub fn checked_lemmas(&self) -> u64 {
        self.checked_before_compaction + self.trimmer.checked
    }

    /// The core of the latest query's refutation. An interrupted call goes on where it stopped.
    ///
    /// # Errors
    /// The query was not unsatisfiable, the solver broke a rule, or the budget ended.
    pub fn trim(&mut self, tuning: &Tuning, budget: &mut Budget<'_>) -> Result<Core, Error> {
        self.trim_with(&CoreFirst, tuning, budget)
    }

    /// [`trim`](Mirror::trim) with your own preference among reasons. A lemma that an earlier call
    /// has justified keeps its antecedents, so compare preferences on clones of the mirror.
    ///
    /// # Errors
    /// As for `trim`.
    pub fn trim_with(
        &mut self,
        preference: &impl Preference,
        tuning: &Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Core, Error> {
        let settled = *self.settled_bytes.get_or_insert(self.log.bytes());
        let least = (tuning.compact_kilobytes as usize).saturating_mul(1024);
        if self.log.bytes() > least.max(2 * settled) {
            self.compact_with(preference, tuning, budget)?;
        }
        let goals = self.justify(Mirror::goals, preference, tuning, budget)?;
        self.core(&goals, budget)
    }

    /// [`trim`](Mirror::trim), unless the clauses around the query's assumptions give a smaller core.
    pub(crate) fn trim_or_nearby(
        &mut self,
        tuning: &Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Core, Error> {
        let core = self.trim(tuning, budget)?;
        prefer_nearby(core, &self.log, &mut self.occurrences, tuning, budget)
    }

    /// [`trim`](Mirror::trim) for the last time, which frees each table as soon as it can.
    ///
    /// # Errors
    /// As for `trim`.
    pub fn into_core(mut self, tuning: &Tuning, budget: &mut Budget<'_>) -> Result<Core, Error> {
        self.weakened = HashSet::default();
        let goals = self.justify(Mirror::goals, &CoreFirst, tuning, budget)?;
        (self.trimmer, self.ids, self.log.changes) = Default::default();
        self.core(&goals, budget)
    }

    /// [`into_core`](Mirror::into_core) for the last query that was answered, even if clauses have
    /// been added since. They count as clauses of the formula that the core does not need.
    ///
    /// # Errors
    /// As for `trim`.
    pub fn into_last_core(
        mut self,
        tuning: &Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Core, Error> {
        if !self.query.is_concluded {
            std::mem::swap(&mut self.query, &mut self.past_query);
        }
        self.into_core(tuning, budget)
    }

    /// Justifies every lemma that the solver still has, and frees all that they do not derive from.
    /// [`trim`](Mirror::trim) does this whenever the log has doubled.
    ///
    /// # Errors
    /// A lemma is not RUP, or the budget ended.
    pub fn compact(&mut self, tuning: &Tuning, budget: &mut Budget<'_>) -> Result<(), Error> {
        self.compact_with(&CoreFirst, tuning, budget)
    }

    fn compact_with(
        &mut self,
        preference: &impl Preference,
        tuning: &Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<(), Error> {
        // The deleted reason of a root literal is about to go for good.
        if root::may_lack_units(&self.log) {
            self.add_root_units()?;
        }
        let roots = self.justify(|mirror| Ok(mirror.kept_clauses()), preference, tuning, budget)?;
        self.checked_before_compaction += std::mem::take(&mut self.trimmer).checked;
        self.occurrences = Occurrences::default();
        let cone = self.log.cone(&roots);
        self.vocabulary.catch_up(&self.log);
        let places = self.log.keep_only(&cone)?;
        self.vocabulary.resume_at(self.log.end());
        self.freed_up_to = self.ids.iter().map(|(id, _)| id).max().max(self.freed_up_to);
        let kept = self.ids.iter().filter(|(_, clause)| roots.binary_search(clause).is_ok());
        self.ids = self.ids.restarted(kept.map(|(id, old)| (id, places[cone.place(old)])));
        (self.settled_bytes, self.completed_at) = (Some(self.log.bytes()), ClauseRef::default());
        Ok(())
    }

    /// The clauses that are live, may be restored, or conclude a query, oldest first.
    fn kept_clauses(&self) -> Vec<ClauseRef> {
        let goals = self.query.goals.iter().chain(&self.past_query.goals).map(|id| id.0);
        let held = self.weakened.iter().copied().chain(goals).filter_map(|id| self.ids.get(id));
        let live = self.log.clauses().filter(|&clause| !self.log.has(clause, Flag::Deleted));
        let mut kept: Vec<ClauseRef> = live.chain(held).collect();
        kept.sort_unstable();
        kept
    }

    fn goals(&self) -> Result<Vec<ClauseRef>, Error> {
        if !self.query.is_refuted() {
            return Err(Error::NoRefutation);
        }
        let unknown = |id| breach(format!("the conclusion names clause {id}, which is unknown"));
        self.query.goals.iter().map(|id| self.ids.get(id.0).ok_or_else(|| unknown(id))).collect()
    }

    /// Justifies the clauses that `goals` lists, and returns them.
    fn justify(
        &mut self,
        goals: impl Fn(&Mirror) -> Result<Vec<ClauseRef>, Error>,
        preference: &impl Preference,
        tuning: &Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<ClauseRef>, Error> {
        loop {
            let goals = goals(self)?;
            let Mirror { trimmer, log, .. } = self;
            let Some(wrong) = trimmer.trim(log, &goals, |_| None, preference, tuning, budget)?
            else {
                return Ok(goals);
            };
            if self.completed_at == self.log.end() {
                let step = self.ids.iter().find(|&(_, clause)| clause == wrong);
                let step = step.map_or(0, |(id, _)| id);
                return Err(Error::BadStep { step, cause: StepFault::NotImplied });
            }
            // The lemma may rest on a root literal whose reason was deleted.
            self.add_root_units()?;
        }
    }

    /// Rewrites the log with the root units that the solver has not reported. This is done on
    /// demand, so that a solver which reports them pays for no second propagation.
    fn add_root_units(&mut self) -> Result<(), Stop> {
        let (log, places) = root::with_units(&self.log)?;
        self.ids.relocate(|clause| root::new_place(&places, clause));
        (self.trimmer, self.occurrences) = (self.trimmer.moved_to(&log), Occurrences::default());
        self.vocabulary.resume_at(ClauseRef::default());
        (self.completed_at, self.log) = (log.end(), log);
        Ok(())
    }

    fn core(&mut self, goals: &[ClauseRef], budget: &Budget<'_>) -> Result<Core, Error> {
        let (mut core, goals) =
            Core::from_log(&mut self.log, goals, RatSteps::default(), self.groups, budget)?;
        self.query.conclude(&mut core, goals)?;
        Ok(core)
    }

    fn add(&mut self, id: ClauseId, lits: &[Lit], kind: Kind) -> Result<(), TraceError> {
        // The log does not tell whether the solver has deleted a unit.
        let is_live = |old| self.log.lits(old).len() > 1 && !self.log.has(old, Flag::Deleted);
        let is_held = |old| is_live(old) || self.weakened.contains(&id.0);
        if self.ids.get(id.0).is_some_and(is_held) {
            return Err(TraceError::new(format_args!(
                "a new clause has the id {id} of a live one"
            )));
        }
        let known = self.log.variables.len();
        let tautology = self.log.import(lits, &mut self.dense);
        let clause = match self.leaf_colour(kind, known)? {
            Some(colour) => self.log.add_leaf(&self.dense, colour),
            None => self.log.add_lemma(&self.dense),
        };
        let clause =
            clause.map_err(|_| TraceError::new("the proof has outgrown the mirror's 8 GiB"))?;
        self.log.set(clause, Flag::Deleted, tautology || kind == Kind::Goal);
        if tautology && matches!(kind, Kind::Lemma | Kind::Goal) {
            self.log.justify(clause, []);
        }
        self.ids.insert(id.0, clause);
        Ok(())
    }

    fn add_given(&mut self, id: ClauseId, lits: &[Lit]) -> Result<(), TraceError> {
        let Some(group) = self.external.take() else {
            return self.add(id, lits, Kind::Original(self.colour));
        };
        let colour = self.vocabulary.place(&self.log, &self.query, lits, group)?;
        self.reserve_groups(colour.0);
        self.add(id, lits, Kind::Original(colour))
    }

    fn start_query(&mut self) {
        self.open_query();
        self.vocabulary.forget_query();
        if let Some(assumptions) = self.foretold.take() {
            self.query.assumptions = assumptions;
        }
    }

    /// The colour of the clause just imported, unless it is a lemma. `known` variables are older.
    fn leaf_colour(&mut self, kind: Kind, known: usize) -> Result<Option<Colour>, TraceError> {
        match (kind, &mut self.definitions) {
            (Kind::Definition, None) => Err(TraceError::new("the mirror allows no definitions")),
            (Kind::Definition, Some(definitions)) => {
                let colour = definitions.define(&self.dense, known)?;
                self.log.definitions.push(self.log.colours.len());
                Ok(Some(colour))
            }
            (_, definitions) => {
                if let Some(definitions) = definitions {
                    definitions.close();
                    if let Kind::Original(colour) = kind {
                        definitions.given(&self.dense, colour)?;
                    }
                }
                Ok(if let Kind::Original(colour) = kind { Some(colour) } else { None })
            }
        }
    }

    /// The record of the next query, which takes these literals as given.
    fn query_with(&mut self, lits: &[Lit]) -> Result<&mut QueryRecord, TraceError> {
        if let Some(definitions) = &self.definitions {
            definitions.assumed(lits, &self.log.variables)?;
            // A variable that a query names is not new.
            lits.iter().for_each(|lit| _ = self.log.variables.number(lit.var()));
        }
        Ok(self.open_query())
    }

    /// The clause that an event names.
    fn find(&self, id: ClauseId, event: &str) -> Result<ClauseRef, TraceError> {
        let unknown = || TraceError::new(format_args!("clause {id} is {event}, but it is unknown"));
        self.ids.get(id.0).ok_or_else(unknown)
    }

    fn delete(&mut self, id: ClauseId) -> Result<(), TraceError> {
        let clause = match self.find(id, "deleted") {
            // A tautology or an assumption clause is freed before the solver deletes it.
            Err(_) if Some(id.0) <= self.freed_up_to => return Ok(()),
            found => found?,
        };
        self.change(clause, false);
        Ok(())
    }

    fn restore(&mut self, id: ClauseId) -> Result<(), TraceError> {
        let clause = self.find(id, "restored")?;
        self.weakened.remove(&id.0);
        self.change(clause, true);
        Ok(())
    }

    fn change(&mut self, clause: ClauseRef, live: bool) {
        // Units stay, so that the root assignment only grows.
        if self.log.lits(clause).len() > 1 {
            self.log.change(clause, live);
        }
    }

    /// The record of the next query.
    fn open_query(&mut self) -> &mut QueryRecord {
        if self.query.is_concluded {
            self.past_query = std::mem::take(&mut self.query);
        }
        &mut self.query
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Original(Colour),
    Definition,
    Lemma,
    /// A lemma that the solver does not keep.
    Goal,
}

impl Tracer for Mirror {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        let colour = self.colour;
        match event {
            Event::Original { id, lits } => self.add_given(id, lits)?,
            Event::External { group, .. } => self.external = Some(group),
            Event::Defined { id, lits } => self.add(id, lits, Kind::Definition)?,
            Event::Derived { id, lits, .. } => self.add(id, lits, Kind::Lemma)?,
            Event::AssumptionClause { id, lits } => self.add(id, lits, Kind::Goal)?,
            Event::Deleted { id, .. } => self.delete(id)?,
            Event::Weakened { id, .. } => {
                self.find(id, "weakened")?;
                self.weakened.insert(id.0);
            }
            Event::Restored { id, .. } => self.restore(id)?,
            Event::Assumption(lit) => {
                self.query_with(&[lit])?.assumptions.push((lit, Some(colour)))
            }
            Event::Constraint(lits) => {
                self.query_with(lits)?.constraint = Some((lits.to_vec(), colour))
            }
            Event::Query => self.start_query(),
            Event::Conclusion(conclusion) => self.query.record(conclusion),
            Event::Reset => self.open_query().assumptions.clear(),
            _ => {}
        }
        Ok(())
    }

    fn may_define(&self, inputs: &[Lit]) -> bool {
        self.definitions.as_ref().is_some_and(|it| it.are_local(inputs, &self.log.variables))
    }

    fn group(&self) -> Option<u32> {
        Some(self.colour.0)
    }

    fn check_external(&mut self, lits: &[Lit], group: Option<u32>) -> Result<(), TraceError> {
        self.vocabulary.place(&self.log, &self.query, lits, group).map(drop)
    }

    fn bytes(&self) -> usize {
        let tables = self.ids.bytes() + self.occurrences.bytes() + self.weakened.allocation_size();
        let definitions = self.definitions.as_ref().map_or(0, Definitions::bytes);
        self.log.bytes() + self.trimmer.bytes() + self.vocabulary.bytes() + tables + definitions
    }
}
