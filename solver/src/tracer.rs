//! The solver's account of itself: every clause that it adds, deletes, sets aside or restores.

use crate::{Lit, TraceError};

/// A clause's name in the proof.
///
/// Under a listening tracer, ids count up from 1 without gaps, in the order of their events.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClauseId(pub u64);

impl std::fmt::Display for ClauseId {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}

/// One step of the solver, in the caller's literals.
///
/// A solve reports its assumptions and constraint, then `Query`, any number of clause events,
/// `Status` and `Conclusion`. `Reset` comes before the next clause or solve.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The caller added a clause. If it simplifies, a derived clause and a deletion follow.
    Original {
        /// The new clause's name.
        id: ClauseId,
        /// The literals as given, even if they repeat or clash.
        lits: &'a [Lit],
    },
    /// A clause follows from the live ones by unit propagation (RUP).
    ///
    /// Each literal fixed at the root gets a unit at once, and units are never deleted. If the
    /// tracer does not [need RUP](Tracer::needs_rup), the clause may be RAT on its first literal.
    Derived {
        /// The new clause's name.
        id: ClauseId,
        /// Its literals.
        lits: &'a [Lit],
        /// Whether the solver may forget it again.
        redundant: bool,
    },
    /// One of the clauses that define a new variable, which is that of the first literal. Only a
    /// tracer that [agrees to the definition](Tracer::may_define) gets this event.
    ///
    /// They come together, and the first holds all variables of the definition. Their resolvents on
    /// the new variable are tautologies, so it has a value under each assignment of the others.
    Defined {
        /// The new clause's name.
        id: ClauseId,
        /// Its literals.
        lits: &'a [Lit],
    },
    /// A clause is gone. This comes after every clause that needs it.
    Deleted {
        /// The clause.
        id: ClauseId,
        /// Its literals, in any order.
        lits: &'a [Lit],
    },
    /// The deletion that follows is not for good: the clause may be restored.
    Weakened {
        /// The clause.
        id: ClauseId,
        /// Its literals, in any order.
        lits: &'a [Lit],
    },
    /// A weakened clause is live again. It need not be RUP, but its old derivation still holds.
    Restored {
        /// The clause's old name.
        id: ClauseId,
        /// Its literals, in any order.
        lits: &'a [Lit],
    },
    /// A redundant clause became irredundant. Its literals are unchanged.
    Strengthened {
        /// The clause.
        id: ClauseId,
    },
    /// The next query assumes this literal.
    Assumption(Lit),
    /// This clause holds for the next query.
    Constraint(&'a [Lit]),
    /// A solve starts.
    Query,
    /// A RUP clause that explains why the query failed. The solver does not keep it.
    ///
    /// It is a tautology if two assumptions clash.
    AssumptionClause {
        /// The clause's name.
        id: ClauseId,
        /// The negated failed assumptions, and the negation of one literal of a failed constraint.
        lits: &'a [Lit],
    },
    /// A solve ended.
    Status(Status),
    /// The evidence for the status.
    Conclusion(Conclusion<'a>),
    /// The last query's assumptions and constraint no longer hold.
    Reset,
    /// Search assumed or chose this literal. Only a tracer that
    /// [follows the search](Tracer::follows_search) gets this event and the next three.
    Decided(Lit),
    /// Search propagated a literal. At the root that is a derived unit instead.
    Implied {
        /// The literal that is now true.
        lit: Lit,
        /// The clause that forced it.
        reason: &'a [Lit],
    },
    /// Search found all literals of this clause false.
    Conflict(&'a [Lit]),
    /// Search took back all but these of the literals above the root.
    Backtracked(&'a [Lit]),
    /// The `Original` clause that follows is a [propagator](crate::Propagator)'s.
    #[non_exhaustive]
    External {
        /// The group that the propagator has given it.
        group: Option<u32>,
    },
}

/// An answer, without its evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// Satisfiable.
    Sat,
    /// Unsatisfiable.
    Unsat,
    /// No answer was found within the limits.
    Unknown,
}

/// How a solve ended.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Conclusion<'a> {
    /// The clauses are unsatisfiable: this one, original or derived, is empty.
    Conflict(ClauseId),
    /// The assumptions fail, as this assumption clause says.
    Assumptions(ClauseId),
    /// The constraint fails. There is one assumption clause for each distinct literal in it.
    Constraint(&'a [ClauseId]),
    /// The query is satisfiable. The function is [`Model::value`](crate::Model::value).
    Model(&'a dyn Fn(Lit) -> Option<bool>),
    /// The solve was stopped, with these literals assigned above the root.
    Trail(&'a [Lit]),
}

impl std::fmt::Debug for Conclusion<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Conclusion::Conflict(id) => write!(formatter, "Conflict({id})"),
            Conclusion::Assumptions(id) => write!(formatter, "Assumptions({id})"),
            Conclusion::Constraint(ids) => write!(formatter, "Constraint({ids:?})"),
            Conclusion::Model(_) => write!(formatter, "Model"),
            Conclusion::Trail(lits) => write!(formatter, "Trail({lits:?})"),
        }
    }
}

/// A listener to the solver's [`Event`]s, such as a proof writer or an interpolator.
///
/// Events arrive in order and in batches, all before the call that caused them returns.
///
/// ```
/// use drupe_solver::{Event, Lit, Options, Solver, TraceError, Tracer};
///
/// #[derive(Default)]
/// struct Lemmas(Vec<Vec<Lit>>);
///
/// impl Tracer for Lemmas {
///     fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
///         if let Event::Derived { lits, .. } = event {
///             self.0.push(lits.to_vec());
///         }
///         Ok(())
///     }
/// }
///
/// let mut solver = Solver::with_tracer(Options::default(), Lemmas::default());
/// for clause in [[1, 2], [1, -2], [-1, 2], [-1, -2]] {
///     solver.add_clause(clause)?;
/// }
/// solver.solve();
/// assert_eq!(solver.tracer().0.last(), Some(&vec![]));
/// # Ok::<(), drupe_solver::Error>(())
/// ```
pub trait Tracer {
    /// Receives the next event.
    ///
    /// # Errors
    /// An error stops the solver for good, since the tracer's record is no longer whole.
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError>;

    /// Whether events are wanted at all. The solver asks once, when it is made.
    fn listens(&self) -> bool {
        true
    }

    /// Whether every derived clause must be RUP. The solver asks once, when it is made.
    ///
    /// If not, the proof may define variables, numbered above all that the solver has seen. It does
    /// so on the way to the empty clause, in a [last query](crate::Query::last), and with the option
    /// `declared`. A later clause or assumption that uses such a number fails with a [`TraceError`];
    /// [`new_var`](crate::Solver::new_var) avoids them.
    fn needs_rup(&self) -> bool {
        true
    }

    /// Whether a tracer that needs RUP takes a new variable that is a function of these literals,
    /// as [`Event::Defined`]. With no literals: whether it ever takes one.
    fn may_define(&self, _inputs: &[Lit]) -> bool {
        false
    }

    /// Whether each decision, propagation and conflict is wanted too. That is slow, and meant for
    /// teaching. The solver asks once, when it is made.
    fn follows_search(&self) -> bool {
        false
    }

    /// The group that clauses now join, if the tracer sorts them into groups. A circuit's encoder
    /// shares no gate between groups.
    fn group(&self) -> Option<u32> {
        None
    }

    /// Whether it takes a propagator's clause, which is then reported as [`Event::External`].
    ///
    /// # Errors
    /// A refusal is a breach of the propagator's, and leaves the solver usable.
    fn check_external(&mut self, _lits: &[Lit], _group: Option<u32>) -> Result<(), TraceError> {
        Ok(())
    }

    /// The tracer's memory, which counts against the solver's budget.
    fn bytes(&self) -> usize {
        0
    }
}

/// No tracer.
impl Tracer for () {
    fn event(&mut self, _: Event<'_>) -> Result<(), TraceError> {
        Ok(())
    }

    fn listens(&self) -> bool {
        false
    }

    fn needs_rup(&self) -> bool {
        false
    }
}

impl<T: Tracer> Tracer for Option<T> {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        self.as_mut().map_or(Ok(()), |tracer| tracer.event(event))
    }

    fn listens(&self) -> bool {
        self.as_ref().is_some_and(T::listens)
    }

    fn needs_rup(&self) -> bool {
        self.as_ref().is_some_and(T::needs_rup)
    }

    fn may_define(&self, inputs: &[Lit]) -> bool {
        self.as_ref().is_some_and(|tracer| tracer.may_define(inputs))
    }

    fn follows_search(&self) -> bool {
        self.as_ref().is_some_and(T::follows_search)
    }

    fn group(&self) -> Option<u32> {
        self.as_ref().and_then(T::group)
    }

    fn check_external(&mut self, lits: &[Lit], group: Option<u32>) -> Result<(), TraceError> {
        self.as_mut().map_or(Ok(()), |tracer| tracer.check_external(lits, group))
    }

    fn bytes(&self) -> usize {
        self.as_ref().map_or(0, T::bytes)
    }
}

