//! Writes out the song that the Call and Song parameters describe.

use crate::stages::Envelopes;
use maemi_engine::dsp::curve::lerp;
use maemi_engine::models::score::{
    Control, Course, Point, SILENT_DB, Score, Section, Step, Syllable, length_param,
};
use maemi_engine::models::{ModelKind, Performance, Phase, Settings, call, cicada::Pose};

const SAMPLES: usize = 200;
const NAMES: [&str; 3] = ["long", "short", "buzz"];

pub fn song_of(settings: &Settings, envelopes: &Envelopes) -> Score {
    let Settings { call, pattern, .. } = settings;
    let lengths_ms = [call.mae_ms + call.gap_ms, call.period_ms, call.mi_ms];
    let syllable = |phase: Phase| {
        let length_ms = length_param().constrain(lengths_ms[phase as usize].round());
        let voice = |at: usize| Performance {
            phase,
            phase_ms: length_ms * at as f32 / SAMPLES as f32,
            mi_ms: call.mi_ms,
            ..Performance::IDLE
        };
        let curve = |&control: &Control| {
            simplified(
                control,
                (0..=SAMPLES).map(|at| value(control, settings, envelopes, &voice(at))).collect(),
            )
        };
        let curves = std::array::from_fn(|at| curve(&Control::ALL[at]));
        Syllable { name: NAMES[phase as usize].to_owned(), length_ms, curves }
    };
    let once = |at| vec![Section { phrase: vec![Step::Syllable(at)], course: Course::default() }];
    let mut song = Score {
        syllables: Phase::ALL.map(syllable).into(),
        parts: [0, 1, 2].map(once),
        is_endless: pattern.repeats == 0,
        ..Score::default()
    };
    if !song.is_endless {
        let course = &mut song.parts[Phase::MaeRetrig as usize][0].course;
        (course.repeats, course.length_pct[1]) =
            ([pattern.repeats; 2], (100.0 + pattern.slowing_pct).round());
        course.shifts[1][Control::Rate as usize] = pattern.drift_st;
    }
    song
}

fn value(control: Control, settings: &Settings, envelopes: &Envelopes, voice: &Performance) -> f32 {
    let [opening_nrm, rate_st] = (envelopes.envelope)(settings, voice);
    let (life, pose) = (&settings.cicada.life, Pose::at(settings, voice));
    let (is_cicada, life_pose) =
        (settings.selection.model == ModelKind::Cicada, life.pose(&settings.call, voice));
    let arch_st = life_pose.arch_st * life.life_nrm();
    match control {
        Control::Rate => rate_st,
        Control::Opercula => 100.0 * opening_nrm,
        Control::Effort if is_cicada => (20.0 * call::stamina_nrm(voice).log10()).max(SILENT_DB),
        Control::Abdomen if is_cicada => arch_st - 6.0 * pose.volume_nrm.log2(),
        Control::Plate if is_cicada => arch_st,
        Control::Coherence if is_cicada && life.life_pct > 0.0 => {
            100.0 * (1.0 - life_pose.buzz_nrm)
        }
        Control::Band if is_cicada && life.life_pct > 0.0 => {
            (opening_nrm - 1.0) * settings.cicada.opercula.depth_db
        }
        _ => control.param().default,
    }
}

/// Douglas and Peucker's method, to a fiftieth of the control's range or a tenth of a semitone.
fn simplified(control: Control, values: Vec<f32>) -> Vec<Point> {
    let param = control.param();
    let tolerance = if param.unit == "st" { 0.1 } else { (param.max - param.min) / 50.0 };
    if values.iter().all(|value| (value - param.default).abs() < tolerance) {
        return Vec::new();
    }
    let (mut kept, mut at) = (vec![0, SAMPLES], 0);
    while let Some(&[from, to]) = kept.get(at..at + 2) {
        let error = |n: usize| {
            (values[n] - lerp(values[from], values[to], (n - from) as f32 / (to - from) as f32))
                .abs()
        };
        match (from..to)
            .max_by(|&a, &b| error(a).total_cmp(&error(b)))
            .filter(|&worst| error(worst) > tolerance)
        {
            Some(worst) => kept.insert(at + 1, worst),
            None => at += 1,
        }
    }
    let point = |at: usize| Point {
        at_pct: 100.0 * at as f32 / SAMPLES as f32,
        value: param.constrain((20.0 * values[at]).round() / 20.0),
    };
    kept.into_iter().map(point).collect()
}
