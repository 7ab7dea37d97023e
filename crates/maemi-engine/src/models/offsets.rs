//! What modulation adds to a model's constants, for one voice alone.

use super::Performance;
use crate::dsp::lanes::{LANES, Lanes, gather};
use crate::params::choices;
use fearless_simd::Simd;

choices! {
    /// Each is named by its parameter's id.
    pub enum Constant {
        PlateRing = "plate_ring",
        PlateBypass = "plate_bypass",
        TymbalRate = "tymbal_rate",
        TymbalConvexity = "tymbal_convexity",
        TymbalVolume = "tymbal_volume",
        SweepFrom = "synth_sweep_from",
        SweepTo = "synth_sweep_to",
        Noise = "synth_noise",
        PulseRate = "synth_pulse_rate",
        PulseDepth = "synth_pulse_depth",
        ClickJitter = "click_jitter",
        PitchFocus = "pitch_focus",
    }
}

/// In the order of [`Constant`], each in its parameter's unit.
pub type Offsets = [f32; Constant::ALL.len()];

impl Constant {
    /// Each voice's own value, where the setting is `shared`.
    #[inline(always)]
    pub(super) fn of<S: Simd>(
        self,
        simd: S,
        voices: &[Performance; LANES],
        shared: f32,
    ) -> Lanes<S> {
        gather(simd, voices, |voice| voice.offsets[self as usize]) + shared
    }
}
