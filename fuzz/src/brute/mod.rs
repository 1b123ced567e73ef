//! Problems so small that trying every assignment decides them. None of this uses drupe.

pub mod circuit;
pub mod clauses;
pub mod refutation;
pub mod sequence;

use fastrand::Rng;

/// One of these items, of which there must be some.
pub fn pick<T: Clone>(items: &[T], random: &mut Rng) -> T {
    items[random.usize(..items.len())].clone()
}

/// One of these items to change, if there is any.
pub fn pick_mut<'a, T>(items: &'a mut [T], random: &mut Rng) -> Option<&'a mut T> {
    let place = random.usize(..items.len().max(1));
    items.get_mut(place)
}

/// Drops one item, if there is any.
pub fn drop_one<T>(items: &mut Vec<T>, random: &mut Rng) {
    if !items.is_empty() {
        items.remove(random.usize(..items.len()));
    }
}

pub fn one_in(odds: u32, random: &mut Rng) -> bool {
    random.u32(..odds) == 0
}

pub fn bit(bits: u32, place: usize) -> bool {
    bits >> place & 1 == 1
}

/// The number whose bits these are, from the lowest.
pub fn bits(values: impl IntoIterator<Item = bool>) -> u32 {
    values.into_iter().enumerate().map(|(place, value)| u32::from(value) << place).sum()
}
