//! Vivification: assume a clause's literals false one by one, and see what the other clauses say.
//!
//! If they conflict, or force one of its literals, the assumptions to blame make a shorter clause.
//! After Luo and others, "An Effective Learnt Clause Minimization Approach for CDCL SAT Solvers".

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use crate::Lit;
use crate::job::Job;
use crate::search::{Cdcl, Conflict, Marks, PROBE, Parts, Reason};
use crate::store::{ByLit, ClauseRef};

/// No clause is tried in fewer ticks, so a budget bounds how many are worth sorting.
const TICKS_PER_CANDIDATE: u64 = 30;
/// How the three tiers of learned clauses share the ticks, as in Kissat.
const TIER_SHARES: [u64; 3] = [3, 3, 1];

/// Vivifies learned clauses. The lower their glue, the greater their share of the ticks.
pub(super) fn learned(job: &mut Job, ticks: u64) {
    let [tier1, tier2] = job.cdcl.focused_tiers();
    let tiers = [0..=tier1, tier1 + 1..=tier2, tier2 + 1..=u32::MAX];
    let unit = ticks / TIER_SHARES.iter().sum::<u64>();
    // What one tier does not use is left to the next.
    let mut limit = job.cdcl.ticks();
    for (glues, share) in tiers.into_iter().zip(TIER_SHARES) {
        limit = limit.saturating_add(unit * share);
        run(job, Some(glues), limit);
    }
}

/// Vivifies irredundant clauses. Returns whether that was worth its while.
pub(super) fn irredundant(job: &mut Job, ticks: u64) -> bool {
    let before = job.cdcl.stats().vivified;
    let tried = run(job, None, job.limit(ticks));
    100 * (job.cdcl.stats().vivified - before) >= tried
}

/// Returns the number of clauses tried.
fn run(job: &mut Job, glues: Option<RangeInclusive<u32>>, limit: u64) -> u64 {
    if !job.cdcl.attach() {
        return 0;
    }
    let most = limit.saturating_sub(job.cdcl.ticks()) / TICKS_PER_CANDIDATE;
    let mut candidates =
        untried_clauses(job.cdcl, glues, usize::try_from(most).unwrap_or(usize::MAX));
    let mut vivifier = Vivifier::new(job.cdcl, &mut candidates);
    let mut tried = 0;
    for &clause in &candidates {
        if !job.goes_on_until(limit) {
            break;
        }
        if !job.cdcl.arena().is_garbage(clause) {
            tried += 1;
            job.cdcl.set_vivified(clause, true);
            job.cdcl.stats_mut().vivified += u64::from(vivifier.vivify(job.cdcl, clause));
        }
    }
    job.cdcl.undo_probes(0);
    tried
}

/// The newest clauses of a tier that have not been tried. Once all have, a new cycle starts.
fn untried_clauses(
    cdcl: &mut Cdcl,
    glues: Option<RangeInclusive<u32>>,
    most: usize,
) -> Vec<ClauseRef> {
    let start = if glues.is_some() { cdcl.first_learned() } else { ClauseRef::START };
    let arena = cdcl.arena();
    let in_tier = |&clause: &ClauseRef| match &glues {
        Some(glues) => arena.is_redundant(clause) && glues.contains(&arena.glue(clause)),
        None => !arena.is_redundant(clause),
    };
    let mut clauses: Vec<ClauseRef> = arena.clauses_from(start).filter(in_tier).collect();
    if clauses.iter().all(|&clause| arena.is_vivified(clause)) {
        clauses.iter().for_each(|&clause| cdcl.set_vivified(clause, false));
    }
    clauses.retain(|&clause| !cdcl.arena().is_vivified(clause));
    clauses.split_off(clauses.len().saturating_sub(most))
}

struct Vivifier {
    /// How many candidates hold each literal. Frequent ones are assumed first.
    counts: ByLit<u32>,
    /// The present candidate's open literals, in the order of assuming.
    sorted: Vec<Lit>,
    /// The false literals met in the analysis.
    seen: Vec<Lit>,
    is_seen: Marks,
    shorter: Vec<Lit>,
}

