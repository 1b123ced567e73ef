//! The certifying safety model checker of drupe.
