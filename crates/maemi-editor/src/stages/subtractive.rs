//! Matsumura's patch as modules, each showing its own signal.

use super::curves::{Curve, Handle, Lane, Plot};
use super::{Envelopes, Part, Scene, Stage};
use crate::sketch::{Point, Sketch, between, rounded};
use crate::steps::FASTER_CALL;
use crate::theme::{self, rgb};
use maemi_engine::dsp::band_pass::section_db;
use maemi_engine::dsp::noise::draw as random;
use maemi_engine::models::subtractive::{self, HOME_HZ};
use std::f32::consts::TAU;

const PARTS: [Part; 4] = [
    Part::new(
        "Subtractive/Oscillators",
        theme::AMBER,
        "A square and a saw stand for the ringing tymbal. They rise together in each syllable.",
    )
    .at((20.0, 36.0), (200.0, 166.0)),
    Part::new(
        "Subtractive/Noise",
        theme::CORAL,
        "Two bands of noise stand for the tymbal's clicks, and make the growl.",
    )
    .at((140.0, 186.0), (290.0, 286.0)),
    Part::new(
        "Subtractive/Modulator",
        theme::SKY,
        "A cosine pulses all the sources, as the muscle would.",
    )
    .at((310.0, 96.0), (450.0, 216.0)),
    Part::new(
        "Subtractive/Filters",
        theme::JADE,
        "The band-pass stands for the opercula. Its sweep says “min min”.",
    )
    .at((480.0, 76.0), (645.0, 236.0)),
];

pub const STAGE: Stage = Stage {
    title: "A cicada from oscillators and filters",
    parts: &PARTS,
    verbs: &["ring", "growls", "pulses", "speak"],
    favourites: ["sustain", "synth_noise", "synth_pulse_depth"],
    brighter: &[
        ("synth_sweep_from", 2),
        ("synth_sweep_to", 2),
        ("synth_high_pass", 2),
        ("synth_noise1", 1),
    ],
    faster: FASTER_CALL,
    draw,
    response,
    call: Some(Envelopes {
        lanes: ["Level", "Pitch"],
        envelope: |settings, voice| super::lanes(subtractive::gesture(settings, voice)),
        handles: |settings| {
            vec![
                Handle::new(Lane::Rate, 3, 0.75 * settings.call.mi_ms)
                    .upward("synth_mi_fall", -1.0),
            ]
        },
    }),
};

/// The band-pass's centre, and the gains of both filters.
fn filters(scene: &Scene) -> (f32, impl Fn(f32) -> [f32; 2] + Copy + use<>) {
    let (settings, snapshot) = (scene.settings.models.subtractive.filters, &scene.snapshot);
    let (ratio, rate_hz) = (scene.freq_hz() / HOME_HZ, snapshot.internal_rate_hz);
    let centre_hz = ratio
        * settings.centre_hz(snapshot.newest.map_or(0.5, |_| snapshot.view.gesture.sweep_nrm));
    let high_pass_db =
        move |hz: f32| -10.0 * (1.0 + (ratio * settings.high_pass_hz / hz).powi(2)).log10();
    (centre_hz, move |hz| [section_db(centre_hz, settings.q, hz, rate_hz), high_pass_db(hz)])
}

fn response(scene: &Scene) -> Plot {
    let (centre_hz, gains_db) = filters(scene);
    Plot {
        range_hz: [150.0, 20_000.0],
        curves: vec![
            Curve::new("Band-pass", theme::JADE, move |hz| gains_db(hz)[0]),
            Curve::new("High-pass", theme::SKY, move |hz| gains_db(hz)[1]),
        ],
        marker_hz: centre_hz,
        note: format!("Band-pass at {}", theme::hz_text(centre_hz)),
    }
}

/// Row `row` of `rows` on a module's screen.
fn screen(part: usize, row: usize, rows: usize) -> [Point; 2] {
    let [(left, top), (right, bottom)] = PARTS[part].area;
    let height = (bottom - top - 30.0) / rows as f32;
    let top = top + 24.0 + height * row as f32;
    [(left + 10.0, top + 3.0), (right - 10.0, top + height - 3.0)]
}

