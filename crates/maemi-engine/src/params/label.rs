//! What the editor and the manual call a parameter. Hosts and scripts know it by its released name,
//! which in places is a word from a paper.

use super::Param;

impl Param {
    /// The name in a musician's words.
    pub fn label(&self) -> &'static str {
        match self.id {
            "mae" => "Opening",
            "mae_retrig" => "Repeat",
            "mi" => "Ending",
            "gate_fade" => "Release",
            "mae_length" => "Opening length",
            "mae_gap" => "Opening gap",
            "mi_length" => "Ending length",
            "mi_fall" => "Ending fall",
            "pull_threshold" => "Break-up point",
            "decoherence" => "Buzz",
            "entrainment" => "Purity",
            "out_level" => "Rebound level",
            "out_delay" => "Rebound wait",
            "out_freq" => "Rebound ring",
            "out_q" => "Rebound Q",
            "tympanal_area" => "Sound holes",
            "mae_shrink" => "Opening shrink",
            "mi_shrink" => "Ending shrink",
            "mi_opening" => "Ending starts at",
            "mi_closing" => "Ending stops at",
            "pair_phase" => "Pair timing",
            "mi_pair_phase" => "Ending timing",
            "mi_jitter" => "Ending jitter",
            "band_freq" => "Hiss pitch",
            "band_q" => "Hiss Q",
            "band_closed" => "Hiss in dips",
            "band_open" => "Hiss in syllables",
            "tymbal_mi_fall" => "Ending slowing",
            "tymbal_convexity" => "Tension",
            "tymbal_out_level" => "Rebound pulse",
            "tymbal_out_stiffness" => "Rebound spring",
            "tymbal_mode_ratio" => "Overtone ratio",
            "tymbal_mode_level" => "Overtone level",
            "monopole_leak" => "Echo leak",
            "projector_leak" => "Skull leak",
            "carrier" => "Pulse pitch",
            "carrier_randomness" => "Pitch scatter",
            "diffusion" => "Echoes",
            _ => self.name,
        }
    }
}

/// Such as "C4" for key 60.
pub fn key_name(key: u8) -> String {
    const LETTERS: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
    format!("{}{}", LETTERS[usize::from(key % 12)], i32::from(key / 12) - 1)
}
