//! Many short lists in one allocation.

/// A list of rows that only grows at its end.
#[derive(Clone, Debug)]
pub(crate) struct Rows<T> {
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
    /// Adds a row and returns its number.
    pub(crate) fn push(&mut self, row: impl IntoIterator<Item = T>) -> usize {
        self.items.extend(row);
        self.bounds.push(self.items.len());
        self.len() - 1
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The number of items in all rows.
    pub(crate) fn total(&self) -> usize {
        self.items.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len()).map(|row| &self[row])
    }

    pub(crate) fn bytes(&self) -> usize {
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
