//! Budgets that end at awkward moments.

use drupe::Budget;
use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    None,
    Ticks(u64),
    Memory(usize),
    Interrupted,
}

impl Limit {
    pub fn random(random: &mut Rng) -> Limit {
        match random.u32(..12) {
            0 => Limit::Ticks(0),
            1 => Limit::Ticks(random.u64(..50)),
            2 => Limit::Memory(random.usize(..2000)),
            3 => Limit::Interrupted,
            _ => Limit::None,
        }
    }

    pub fn budget(self) -> Budget<'static> {
        match self {
            Limit::None => Budget::unlimited(),
            Limit::Ticks(ticks) => Budget::unlimited().with_ticks(ticks),
            Limit::Memory(bytes) => Budget::unlimited().with_memory(bytes),
            Limit::Interrupted => Budget::unlimited().with_terminator(&|| true),
        }
    }
}
