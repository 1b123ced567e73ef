//! The interpolation systems, by name.

use crate::Error;

/// A way to read interpolants off a resolution proof. All give sequence interpolants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum System {
    /// McMillan (2003). It implies Pudlák's interpolant of the same proof.
    McMillan,
    /// Pudlák (1997). It treats both sides alike, and implies the dual of McMillan's.
    Pudlak,
    /// McMillan's system with the sides swapped and the result negated.
    DualMcMillan,
    /// Gurfinkel and Vizel (2014): McMillan's, with the lemmas over shared variables as a
    /// [CNF part](crate::Interpolants::cnf_part).
    GurfinkelVizel,
    /// Alt and others (2015): each shared variable goes to the side that uses it more.
    ProofSensitive,
    /// McMillan's, but a lemma that lies on one side of a cut is paid for once, in a decision list
    /// at the output, and not in each chain that uses it. It gives the smallest circuits.
    DecisionList,
}

impl std::str::FromStr for System {
    type Err = Error;

    fn from_str(name: &str) -> Result<System, Error> {
        let found = System::ALL.iter().find(|system| system.name() == name);
        found.copied().ok_or_else(|| Error::UnknownSystem(name.to_owned()))
    }
}

impl System {
    /// Every system.
    pub const ALL: &'static [System] = &[
        System::McMillan,
        System::Pudlak,
        System::DualMcMillan,
        System::GurfinkelVizel,
        System::ProofSensitive,
        System::DecisionList,
    ];

    /// The system's name on the command line.
    pub fn name(self) -> &'static str {
        self.describe().0
    }

    /// What sets the system apart, in one line.
    pub fn help(self) -> &'static str {
        self.describe().1
    }

    fn describe(self) -> (&'static str, &'static str) {
        match self {
            System::McMillan => ("mcmillan", "the strongest labelled system; also for trees"),
            System::Pudlak => ("pudlak", "the symmetric system; also for trees"),
            System::DualMcMillan => ("dual-mcmillan", "the weakest labelled system"),
            System::GurfinkelVizel => ("gurfinkel-vizel", "McMillan's, with a part in CNF"),
            System::ProofSensitive => {
                ("proof-sensitive", "labels variables by where they occur most")
            }
            System::DecisionList => {
                ("decision-list", "pays once for each one-sided lemma; the smallest")
            }
        }
    }

    pub(crate) fn check_tree_property(self) -> Result<(), Error> {
        let reason = match self {
            System::McMillan | System::Pudlak => return Ok(()),
            System::DualMcMillan | System::ProofSensitive => {
                "two sibling subtrees may both treat a variable that they share as their own"
            }
            System::GurfinkelVizel | System::DecisionList => {
                "it moves lemmas along a row of groups, and a tree is no row"
            }
        };
        Err(Error::Unsupported { system: self, reason })
    }
}
