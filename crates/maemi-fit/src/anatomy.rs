//! The constants of a body that a search may move, and the bounds that keep it an insect.

use crate::booth::Singer;
use crate::echo::Echo;
use crate::frames::{Frames, Peak};
use maemi_engine::dsp::helmholtz::helmholtz_hz;
use maemi_engine::engine::{param_index, params};
use maemi_engine::models::cicada::plate::NATURAL_SONG_HZ;
use maemi_engine::models::score::Waver;
use maemi_files::patch::Patch;

/// A number of the search. Its bounds are approached and never reached.
struct Gene {
    /// A parameter's id, or a name of its own.
    id: &'static str,
    bounds: [f32; 2],
    /// What is added before its logarithm is taken. The larger, the more even its scale.
    knee: f32,
    usual: f32,
    /// What it costs to be at a bound, where a nearer value would do nearly as well.
    reluctance: f32,
}

const fn gene(id: &'static str, bounds: [f32; 2], knee: f32, usual: f32, reluctance: f32) -> Gene {
    Gene { id, bounds, knee, usual, reluctance }
}

/// Those that end in `_ratio` multiply a frequency that was measured, or the first rib's.
#[rustfmt::skip]
const GENES: [Gene; 39] = [
    gene("plate_ratio", [0.75, 1.33], 0.0, 1.0, 0.04),
    gene("rib2_ratio", [0.75, 1.3], 0.0, 0.99, 0.03),
    gene("rib3_ratio", [0.7, 1.4], 0.0, 0.98, 0.03),
    gene("out_ratio", [0.7, 2.2], 0.0, 1.35, 0.005),
    gene("abdomen_ratio", [0.45, 1.6], 0.0, 1.0, 0.01),
    gene("rib_q", [5.0, 90.0], 0.0, 18.0, 0.04),
    gene("out_q", [4.0, 40.0], 0.0, 13.0, 0.03),
    gene("abdomen_q", [2.0, 20.0], 0.0, 3.8, 0.02),
    gene("plate_ring", [10.0, 100.0], 100.0, 65.0, 0.005),
    gene("plate_bypass", [0.0, 100.0], 3.0, 10.0, 0.005),
    gene("brightness", [0.0, 70.0], 30.0, 15.0, 0.01),
    gene("rib1_level", [20.0, 150.0], 60.0, 80.0, 0.005),
    gene("rib2_level", [0.0, 150.0], 60.0, 80.0, 0.005),
    gene("rib3_level", [0.0, 150.0], 60.0, 60.0, 0.005),
    gene("out_level", [0.0, 130.0], 40.0, 30.0, 0.005),
    gene("rib_count", [2.6, 12.4], 0.0, 3.6, 0.005),
    gene("rib_spacing", [1.0, 12.0], 0.0, 1.4, 0.002),
    gene("out_delay", [0.0, 60.0], 40.0, 15.0, 0.002),
    gene("rib_scatter", [0.0, 80.0], 30.0, 12.0, 0.02),
    gene("looseness", [0.0, 250.0], 6.0, 5.0, 0.02),
    gene("entrainment", [0.0, 100.0], 1000.0, 25.0, 0.002),
    gene("jitter", [0.0, 160.0], 8.0, 12.0, 0.12),
    gene("mi_jitter", [0.0, 260.0], 20.0, 40.0, 0.02),
    gene("pair_level", [15.0, 100.0], 100.0, 75.0, 0.01),
    gene("pair_phase", [8.0, 72.0], 1000.0, 48.0, 0.005),
    gene("mi_phase_ratio", [0.4, 1.4], 0.0, 0.95, 0.01),
    gene("band_ratio", [0.75, 1.25], 0.0, 1.0, 0.005),
    gene("band_q", [1.0, 9.0], 0.0, 2.2, 0.02),
    gene("band_open", [0.0, 700.0], 1.0, 10.0, 0.002),
    gene("wall_ratio", [0.7, 1.4], 0.0, 1.0, 0.005),
    gene("wall_q", [1.0, 9.0], 0.0, 2.5, 0.02),
    gene("wall_level", [0.0, 130.0], 1.0, 10.0, 0.002),
    gene("tympana_ratio", [0.7, 1.4], 0.0, 1.0, 0.005),
    gene("tympana_q", [1.0, 9.0], 0.0, 2.5, 0.02),
    gene("tympana_level", [0.0, 130.0], 1.0, 10.0, 0.002),
    gene("waver_effort", [0.0, 4.0], 0.5, 0.4, 0.02),
    gene("waver_rate", [0.0, 0.8], 0.04, 0.03, 0.02),
    gene("waver_speed", [5.0, 150.0], 0.0, 35.0, 0.002),
    gene("rate_depth", [0.0, 1.7], 10.0, 1.0, 0.02),
];

