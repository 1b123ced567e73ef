//! A CDCL SAT solver with DRUP interpolation and a certifying model checker.
