//! How one note is being played, and what that asks of its voice.

use super::event::{Expression, Note};
use super::settings::{PressureMode, Settings, params};
use super::zones::Zones;
use crate::dsp::{curve::lerp, db_to_gain};
use crate::models::{ModelKind, Shifts};
use crate::params::Param;
use std::sync::LazyLock;

type Getter = fn(&Settings) -> f32;

/// The parameters that a host can modulate note by note, with their values.
pub const MODULATED: [(&str, Getter); 6] = [
    ("gain", |settings| settings.playing.gain_db),
    ("sustain", |settings| settings.models.call.sustain_pct),
    ("brightness", |settings| settings.models.cicada.plate.brightness_pct),
    ("abdomen_volume", |settings| settings.models.cicada.abdomen.volume_ml),
    ("tympanal_area", |settings| settings.models.cicada.abdomen.area_mm2),
    ("jitter", |settings| settings.models.cicada.muscle.jitter_cents),
];

/// Forced when an engine is made, since it allocates.
pub static MODULATED_PARAMS: LazyLock<Vec<&Param>> = LazyLock::new(|| {
    MODULATED.iter().filter_map(|(id, _)| params().iter().find(|param| param.id == *id)).collect()
});

/// For each of [`MODULATED`], its value before the host's modulation of all notes, if that is known.
pub type Unmodulated = [Option<f32>; MODULATED.len()];

/// An MPE member's controllers, which its note keeps when the channel goes to another.
#[derive(Clone, Copy, Debug)]
struct Member {
    bend_st: f32,
    tuning_st: f32,
    gain: f32,
    pan: f32,
    open_nrm: f32,
    wheel_nrm: f32,
    expression_nrm: f32,
    breath_nrm: Option<f32>,
}

impl Member {
    const NEUTRAL: Self = Self {
        bend_st: 0.0,
        tuning_st: 0.0,
        gain: 1.0,
        pan: 0.0,
        open_nrm: 0.0,
        wheel_nrm: 0.0,
        expression_nrm: 1.0,
        breath_nrm: None,
    };
}

#[derive(Clone, Copy, Debug)]
pub struct Touch {
    pub note: Note,
    /// Higher for later note-ons.
    pub order: u64,
    pub struck_ms: f64,
    /// Whether the key itself is down, whatever else may hold the note.
    pub down: bool,
    /// The key's pitch, in semitones from 440 Hz.
    pub key_st: f32,
    velocity_nrm: f32,
    member: Member,
    tuning_st: f32,
    gain: f32,
    pan: f32,
    pub(super) pressure_nrm: f32,
    open_nrm: f32,
    slack_nrm: f32,
    expression_nrm: f32,
    offsets_nrm: [Option<f32>; MODULATED.len()],
}

/// What the player gives one note, from all the messages that mean the same.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hands {
    pub velocity_nrm: f32,
    /// From 440 Hz.
    pub key_st: f32,
    pub pressure_nrm: f32,
    pub wheel_nrm: f32,
    pub slide_nrm: f32,
}

/// What a voice moves toward.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Aim {
    /// From the key's own pitch.
    pub bend_st: f32,
    pub loudness_nrm: f32,
    pub gain: [f32; 2],
    pub shifts: Shifts,
}

impl Touch {
    pub fn new(note: Note, order: u64, key_st: f32, velocity_nrm: f32, now_ms: f64) -> Self {
        Self {
            note,
            order,
            struck_ms: now_ms,
            down: true,
            key_st,
            velocity_nrm,
            member: Member::NEUTRAL,
            tuning_st: 0.0,
            gain: 1.0,
            pan: 0.0,
            pressure_nrm: 0.0,
            open_nrm: 0.0,
            slack_nrm: 0.0,
            expression_nrm: 1.0,
            offsets_nrm: [None; MODULATED.len()],
        }
    }

    pub fn express(&mut self, expression: Expression) {
        let (field, value, [min, max]) = match expression {
            Expression::TuningSt(value) => (&mut self.tuning_st, value, [-120.0, 120.0]),
            Expression::Gain(value) => (&mut self.gain, value, [0.0, 4.0]),
            Expression::Pan(value) => (&mut self.pan, value, [-1.0, 1.0]),
            Expression::PressureNrm(value) => (&mut self.pressure_nrm, value, [0.0, 1.0]),
            Expression::BrightnessNrm(value) => (&mut self.open_nrm, value, [0.0, 1.0]),
            Expression::VibratoNrm(value) => (&mut self.slack_nrm, value, [0.0, 1.0]),
            Expression::ExpressionNrm(value) => (&mut self.expression_nrm, value, [0.0, 1.0]),
            Expression::Modulation { target, offset_nrm } => {
                let Some(field) = self.offsets_nrm.get_mut(target) else { return };
                (field.get_or_insert(0.0), offset_nrm, [-1.0, 1.0])
            }
        };
        if !value.is_nan() {
            *field = value.clamp(min, max);
        }
    }

    /// An MPE note follows its channel only while its key is down.
    pub fn follow_member(&mut self, zones: &Zones) {
        let (number, channel) = (self.note.channel, zones.get(self.note.channel));
        if zones.manager(number).is_none() {
            self.member = Member::NEUTRAL;
        } else if self.down {
            self.member = Member {
                bend_st: zones.bend_st(number),
                tuning_st: channel.tuning_st(),
                gain: channel.gain,
                pan: channel.pan,
                open_nrm: zones.open_nrm(number),
                wheel_nrm: channel.wheel_nrm,
                expression_nrm: channel.expression_nrm,
                breath_nrm: channel.breath_nrm,
            };
        }
    }

