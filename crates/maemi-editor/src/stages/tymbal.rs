//! Smyth and Smith's tymbal as the mechanism that they model: ribs, a mass on a spring, a bottle.

use super::curves::{Curve, Handle, Lane, Plot};
use super::{Envelopes, Part, Scene, Stage, cicada};
use crate::sketch::{Point, Sketch, oval, rounded, spline};
use crate::steps::FASTER_CALL;
use crate::theme::{self, rgb};
use maemi_engine::dsp::band_pass::{Q_SHARE_OF_THREE, section_db};
use maemi_engine::dsp::curve::smoothstep;
use maemi_engine::models::tymbal::{self, muscle::Sides, ribs::OUT};
use std::f32::consts::{PI, TAU};

pub const STAGE: Stage = Stage {
    title: "The tymbal, the drum of a cicada",
    parts: &[
        Part::new("Tymbal/Muscle", theme::CORAL, "Contracts 117 times a second in the animal. Here the key sets its rate, or else the plate's pitch.").at((30.0, 190.0), (140.0, 270.0)),
        Part::new("Tymbal/Ribs", theme::AMBER, "Each snaps with a click, and weighs the plate down. Narrower clicks sound brighter.").at((150.0, 110.0), (290.0, 230.0)),
        Part::new("Tymbal/Plate", theme::SKY, "A mass on a spring. As the ribs join it, its pitch falls in a chirp.").at((300.0, 110.0), (384.0, 230.0)),
        Part::new("Tymbal/Abdomen", theme::JADE, "A bottle of air, tuned against the plate. It smooths the pulses into one tone.").at((410.0, 90.0), (590.0, 250.0)),
    ],
    verbs: &["contracts", "buckle", "chirps", "smooths"],
    favourites: ["sustain", "tymbal_convexity", "tymbal_volume"],
    brighter: &[("tymbal_pulse_width", -2), ("tymbal_volume", -2), ("tymbal_stiffness", 2), ("tymbal_out_stiffness", 2)],
    faster: FASTER_CALL,
    draw,
    response,
    call: Some(Envelopes {
        lanes: ["Level", "Pitch"],
        envelope: |settings, voice| super::lanes(tymbal::gesture(settings, voice)),
        handles: |settings| {
            let at_ms = 0.75 * settings.call.mi_ms;
            vec![Handle::new(Lane::Rate, 3, at_ms).upward("tymbal_mi_fall", -1.0)]
        },
    }),
};

fn response(scene: &Scene) -> Plot {
    let (settings, rate_hz) = (scene.settings.models.tymbal, scene.snapshot.internal_rate_hz);
    let ratio = settings.muscle.pitch_ratio(scene.freq_hz());
    let modes_hz = settings.plate.modes_hz(&settings.ribs).map(|hz| hz * ratio);
    let (sac_hz, plate) = (settings.abdomen.centre_hz() * ratio, settings.plate);
    let plate_db = move |hz: f32| {
        let sounding = modes_hz[..settings.ribs.count as usize]
            .iter()
            .map(|&at| section_db(at, plate.q, hz, rate_hz));
        let second_db = section_db(modes_hz[0] * plate.mode_ratio, plate.q, hz, rate_hz)
            + 20.0 * (plate.mode_pct / 100.0).log10();
        sounding.fold(second_db, f32::max)
    };
    let sac_q = settings.abdomen.q * Q_SHARE_OF_THREE;
    Plot {
        range_hz: [150.0, 20_000.0],
        curves: vec![
            Curve::new("Plate", theme::SKY, plate_db),
            Curve::new("Abdomen", theme::JADE, move |hz| {
                3.0 * section_db(sac_hz, sac_q, hz, rate_hz)
            }),
        ],
        marker_hz: sac_hz,
        note: format!("Plate {}, air sac {}", theme::hz_text(modes_hz[0]), theme::hz_text(sac_hz)),
    }
}