/// What the analysis has met on its way back to the assumptions.
#[derive(Default)]
struct Findings {
    used_learned: bool,
    /// A clause whose literals are all in the candidate, and its place if it is long.
    subsuming: Option<Option<ClauseRef>>,
}

impl Vivifier {
    /// Sorts the candidates so that neighbours start with the same assumptions.
    fn new(cdcl: &mut Cdcl, candidates: &mut [ClauseRef]) -> Vivifier {
        let mut counts = ByLit::new(cdcl.trail().variables(), 0);
        for &clause in candidates.iter() {
            cdcl.arena()[clause].iter().for_each(|&lit| counts[lit] += 1);
        }
        candidates.sort_by_cached_key(|&clause| {
            let mut first = [(Reverse(0), Lit::default()); 4];
            for &lit in &cdcl.arena()[clause] {
                let mut key = (Reverse(counts[lit]), lit);
                for place in &mut first {
                    (*place, key) = (key.min(*place), key.max(*place));
                }
            }
            first
        });
        cdcl.spend(3 * candidates.len() as u64);
        let is_seen = Marks::new(cdcl.trail().variables());
        Vivifier { counts, sorted: Vec::new(), seen: Vec::new(), is_seen, shorter: Vec::new() }
    }

    /// Returns whether the clause was shortened or removed.
    fn vivify(&mut self, cdcl: &mut Cdcl, clause: ClauseRef) -> bool {
        cdcl.spend(2);
        if cdcl.arena()[clause].iter().any(|&lit| cdcl.trail().fixed(lit) == Some(true)) {
            cdcl.delete(clause);
            return false;
        }
        self.sorted.clear();
        self.sorted
            .extend(cdcl.arena()[clause].iter().filter(|&&lit| cdcl.trail().fixed(lit).is_none()));
        self.sorted.sort_unstable_by_key(|&lit| (Reverse(self.counts[lit]), lit));

        cdcl.ignore(Some(clause));
        let conflict = self.assume_false(cdcl, clause);
        let is_true = |&&lit: &&Lit| cdcl.trail().is_true(lit);
        let forced = self
            .sorted
            .iter()
            .filter(is_true)
            .min_by_key(|&&lit| cdcl.trail().of(lit).position)
            .copied();
        let findings = self.analyze(cdcl, clause, forced, conflict);
        let is_implied = forced.is_some() || conflict.is_some();
        if conflict.is_some() {
            cdcl.undo_probes(cdcl.trail().level() - 1);
        }
        if !is_implied && self.shorter.len() == cdcl.arena().size(clause) {
            self.try_last_literal_true(cdcl);
        }
        cdcl.ignore(None);

        let is_learned = cdcl.arena().is_redundant(clause);
        let may_drop = match is_learned {
            // Any learned clause may go. This one adds nothing, as others force its literal anyway.
            true => forced.is_some(),
            // Learned clauses may be forgotten, and may rest on this very clause. So the formula
            // keeps its meaning only if its own other clauses imply this one.
            false => is_implied && !findings.used_learned,
        };
        if let Some(subsuming) = findings.subsuming {
            if let Some(other) = subsuming.filter(|_| !is_learned) {
                cdcl.make_irredundant(other);
            }
            cdcl.delete(clause);
        } else if self.shorter.len() < cdcl.arena().size(clause) {
            self.shorten(cdcl, clause);
        } else if may_drop {
            cdcl.delete(clause);
        } else {
            return false;
        }
        true
    }

    /// Assumes literals false until one is true or there is a conflict. Levels that the last
    /// candidate began with are kept.
    fn assume_false(&self, cdcl: &mut Cdcl, clause: ClauseRef) -> Option<Conflict> {
        for &lit in &self.sorted {
            if cdcl.trail().is_true(lit) && cdcl.trail().of(lit).reason == Reason::long(clause) {
                cdcl.undo_probes(cdcl.trail().of(lit).level - 1);
            }
        }
        let mut level = 0;
        for &lit in &self.sorted {
            if cdcl.trail().is_assigned(lit) && cdcl.trail().of(lit).level <= level {
                if cdcl.trail().is_true(lit) {
                    break;
                }
                continue;
            }
            level += 1;
            if level > cdcl.trail().level() || cdcl.trail().decision(level) != !lit {
                cdcl.undo_probes(level - 1);
                cdcl.probe(!lit);
                if let Err(conflict) = cdcl.propagate::<PROBE>() {
                    return Some(conflict);
                }
            }
        }
        cdcl.undo_probes(level);
        None
    }

