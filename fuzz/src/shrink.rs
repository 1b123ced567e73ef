//! Makes a failing case small enough to read.

/// Drops runs of items, halving their length, for as long as the rest still fails.
pub fn without_needless<T: Clone>(items: &[T], mut fails: impl FnMut(&[T]) -> bool) -> Vec<T> {
    let mut items = items.to_vec();
    let widths = std::iter::successors(Some(items.len().div_ceil(2)), |width| Some(width / 2));
    for width in widths.take_while(|&width| width > 0).chain([1]) {
        let mut end = items.len();
        while end > 0 {
            let start = end.saturating_sub(width);
            let rest = [&items[..start], &items[end..]].concat();
            if fails(&rest) {
                items = rest;
            }
            end = start;
        }
    }
    items
}
