//! A dolphin's head in section, with the path of its click.

use super::curves::{Curve, Handle, Lane, Plot};
use super::{Envelopes, Part, Scene, Stage};
use crate::sketch::{Point, Sketch, oval, spline, turned};
use crate::steps::FASTER_CALL;
use crate::theme::{self, rgb};
use maemi_engine::models::dolphin::{self, anatomy, anatomy::Anatomy};
use std::f32::consts::TAU;

const BONE: egui::Color32 = rgb(0xf3dfc8);
const LIPS: Point = (262.0, 112.0);

pub const STAGE: Stage = Stage {
    title: "A toothed whale's sonar",
    parts: &[
        Part::new("Dolphin/Lips", theme::CORAL, "Air forced past the phonic lips makes each click. More pressure makes it louder and higher.").at((238.0, 92.0), (264.0, 122.0)),
        Part::new("Dolphin/Monopole", theme::AMBER, "Tissue bounded by air round the lips. Its echo gives the click a hollow, pitched colour.").at((264.0, 96.0), (304.0, 144.0)),
        Part::new("Dolphin/Projector", BONE, "The skull, which throws the click forward like a mirror. Its echo colours the click again.").at((250.0, 150.0), (340.0, 196.0)),
        Part::new("Dolphin/Air sac", theme::JADE, "Rings far below the click. It is the part of a dolphin's sonar that we can hear.").at((276.0, 70.0), (336.0, 94.0)),
        Part::new("Dolphin/Hearing", theme::SKY, "Most of a click is ultrasound. Keep what the sample rate holds, or map it down.").at((510.0, 90.0), (650.0, 170.0)),
    ],
    verbs: &["click", "echoes", "aims", "rings", "brings it down"],
    favourites: ["sustain", "body_length", "ultrasound"],
    brighter: &[("body_length", -1)],
    faster: FASTER_CALL,
    draw,
    response,
    call: Some(Envelopes {
        lanes: ["Level", "Click\nrate"],
        envelope: |settings, voice| super::lanes(dolphin::gesture(settings, voice)),
        handles: |settings| {
            let at_ms = 0.75 * settings.call.mi_ms;
            vec![Handle::new(Lane::Rate, 3, at_ms).upward("buzz_rise", 1.0)]
        },
    }),
};

fn response(scene: &Scene) -> Plot {
    let settings = scene.settings.models.dolphin;
    let (body, hearing, sac) = (Anatomy::new(&settings), settings.hearing, settings.air_sac);
    let peak = body.spectrum(body.click_hz, anatomy::Stage::Source).norm();
    let click_db = move |stage| {
        move |hz| 20.0 * (body.spectrum(hearing.true_hz(hz), stage).norm() / peak).log10()
    };
    let (click_hz, sac_hz) =
        (hearing.heard_hz(body.click_hz), hearing.heard_hz(sac.freq_hz / body.size));
    let sac_db =
        move |hz: f32| -10.0 * (1.0 + (sac.q * (hz / sac_hz - sac_hz / hz)).powi(2)).log10();
    Plot {
        range_hz: [0.4 * sac_hz, hearing.heard_hz(2.4 * body.click_hz)],
        curves: vec![
            Curve::new("Source", theme::CORAL, click_db(anatomy::Stage::Source)),
            Curve::new("Combed", theme::AMBER, click_db(anatomy::Stage::Projector)),
            Curve::new("Air sac", theme::JADE, sac_db),
        ],
        marker_hz: click_hz,
        note: format!("Click {}, air sac {}", theme::hz_text(click_hz), theme::hz_text(sac_hz)),
    }
}

