//! One table gives a set of options its fields, setter, help text and fuzzing ranges.

use crate::Error;

/// One row of an option table. A switch is an option that takes 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OptionInfo {
    /// The name that `set` and `get` take.
    pub name: &'static str,
    /// The value that the option starts with.
    pub default: u32,
    /// The lowest value allowed.
    pub min: u32,
    /// The highest value allowed.
    pub max: u32,
    /// What the option does, in one line.
    pub help: &'static str,
}

impl OptionInfo {
    #[doc(hidden)]
    pub const fn row(
        name: &'static str,
        default: u32,
        (min, max): (u32, u32),
        help: &'static str,
    ) -> OptionInfo {
        OptionInfo { name, default, min, max, help }
    }

    #[doc(hidden)]
    pub fn check(table: &[OptionInfo], name: &str, value: u32) -> Result<(), Error> {
        match table.iter().find(|row| row.name == name) {
            None => Err(Error::UnknownOption(name.to_owned())),
            Some(row) if (row.min..=row.max).contains(&value) => Ok(()),
            Some(&OptionInfo { name, min, max, .. }) => {
                Err(Error::OutOfRange { name, value, min, max })
            }
        }
    }
}

/// Defines a struct of `u32` and `bool` options, with `TABLE`, `set`, `get`, `Default`, and a
/// typed setter of each option's own name.
#[doc(hidden)]
#[macro_export]
macro_rules! option_table {
    (@from u32, $value:expr) => { $value };
    (@from bool, $value:expr) => { $value != 0 };
    (@setter bool, $name:ident, $help:literal) => {
        #[doc = concat!("Sets `", stringify!($name), "`: ", $help, ".")]
        pub fn $name(&mut self, on: bool) -> &mut Self {
            self.$name = on;
            self
        }
    };
    (@setter u32, $name:ident, $help:literal) => {
        #[doc = concat!("Sets `", stringify!($name), "`: ", $help, ".")]
        ///
        /// # Errors
        /// The value is out of the option's range in [`Self::TABLE`].
        pub fn $name(&mut self, value: u32) -> ::core::result::Result<&mut Self, $crate::Error> {
            self.set(stringify!($name), value).map(|()| self)
        }
    };
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $table:ident {
            $($name:ident: $type:tt = $default:expr, $min:literal..=$max:expr, $help:literal;)*
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        $visibility struct $table {
            $(#[doc = $help] pub(crate) $name: $type,)*
        }

        impl Default for $table {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        impl $table {
            /// Every option, with its default, range and help.
            pub const TABLE: &'static [$crate::OptionInfo] = &[
                $($crate::OptionInfo::row(stringify!($name), $default as u32, ($min, $max), $help),)*
            ];

            /// Sets an option by its name in [`Self::TABLE`].
            ///
            /// # Errors
            /// There is no such option, or the value is out of its range.
            pub fn set(&mut self, name: &str, value: u32) -> ::core::result::Result<(), $crate::Error> {
                $crate::OptionInfo::check(Self::TABLE, name, value)?;
                $(if name == stringify!($name) {
                    self.$name = $crate::option_table!(@from $type, value);
                })*
                Ok(())
            }

            /// An option's value, if there is one of this name.
            pub fn get(&self, name: &str) -> ::core::option::Option<u32> {
                $(if name == stringify!($name) {
                    return Some(u32::from(self.$name));
                })*
                None
            }

            $($crate::option_table!(@setter $type, $name, $help);)*
        }
    };
}
