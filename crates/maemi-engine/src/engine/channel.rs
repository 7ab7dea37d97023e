//! The controllers of one MIDI channel.

/// Controller numbers of the MIDI 1.0 specification.
pub mod cc {
    pub const MOD_WHEEL: u8 = 1;
    pub const BREATH: u8 = 2;
    pub const DATA: u8 = 6;
    pub const VOLUME: u8 = 7;
    pub const PAN: u8 = 10;
    pub const EXPRESSION: u8 = 11;
    pub const DATA_FINE: u8 = 38;
    pub const SUSTAIN: u8 = 64;
    pub const SOSTENUTO: u8 = 66;
    pub const BRIGHTNESS: u8 = 74;
    /// General-purpose buttons, for mae, mae-retrig and mi.
    pub const MAE: u8 = 80;
    pub const MI: u8 = 82;
    pub const DATA_UP: u8 = 96;
    pub const DATA_DOWN: u8 = 97;
    pub const NRPN_FINE: u8 = 98;
    pub const NRPN: u8 = 99;
    pub const RPN_FINE: u8 = 100;
    pub const RPN: u8 = 101;
    pub const ALL_SOUND_OFF: u8 = 120;
    pub const RESET_CONTROLLERS: u8 = 121;
    pub const ALL_NOTES_OFF: u8 = 123;
}

/// Registered parameters, as their two bytes.
pub const BEND_RANGE: [u8; 2] = [0, 0];
const FINE_TUNING: [u8; 2] = [0, 1];
const COARSE_TUNING: [u8; 2] = [0, 2];
pub const MPE_CONFIGURATION: [u8; 2] = [0, 6];
const NO_PARAMETER: [u8; 2] = [127, 127];

const CENTRE_14_BITS: u16 = 8192;

/// The values of RPN 0, 1 and 2, as MIDI sends them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Registered {
    /// Once it has been set.
    pub bend_range_cents: Option<u16>,
    /// 14 bits, at rest at 8192.
    pub fine_tuning: u16,
    /// 7 bits, at rest at 64.
    pub coarse_tuning: u8,
}

impl Registered {
    pub const NEW: Self =
        Self { bend_range_cents: None, fine_tuning: CENTRE_14_BITS, coarse_tuning: 64 };
}

#[derive(Clone, Copy, Debug)]
pub struct Channel {
    /// From −1 to 1.
    pub bend_nrm: f32,
    pub wheel_nrm: f32,
    /// Once any has been received.
    pub breath_nrm: Option<f32>,
    pub expression_nrm: f32,
    pub pressure_nrm: f32,
    /// CC 74.
    pub brightness: u8,
    pub gain: f32,
    /// From −1 to 1.
    pub pan: f32,
    pub sustain: bool,
    pub sostenuto: bool,
    pub triggers_high: [bool; 3],
    /// The registered parameter that data entry goes to.
    pub rpn: [u8; 2],
    pub registered: Registered,
}

impl Channel {
    pub const NEW: Self = Self {
        bend_nrm: 0.0,
        wheel_nrm: 0.0,
        breath_nrm: None,
        expression_nrm: 1.0,
        pressure_nrm: 0.0,
        brightness: 0,
        gain: 1.0,
        pan: 0.0,
        sustain: false,
        sostenuto: false,
        triggers_high: [false; 3],
        rpn: NO_PARAMETER,
        registered: Registered::NEW,
    };

    pub fn tuning_st(&self) -> f32 {
        f32::from(self.registered.coarse_tuning) - 65.0
            + f32::from(self.registered.fine_tuning) / f32::from(CENTRE_14_BITS)
    }

    pub fn bend_st(&self, default_range_st: f32) -> f32 {
        self.bend_nrm * self.bend_range_st(default_range_st)
    }

    fn bend_range_st(&self, default_st: f32) -> f32 {
        self.registered.bend_range_cents.map_or(default_st, |cents| f32::from(cents) / 100.0)
    }

    /// Both ends of the wheel reach the whole range.
    pub fn bend(&mut self, value: u16) {
        let offset = f32::from(value.min(16_383)) - f32::from(CENTRE_14_BITS);
        self.bend_nrm = offset / if offset > 0.0 { 8191.0 } else { 8192.0 };
    }

    pub fn control(&mut self, number: u8, value: u8, default_range_st: f32) {
        let value_nrm = f32::from(value) / 127.0;
        match number {
            cc::MOD_WHEEL => self.wheel_nrm = value_nrm,
            cc::BREATH => self.breath_nrm = Some(value_nrm),
            // General MIDI's curve, with no change at its default of 100.
            cc::VOLUME => self.gain = (f32::from(value) / 100.0).powi(2),
            cc::PAN => self.pan = (f32::from(value.max(1)) - 64.0) / 63.0,
            cc::EXPRESSION => self.expression_nrm = value_nrm,
            cc::SUSTAIN => self.sustain = value >= 64,
            cc::SOSTENUTO => self.sostenuto = value >= 64,
            cc::BRIGHTNESS => self.brightness = value,
            cc::MAE..=cc::MI => self.triggers_high[usize::from(number - cc::MAE)] = value >= 64,
            cc::RPN => self.rpn[0] = value,
            cc::RPN_FINE => self.rpn[1] = value,
            cc::NRPN | cc::NRPN_FINE => self.rpn = NO_PARAMETER,
            cc::DATA | cc::DATA_FINE | cc::DATA_UP | cc::DATA_DOWN => {
                self.enter_data(number, value.into(), default_range_st);
            }
            cc::RESET_CONTROLLERS => self.reset_controllers(),
            _ => {}
        }
    }

    /// A new coarse byte clears the fine one. Steps are those of recommended practice RP-018.
    fn enter_data(&mut self, number: u8, value: u16, default_range_st: f32) {
        let entered = |old: u16, radix: u16| match number {
            cc::DATA => value * radix,
            cc::DATA_FINE => old / radix * radix + value.min(radix - 1),
            cc::DATA_UP => (old + 1).min(128 * radix - 1),
            _ => old.saturating_sub(1),
        };
        match self.rpn {
            BEND_RANGE => {
                let old_cents = (self.bend_range_st(default_range_st) * 100.0).round() as u16;
                self.registered.bend_range_cents = Some(entered(old_cents, 100));
            }
            FINE_TUNING => self.registered.fine_tuning = entered(self.registered.fine_tuning, 128),
            COARSE_TUNING => {
                self.registered.coarse_tuning =
                    entered(self.registered.coarse_tuning.into(), 1) as u8
            }
            _ => {}
        }
    }

    /// RP-015 keeps volume, pan, the sound controllers and the registered parameters' values.
    fn reset_controllers(&mut self) {
        let Self { brightness, gain, pan, registered, .. } = *self;
        *self = Self { brightness, gain, pan, registered, ..Self::NEW };
    }
}