fn draw(sketch: &Sketch, scene: &Scene) {
    let settings = &scene.settings.models.dolphin;
    let loudness = scene.effort_nrm() * (0.2 + 0.8 * scene.snapshot.view.gesture.opening_nrm);
    let flash = loudness * (-3.0 * (2.0 * scene.turns).fract()).exp();
    sketch.glow((330.0, 160.0), (400.0, 200.0), rgb(0x16405c).gamma_multiply(0.7));
    // The beak shortens from a common dolphin's to an orca's.
    let beak = 488.0 - 62.0 * ((settings.source.length_m - 2.0) / 6.0).clamp(0.0, 1.0);
    let head = [
        (-60.0, 60.0),
        (60.0, 48.0),
        (190.0, 50.0),
        (290.0, 62.0),
        (362.0, 96.0),
        (398.0, 150.0),
        (414.0, 178.0),
        (beak, 196.0),
        (beak, 218.0),
        (400.0, 236.0),
        (300.0, 258.0),
        (170.0, 276.0),
        (40.0, 282.0),
        (-60.0, 276.0),
        (-90.0, 170.0),
    ];
    sketch.body(
        &spline(&head, true),
        (300.0, 200.0),
        [rgb(0x35566b), rgb(0x122431), rgb(0x6f9db8)],
    );
    let flipper = [(150.0, 240.0), (96.0, 236.0), (52.0, 276.0), (30.0, 304.0), (92.0, 290.0)];
    sketch.body(
        &spline(&flipper, true),
        (90.0, 266.0),
        [rgb(0x2c4a5e), rgb(0x122431), rgb(0x6f9db8)],
    );
    sketch.curve(
        &[(beak + 3.0, 208.0), (400.0, 210.0), (320.0, 220.0), (268.0, 212.0)],
        1.6,
        rgb(0x0b161f),
    );
    sketch.body(
        &oval((232.0, 202.0), (8.0, 6.0)),
        (234.0, 200.0),
        [rgb(0x52606b), theme::NIGHT, rgb(0x8fb2c6)],
    );
    let melon = turned(&oval((338.0, 134.0), (54.0, 34.0)), (338.0, 134.0), 0.5);
    sketch.body(
        &spline(&melon, true),
        (338.0, 134.0),
        [0.22, 0.06, 0.4].map(|alpha| theme::AMBER.gamma_multiply(alpha)),
    );

    let focus = 30.0 * (settings.projector.focus_cm / 1.3).sqrt();
    let skull = [
        (LIPS.0 - 8.0, 74.0),
        (LIPS.0 - focus - 8.0, 108.0),
        (LIPS.0 - 14.0, 152.0),
        (310.0, 178.0),
        (beak - 24.0, 198.0),
    ];
    sketch.curve(&skull, 9.0, sketch.edge(2, rgb(0x6f6252)));
    sketch.curve(&skull, 6.5, BONE.gamma_multiply(0.85));
    sketch.curve(&[(268.0, 58.0), (266.0, 84.0), LIPS, (252.0, 146.0)], 4.0, theme::NIGHT);

    let air = theme::JADE.gamma_multiply(0.25 + 0.7 * loudness);
    let size = (3500.0 / settings.air_sac.freq_hz).powf(0.2);
    sketch.body(
        &turned(&oval((300.0, 82.0), (26.0 * size, 9.0 * size)), (300.0, 82.0), 0.3),
        (300.0, 82.0),
        [air, air.gamma_multiply(0.3), sketch.edge(3, theme::JADE)],
    );
    let radius = 24.0 * (settings.monopole.radius_cm / 1.25).sqrt();
    let tissue = [
        theme::AMBER.gamma_multiply(0.15 + 0.6 * flash),
        theme::AMBER.gamma_multiply(0.1),
        sketch.edge(1, theme::AMBER),
    ];
    sketch.body(&oval((LIPS.0 + 6.0, LIPS.1 + 4.0), (radius, radius)), LIPS, tissue);
    sketch.glow(LIPS, (40.0, 40.0), theme::CORAL.gamma_multiply(flash));
    for side in [-1.0, 1.0] {
        let at = (LIPS.0 + side * (5.5 + 2.0 * flash), LIPS.1);
        sketch.body(
            &oval(at, (5.0, 10.0)),
            at,
            [theme::CORAL, rgb(0x7a2c28), sketch.edge(0, theme::CORAL)],
        );
    }
    sketch.waves(
        LIPS,
        [0.08, 0.22],
        [40.0, 250.0],
        scene.turns * 2.0,
        scene.phase_colour().gamma_multiply(loudness),
    );

    let (source, body) = (&settings.source, Anatomy::new(settings));
    let cycles = source.click_khz * source.width_us * 1e-3;
    sketch.graph([(514.0, 92.0), (650.0, 168.0)], sketch.edge(4, theme::SKY), |x| {
        (-27.6 * (x - 0.5) * (x - 0.5)).exp() * (TAU * cycles * (x - 0.5)).cos()
    });
    let heard_us = source.width_us * body.size * settings.hearing.stretch(body.click_hz);
    sketch.label((582.0, 78.0), format!("One click: {heard_us:.0} µs"), theme::SKY);
}
