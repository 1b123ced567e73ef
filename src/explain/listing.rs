//! The clauses as they were understood.

use super::Problem;
use super::wording::Wording;

/// Further clauses are only counted.
const MOST_LISTED: usize = 200;

#[derive(Clone, Debug, Default)]
pub(super) struct Listing {
    /// The group and the literals of the first clauses.
    pub clauses: Vec<(String, String)>,
    pub unlisted: usize,
    pub notes: Vec<String>,
    /// Whether the variables have names, in a proof too.
    pub is_named: bool,
}

impl Problem {
    pub(super) fn listing(&self) -> Listing {
        let wording = Wording::new(self);
        let clauses = self.formula.iter().take(MOST_LISTED);
        Listing {
            clauses: clauses
                .map(|(colour, lits)| (wording.group(colour.0.max(1)), wording.clause(lits)))
                .collect(),
            unlisted: self.formula.len().saturating_sub(MOST_LISTED),
            notes: self.notes.clone(),
            is_named: self.names.is_some(),
        }
    }
}