fn draw(sketch: &Sketch, scene: &Scene) {
    let (settings, call) = (&scene.settings.models.subtractive, scene.snapshot.view.gesture);
    let (effort, time, key_ratio) = (scene.effort_nrm(), scene.turns, scene.freq_hz() / HOME_HZ);
    let cables: [[Point; 2]; 3] = [
        [(200.0, 100.0), (310.0, 140.0)],
        [(290.0, 236.0), (310.0, 180.0)],
        [(450.0, 156.0), (480.0, 156.0)],
    ];
    for ([from, to], part) in cables.into_iter().zip(&PARTS) {
        let middle = between(from, to, 0.5);
        sketch.curve(
            &[from, (middle.0, middle.1 + 7.0), to],
            3.0,
            part.colour.gamma_multiply(0.35 + 0.65 * effort),
        );
    }
    let pitch_ratio = if scene.phase().is_some() { (call.rate_st / 12.0).exp2() } else { 1.0 };
    let (oscillators, noises) = (&settings.oscillators, &settings.noises);
    let hz = |home_hz: f32| theme::hz_text(home_hz * key_ratio);
    let square_hz = oscillators.low_hz * pitch_ratio;
    let titles = [
        format!("{} and {}", hz(square_hz), hz(square_hz * oscillators.saw_ratio)),
        format!("{} and {}", hz(noises.upper_hz), hz(noises.lower_hz)),
        hz(settings.modulator.rate_hz),
        "150 Hz to 20 kHz".to_owned(),
    ];
    for (n, (part, title)) in PARTS.iter().zip(titles).enumerate() {
        let (centre, [(_, top), _]) = (between(part.area[0], part.area[1], 0.5), part.area);
        let edge = sketch.edge(n, part.colour.gamma_multiply(0.6));
        sketch.body(
            &rounded(part.area, 10.0),
            centre,
            [rgb(0x16261f).lerp_to_gamma(part.colour, 0.12 * effort), theme::NIGHT, edge],
        );
        sketch.label((centre.0, top + 13.0), title, part.colour);
    }

    let turns = |x: f32| 4.0 * pitch_ratio * x + time;
    sketch.graph(screen(0, 0, 2), theme::AMBER, |x| {
        (0.5 - turns(x).fract()).signum() * oscillators.square_pct / 100.0
    });
    sketch.graph(screen(0, 1, 2), theme::AMBER, |x| {
        (2.0 * (turns(x) * oscillators.saw_ratio).fract() - 1.0) * oscillators.saw_pct / 100.0
    });
    for (row, centre_hz) in [noises.upper_hz, noises.lower_hz].into_iter().enumerate() {
        sketch.graph(screen(1, row, 2), theme::CORAL, |x| {
            let at = 14.0 * x + 4.0 * time;
            let [before, after] = [0, 1].map(|n| random(row as u32, at as u32 + n));
            egui::lerp(before..=after, at.fract())
                * (TAU * x * centre_hz / 200.0).cos()
                * noises.level_pct
                / 60.0
        });
    }
    let pulse = |x: f32| {
        1.0 - settings.modulator.depth_pct / 200.0 * (1.0 + (TAU * (3.0 * x + time)).cos())
    };
    sketch.graph(screen(2, 0, 1), theme::SKY.gamma_multiply(0.45), |x| {
        pulse(x) * (TAU * 30.0 * x).sin()
    });
    sketch.graph(screen(2, 0, 1), theme::SKY, pulse);

    let (gains_db, [(left, top), (right, bottom)]) = (filters(scene).1, screen(3, 0, 1));
    let height = |hz: f32| (1.0 + gains_db(hz).iter().sum::<f32>() / 20.0).max(-1.0);
    let octaves = (20_000.0f32 / 150.0).log2();
    for partial in [1.0, oscillators.saw_ratio, 2.0 * oscillators.saw_ratio, 3.0] {
        let partial_hz = (square_hz * key_ratio * partial).clamp(150.0, 20_000.0);
        let x = egui::lerp(left..=right, (partial_hz / 150.0).log2() / octaves);
        sketch.line(
            &[(x, bottom), (x, egui::lerp(bottom..=top, 0.5 + 0.5 * height(partial_hz)))],
            2.0,
            theme::AMBER,
        );
    }
    sketch.graph(screen(3, 0, 1), theme::JADE, |x| height(150.0 * (x * octaves).exp2()));
}