    /// The channel whose controllers it shares with other notes: its manager, or else its own.
    fn shared_channel(&self, zones: &Zones) -> u8 {
        zones.manager(self.note.channel).unwrap_or(self.note.channel)
    }

    /// CC 2, if it stands in for the velocity. In the forest it moves the singers instead.
    pub(super) fn breath_nrm(&self, zones: &Zones, settings: &Settings) -> Option<f32> {
        let breath_nrm =
            self.member.breath_nrm.or(zones.get(self.shared_channel(zones)).breath_nrm);
        breath_nrm.filter(|_| settings.models.selection.model != ModelKind::Forest)
    }

    /// How hard it is played: by velocity, breath and pressure.
    pub(super) fn effort_nrm(&self, zones: &Zones, settings: &Settings) -> f32 {
        let rest_nrm = match settings.playing.pressure {
            PressureMode::Breath => 0.0,
            _ => self.breath_nrm(zones, settings).unwrap_or(self.velocity_nrm),
        };
        lerp(rest_nrm, 1.0, self.hands(zones).pressure_nrm)
    }

    pub(super) fn hands(&self, zones: &Zones) -> Hands {
        let (shared_channel, member) = (self.shared_channel(zones), &self.member);
        let manager_nrm = zones.manager(self.note.channel).map(|it| zones.get(it).pressure_nrm);
        Hands {
            velocity_nrm: self.velocity_nrm,
            key_st: self.key_st,
            pressure_nrm: self.pressure_nrm.max(manager_nrm.unwrap_or(0.0)),
            wheel_nrm: (self.slack_nrm + zones.get(shared_channel).wheel_nrm + member.wheel_nrm)
                .min(1.0),
            slide_nrm: (self.open_nrm + member.open_nrm + zones.open_nrm(shared_channel)).min(1.0),
        }
    }

    /// `place` is from −1 to 1, where the spread would put this voice.
    pub(super) fn aim(
        &self,
        zones: &Zones,
        settings: &Settings,
        unmodulated: &Unmodulated,
        effort_nrm: f32,
        place: f32,
    ) -> Aim {
        let shared_channel = self.shared_channel(zones);
        let (shared, member) = (zones.get(shared_channel), &self.member);
        let [gain_db, sustain_pct, brightness_pct, volume_ml, area_mm2, jitter_cents] =
            std::array::from_fn(|target| self.shift(target, settings, unmodulated[target]));
        let gain = db_to_gain(settings.playing.gain_db + gain_db)
            * self.gain
            * shared.gain
            * member.gain
            * zones.master_gain(shared_channel);
        let pan = self.pan + shared.pan + member.pan + place * settings.playing.spread_pct / 100.0;
        let (movement, hands) = (&settings.movement, self.hands(zones));
        let pan = (pan + movement.pan_pct / 100.0).clamp(-1.0, 1.0);
        let tuning_st = shared.tuning_st() + member.tuning_st + settings.pitch.fine_cents / 100.0;
        let tuning_st = tuning_st + movement.transpose_st;
        Aim {
            bend_st: zones.bend_st(shared_channel) + member.bend_st + self.tuning_st + tuning_st,
            loudness_nrm: effort_nrm
                * self.expression_nrm
                * shared.expression_nrm
                * member.expression_nrm,
            // Constant power, and no change in the middle.
            gain: [1.0 - pan, 1.0 + pan].map(|power| gain * power.sqrt()),
            shifts: Shifts {
                open_nrm: hands.slide_nrm * (movement.slide_pct / 100.0),
                slack_nrm: hands.wheel_nrm * (movement.wheel_pct / 100.0),
                sustain_pct,
                brightness_pct,
                volume_ml,
                area_mm2,
                jitter_cents,
            },
        }
    }

    /// In CLAP a note's own modulation takes the place of that for all notes.
    fn shift(&self, target: usize, settings: &Settings, unmodulated: Option<f32>) -> f32 {
        let modulation = MODULATED_PARAMS.get(target).zip(self.offsets_nrm[target]);
        modulation.map_or(0.0, |(param, offset_nrm)| {
            let value = MODULATED[target].1(settings);
            param.unnormalize(param.normalize(unmodulated.unwrap_or(value)) + offset_nrm) - value
        })
    }
}

impl Aim {
    /// Covers a share of the way to `target`, and tells whether it has arrived.
    pub fn approach(&mut self, target: &Self, share: f32) -> bool {
        let mut target = *target;
        for (value, &mut target) in self.values().into_iter().zip(target.values()) {
            *value =
                if (target - *value).abs() < 1e-4 { target } else { lerp(*value, target, share) };
        }
        *self == target
    }

    fn values(&mut self) -> [&mut f32; 11] {
        let Self { bend_st, loudness_nrm, gain: [left, right], shifts } = self;
        let Shifts {
            open_nrm,
            slack_nrm,
            sustain_pct,
            brightness_pct,
            volume_ml,
            area_mm2,
            jitter_cents,
        } = shifts;
        [
            bend_st,
            loudness_nrm,
            left,
            right,
            open_nrm,
            slack_nrm,
            sustain_pct,
            brightness_pct,
            volume_ml,
            area_mm2,
            jitter_cents,
        ]
    }
}
