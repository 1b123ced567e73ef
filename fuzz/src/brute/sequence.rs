//! The definition of a sequence of interpolants, by truth table.

use super::clauses::{Clause, assignments, satisfies_all, variables_of};

/// The variables that occur both in the first `cut` groups and in the others.
pub fn shared_variables(groups: &[Vec<Clause>], cut: usize) -> Vec<i32> {
    let (before, after) = groups.split_at(cut);
    let (mut shared, later) =
        (variables_of(before.iter().flatten()), variables_of(after.iter().flatten()));
    shared.retain(|var| later.contains(var));
    shared
}

/// Whether the values that `evaluate` gives each assignment of `variables` are interpolants: each
/// depends only on shared variables, and follows from the one before and its group.
pub fn is_sequence(
    groups: &[Vec<Clause>],
    variables: &[i32],
    evaluate: impl Fn(&[i32]) -> Vec<bool>,
) -> bool {
    let rows = assignments(variables);
    let table: Vec<Vec<bool>> = rows.iter().map(|row| evaluate(row)).collect();
    if table[0].len() + 1 != groups.len() {
        return false;
    }
    let is_over_shared = |cut: usize| {
        let shared = shared_variables(groups, cut);
        let mut local = (0..variables.len()).filter(|&place| !shared.contains(&variables[place]));
        let value = |row: usize| table[row][cut - 1];
        local.all(|place| (0..rows.len()).all(|row| value(row) == value(row ^ (1 << place))))
    };
    let is_chain = |(row, values): (&Vec<i32>, &Vec<bool>)| {
        let chain = [&[true], &values[..], &[false]].concat();
        let mut links = chain.windows(2).zip(groups);
        links.all(|(pair, group)| !pair[0] || !satisfies_all(row, group) || pair[1])
    };
    (1..groups.len()).all(is_over_shared) && rows.iter().zip(&table).all(is_chain)
}