/// What is the same in every fitted body. The song does what the envelopes of these would.
const FIXED: [(&str, f32); 7] = [
    ("life_size", 100.0),
    ("variation", 50.0),
    ("decoherence", 0.0),
    ("dip_jitter", 0.0),
    ("band_closed", 0.0),
    ("opercula_depth", 30.0),
    ("closed_area", 85.0),
];

/// Most cicadas' muscles beat within an octave of this.
const USUAL_MUSCLE_HZ: f32 = 140.0;
/// A band that is measured here at full size can still move up within its parameter's range.
const HIGHEST_BAND_HZ: f32 = 16_000.0;
/// From a small *Cicadetta* to a large *Quesada*, against *Cyclochila*.
const SCALES_PCT: [f32; 2] = [32.0, 120.0];

impl Gene {
    fn ends(&self) -> [f32; 2] {
        self.bounds.map(|bound| (bound + self.knee).ln())
    }

    fn value(&self, code: f64) -> f32 {
        let [low, high] = self.ends();
        ((low + (high - low) / (1.0 + (-code as f32).exp())).exp() - self.knee)
            .clamp(self.bounds[0], self.bounds[1])
    }

    fn code(&self, value: f32) -> f64 {
        let [low, high] = self.ends();
        let share = (((value + self.knee).ln() - low) / (high - low)).clamp(0.04, 0.96);
        (share / (1.0 - share)).ln().into()
    }
}

fn place(id: &str) -> usize {
    let found = GENES.iter().position(|gene| gene.id == id);
    debug_assert!(found.is_some(), "no gene {id}");
    found.unwrap_or_default()
}

#[derive(Clone)]
pub struct Anatomy {
    /// The key whose quarter is the muscle's rate.
    pub note: u8,
    /// The plate, the high band, the wall and the tympana, as they were measured.
    resonances_hz: [f32; 4],
    pub echo: Option<Echo>,
    pub codes: Vec<f64>,
}

impl Anatomy {
    /// The strongest peak is the plate's, and the strongest far above it the band's, or else the highest.
    pub fn guess(Frames { peaks, echo, .. }: &Frames, muscle_hz: f32) -> Self {
        let mut others = [peaks[1], peaks[2], peaks[3]];
        others.sort_by(|a, b| a.freq_hz.total_cmp(&b.freq_hz));
        let [wall, mut tympana, mut band] = others;
        if tympana.freq_hz > 1.7 * peaks[0].freq_hz && tympana.level_db > band.level_db {
            (band, tympana) = (tympana, band);
            // A peak just above the band is a part of it, and the tympana may be needed below.
            if tympana.freq_hz < 1.4 * band.freq_hz {
                tympana = Peak {
                    freq_hz: (wall.freq_hz.max(peaks[0].freq_hz) * band.freq_hz).sqrt(),
                    level_db: -15.0,
                };
            }
        }
        let codes = GENES.iter().map(|gene| gene.code(gene.usual)).collect();
        let note = (69.0 + 12.0 * (4.0 * muscle_hz / 440.0).log2()).round() as u8;
        let mut anatomy = Self {
            note,
            resonances_hz: [peaks[0], band, wall, tympana].map(|it| it.freq_hz),
            echo: *echo,
            codes,
        };
        for (id, peak) in [("band_open", band), ("wall_level", wall), ("tympana_level", tympana)] {
            anatomy.set(id, 60.0 * 10f32.powf(peak.level_db / 20.0));
        }
        anatomy
    }

