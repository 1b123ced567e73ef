//! Minimal cores: leaves out one member at a time (Marques-Silva and Lynce, 2011).
//!
//! If the rest is still unsatisfiable, all members outside that refutation go too: *clause-set
//! refinement*. If not, the member is necessary. Flipping one variable of the model then often
//! breaks just one other member, which is necessary as well: *model rotation*.

use drupe_solver::{Budget, Lit, Outcome, Query, Rows, Solver, Stop, Var};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use crate::Error;
use crate::numbering::Numbering;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    Necessary,
    Dropped,
}

struct Reducer {
    /// Over dense variables. The selectors are numbered above those.
    clauses: Rows<Lit>,
    /// Each clause's member. The background has none.
    owners: Vec<Option<usize>>,
    by_member: Vec<Vec<usize>>,
    by_lit: Vec<Vec<usize>>,
    /// The same without most clauses of members that are decided, or of the background.
    open_by_lit: Vec<Vec<usize>>,
    /// For each clause, the place of the literal that was last found true.
    witnesses: Vec<usize>,
    /// The literals read since the budget was last charged.
    ticks: u64,
    states: Vec<State>,
    values: Vec<bool>,
    solver: Solver,
}

/// Reduces the sorted `members`, which are unsatisfiable with the background, to a minimal subset.
/// If it stops early, they still are a core.
pub(crate) fn reduce<'a>(
    clauses: impl Iterator<Item = (Option<usize>, &'a [Lit])>,
    members: &mut Vec<usize>,
    engine: &drupe_solver::Options,
    budget: &mut Budget<'_>,
) -> Result<(), Error> {
    let mut reducer = Reducer::new(clauses, members, engine)?;
    let ending = (0..members.len()).try_for_each(|member| match reducer.states[member] {
        State::Open => reducer.test(member, budget),
        _ => Ok(()),
    });
    let mut states = reducer.states.into_iter();
    members.retain(|_| states.next() != Some(State::Dropped));
    ending
}

impl Reducer {
    fn new<'a>(
        given: impl Iterator<Item = (Option<usize>, &'a [Lit])>,
        members: &[usize],
        engine: &drupe_solver::Options,
    ) -> Result<Reducer, Error> {
        let (mut clauses, mut owners, mut numbering) =
            (Rows::default(), Vec::new(), Numbering::default());
        for (member, lits) in given {
            if let Ok(owner) = member.map(|member| members.binary_search(&member)).transpose() {
                clauses.push(lits.iter().map(|&lit| numbering.import(lit)));
                owners.push(owner);
            }
        }
        let mut reducer = Reducer {
            witnesses: vec![0; clauses.len()],
            clauses,
            owners,
            open_by_lit: Vec::new(),
            ticks: 0,
            by_member: vec![Vec::new(); members.len()],
            by_lit: vec![Vec::new(); 2 * numbering.len()],
            states: vec![State::Open; members.len()],
            values: vec![false; numbering.len()],
            solver: Solver::with_options(engine.clone()),
        };
        for (clause, lits) in reducer.clauses.iter().enumerate() {
            let owner = reducer.owners[clause];
            owner.iter().for_each(|&member| reducer.by_member[member].push(clause));
            lits.iter().for_each(|lit| reducer.by_lit[lit.index()].push(clause));
            let guard = owner.map(|member| !reducer.selector(member));
            reducer.solver.add_clause(lits.iter().copied().chain(guard))?;
        }
        reducer.open_by_lit = reducer.by_lit.clone();
        Ok(reducer)
    }

    fn selector(&self, member: usize) -> Lit {
        Var::from_index((self.values.len() + member) as u32).positive()
    }

    fn settle(&mut self, member: usize, state: State) -> Result<(), Error> {
        self.states[member] = state;
        self.solver.add_lits(&[self.selector(member) ^ (state == State::Dropped)])?;
        Ok(())
    }

