//! The signals inside the models that can be rendered in place of their output.

use super::{ModelKind, Settings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TapPoint {
    Muscle,
    Ribs,
    Plate,
    Abdomen,
    Band,
    Square,
    Saw,
    Noise,
    Modulated,
    BandPass,
    Source,
    Monopole,
    Projector,
    AirSac,
    Direct,
    Diffusion,
    Breath,
}

/// A [`TapPoint`] as users know it.
#[derive(Clone, Copy, Debug)]
pub struct Tap {
    pub name: &'static str,
    /// Single-sample marks, which the anti-aliasing filter must not smear.
    pub is_impulses: bool,
}

/// Each model's taps in signal order, with their names.
macro_rules! taps {
    ($($model:ident: $($point:ident = $name:literal),+;)+) => {
        impl ModelKind {
            pub fn tap_points(self) -> &'static [TapPoint] {
                match self {
                    $(Self::$model => &[$(TapPoint::$point),+],)+
                }
            }

            /// In the order of [`Self::tap_points`].
            pub fn taps(self) -> &'static [Tap] {
                match self {
                    $(Self::$model => const { &[$(Tap {
                        name: $name,
                        is_impulses: matches!(TapPoint::$point, TapPoint::Muscle),
                    }),+] },)+
                }
            }
        }
    };
}

taps! {
    Cicada: Muscle = "muscle", Ribs = "ribs", Plate = "plate", Abdomen = "abdomen", Band = "band";
    Tymbal: Muscle = "muscle", Ribs = "ribs", Plate = "plate", Abdomen = "abdomen";
    Subtractive: Square = "square", Saw = "saw", Noise = "noise", Modulated = "modulated",
        BandPass = "band_pass";
    Dolphin: Source = "source", Monopole = "monopole", Projector = "projector", AirSac = "air_sac";
    Forest: Direct = "direct", Diffusion = "diffusion", Breath = "breath";
}

impl TapPoint {
    /// The cicada works out some organs together. These settings take the later one out.
    pub(super) fn isolate(self, mut settings: Settings) -> Settings {
        match self {
            Self::Ribs => settings.cicada.plate.ring_pct = 0.0,
            Self::Abdomen => settings.cicada.opercula.depth_db = 0.0,
            _ => {}
        }
        settings
    }
}
