//! MIDI learn: a controller that moves a parameter.

use maemi_engine::engine::{cc, param_index, params};

/// The first general-purpose controller. The paper names none.
const GLOVE_CONTROLLER: u8 = 16;
/// Thumb to little finger, then the heel: the right hand, then the left. Most rest near the animal.
const GLOVE: [(&str, [f32; 2]); 12] = [
    ("tymbal_convexity", [0.3, 1.0]),
    ("tymbal_pulse_width", [0.5, 0.0]),
    ("tymbal_ribs", [1.0, 0.0]),
    ("tymbal_rib_gap", [0.38, 0.9]),
    ("tymbal_sides", [0.0, 1.0]),
    ("tymbal_rate", [0.5, 1.0]),
    ("tymbal_stiffness", [0.5, 0.9]),
    ("tymbal_plate_mass", [0.5, 1.0]),
    ("tymbal_q", [0.4, 1.0]),
    ("tymbal_area", [0.5, 1.0]),
    ("tymbal_sac_q", [0.35, 1.0]),
    ("tymbal_volume", [0.5, 1.0]),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Binding {
    /// 0 to 15.
    pub channel: u8,
    pub controller: u8,
    /// An index into [`params`].
    pub param: usize,
    /// The control's travel at the controller's two ends. A falling pair inverts it.
    pub range_nrm: [f32; 2],
}

impl Binding {
    pub fn new(channel: u8, controller: u8, param: usize) -> Self {
        Self { channel, controller, param, range_nrm: [0.0, 1.0] }
    }

    /// Smyth and Smith's glove: each force sensor sends one controller on a channel of its own.
    pub fn glove() -> impl Iterator<Item = Self> {
        let binding = |(channel, (id, range_nrm))| {
            Some(Self { channel, controller: GLOVE_CONTROLLER, param: param_index(id)?, range_nrm })
        };
        (0..).zip(GLOVE).filter_map(binding)
    }

    /// Parameter numbers, data entry and mode messages are no knobs.
    pub fn can_learn(controller: u8) -> bool {
        !matches!(controller, cc::DATA | cc::DATA_FINE | cc::DATA_UP..=cc::RPN | cc::ALL_SOUND_OFF..)
    }

    pub fn key(&self) -> (u8, u8) {
        (self.channel, self.controller)
    }

    pub fn travel_nrm(&self, value: u8) -> f32 {
        let [from, to] = self.range_nrm;
        from + (to - from) * f32::from(value) / 127.0
    }

    pub(super) fn to_line(self) -> String {
        let ([from, to], id) = (self.range_nrm, params()[self.param].id);
        format!("{} {} {id} {from} {to}\n", self.channel + 1, self.controller)
    }

    pub(super) fn from_line(line: &str) -> Option<Self> {
        let [channel, controller, id, from, to] = *line.split(' ').collect::<Vec<_>>() else {
            return None;
        };
        let travel = |text: &str| text.parse().ok().filter(|travel| (0.0..=1.0).contains(travel));
        Some(Self {
            channel: channel.parse::<u8>().ok()?.checked_sub(1).filter(|&channel| channel < 16)?,
            controller: controller.parse().ok().filter(|&number| Self::can_learn(number))?,
            param: param_index(id)?,
            range_nrm: [travel(from)?, travel(to)?],
        })
    }
}
