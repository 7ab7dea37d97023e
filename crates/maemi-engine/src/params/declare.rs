//! Macros that make a plain settings struct and its list of parameters from one text.

use super::Param;

/// A settings struct whose fields, nested ones included, are numbered in order.
pub trait Group: Default {
    const COUNT: usize;
    fn declare(list: &mut Vec<Param>);
    /// `value` must already be in range.
    fn set(&mut self, index: usize, value: f32);
}

/// A type that a parameter's value can be read as.
pub trait Value {
    fn from_plain(value: f32) -> Self;
}

impl Value for f32 {
    fn from_plain(value: f32) -> Self {
        value
    }
}

impl Value for u32 {
    fn from_plain(value: f32) -> Self {
        value as u32
    }
}

impl Value for bool {
    fn from_plain(value: f32) -> Self {
        value >= 0.5
    }
}

/// A struct of parameters under a group name. Each field's doc comment is its help text.
macro_rules! settings {
    (
        $(#[$meta:meta])*
        pub struct $name:ident in $group:literal $(since format $format:literal)? {
            $( $(#[doc = $help:literal])+ $field:ident: $type:ty = $param:expr, )+
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name {
            $( $(#[doc = $help])+ pub $field: $type, )+
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $( $field: $crate::params::Value::from_plain($param.default), )+ }
            }
        }

        impl $crate::params::Group for $name {
            const COUNT: usize = [$(stringify!($field)),+].len();

            fn declare(list: &mut Vec<$crate::params::Param>) {
                let format = 1 $( - 1 + $format )?;
                list.extend([$( $crate::params::Param {
                    group: $group,
                    help: concat!($($help),+).trim(),
                    ..$param.since_format(format)
                } ),+]);
            }

            fn set(&mut self, index: usize, value: f32) {
                const SETTERS: &[fn(&mut $name, f32)] =
                    &[$( |group, value| group.$field = $crate::params::Value::from_plain(value) ),+];
                if let Some(setter) = SETTERS.get(index) {
                    setter(self, value);
                }
            }
        }
    };
}

/// A struct of other groups.
macro_rules! groups {
    ( $(#[$meta:meta])* pub struct $name:ident { $( $field:ident: $type:ty, )+ } ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        pub struct $name {
            $( pub $field: $type, )+
        }

        impl $crate::params::Group for $name {
            const COUNT: usize = 0 $( + <$type as $crate::params::Group>::COUNT )+;

            fn declare(list: &mut Vec<$crate::params::Param>) {
                $( <$type as $crate::params::Group>::declare(list); )+
            }

            fn set(&mut self, index: usize, value: f32) {
                $(
                    let Some(index) = index.checked_sub(<$type as $crate::params::Group>::COUNT)
                    else {
                        return $crate::params::Group::set(&mut self.$field, index, value);
                    };
                )+
                let _past_the_end = index;
            }
        }
    };
}

/// An enum for a choice parameter, with the names that users type.
macro_rules! choices {
    (
        $(#[$meta:meta])*
        pub enum $name:ident { $( $(#[$doc:meta])* $variant:ident = $text:literal, )+ }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $( $(#[$doc])* $variant, )+
        }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),+];
            pub const NAMES: &[&str] = &[$($text),+];
        }

        impl $crate::params::Value for $name {
            fn from_plain(value: f32) -> Self {
                *Self::ALL.get(value as usize).unwrap_or(&Self::ALL[0])
            }
        }
    };
}

pub(crate) use {choices, groups, settings};