    /// Leaves in [`Vivifier::shorter`] the forced literal, if any, and the assumed ones to blame.
    fn analyze(
        &mut self,
        cdcl: &mut Cdcl,
        clause: ClauseRef,
        forced: Option<Lit>,
        conflict: Option<Conflict>,
    ) -> Findings {
        self.shorter.clear();
        if forced.is_none() && conflict.is_none() {
            let is_assumed = |&&lit: &&Lit| cdcl.trail().of(lit).reason == Reason::NONE;
            self.shorter.extend(self.sorted.iter().filter(is_assumed));
            return Findings::default();
        }
        let mut findings = Findings::default();
        let Parts { arena, marks, .. } = cdcl.parts();
        marks.mark(&arena[clause]);
        self.shorter.extend(forced);
        let reason_of = |cdcl: &Cdcl, lit: Lit| match cdcl.trail().of(lit).reason {
            Reason::NONE => None,
            reason => Some(
                reason
                    .clause()
                    .map_or_else(|| Conflict::Binary([lit, reason.other()]), Conflict::Long),
            ),
        };
        let mut next = forced.map_or(conflict, |lit| reason_of(cdcl, lit));
        let mut resolved = 0;
        loop {
            if let Some(antecedent) = next {
                self.meet(cdcl, antecedent, &mut findings);
            }
            let Some(&lit) = self.seen.get(resolved).filter(|_| findings.subsuming.is_none())
            else {
                break;
            };
            resolved += 1;
            next = reason_of(cdcl, !lit);
            if next.is_none() {
                self.shorter.push(lit);
            }
        }
        self.seen.drain(..).for_each(|lit| self.is_seen.remove(lit));
        let Parts { arena, marks, .. } = cdcl.parts();
        marks.unmark(&arena[clause]);
        findings
    }

    fn meet(&mut self, cdcl: &mut Cdcl, antecedent: Conflict, findings: &mut Findings) {
        let Parts { arena, trail, marks, stats, .. } = cdcl.parts();
        let lits = antecedent.lits(arena);
        let long = if let Conflict::Long(clause) = antecedent { Some(clause) } else { None };
        stats.ticks += u64::from(long.is_some());
        findings.used_learned |= long.is_some_and(|clause| arena.is_redundant(clause));
        if lits.iter().all(|&lit| marks.has(lit))
            && !long.is_some_and(|clause| arena.is_garbage(clause))
        {
            findings.subsuming = Some(long);
        }
        for &lit in lits {
            if trail.is_false(lit) && trail.of(lit).level > 0 && self.is_seen.insert(lit) {
                self.seen.push(lit);
            }
        }
    }

    /// With all other literals false, the clause forces its last. If that conflicts, it can go.
    fn try_last_literal_true(&mut self, cdcl: &mut Cdcl) {
        let level = cdcl.trail().level() - 1;
        let last = !cdcl.trail().decision(level + 1);
        cdcl.undo_probes(level);
        cdcl.probe(last);
        if cdcl.propagate::<PROBE>().is_err() {
            self.shorter.retain(|&lit| lit != last);
        }
        cdcl.undo_probes(level);
    }

    fn shorten(&mut self, cdcl: &mut Cdcl, clause: ClauseRef) {
        if let [unit] = self.shorter[..] {
            cdcl.undo_probes(0);
            cdcl.derive_unit(unit);
            cdcl.delete(clause);
            cdcl.propagate_root();
            return;
        }
        // Both watched literals must be open.
        let trail = cdcl.trail();
        let level = |lit: Lit| if trail.is_assigned(lit) { trail.of(lit).level } else { u32::MAX };
        self.shorter.sort_unstable_by_key(|&lit| Reverse(level(lit)));
        cdcl.undo_probes(level(self.shorter[1]) - 1);
        cdcl.shorten(clause, &self.shorter);
    }
}
