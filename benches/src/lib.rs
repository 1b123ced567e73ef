//! Benchmarks and experiments for drupe.
