//! Many short lists in one allocation.

/// A list of rows that only grows at its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rows<T> {
    items: Vec<T>,
    /// Row `i` lies between bounds `i` and `i + 1`.
    bounds: Vec<usize>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Rows { items: Vec::new(), bounds: vec![0] }
    }
}

impl<T> Rows<T> {
    /// No rows.
    pub fn new() -> Self {
        Rows::default()
    }

    /// Adds a row and returns its number.
    #[inline]
    pub fn push(&mut self, row: impl IntoIterator<Item = T>) -> usize {
        self.items.extend(row);
        self.bounds.push(self.items.len());
        self.len() - 1
    }

    /// Drops all rows, and keeps their memory.
    pub fn clear(&mut self) {
        self.items.clear();
        self.bounds.truncate(1);
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of items in all rows.
    pub fn total(&self) -> usize {
        self.items.len()
    }

    /// The rows, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator + Clone {
        self.bounds.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        size_of_val(self.items.as_slice()) + size_of_val(self.bounds.as_slice())
    }
}

impl<T> std::ops::Index<usize> for Rows<T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: usize) -> &[T] {
        &self.items[self.bounds[row]..self.bounds[row + 1]]
    }
}
