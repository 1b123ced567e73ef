//! Equivalent-literal substitution.
//!
//! Each binary clause is two implications. All literals on a cycle of implications are equivalent,
//! so one of them can stand for the others in every clause.

use crate::Lit;
use crate::job::{DetachedJob, Job};
use crate::search::{Cdcl, Parts};
use crate::store::{ByLit, ClauseRef};

/// Returns whether it replaced a variable. If so, the clauses are left unattached.
pub(super) fn run(job: &mut Job) -> bool {
    if !job.cdcl.attach() {
        return false;
    }
    let mut replacements = ByLit::new(job.cdcl.trail().variables(), None);
    let (mut replaced, mut contradiction) = (Vec::new(), None);
    job.cdcl.spend(job.cdcl.watches().capacity() as u64 / 2);
    for_each_cycle(job.cdcl, |lits| {
        lits.sort_unstable();
        contradiction = contradiction.or(lits.windows(2).find(|w| w[0] == !w[1]).map(|w| w[0]));
        // Each component has a mirror image, with all signs flipped. One of the two is enough.
        if !lits[0].is_negative() {
            let is_removable = |lit: &Lit| job.variables.is_removable(lit.var(), job.cdcl);
            let stays = *lits.iter().find(|lit| !is_removable(lit)).unwrap_or(&lits[0]);
            for &lit in lits.iter().filter(|&lit| *lit != stays && is_removable(lit)) {
                (replacements[lit], replacements[!lit]) = (Some(stays), Some(!stays));
                replaced.push([lit, stays]);
            }
        }
    });
    if let Some(lit) = contradiction {
        job.cdcl.derive_unit(lit);
        job.cdcl.refute();
    }
    if replaced.is_empty() || job.cdcl.is_refuted() {
        return false;
    }

    job.cdcl.stats_mut().substituted += replaced.len() as u64;
    let mut definitions = Vec::with_capacity(2 * replaced.len());
    for &[lit, stays] in &replaced {
        job.variables.remove(lit.var());
        for lits in [[!lit, stays], [lit, !stays]] {
            let slot = job.cdcl.proof_mut().derive(&lits, false);
            job.variables.save(slot, &lits);
            definitions.push((slot, lits));
        }
        job.goes_on();
    }
    rewrite_clauses(&mut job.detach(), &replacements);
    definitions.iter().for_each(|(slot, lits)| job.cdcl.proof_mut().weaken(*slot, lits));
    true
}

fn rewrite_clauses(job: &mut DetachedJob, replacements: &ByLit<Option<Lit>>) {
    let (mut cursor, mut lits) = (job.cdcl.arena().cursor(ClauseRef::START), Vec::new());
    while let Some(clause) = cursor.next(job.cdcl.arena()) {
        let Parts { arena, trail, marks, stats, .. } = job.cdcl.parts();
        if arena[clause].iter().all(|&lit| replacements[lit].is_none()) {
            continue;
        }
        stats.ticks += 4;
        let mut satisfied = false;
        lits.clear();
        for lit in arena[clause].iter().map(|&lit| replacements[lit].unwrap_or(lit)) {
            satisfied |= trail.is_true(lit) || marks.has(!lit);
            if !trail.is_false(lit) && marks.insert(lit) {
                lits.push(lit);
            }
        }
        marks.unmark(&lits);
        if satisfied || job.cdcl.is_refuted() {
            job.cdcl.delete(clause);
        } else {
            job.cdcl.rewrite(clause, &lits);
        }
        // Half a substitution would leave removed variables in clauses, so this cannot stop.
        job.goes_on();
    }
}

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// A literal on the path of the depth-first search.
struct Frame {
    lit: Lit,
    /// The watches of its negation that have been followed.
    followed: usize,
    /// The lowest number of an open literal that it reaches.
    lowest: u32,
}

/// Visits the strongly connected components of two or more literals, by Tarjan's algorithm.
fn for_each_cycle(cdcl: &Cdcl, mut visit: impl FnMut(&mut [Lit])) {
    // An open literal's number is its place on the stack, counted from 1.
    let mut numbers = ByLit::new(cdcl.trail().variables(), UNSEEN);
    let (mut path, mut open) = (Vec::<Frame>::new(), Vec::new());
    for &lit in cdcl.trail().lits() {
        (numbers[lit], numbers[!lit]) = (DONE, DONE);
    }
    for root in numbers.lits() {
        let mut next = Some(root).filter(|&lit| numbers[lit] == UNSEEN);
        loop {
            if let Some(lit) = next.take() {
                open.push(lit);
                numbers[lit] = open.len() as u32;
                path.push(Frame { lit, followed: 0, lowest: numbers[lit] });
            }
            let Some(frame) = path.last_mut() else { break };
            for watch in &cdcl.watches()[!frame.lit][frame.followed..] {
                frame.followed += 1;
                match numbers[watch.blocker()] {
                    _ if !watch.is_binary() => {}
                    UNSEEN => {
                        next = Some(watch.blocker());
                        break;
                    }
                    number => frame.lowest = frame.lowest.min(number),
                }
            }
            if next.is_some() {
                continue;
            }
            let (number, lowest) = (numbers[frame.lit], frame.lowest);
            path.pop();
            if lowest == number {
                let component = &mut open[number as usize - 1..];
                component.iter().for_each(|&lit| numbers[lit] = DONE);
                if component.len() > 1 {
                    visit(component);
                }
                open.truncate(number as usize - 1);
            } else if let Some(parent) = path.last_mut() {
                parent.lowest = parent.lowest.min(lowest);
            }
        }
    }
}
