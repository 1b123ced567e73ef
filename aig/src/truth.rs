//! Truth tables of up to six variables, one word each. Bit `m` is the value under assignment `m`.
//!
//! A function of fewer variables fills the whole word too: it just ignores the others.

/// The tables of the six variables.
pub(crate) const VARIABLES: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// The function with `var` set to false, and with it set to true.
#[inline]
pub(crate) fn cofactors(table: u64, var: usize) -> (u64, u64) {
    let (low, high) = (table & !VARIABLES[var], table & VARIABLES[var]);
    (low | low << (1 << var), high | high >> (1 << var))
}

#[inline]
pub(crate) fn depends_on(table: u64, var: usize) -> bool {
    (table >> (1 << var) ^ table) & !VARIABLES[var] != 0
}

/// Exchanges the variables `low <= high`.
#[inline]
pub(crate) fn swap(table: u64, low: usize, high: usize) -> u64 {
    let distance = (1 << high) - (1 << low);
    let differing = (table >> distance ^ table) & VARIABLES[low] & !VARIABLES[high];
    table ^ differing ^ differing << distance
}

/// A conjunction of literals: bit `2v` is variable `v`, and bit `2v + 1` its negation.
pub(crate) type Cube = u16;

/// The variable and the negation flag of each literal.
pub(crate) fn literals(cube: Cube) -> impl Iterator<Item = (usize, bool)> {
    (0..12).filter(move |bit| cube >> bit & 1 == 1).map(|bit| (bit / 2, bit % 2 == 1))
}

/// An irredundant sum of prime cubes for the function (Minato and Morreale).
pub(crate) fn cover(table: u64) -> Vec<Cube> {
    let mut cubes = Vec::new();
    cover_between(table, table, 6, 0, &mut cubes);
    cubes
}

/// Appends cubes over the first `vars` variables, each extended by `prefix`, that cover all of
/// `lower` and nothing outside `upper`. Returns what they cover.
fn cover_between(lower: u64, upper: u64, vars: usize, prefix: Cube, cubes: &mut Vec<Cube>) -> u64 {
    if lower == 0 {
        return 0;
    }
    let split = (0..vars).rfind(|&var| depends_on(lower, var) || depends_on(upper, var));
    let Some(var) = split.filter(|_| upper != u64::MAX) else {
        cubes.push(prefix);
        return u64::MAX;
    };
    let ((lower0, lower1), (upper0, upper1)) = (cofactors(lower, var), cofactors(upper, var));
    let covered0 = cover_between(lower0 & !upper1, upper0, var, prefix | 2 << (2 * var), cubes);
    let covered1 = cover_between(lower1 & !upper0, upper1, var, prefix | 1 << (2 * var), cubes);
    let rest = lower0 & !covered0 | lower1 & !covered1;
    let covered_both = cover_between(rest, upper0 & upper1, var, prefix, cubes);
    covered0 & !VARIABLES[var] | covered1 & VARIABLES[var] | covered_both
}
