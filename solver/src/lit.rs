//! Variables and literals.

use std::fmt;
use std::ops::{BitXor, Not};

use crate::Error;

/// A Boolean variable. DIMACS numbers variables from 1; [`Var::index`] counts from 0.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    /// The highest variable: DIMACS number 2^31 - 1.
    pub const MAX: Var = Var(i32::MAX as u32 - 1);

    /// The variable with this index. An index beyond [`Var::MAX`] gives `Var::MAX`.
    #[inline]
    pub const fn from_index(index: u32) -> Var {
        if index > Var::MAX.0 { Var::MAX } else { Var(index) }
    }

    /// The variable's place in a table.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The variable's DIMACS number.
    #[inline]
    pub const fn to_dimacs(self) -> i32 {
        self.0 as i32 + 1
    }

    /// The literal that is true when the variable is.
    #[inline]
    pub const fn positive(self) -> Lit {
        Lit(self.0 << 1)
    }

    /// The literal that is true when the variable is false.
    #[inline]
    pub const fn negative(self) -> Lit {
        Lit(self.0 << 1 | 1)
    }

    /// The literal that is true when the variable has this value.
    #[inline]
    pub const fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | !value as u32)
    }
}

/// `!var` is the variable's negative literal.
impl Not for Var {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        self.negative()
    }
}

/// A variable or its negation.
///
/// ```
/// use drupe_solver::Lit;
///
/// let lit = Lit::from_dimacs(-3)?;
/// assert_eq!((!lit).to_dimacs(), 3);
/// assert_eq!(lit.var().index(), 2);
/// # Ok::<(), drupe_solver::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    /// The literal that DIMACS writes as this number.
    ///
    /// # Errors
    /// Zero and `i32::MIN` are no literals.
    #[inline]
    pub const fn from_dimacs(number: i32) -> Result<Lit, Error> {
        if number == 0 || number == i32::MIN {
            return Err(Error::InvalidLiteral(number));
        }
        Ok(Var(number.unsigned_abs() - 1).lit(number > 0))
    }

    /// The number that DIMACS writes for this literal.
    #[inline]
    pub const fn to_dimacs(self) -> i32 {
        if self.is_negative() { -self.var().to_dimacs() } else { self.var().to_dimacs() }
    }

    /// The inverse of [`Lit::index`]. An index beyond those of [`Var::MAX`] names that variable.
    #[inline]
    pub const fn from_index(index: u32) -> Lit {
        Var::from_index(index >> 1).lit(index & 1 == 0)
    }

    /// The literal's place in a table: twice its variable's index, plus one if it is negative.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal's variable.
    #[inline]
    pub const fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    /// Whether this is the negation of its variable.
    #[inline]
    pub const fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    /// Any 32 bits as a literal, so that the arena can keep headers and literals in one array.
    #[inline]
    pub(crate) const fn from_bits(bits: u32) -> Lit {
        Lit(bits)
    }

    #[inline]
    pub(crate) const fn bits(self) -> u32 {
        self.0
    }

    /// The literal of the same sign on another variable.
    #[inline]
    pub(crate) const fn on(self, var: Var) -> Lit {
        Lit(var.0 << 1 | self.0 & 1)
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// `lit ^ true` is `!lit`, and `lit ^ false` is `lit`.
impl BitXor<bool> for Lit {
    type Output = Lit;

    #[inline]
    fn bitxor(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }
}

impl TryFrom<i32> for Lit {
    type Error = Error;

    fn try_from(number: i32) -> Result<Lit, Error> {
        Lit::from_dimacs(number)
    }
}

macro_rules! print_as_dimacs {
    ($($format:path, $type:ty;)*) => {$(
        impl $format for $type {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.to_dimacs(), formatter)
            }
        }
    )*};
}

print_as_dimacs! { fmt::Display, Var; fmt::Debug, Var; fmt::Display, Lit; fmt::Debug, Lit; }

/// What can stand for a literal in a clause: a [`Lit`], a DIMACS number, or a [`Var`] for its
/// positive literal.
pub trait IntoLit {
    /// Converts to a literal.
    ///
    /// # Errors
    /// The value names no literal, as the number 0 does not.
    fn into_lit(self) -> Result<Lit, Error>;
}

impl IntoLit for Lit {
    #[inline]
    fn into_lit(self) -> Result<Lit, Error> {
        Ok(self)
    }
}

impl IntoLit for Var {
    #[inline]
    fn into_lit(self) -> Result<Lit, Error> {
        Ok(self.positive())
    }
}

impl IntoLit for i32 {
    #[inline]
    fn into_lit(self) -> Result<Lit, Error> {
        Lit::from_dimacs(self)
    }
}

impl<T: IntoLit + Copy> IntoLit for &T {
    #[inline]
    fn into_lit(self) -> Result<Lit, Error> {
        (*self).into_lit()
    }
}