    pub fn get(&self, id: &str) -> f32 {
        GENES[place(id)].value(self.codes[place(id)])
    }

    pub fn set(&mut self, id: &str, value: f32) {
        self.codes[place(id)] = GENES[place(id)].code(value);
    }

    pub fn freq_hz(&self) -> f32 {
        440.0 * ((f32::from(self.note) - 69.0) / 12.0).exp2()
    }

    /// Grows as the constants leave their usual values.
    pub fn oddness(&self) -> f32 {
        let cost = |(gene, &code): (&Gene, &f64)| {
            gene.reluctance * ((code - gene.code(gene.usual)) as f32 / 3.0).powi(2)
        };
        GENES.iter().zip(&self.codes).map(cost).sum::<f32>()
            + 0.08 * (self.freq_hz() / 4.0 / USUAL_MUSCLE_HZ).log2().powi(2)
    }

    pub fn patch(&self) -> Patch {
        let (mut patch, [main_hz, band_hz, wall_hz, tympana_hz]) =
            (Patch::default(), self.resonances_hz);
        let scale_pct = (100.0 * (NATURAL_SONG_HZ / main_hz).min(HIGHEST_BAND_HZ / band_hz))
            .clamp(SCALES_PCT[0], SCALES_PCT[1])
            .round();
        let at_full_size = |freq_hz: f32, id: &str| freq_hz * self.get(id) * scale_pct / 100.0;
        let plate_hz = at_full_size(main_hz, "plate_ratio");
        let usual = patch.settings().models.cicada.abdomen;
        let bigger =
            helmholtz_hz(usual.volume_ml, usual.area_mm2) / at_full_size(main_hz, "abdomen_ratio");
        // A low song comes as much from small tympana as from a large air sac.
        let low = bigger.max(1.0);
        let derived = [
            ("body_scale", scale_pct),
            ("rib1_freq", plate_hz),
            ("rib2_freq", plate_hz * self.get("rib2_ratio")),
            ("rib3_freq", plate_hz * self.get("rib3_ratio")),
            ("out_freq", plate_hz * self.get("out_ratio")),
            ("abdomen_volume", usual.volume_ml * bigger * bigger / low),
            ("tympanal_area", usual.area_mm2 / (low * low)),
            ("mi_pair_phase", self.get("pair_phase") * self.get("mi_phase_ratio")),
            ("band_freq", at_full_size(band_hz, "band_ratio")),
            ("wall_freq", at_full_size(wall_hz, "wall_ratio")),
            ("tympana_freq", at_full_size(tympana_hz, "tympana_ratio")),
        ];
        let own = GENES.iter().zip(&self.codes).map(|(gene, &code)| (gene.id, gene.value(code)));
        for (id, value) in own
            .chain(derived)
            .chain(FIXED)
            .chain(self.echo.into_iter().flat_map(|echo| echo.params(main_hz)))
        {
            if let Some(index) = param_index(id) {
                patch.set(
                    index,
                    if params()[index].is_real() { three_figures(value) } else { value },
                );
            }
        }
        patch
    }

    pub fn waver(&self) -> Waver {
        let [effort_db, rate_st, speed_hz] =
            [("waver_effort", 10.0), ("waver_rate", 100.0), ("waver_speed", 1.0)]
                .map(|(id, steps)| (self.get(id) * steps).round() / steps);
        Waver { effort_db, rate_st, speed_hz }
    }

    pub fn singer(&self) -> Singer {
        Singer {
            settings: self.patch().settings().models,
            freq_hz: self.freq_hz(),
            waver: self.waver(),
            echo: self.echo,
        }
    }
}

fn three_figures(value: f32) -> f32 {
    let step = 10f32.powf(value.max(1.0).log10().floor() - 2.0);
    (value / step).round() * step
}
