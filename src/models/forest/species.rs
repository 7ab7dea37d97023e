//! The species of the chorus. They are frozen copies of the first life-size presets, so that a
//! better preset leaves saved forests as they are.

use crate::dsp::{curve::lerp, db_to_gain};
use crate::models::cicada::plate::NATURAL_SONG_HZ;
use crate::models::{Settings, cicada};
use crate::params::{Group, Param};
use std::sync::LazyLock;

pub const COUNT: usize = 4;

const PRESETS: [&str; COUNT] = [
    include_str!("species/minminzemi.toml"),
    include_str!("species/higurashi.toml"),
    include_str!("species/aburazemi.toml"),
    include_str!("species/cicada-orni.toml"),
];

/// Forced when a forest is made, since it allocates.
pub(super) static ALL: LazyLock<[Species; COUNT]> = LazyLock::new(|| PRESETS.map(Species::read));

#[derive(Clone, Copy)]
pub(super) struct Species {
    pub settings: Settings,
    pub freq_hz: f32,
    pub gain: f32,
}

impl Species {
    /// The files never change, and the pinned forests show that they are read whole.
    fn read(text: &str) -> Self {
        let preset: toml::Table = text.parse().unwrap_or_default();
        let value =
            |param: &Param| param.parse(preset.get("params")?.get(param.id)?.as_str()?).ok();
        let (mut settings, mut params) = (Settings::default(), Vec::new());
        Settings::declare(&mut params);
        for (index, param) in params.iter().enumerate() {
            settings.set(index, value(param).unwrap_or(param.default));
        }
        let note = preset.get("note").and_then(toml::Value::as_integer).unwrap_or(69);
        let gain_db = value(&Param::real("gain", "", 0.0, "dB").range(-60.0, 24.0));
        Self {
            settings,
            freq_hz: 440.0 * ((note - 69) as f32 / 12.0).exp2(),
            gain: db_to_gain(gain_db.unwrap_or(0.0)),
        }
    }

    /// This share of the way to the tonal voice. It keeps its rhythm, and gives up all that would
    /// take it out of tune.
    pub fn in_choir(mut self, share: f32) -> Self {
        let (own, tonal) = (&mut self.settings.cicada, cicada::Settings::default());
        for (value, target) in [
            (&mut self.gain, 1.0),
            (&mut self.settings.call.sustain_pct, 55.0),
            (&mut own.life.life_pct, 0.0),
            (&mut own.muscle.jitter_cents, tonal.muscle.jitter_cents),
            (&mut own.muscle.scoop_st, 0.0),
            (&mut own.muscle.mi_fall_st, 0.0),
            (&mut own.ribs.rib1_pct, 100.0),
            (&mut own.ribs.rib3_pct, 100.0),
            (&mut own.ribs.out_pct, 100.0),
            (&mut own.plate.rib1_hz, NATURAL_SONG_HZ),
            (&mut own.plate.rib2_hz, NATURAL_SONG_HZ),
            (&mut own.plate.rib3_hz, NATURAL_SONG_HZ),
            (&mut own.plate.out_hz, NATURAL_SONG_HZ),
            (&mut own.plate.rib_q, tonal.plate.rib_q),
            (&mut own.abdomen.volume_ml, tonal.abdomen.volume_ml),
            (&mut own.abdomen.area_mm2, tonal.abdomen.area_mm2),
            (&mut own.abdomen.tracking_pct, 100.0),
        ] {
            *value = lerp(*value, target, share);
        }
        self
    }
}