/// Both tracers get every event.
impl<A: Tracer, B: Tracer> Tracer for (A, B) {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        self.0.event(event)?;
        self.1.event(event)
    }

    fn listens(&self) -> bool {
        self.0.listens() || self.1.listens()
    }

    fn needs_rup(&self) -> bool {
        self.0.needs_rup() || self.1.needs_rup()
    }

    fn may_define(&self, inputs: &[Lit]) -> bool {
        (!self.0.listens() || self.0.may_define(inputs))
            && (!self.1.listens() || self.1.may_define(inputs))
    }

    fn follows_search(&self) -> bool {
        self.0.follows_search() || self.1.follows_search()
    }

    fn group(&self) -> Option<u32> {
        self.0.group().or(self.1.group())
    }

    fn check_external(&mut self, lits: &[Lit], group: Option<u32>) -> Result<(), TraceError> {
        self.0.check_external(lits, group)?;
        self.1.check_external(lits, group)
    }

    fn bytes(&self) -> usize {
        self.0.bytes() + self.1.bytes()
    }
}

macro_rules! trace_through {
    ($($pointer:ty),*) => {$(
        impl<T: Tracer + ?Sized> Tracer for $pointer {
            fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
                (**self).event(event)
            }

            fn listens(&self) -> bool {
                (**self).listens()
            }

            fn needs_rup(&self) -> bool {
                (**self).needs_rup()
            }

            fn may_define(&self, inputs: &[Lit]) -> bool {
                (**self).may_define(inputs)
            }

            fn follows_search(&self) -> bool {
                (**self).follows_search()
            }

            fn group(&self) -> Option<u32> {
                (**self).group()
            }

            fn check_external(&mut self, lits: &[Lit], group: Option<u32>) -> Result<(), TraceError> {
                (**self).check_external(lits, group)
            }

            fn bytes(&self) -> usize {
                (**self).bytes()
            }
        }
    )*};
}

trace_through!(Box<T>, &mut T);
