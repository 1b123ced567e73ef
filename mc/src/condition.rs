//! The conditions that a certificate must meet.

/// One of the conditions under which a certificate proves its model safe.
///
/// All are taken under the constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// Shared latches start alike.
    Reset,
    /// Shared latches step alike.
    Transition,
    /// The certificate's property implies all of the model's.
    Safety,
    /// The certificate's property holds at the start.
    Base,
    /// The certificate's property is inductive.
    Step,
}

impl Condition {
    /// Certifaiger's name for the condition.
    pub fn name(self) -> &'static str {
        match self {
            Condition::Reset => "reset",
            Condition::Transition => "transition",
            Condition::Safety => "safety",
            Condition::Base => "base",
            Condition::Step => "step",
        }
    }

    pub(crate) fn failure(self) -> &'static str {
        match self {
            Condition::Reset => "it rules out a way for the model to start",
            Condition::Transition => "it rules out a step of the model",
            Condition::Safety => "its property allows a bad state of the model",
            Condition::Base => "its property can fail at the start",
            Condition::Step => "its property is not inductive",
        }
    }
}
