//! The parameters of the sources.

use crate::params::{Param, choices, settings};

choices! {
    pub enum Wave {
        Sine = "sine",
        Triangle = "triangle",
        Ramp = "ramp",
        Square = "square",
        SmoothRandom = "smooth random",
        SteppedRandom = "stepped random",
    }
}

choices! {
    pub enum Cycle {
        Free = "free",
        EightBars = "8/1",
        FourBars = "4/1",
        TwoBars = "2/1",
        Whole = "1/1",
        Half = "1/2",
        DottedQuarter = "1/4 dotted",
        HalfTriplet = "1/2 triplet",
        Quarter = "1/4",
        DottedEighth = "1/8 dotted",
        QuarterTriplet = "1/4 triplet",
        Eighth = "1/8",
        EighthTriplet = "1/8 triplet",
        Sixteenth = "1/16",
        SixteenthTriplet = "1/16 triplet",
        ThirtySecond = "1/32",
    }
}

impl Cycle {
    /// A beat is a quarter note.
    pub fn beats(self) -> Option<f64> {
        const PER_24_BARS: [u16; 15] =
            [3, 6, 12, 24, 48, 64, 72, 96, 128, 144, 192, 288, 384, 576, 768];
        Some(96.0 / f64::from(PER_24_BARS[(self as usize).checked_sub(1)?]))
    }
}

settings! {
    pub struct Settings in "Modulation" since format 2 {
        /// The course of one cycle of LFO 1.
        lfo1_wave: Wave = Param::choice("lfo1_shape", "LFO 1 shape", Wave::NAMES),
        /// A free LFO starts with each note; any other has one cycle for each note of this length on the host's beat.
        lfo1_cycle: Cycle = Param::choice("lfo1_sync", "LFO 1 sync", Cycle::NAMES),
        /// The cycles a second of LFO 1 while it is free.
        lfo1_hz: f32 = Param::real("lfo1_rate", "LFO 1 rate", 2.0, "Hz").skewed(0.01, 2.0, 40.0),
        /// Scales all routes from LFO 1, so that a wheel or a macro can bring them in.
        lfo1_pct: f32 = Param::percent("lfo1_depth", "LFO 1 depth", 100.0),
        /// The course of one cycle of LFO 2.
        lfo2_wave: Wave = Param::choice("lfo2_shape", "LFO 2 shape", Wave::NAMES),
        /// Sets LFO 2 free, or gives it one cycle for each note of this length on the host's beat.
        lfo2_cycle: Cycle = Param::choice("lfo2_sync", "LFO 2 sync", Cycle::NAMES),
        /// The cycles a second of LFO 2 while it is free.
        lfo2_hz: f32 = Param::real("lfo2_rate", "LFO 2 rate", 0.25, "Hz").skewed(0.01, 2.0, 40.0),
        /// Scales all routes from LFO 2.
        lfo2_pct: f32 = Param::percent("lfo2_depth", "LFO 2 depth", 100.0),
        /// How long the envelope takes to rise when a key is struck.
        attack_ms: f32 = Param::real("env_attack", "Env attack", 5.0, "ms").skewed(0.0, 500.0, 20_000.0),
        /// How long the envelope then takes to fall nine tenths of the way to its sustain.
        decay_ms: f32 = Param::real("env_decay", "Env decay", 400.0, "ms").skewed(5.0, 500.0, 20_000.0),
        /// Where the envelope stays while the key is held.
        sustain_pct: f32 = Param::percent("env_sustain", "Env sustain", 0.0),
        /// How long the envelope takes to fall by nine tenths once the key is let go.
        release_ms: f32 = Param::real("env_release", "Env release", 300.0, "ms").skewed(5.0, 500.0, 20_000.0),
    }
}

settings! {
    pub struct Macros in "Macros" since format 2 {
        /// Moves whatever the sound routes its first macro to.
        macro1_pct: f32 = Param::percent("macro1", "Macro 1", 0.0),
        /// Moves whatever the sound routes its second macro to.
        macro2_pct: f32 = Param::percent("macro2", "Macro 2", 0.0),
        /// Moves whatever the sound routes its third macro to.
        macro3_pct: f32 = Param::percent("macro3", "Macro 3", 0.0),
        /// Moves whatever the sound routes its fourth macro to.
        macro4_pct: f32 = Param::percent("macro4", "Macro 4", 0.0),
    }
}
