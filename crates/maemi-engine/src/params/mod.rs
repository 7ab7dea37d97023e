//! How a parameter is declared. The host, the command and saved state all read one declaration.

mod declare;
mod label;
mod number;
mod text;

pub use declare::{Group, Value};
pub(crate) use declare::{choices, groups, settings};
pub use label::key_name;
pub use number::is_unit;
pub(crate) use number::plain as plain_text;
pub use text::TextError;

/// What sort of value a parameter holds. All of them travel as an `f32`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A control's travel is the share of the range, raised to the power `skew`.
    Real {
        skew: f32,
    },
    Integer,
    Switch,
    /// A switch that acts when it goes from off to on.
    Trigger,
    /// The value is an index into these names.
    Choice(&'static [&'static str]),
}

/// One parameter. Its id, range and order of choices are permanent: projects store them.
#[derive(Clone, Copy, Debug)]
pub struct Param {
    pub id: &'static str,
    pub name: &'static str,
    pub group: &'static str,
    /// One sentence on what it does to the sound.
    pub help: &'static str,
    pub unit: &'static str,
    pub default: f32,
    pub min: f32,
    pub max: f32,
    pub kind: Kind,
    /// It describes the player's equipment and not the sound, so presets leave it alone.
    pub of_project: bool,
    /// The first format of presets and projects that has it.
    pub format: u32,
}

impl Param {
    fn new(id: &'static str, name: &'static str, kind: Kind) -> Self {
        let (group, help, unit) = ("", "", "");
        Self {
            id,
            name,
            group,
            help,
            unit,
            default: 0.0,
            min: 0.0,
            max: 1.0,
            kind,
            of_project: false,
            format: 1,
        }
    }

    pub fn real(id: &'static str, name: &'static str, default: f32, unit: &'static str) -> Self {
        Self { default, unit, ..Self::new(id, name, Kind::Real { skew: 1.0 }) }
    }

    pub fn percent(id: &'static str, name: &'static str, default: f32) -> Self {
        Self::real(id, name, default, "%").range(0.0, 100.0)
    }

    pub fn integer(id: &'static str, name: &'static str, default: i32) -> Self {
        Self { default: default as f32, ..Self::new(id, name, Kind::Integer) }
    }

    pub fn switch(id: &'static str, name: &'static str, default: bool) -> Self {
        Self { default: f32::from(default), ..Self::new(id, name, Kind::Switch) }
    }

    pub fn trigger(id: &'static str, name: &'static str) -> Self {
        Self::new(id, name, Kind::Trigger)
    }

    /// The first choice is the default.
    pub fn choice(id: &'static str, name: &'static str, names: &'static [&'static str]) -> Self {
        Self::new(id, name, Kind::Choice(names)).range(0.0, (names.len() - 1) as f32)
    }

    pub fn range(self, min: f32, max: f32) -> Self {
        Self { min, max, ..self }
    }

    /// A range whose control reaches `middle` at half its travel.
    pub fn skewed(self, min: f32, middle: f32, max: f32) -> Self {
        let skew = 0.5f32.log((middle - min) / (max - min));
        Self { kind: Kind::Real { skew }, ..self.range(min, max) }
    }

    pub fn of_project(self) -> Self {
        Self { of_project: true, ..self }
    }

    pub fn since_format(self, format: u32) -> Self {
        Self { format: self.format.max(format), ..self }
    }

    /// Whether a preset sets it.
    pub fn is_sound(&self) -> bool {
        !self.of_project && self.kind != Kind::Trigger
    }

    pub fn is_real(&self) -> bool {
        matches!(self.kind, Kind::Real { .. })
    }

    /// The nearest legal value; the default for a NaN. It has five figures at most, so that it
    /// comes back unchanged from a host that keeps only the control's travel.
    pub fn constrain(&self, value: f32) -> f32 {
        match value.clamp(self.min, self.max) {
            value if value.is_nan() => self.default,
            value if self.is_real() => {
                let decades = [10.0, 100.0, 1000.0, 10_000.0]
                    .iter()
                    .filter(|&&edge| value.abs() >= edge)
                    .count();
                let steps = [1e4, 1e3, 1e2, 10.0, 1.0][decades];
                ((f64::from(value) * steps).round() / steps) as f32
            }
            value => value.round(),
        }
    }

    /// A control's travel, 0 to 1, at this value.
    pub fn normalize(&self, value: f32) -> f32 {
        let span = (self.max - self.min).max(f32::MIN_POSITIVE);
        ((self.constrain(value) - self.min) / span).powf(self.skew())
    }

    pub fn unnormalize(&self, travel_nrm: f32) -> f32 {
        let share = travel_nrm.clamp(0.0, 1.0).powf(self.skew().recip());
        self.constrain(share * (self.max - self.min) + self.min)
    }

    /// A control's travel is the share of the range, raised to this power.
    pub fn skew(&self) -> f32 {
        match self.kind {
            Kind::Real { skew } => skew,
            _ => 1.0,
        }
    }
}
