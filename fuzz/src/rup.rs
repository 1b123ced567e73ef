//! A plain forward checker of the solver's events. It shares no code with drupe's trim.

use std::collections::HashMap;

use drupe::Lit;
use drupe::solver::{Conclusion, Event, TraceError, Tracer};

#[derive(Clone, Default)]
pub struct Checker {
    allows_rat: bool,
    /// Every clause so far, sorted, and whether it is live.
    clauses: Vec<(Vec<Lit>, bool)>,
    by_id: HashMap<u64, usize>,
    /// By literal: the clauses that hold it, and whether it is false.
    occurrences: Vec<Vec<usize>>,
    is_false: Vec<bool>,
    short: Vec<usize>,
    assumed: Vec<Lit>,
    constraint: Vec<Lit>,
    pub steps: u64,
}

fn sorted(lits: &[Lit]) -> Vec<Lit> {
    let mut clause = lits.to_vec();
    clause.sort_unstable();
    clause.dedup();
    clause
}

impl Checker {
    pub fn new(allows_rat: bool) -> Checker {
        Checker { allows_rat, ..Checker::default() }
    }

    fn cover(&mut self, lits: &[Lit]) {
        let needed =
            lits.iter().map(|lit| (lit.index() | 1) + 1).fold(self.is_false.len(), usize::max);
        self.occurrences.resize(needed, Vec::new());
        self.is_false.resize(needed, false);
    }

    fn store(&mut self, id: u64, lits: &[Lit], is_live: bool) -> Result<(), String> {
        self.cover(lits);
        let (clause, place) = (sorted(lits), self.clauses.len());
        clause.iter().for_each(|lit| self.occurrences[lit.index()].push(place));
        self.short.extend((clause.len() < 2).then_some(place));
        self.clauses.push((clause, is_live));
        self.by_id.insert(id, place).map_or(Ok(()), |_| Err(format!("id {id} is used twice")))
    }

    /// Whether making these literals false leads unit propagation to a conflict.
    fn is_rup(&mut self, lits: &[Lit]) -> bool {
        self.cover(lits);
        self.is_false.fill(false);
        lits.iter().for_each(|lit| self.is_false[lit.index()] = true);
        if lits.iter().any(|&lit| self.is_false[(!lit).index()]) {
            return true;
        }
        let mut pending: Vec<&[usize]> = vec![&self.short];
        pending.extend(lits.iter().map(|lit| &self.occurrences[lit.index()][..]));
        let mut next = 0;
        while let Some(&places) = pending.get(next) {
            next += 1;
            for (clause, _) in
                places.iter().map(|&place| &self.clauses[place]).filter(|(_, live)| *live)
            {
                let mut open = clause.iter().filter(|lit| !self.is_false[lit.index()]);
                match (open.next(), open.next()) {
                    (None, _) => return true,
                    (Some(&unit), None) if !self.is_false[(!unit).index()] => {
                        self.is_false[(!unit).index()] = true;
                        pending.push(&self.occurrences[(!unit).index()]);
                    }
                    _ => {}
                }
            }
        }
        false
    }

    fn is_rat(&mut self, lits: &[Lit]) -> bool {
        let Some(&pivot) = lits.first() else { return false };
        self.occurrences[(!pivot).index()].clone().into_iter().all(|place| {
            let (other, is_live) = self.clauses[place].clone();
            let rest = other.into_iter().filter(|&lit| lit != !pivot);
            !is_live || self.is_rup(&rest.chain(lits.iter().copied()).collect::<Vec<_>>())
        })
    }

    fn clause(&mut self, id: u64) -> Result<&mut (Vec<Lit>, bool), String> {
        let place = *self.by_id.get(&id).ok_or(format!("there is no clause {id}"))?;
        Ok(&mut self.clauses[place])
    }

    fn change(&mut self, id: u64, lits: &[Lit], is_live: bool) -> Result<(), String> {
        let clause = self.clause(id)?;
        let was = std::mem::replace(&mut clause.1, is_live);
        require(was != is_live && clause.0 == sorted(lits), || {
            format!("clause {id} is not {lits:?}")
        })
    }

    /// Whether the assumptions, with `extra`, make this clause false.
    fn is_denied(&mut self, id: u64, extra: Option<Lit>) -> Result<bool, String> {
        let clause = self.clause(id)?.0.clone();
        Ok(clause.into_iter().all(|lit| self.assumed.contains(&!lit) || extra == Some(!lit)))
    }

    fn conclude(&mut self, conclusion: Conclusion<'_>) -> Result<(), String> {
        let holds = match conclusion {
            Conclusion::Conflict(id) => self.clause(id.0)?.0.is_empty(),
            Conclusion::Assumptions(id) => self.is_denied(id.0, None)?,
            Conclusion::Constraint(ids) => self
                .constraint
                .clone()
                .into_iter()
                .all(|lit| ids.iter().any(|id| self.is_denied(id.0, Some(lit)) == Ok(true))),
            _ => true,
        };
        require(holds, || format!("{conclusion:?} does not refute the query"))
    }

    fn check(&mut self, event: Event<'_>) -> Result<(), String> {
        match event {
            Event::Original { id, lits } => self.store(id.0, lits, true)?,
            Event::Derived { id, lits, .. } | Event::AssumptionClause { id, lits } => {
                self.steps += 1;
                let follows = self.is_rup(lits) || (self.allows_rat && self.is_rat(lits));
                require(follows, || format!("the proof step {lits:?} does not follow"))?;
                self.store(id.0, lits, matches!(event, Event::Derived { .. }))?;
            }
            Event::Deleted { id, lits } => self.change(id.0, lits, false)?,
            Event::Restored { id, lits } => self.change(id.0, lits, true)?,
            Event::Assumption(lit) => self.assumed.push(lit),
            Event::Constraint(lits) => self.constraint = lits.to_vec(),
            Event::Conclusion(conclusion) => self.conclude(conclusion)?,
            Event::Reset => self.assumed.clear(),
            _ => {}
        }
        Ok(())
    }
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

impl Tracer for Checker {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        self.check(event).map_err(TraceError::new)
    }

    fn needs_rup(&self) -> bool {
        !self.allows_rat
    }
}
