//! And-inverter graphs for drupe: hashing, sweeping, rewriting and CNF encoding.