fn draw(sketch: &Sketch, scene: &Scene) {
    let settings = &scene.settings.models.tymbal;
    let (effort, turn) = (scene.effort_nrm(), scene.turns.fract());
    let (moving, count) = (effort.min(0.3) / 0.3, settings.ribs.count as usize);
    let buckled = |turn: f32| -> [f32; OUT] {
        let held = (1.0 - smoothstep((turn - 0.7) * 12.0)) * moving;
        std::array::from_fn(|n| {
            if n < count { smoothstep((turn - 0.16 * n as f32) * 18.0) * held } else { 0.0 }
        })
    };
    let ring = effort * (-2.0 * (turn / 0.16).fract()).exp();
    sketch.glow((330.0, 165.0), (380.0, 190.0), rgb(0x1d4a3c).gamma_multiply(0.5));
    air_sac(sketch, scene, effort * (0.2 + 0.8 * scene.snapshot.view.gesture.opening_nrm));

    let frame = [rgb(0x3b3a26), rgb(0x15170f), rgb(0x8f8450)];
    if settings.muscle.sides == Sides::Two {
        sketch.body(
            &oval((262.0, 152.0), (126.0, 82.0)),
            (262.0, 150.0),
            frame.map(|it| it.gamma_multiply(0.5 + 0.5 * buckled((turn + 0.5).fract())[0])),
        );
    }
    sketch.body(&oval((270.0, 170.0), (126.0, 82.0)), (270.0, 170.0), frame);
    let now = buckled(turn);
    let modes_hz = settings
        .plate
        .modes_hz(&settings.ribs)
        .map(|hz| hz * settings.muscle.pitch_ratio(scene.freq_hz()));
    for (n, buckled) in now.into_iter().enumerate() {
        // The first rib lies next to the plate.
        let (x, half_length) = (278.0 - 32.0 * n as f32, 64.0 - 7.0 * n as f32);
        let bow = -(4.0 + 0.2 * settings.ribs.convexity_pct) * (1.0 - 2.0 * buckled);
        let rib =
            spline(&[(x, 170.0 - half_length), (x + bow, 170.0), (x, 170.0 + half_length)], false);
        let ink = if n < count {
            rgb(0xd9a040).lerp_to_gamma(rgb(0xfff0c0), buckled)
        } else {
            rgb(0x4a4530)
        };
        sketch.glow(
            (x, 170.0),
            (30.0, 76.0),
            theme::AMBER.gamma_multiply(0.2 * buckled + 0.6 * (PI * buckled).sin().max(0.0)),
        );
        sketch.limb(&rib, 10.0, sketch.edge(1, rgb(0x6b4a14)));
        sketch.limb(&rib, 7.5, ink);
        if n < count {
            let at = (318.0 - 58.0 * n as f32, 52.0);
            sketch.line(
                &[(at.0, at.1 + 9.0), (x, 164.0 - half_length)],
                0.8,
                theme::AMBER.gamma_multiply(0.4),
            );
            sketch.label(at, theme::hz_text(modes_hz[n]), theme::AMBER);
        }
    }
    let pull = now.iter().sum::<f32>() / count as f32;
    cicada::muscle(sketch, [(28.0, 268.0), (176.0 - 8.0 * pull, 184.0)], pull, effort, [0, 0]);

    let at = (340.0, 180.0 + 5.0 * ring * (TAU * 12.0 * turn).sin());
    let size = ((settings.plate.plate_ug + settings.plate.load_ug) / 930.0).powf(0.15);
    let coil = |n: usize| {
        (
            at.0 + [0.0, 11.0, 0.0, -11.0][n % 4],
            egui::lerp(104.0..=at.1 - 36.0 * size, n as f32 / 16.0),
        )
    };
    let wire = 1.8 * (settings.plate.stiffness_n_m / 499.0).powf(0.3);
    sketch.line(&(0..=16).map(coil).collect::<Vec<Point>>(), wire, sketch.edge(2, theme::SKY));
    sketch.glow(at, (56.0, 70.0), theme::SKY.gamma_multiply(0.8 * ring));
    let face = rgb(0x5a9fd0).lerp_to_gamma(theme::TEXT, ring);
    sketch.body(
        &oval(at, (27.0 * size, 38.0 * size)),
        (at.0 - 5.0, at.1 - 9.0),
        [face, rgb(0x1f4a6b), sketch.edge(2, theme::SKY)],
    );
    sketch.label((390.0, 276.0), format!("Out {}", theme::hz_text(modes_hz[OUT])), theme::SKY);
}

fn air_sac(sketch: &Sketch, scene: &Scene, loudness: f32) {
    let abdomen = &scene.settings.models.tymbal.abdomen;
    let (size, neck) =
        ((abdomen.volume_ml / 3.6).powf(0.12), 17.0 * (abdomen.area_mm2 / 86.0).powf(0.35));
    let (centre, air) =
        ((380.0 + 92.0 * size, 170.0), theme::JADE.gamma_multiply(0.15 + 0.5 * loudness));
    let mouth = (centre.0 + 92.0 * size + 22.0, 170.0);
    let shell = [air, air.gamma_multiply(0.25), sketch.edge(3, theme::JADE)];
    sketch.body(
        &rounded([(centre.0, 170.0 - neck), (mouth.0, 170.0 + neck)], 4.0),
        (mouth.0 - 9.0, 170.0),
        shell,
    );
    let sac = oval(centre, (92.0 * size, 84.0 * size));
    sketch.fill(&sac, centre, [theme::NIGHT; 2]);
    sketch.body(&sac, centre, shell);
    sketch.waves(
        (340.0, 170.0),
        [0.0, 0.4],
        [64.0, 190.0 * size],
        scene.turns * 4.0,
        theme::TEXT.gamma_multiply(0.6 * scene.effort_nrm()),
    );
    sketch.waves(
        mouth,
        [0.0, 0.9],
        [8.0, 80.0],
        scene.turns * 2.0,
        scene.phase_colour().gamma_multiply(loudness),
    );
}
