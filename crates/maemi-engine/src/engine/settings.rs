//! Every parameter, in the order in which hosts list them.

use super::beat::Division;
use super::modulation;
use crate::params::{Group, Param, choices, groups, settings};
use crate::{models, outdoors};
use std::sync::LazyLock;

pub const PARAM_COUNT: usize = Settings::COUNT;
pub const MAX_UNISON: usize = 8;

choices! {
    pub enum CallMode {
        /// Repeats by itself while the key is held, and ends with mi.
        Auto = "auto",
        /// Repeats when the key is struck again, and ends with mi.
        Played = "played",
        /// Only the triggers move it on, and it ends with the gate.
        Manual = "manual",
    }
}

choices! {
    pub enum VoiceMode {
        Poly = "poly",
        /// One note at a time, and each starts the call again.
        Mono = "mono",
        /// One note at a time, and overlapping ones carry the call on.
        Legato = "legato",
    }
}

choices! {
    pub enum PressureMode {
        /// As swell, which never silences a note.
        Auto = "auto",
        /// Pressure is the loudness.
        Breath = "breath",
        /// Pressure raises the loudness from the velocity to full.
        Swell = "swell",
    }
}

settings! {
    pub struct Playing in "Playing" {
        /// Auto repeats while a key is held, played repeats when it is struck again, and manual leaves all to the triggers.
        call: CallMode = Param::choice("call", "Call mode", CallMode::NAMES),
        /// Starts the long first syllable again on all held notes.
        mae: bool = Param::trigger("mae", "Mae"),
        /// Sings one repeated syllable on all held notes.
        mae_retrig: bool = Param::trigger("mae_retrig", "Mae-retrig"),
        /// Starts the final falling buzz on all held notes.
        mi: bool = Param::trigger("mi", "Mi"),
        /// Mono and legato sing one note at a time; legato carries the call on through overlapping keys.
        voice_mode: VoiceMode = Param::choice("voice_mode", "Voice mode", VoiceMode::NAMES),
        /// How long the pitch takes from one note to the next in mono and legato.
        glide_ms: f32 = Param::real("glide", "Glide", 60.0, "ms").skewed(0.0, 200.0, 4000.0),
        /// Keeps a chord singing after its keys are let go, until the next one.
        latch: bool = Param::switch("latch", "Latch", false),
        /// Locks the repeats of auto mode to the host's beat, one on each note of this length.
        sync: Division = Param::choice("sync", "Tempo sync", Division::NAMES),
        /// How far the pitch wheel bends, until a controller sets a range of its own.
        bend_range_st: f32 = Param::real("bend_range", "Bend range", 2.0, "st").skewed(0.0, 12.0, 96.0),
        /// Breath makes pressure the loudness, for wind controllers; auto and swell add it to the velocity.
        pressure: PressureMode = Param::choice("pressure", "Pressure", PressureMode::NAMES),
        /// How far notes are scattered between left and right.
        spread_pct: f32 = Param::percent("spread", "Spread", 0.0),
        /// Notes 24, 26 and 28 fire the opening, a repeat and the ending, and make no sound of their own.
        keyswitches: bool = Param::switch("keyswitches", "Keyswitches", true),
        /// How long a note takes to fade after its key is let go in manual mode.
        gate_ms: f32 = Param::real("gate_fade", "Gate fade", 40.0, "ms").skewed(5.0, 200.0, 8000.0),
        /// Chooses the random numbers: the same seed and the same events give the same sound.
        seed: u32 = Param::integer("seed", "Seed", 0).range(0.0, 999_999.0),
        /// The output level, ahead of a limiter that keeps big chords from clipping.
        gain_db: f32 = Param::real("gain", "Level", 0.0, "dB").range(-60.0, 24.0),
    }
}

settings! {
    pub struct Midi in "MIDI" {
        /// Gives each of channels 2 to 16 one note with its own bend, pressure and CC 74.
        mpe: bool = Param::switch("mpe", "MPE", false).of_project(),
        /// How far an MPE note bends, until the controller sets a range of its own.
        mpe_bend_range_st: f32 = Param::real("mpe_bend_range", "MPE bend", 48.0, "st").range(0.0, 96.0).of_project(),
        /// Lets program changes load presets: the factory's in bank 0, and your own from bank 1.
        program_change: bool = Param::switch("program_change", "Program change", false).of_project().since_format(2),
    }
}

settings! {
    pub struct Pitch in "Tuning" {
        /// Moves the whole instrument, to match others.
        fine_cents: f32 = Param::real("fine_tune", "Fine tune", 0.0, "cents").range(-100.0, 100.0).of_project(),
        /// Follows an MTS-ESP master whenever one is running, in place of the scale.
        mts: bool = Param::switch("mts_esp", "MTS-ESP", true).of_project(),
    }
}

settings! {
    pub struct Movement in "Movement" since format 2 {
        /// How far the pitch swings to either side.
        vibrato_cents: f32 = Param::real("vibrato", "Vibrato", 0.0, "cents").skewed(0.0, 50.0, 1200.0),
        /// How often the pitch swings.
        vibrato_hz: f32 = Param::real("vibrato_rate", "Vibrato rate", 5.5, "Hz").skewed(0.1, 6.0, 40.0),
        /// How long the vibrato takes to reach its depth in each note.
        vibrato_fade_ms: f32 = Param::real("vibrato_fade", "Vibrato fade", 0.0, "ms").skewed(0.0, 800.0, 10_000.0),
        /// Moves every key up or down.
        transpose_st: f32 = Param::real("transpose", "Transpose", 0.0, "st").range(-48.0, 48.0),
        /// How many individuals sing each key, each with its own size, timing and place.
        unison: u32 = Param::integer("unison", "Unison", 1).range(1.0, MAX_UNISON as f32),
        /// How much the individuals of a key differ.
        unison_pct: f32 = Param::percent("unison_spread", "Unison spread", 40.0),
        /// Where the sound stands, from left to right.
        pan_pct: f32 = Param::percent("pan", "Pan", 0.0).range(-100.0, 100.0),
        /// How much the mod wheel roughens the tone, beside whatever you route it to.
        wheel_pct: f32 = Param::percent("wheel_buzz", "Wheel buzz", 100.0),
        /// How far slide, which is CC 74, holds the opercula open, beside whatever you route it to.
        slide_pct: f32 = Param::percent("slide_opening", "Slide opening", 100.0),
    }
}

groups! {
    pub struct Settings {
        playing: Playing,
        midi: Midi,
        pitch: Pitch,
        models: models::Settings,
        movement: Movement,
        modulation: modulation::Settings,
        macros: modulation::Macros,
        outdoors: outdoors::Settings,
    }
}

/// All parameters. A position in this list is the index that [`super::Engine::set`] takes; it
/// may change between releases, where the id does not.
pub fn params() -> &'static [Param] {
    static LIST: LazyLock<Vec<Param>> = LazyLock::new(|| {
        let mut list = Vec::with_capacity(PARAM_COUNT);
        Settings::declare(&mut list);
        list
    });
    &LIST
}

pub fn param_index(id: &str) -> Option<usize> {
    params().iter().position(|param| param.id == id)
}
