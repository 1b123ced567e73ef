//! Definitions of any shape, for elimination (Fleury and Biere, "Mining Definitions in Kissat with
//! Kittens").
//!
//! Some clauses of a variable define it if, without the variable, they contradict each other: then
//! every assignment of the others forces its value. Truth tables find that out, where there are few
//! others, as for the majority in an adder or a small lookup table.

use crate::search::{Detached, Parts};
use crate::store::ClauseRef;
use crate::{Lit, Var};

const MAX_INPUTS: usize = 7;
/// No definition is sought among more clauses than this.
const MAX_CLAUSES: usize = 48;

/// One bit for each assignment of the inputs.
type Table = u128;

/// The assignments in which an input is false: runs of ones and zeros, of a length that doubles.
fn where_false(input: usize) -> Table {
    Table::MAX / ((1 << (1 << input)) + 1)
}

/// Moves clauses that define `var` to the start of its two sides, and returns their numbers.
pub(super) fn put_first(
    cdcl: &mut Detached,
    var: Var,
    sides: &mut [Vec<ClauseRef>; 2],
) -> Option<[usize; 2]> {
    if sides[0].len() + sides[1].len() > MAX_CLAUSES {
        return None;
    }
    let Parts { arena, stats, .. } = cdcl.parts();
    let mut clauses = sides.concat();
    clauses.retain(|&clause| arena.size(clause) <= MAX_INPUTS);
    stats.ticks += 2 * clauses.len() as u64;
    let others = |clause: ClauseRef| arena[clause].iter().copied().filter(|lit| lit.var() != var);
    let inputs = likely_inputs(clauses.iter().flat_map(|&clause| others(clause)).collect());
    // The assignments in which the clause forces the variable.
    let forcing = |clause: ClauseRef| {
        others(clause).try_fold(Table::MAX, |table, lit| {
            let &(_, zeros) = inputs.iter().find(|&&(input, _)| input == lit.var())?;
            Some(table & if lit.is_negative() { !zeros } else { zeros })
        })
    };
    let mut definition: Vec<(ClauseRef, Table)> =
        clauses.iter().filter_map(|&clause| Some((clause, forcing(clause)?))).collect();
    let is_whole = |part: &[(ClauseRef, Table)]| {
        part.iter().fold(0, |forced, &(_, table)| forced | table) == Table::MAX
    };
    if !is_whole(&definition) {
        return None;
    }
    // Each clause that it can spare saves resolvents, and a long one saves long ones.
    definition.sort_by_key(|&(clause, _)| arena.size(clause));
    for place in (0..definition.len()).rev() {
        let spared = definition.swap_remove(place);
        if !is_whole(&definition) {
            definition.push(spared);
        }
    }
    let is_part = |clause: &ClauseRef| definition.iter().any(|(part, _)| part == clause);
    Some(sides.each_mut().map(|side| {
        side.sort_by_key(|clause| !is_part(clause));
        side.partition_point(is_part)
    }))
}

/// The most frequent variables that occur with both signs, as all in a contradiction do, each with
/// the assignments in which it is false.
fn likely_inputs(mut lits: Vec<Lit>) -> Vec<(Var, Table)> {
    lits.sort_unstable();
    let mut runs: Vec<&[Lit]> = lits.chunk_by(|a, b| a.var() == b.var()).collect();
    runs.retain(|run| run.first() != run.last());
    runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
    runs.iter().zip(0..MAX_INPUTS).map(|(run, input)| (run[0].var(), where_false(input))).collect()
}

#[test]
fn each_input_is_false_where_its_bit_of_the_row_is_zero() {
    for (input, row) in (0..MAX_INPUTS).flat_map(|input| (0..128).map(move |row| (input, row))) {
        assert_eq!(where_false(input) >> row & 1 == 1, row >> input & 1 == 0);
    }
}