    /// Decides a member. All before it are decided already.
    fn test(&mut self, member: usize, budget: &mut Budget<'_>) -> Result<(), Error> {
        let mut others: Vec<usize> = (member + 1..self.states.len()).collect();
        others.retain(|&other| self.states[other] == State::Open);
        let selectors: Vec<Lit> = others.iter().map(|&other| self.selector(other)).collect();
        budget.spend(selectors.len() as u64)?;
        budget.check_memory(self.bytes())?;
        let unused: Vec<usize> =
            match self.solver.solve_with(&Query::new().assume(&selectors), budget) {
                Outcome::Unknown(stop) => return Err(stop.into()),
                Outcome::Unsat(failed) => {
                    let unused =
                        others.iter().zip(&selectors).filter(|&(_, &lit)| !failed.contains(lit));
                    unused.map(|(&other, _)| other).chain([member]).collect()
                }
                Outcome::Sat(model) => {
                    for (value, index) in self.values.iter_mut().zip(0..) {
                        *value = model.is_true(Var::from_index(index).positive());
                    }
                    let found = self.rotate(member, budget)?;
                    return found
                        .into_iter()
                        .try_for_each(|member| self.settle(member, State::Necessary));
                }
            };
        unused.into_iter().try_for_each(|member| self.settle(member, State::Dropped))
    }

    /// The search starts at the last true literal, so that a long clause is not read at every flip.
    fn is_false(&mut self, clause: usize) -> bool {
        let (lits, start) = (&self.clauses[clause], self.witnesses[clause]);
        let found = (start..lits.len()).chain(0..start).find(|&place| {
            self.ticks += 1;
            self.values[lits[place].var().index()] != lits[place].is_negative()
        });
        self.witnesses[clause] = found.unwrap_or(start);
        found.is_none()
    }

    /// The literals that would each satisfy all false clauses of a member.
    fn repairs(&mut self, member: usize) -> Vec<Lit> {
        let mut broken = self.by_member[member].clone();
        broken.retain(|&clause| self.is_false(clause));
        let Some((&first, others)) = broken.split_first() else { return Vec::new() };
        let mut repairs = self.clauses[first].to_vec();
        for &clause in others {
            let lits: HashSet<&Lit, FxBuildHasher> = self.clauses[clause].iter().collect();
            repairs.retain(|lit| lits.contains(lit));
        }
        repairs
    }

    /// The open member that owns all live clauses which fail now that `lit` is false.
    fn sole_victim(&mut self, lit: Lit) -> Option<usize> {
        // Late in a walk few members are open, and most flips end here at no cost.
        let victim = self.first_open_victim(lit)?;
        for place in 0..self.by_lit[lit.index()].len() {
            let clause = self.by_lit[lit.index()][place];
            let is_harmless = |member| member == victim || self.states[member] == State::Dropped;
            if !self.owners[clause].is_some_and(is_harmless) && self.is_false(clause) {
                return None;
            }
        }
        Some(victim)
    }

    fn first_open_victim(&mut self, lit: Lit) -> Option<usize> {
        let mut place = 0;
        while let Some(&clause) = self.open_by_lit[lit.index()].get(place) {
            match self.owners[clause].filter(|&member| self.states[member] == State::Open) {
                None => _ = self.open_by_lit[lit.index()].swap_remove(place),
                Some(member) if self.is_false(clause) => return Some(member),
                Some(_) => place += 1,
            }
        }
        None
    }

    fn bytes(&self) -> usize {
        let lists = self.by_member.len() + 2 * self.by_lit.len();
        let entries = 4 * self.clauses.len() + 2 * self.clauses.total();
        let tables = lists * size_of::<Vec<usize>>() + entries * size_of::<usize>();
        self.solver.bytes() + self.clauses.bytes() + tables
    }

    /// The members that are necessary, starting from values that break only this one.
    fn rotate(&mut self, member: usize, budget: &mut Budget<'_>) -> Result<Vec<usize>, Stop> {
        self.states[member] = State::Necessary;
        let mut found = vec![member];
        // Each step of the walk: the flip that led there, and the flips still to try.
        let mut path: Vec<(Option<Lit>, Vec<Lit>)> = vec![(None, self.repairs(member))];
        while let Some((flipped, untried)) = path.last_mut() {
            let Some(lit) = untried.pop() else {
                flipped.iter().for_each(|lit| self.values[lit.var().index()] ^= true);
                path.pop();
                continue;
            };
            budget.spend(1 + std::mem::take(&mut self.ticks))?;
            self.values[lit.var().index()] ^= true;
            let victim = self.sole_victim(!lit);
            victim.iter().for_each(|&victim| self.states[victim] = State::Necessary);
            found.extend(victim);
            let mut repairs = victim.map_or(Vec::new(), |victim| self.repairs(victim));
            // Flipping back only breaks the member before.
            repairs.retain(|&repair| repair != !lit);
            path.push((Some(lit), repairs));
        }
        Ok(found)
    }
}
