//! The species of the chorus.

use super::frozen::{Frozen, SPECIES};
use crate::dsp::{curve::lerp, db_to_gain};
use crate::models::cicada::plate::NATURAL_SONG_HZ;
use crate::models::score::{Packed, Score};
use crate::models::{Settings, cicada};
use crate::params::Group;
use std::sync::LazyLock;

pub const COUNT: usize = SPECIES.len();
pub const MAX_SPECIES: usize = 8;

/// Forced when a forest is made, since it allocates.
pub(super) static ALL: LazyLock<[Species; COUNT]> = LazyLock::new(|| SPECIES.map(Species::new));

/// A species that a sound brings to the forest.
pub struct Guest<'a> {
    pub settings: Settings,
    pub song: &'a Score,
    /// The key at which it is at home.
    pub note: u8,
    pub gain_db: f32,
    /// Against the weights of the others.
    pub weight_pct: f32,
}

/// The guests of a forest, in room that was set aside for them.
pub(super) struct Guests {
    pub count: usize,
    pub species: [Species; MAX_SPECIES],
    pub songs: [Packed; MAX_SPECIES],
    pub weights_pct: [f32; MAX_SPECIES],
}

impl Guests {
    pub fn new() -> Self {
        Self {
            count: 0,
            species: [ALL[0]; MAX_SPECIES],
            songs: std::array::from_fn(|_| Packed::with_room()),
            weights_pct: [0.0; MAX_SPECIES],
        }
    }

    /// A species that has left keeps its place until another takes it, so that its singers can fade.
    pub fn set(&mut self, guests: &mut dyn Iterator<Item = Guest<'_>>) {
        self.count = 0;
        for (at, guest) in guests.take(MAX_SPECIES).enumerate() {
            self.species[at] = Species::at_home(guest.settings, guest.note, guest.gain_db);
            self.songs[at].load(guest.song);
            (self.weights_pct[at], self.count) = (guest.weight_pct.max(0.0), at + 1);
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Species {
    pub settings: Settings,
    pub freq_hz: f32,
    pub gain: f32,
}

impl Species {
    fn new(frozen: Frozen) -> Self {
        let (mut settings, mut params) = (Settings::default(), Vec::new());
        Settings::declare(&mut params);
        for (index, param) in params.iter().enumerate() {
            if let Some(&(_, value)) = frozen.values.iter().find(|(id, _)| *id == param.id) {
                settings.set(index, value);
            }
        }
        Self::at_home(settings, frozen.note, frozen.gain_db)
    }

    fn at_home(settings: Settings, note: u8, gain_db: f32) -> Self {
        Self {
            settings,
            freq_hz: 440.0 * ((f32::from(note) - 69.0) / 12.0).exp2(),
            gain: db_to_gain(gain_db),
        }
    }

    /// This share of the way into a choir. Its pitch comes from the forest's own Pitch focus, as far
    /// as that goes, and for the rest from the tonal voice.
    pub fn in_choir(mut self, choir_nrm: f32, forest: &Settings) -> Self {
        let focus_nrm = forest.cicada.muscle.focus_pct / 100.0;
        let own_focus_pct = &mut self.settings.cicada.muscle.focus_pct;
        *own_focus_pct = lerp(*own_focus_pct, 100.0, choir_nrm * focus_nrm);
        self.settings.pattern.quick_notes |= forest.pattern.quick_notes && choir_nrm > 0.0;
        if self.settings.pattern.quick_notes {
            self.settings.call = self.settings.call.quickened(false);
        }
        self.toward_tonal_voice(choir_nrm * (1.0 - focus_nrm))
    }

    /// It keeps its rhythm, and gives up all that would take it out of tune.
    fn toward_tonal_voice(mut self, share: f32) -> Self {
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
