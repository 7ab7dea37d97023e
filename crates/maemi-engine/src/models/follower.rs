//! Keeps one voice's envelopes continuous when a new phase of the call is fired.

use super::Performance;
use super::call::Join;
use std::marker::PhantomData;

/// A struct of `N` envelope values.
pub trait Envelopes<const N: usize>: Copy {
    /// How long each takes to reach the envelope of a new phase.
    const JOIN_MS: Self;

    fn to_array(self) -> [f32; N];

    fn from_array(values: [f32; N]) -> Self;
}

#[derive(Clone, Copy)]
pub struct Follower<E, const N: usize>(Join<N>, PhantomData<E>);

impl<E: Envelopes<N>, const N: usize> Follower<E, N> {
    pub const NEW: Self = Self(Join::NEW, PhantomData);

    /// `to` is where the envelopes of the voice's present phase stand.
    #[inline(always)]
    pub fn follow(&mut self, voice: &Performance, to: E) -> E {
        E::from_array(self.0.follow(voice, to.to_array(), E::JOIN_MS.to_array()))
    }

    pub fn now(&self) -> E {
        E::from_array(self.0.now())
    }
}

/// Implements [`Envelopes`], from each field's name and its time to join in milliseconds.
macro_rules! envelopes {
    ($name:ident<$count:literal> { $($field:ident: $join_ms:literal),+ }) => {
        impl $crate::models::follower::Envelopes<$count> for $name {
            const JOIN_MS: Self = Self { $($field: $join_ms),+ };

            #[inline(always)]
            fn to_array(self) -> [f32; $count] {
                [$(self.$field),+]
            }

            #[inline(always)]
            fn from_array([$($field),+]: [f32; $count]) -> Self {
                Self { $($field),+ }
            }
        }
    };
}

pub(super) use envelopes;
