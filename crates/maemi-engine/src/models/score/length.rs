//! The length of a syllable or a rest, which is a time or a note value.

/// One beat at 120 BPM, the tempo that holds until a host or a file gives another.
pub(crate) const USUAL_BEAT_MS: f32 = 500.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Length {
    Ms(f32),
    /// A beat is a quarter note.
    Beats(f32),
}

impl Length {
    /// Reads [`super::Syllable::length_ms`] or [`super::Step::RestMs`]. Both were released as one
    /// number, so a note value stands in them as minus its time at 120 BPM.
    pub fn from_stored(stored_ms: f32) -> Self {
        if stored_ms < 0.0 { Self::Beats(-stored_ms / USUAL_BEAT_MS) } else { Self::Ms(stored_ms) }
    }

    pub fn to_stored(self) -> f32 {
        match self {
            Self::Ms(ms) => ms,
            Self::Beats(beats) => -beats * USUAL_BEAT_MS,
        }
    }

    pub fn ms(self, beat_ms: f32) -> f32 {
        match self {
            Self::Ms(ms) => ms,
            Self::Beats(beats) => beats * beat_ms,
        }
    }

    pub(super) fn is_note_value(self) -> bool {
        matches!(self, Self::Beats(_))
    }
}
