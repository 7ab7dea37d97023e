//! The chorus's own copies of the four life-size presets of format 1. They never change, so that
//! a better preset leaves saved forests as they are.

pub(super) struct Frozen {
    pub note: u8,
    pub gain_db: f32,
    /// Each parameter's id and value. The others are at their defaults.
    pub values: &'static [(&'static str, f32)],
}

/// In the order of the mix.
pub(super) const SPECIES: [Frozen; 4] = [MINMINZEMI, HIGURASHI, ABURAZEMI, CICADA_ORNI];

#[rustfmt::skip]
const MINMINZEMI: Frozen = Frozen {
    note: 77,
    gain_db: 8.5,
    values: &[
        ("retrig_length", 246.0), ("mi_length", 2200.0), ("rise", 38.8), ("fall", 50.0),
        ("repeats", 5.0), ("rest", 1500.0), ("drift", -0.9), ("variation", 45.0), ("jitter", 7.8),
        ("scoop", 1.6), ("scoop_time", 620.0), ("mi_fall", 13.0), ("decoherence", 35.1),
        ("rib1_level", 45.8), ("rib3_level", 33.7), ("out_level", 59.5), ("rib_spacing", 1.15),
        ("out_delay", 19.0), ("rib_scatter", 6.0), ("brightness", 0.0), ("plate_ring", 40.0),
        ("rib1_freq", 5050.0), ("rib2_freq", 5030.0), ("rib3_freq", 5010.0), ("out_freq", 7100.0),
        ("rib_q", 12.9), ("abdomen_volume", 1.32), ("abdomen_q", 2.72), ("plate_bypass", 24.2),
        ("mae_shrink", 0.0), ("mi_shrink", 0.0), ("opercula_depth", 18.1), ("closed_area", 93.0),
        ("mi_opening", 89.9), ("mi_closing", 44.7), ("life_size", 100.0), ("pair_level", 82.0),
        ("mi_jitter", 121.0), ("dip_jitter", 32.0), ("arch", 2.58), ("plate_follow", 4.67),
        ("band_freq", 16300.0), ("band_q", 1.9), ("band_closed", 48.0), ("band_open", 3.71),
    ],
};

#[rustfmt::skip]
const HIGURASHI: Frozen = Frozen {
    note: 75,
    gain_db: 1.0,
    values: &[
        ("mae_length", 45.0), ("mae_gap", 88.0), ("retrig_length", 48.5), ("retrig_period", 133.0),
        ("mi_length", 260.0), ("rise", 9.01), ("fall", 28.0), ("repeats", 69.0), ("rest", 5000.0),
        ("slowing", 19.0), ("drift", -1.1), ("fade_in", 5.0), ("variation", 28.0), ("jitter", 19.5),
        ("scoop", 0.6), ("scoop_time", 1000.0), ("mi_fall", 0.8), ("looseness", 4.0),
        ("entrainment", 100.0), ("rib1_level", 38.0), ("rib3_level", 112.0), ("out_level", 18.1),
        ("rib_count", 5.0), ("rib_spacing", 2.0), ("out_delay", 0.0), ("rib_scatter", 44.0),
        ("brightness", 0.0), ("plate_ring", 19.0), ("rib1_freq", 4220.0), ("rib2_freq", 4220.0),
        ("rib3_freq", 4220.0), ("out_freq", 7600.0), ("rib_q", 75.1), ("abdomen_volume", 5.2),
        ("abdomen_q", 2.5), ("plate_bypass", 5.81), ("mae_shrink", 0.0), ("mi_shrink", 0.0),
        ("opercula_depth", 16.0), ("closed_area", 55.0), ("mi_opening", 60.0), ("mi_closing", 10.0),
        ("life_size", 100.0), ("pair_level", 92.0), ("pair_phase", 50.0), ("mi_pair_phase", 50.0),
        ("mi_jitter", 0.0), ("dip_jitter", 120.0), ("arch", 0.55), ("plate_follow", 100.0),
        ("band_freq", 7100.0), ("band_q", 1.6), ("band_closed", 2.28), ("band_open", 400.0),
    ],
};

#[rustfmt::skip]
const ABURAZEMI: Frozen = Frozen {
    note: 72,
    gain_db: 15.0,
    values: &[
        ("mae_length", 90.0), ("mae_gap", 560.0), ("retrig_length", 40.5), ("retrig_period", 650.0),
        ("mi_length", 300.0), ("rise", 40.3), ("fall", 31.9), ("variation", 60.0),
        ("jitter", 286.0), ("scoop", 0.0), ("mi_fall", 4.0), ("looseness", 33.4),
        ("out_level", 94.4), ("rib_count", 5.0), ("rib_spacing", 3.61), ("out_delay", 13.0),
        ("rib_scatter", 77.8), ("brightness", 0.0), ("plate_ring", 31.4), ("rib1_freq", 6020.0),
        ("rib2_freq", 6010.0), ("rib3_freq", 6000.0), ("out_freq", 7490.0), ("rib_q", 8.66),
        ("abdomen_volume", 1.0), ("abdomen_q", 2.51), ("plate_bypass", 21.4), ("mae_shrink", 0.0),
        ("mi_shrink", 0.0), ("opercula_depth", 5.53), ("closed_area", 78.8), ("life_size", 100.0),
        ("pair_level", 81.0), ("pair_phase", 50.0), ("mi_pair_phase", 40.0), ("dip_jitter", 0.0),
        ("arch", 2.49), ("band_closed", 0.0), ("band_open", 2.0),
    ],
};

#[rustfmt::skip]
const CICADA_ORNI: Frozen = Frozen {
    note: 72,
    gain_db: 5.0,
    values: &[
        ("mae_length", 102.0), ("mae_gap", 52.0), ("retrig_length", 102.0),
        ("retrig_period", 154.0), ("mi_length", 80.0), ("rise", 6.0), ("fall", 34.0),
        ("variation", 40.0), ("jitter", 330.0), ("scoop", 0.0), ("mi_fall", 0.0),
        ("looseness", 125.0), ("out_level", 90.0), ("rib_count", 6.0), ("rib_spacing", 1.8),
        ("out_delay", 3.0), ("rib_scatter", 20.0), ("brightness", 0.0), ("plate_ring", 21.0),
        ("rib1_freq", 4770.0), ("rib2_freq", 4750.0), ("rib3_freq", 4730.0), ("out_freq", 6300.0),
        ("rib_q", 22.0), ("abdomen_volume", 1.09), ("abdomen_q", 2.5), ("plate_bypass", 1.0),
        ("mae_shrink", 0.0), ("mi_shrink", 0.0), ("opercula_depth", 9.8), ("closed_area", 73.0),
        ("life_size", 100.0), ("pair_level", 90.0), ("pair_phase", 50.0), ("mi_pair_phase", 50.0),
        ("dip_jitter", 0.0), ("arch", -0.2), ("band_freq", 8000.0), ("band_q", 2.0),
        ("band_closed", 11.0), ("band_open", 30.0),
    ],
};
