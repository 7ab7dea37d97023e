//! The cicada's sound organs, cut open and in slow motion.

use super::curves::{Curve, Handle, Lane, Plot};
use super::{Envelopes, Part, Scene, Stage, insect};
use crate::sketch::{Point, Sketch, between, oval, spline, turned};
use crate::steps::FASTER_CALL;
use crate::theme::{self, rgb};
use egui::Color32;
use maemi_engine::dsp::curve::smoothstep;
use maemi_engine::models::Settings;
use maemi_engine::models::cicada::{Pose, Response};
use std::f32::consts::{PI, TAU};

const FLESH: Color32 = theme::CORAL;
const TENDON: Color32 = rgb(0xf3dfc8);
const SHELL: Color32 = rgb(0xd5b3ff);
const LID: Color32 = rgb(0xc3e86b);

pub const STAGE: Stage = Stage {
    title: "A cicada, cut open",
    parts: &[
        Part::new("Muscle", FLESH, "Tugs on the ribs. Its rate is the pitch that you play, and it slides and tires as an animal does.").at((180.0, 150.0), (262.0, 220.0)),
        Part::new("Apodeme", TENDON, "The tendon from muscle to ribs. When it pulls slowly the ribs lose step, and the tone becomes a buzz.").at((262.0, 142.0), (298.0, 182.0)),
        Part::new("Ribs", theme::AMBER, "Snap inward one by one like a tin lid, then all spring back. Each snap is a click.").at((300.0, 122.0), (346.0, 196.0)),
        Part::new("Plate", theme::SKY, "A stiff patch behind the ribs that rings after each click, turning clicks into a tone.").at((346.0, 128.0), (388.0, 190.0)),
        Part::new("Abdomen", theme::JADE, "Mostly air. It resonates like a bottle, and gives the voice its body.").at((390.0, 124.0), (500.0, 208.0)),
        Part::new("Opercula", LID, "Lids over the sound holes. Their opening and closing is the rhythm of the song.").at((420.0, 212.0), (540.0, 256.0)),
        Part::new("Life size", theme::TEXT, "The animal itself: its natural pitch, its second tymbal, and the hiss between syllables.").at((318.0, 62.0), (386.0, 116.0)),
        Part::new("Body", SHELL, "At life size: how large the animal is, and how its wall and its tympana ring by themselves.").at((520.0, 150.0), (596.0, 200.0)),
    ],
    verbs: &["tugs", "pulls", "click", "rings", "resonates", "let it out", "the animal", "rings too"],
    favourites: ["sustain", "brightness", "abdomen_volume"],
    brighter: &[("rib1_freq", 1), ("rib2_freq", 1), ("rib3_freq", 1), ("out_freq", 1), ("band_freq", 1), ("band_closed", 2), ("wall_freq", 1), ("tympana_freq", 1), ("abdomen_volume", -2), ("brightness", 2)],
    faster: FASTER_CALL,
    draw,
    response,
    call: Some(Envelopes {
        lanes: ["Level", "Pitch"],
        envelope: |settings, voice| {
            let pose = Pose::at(settings, voice);
            [pose.opening_nrm, pose.rate_st]
        },
        handles,
    }),
};

fn handles(settings: &Settings) -> Vec<Handle> {
    let (call, muscle) = (&settings.call, &settings.cicada.muscle);
    vec![
        Handle::new(Lane::Level, 3, 2.0 * call.opens_ms()).upward("mi_opening", 100.0),
        Handle::new(Lane::Level, 3, call.mi_ms).upward("mi_closing", 100.0),
        Handle::new(Lane::Rate, 0, muscle.scoop_ms).across("scoop_time"),
        Handle::new(Lane::Rate, 0, 0.0).upward("scoop", -1.0),
        Handle::new(Lane::Rate, 1, 0.0).upward("retrig_scoop", -1.0),
        Handle::new(Lane::Rate, 3, 0.7 * call.mi_ms).upward("mi_fall", -1.0),
    ]
}

fn response(scene: &Scene) -> Plot {
    let snapshot = &scene.snapshot;
    let open = Pose { opening_nrm: 1.0, ..Pose::REST };
    let pose = snapshot.newest.map_or(open, |_| snapshot.view.cicada);
    let response = Response::new(
        &scene.settings.models.cicada,
        scene.freq_hz(),
        pose,
        snapshot.newest.map_or(0.0, |_| snapshot.view.arch_st),
        snapshot.internal_rate_hz,
    );
    let [here, life_size] = [response.body_hz, response.helmholtz_hz].map(theme::hz_text);
    Plot {
        range_hz: [150.0, 20_000.0],
        curves: vec![
            Curve::new("Plate", theme::SKY, move |hz| response.plate_db(hz)),
            Curve::new("Abdomen", theme::JADE, move |hz| response.abdomen_db(hz)),
        ],
        marker_hz: response.body_hz,
        note: format!("Body at life size {life_size}, here {here}"),
    }
}

fn draw(sketch: &Sketch, scene: &Scene) {
    let settings = &scene.settings.models.cicada;
    let pose = scene.snapshot.newest.map_or(Pose::REST, |_| scene.snapshot.view.cicada);
    let (effort, turn) = (scene.effort_nrm(), scene.turns.fract());
    // Three ribs buckle in the first three quarters of a turn, and all spring back in the last.
    let buckle = |turn: f32| {
        let held = (1.0 - smoothstep((turn - 0.75) * 12.0)) * effort.min(0.3) / 0.3;
        [0.0, 0.25, 0.5].map(|at| smoothstep((turn - at) * 16.0) * held)
    };
    let buckled = buckle(turn);
    let pull = buckled.iter().sum::<f32>() / 3.0;
    let ring = effort * (-2.0 * (turn * 4.0).fract()).exp();
    let loudness = effort * (0.15 + 0.85 * pose.opening_nrm);

    insect::draw(sketch, loudness * (TAU * 6.0 * turn).sin());
    let life = &settings.life;
    let phase =
        egui::lerp(life.phase_pct..=life.mi_phase_pct, scene.snapshot.view.buzz_nrm) / 100.0;
    second_tymbal(
        sketch,
        buckle((turn + 1.0 - phase).fract()),
        life.life_nrm() * (life.pair_pct / 30.0).min(1.0),
    );
    let size = (settings.abdomen.volume_ml / 1.93).powf(0.07);
    let swell =
        size * (pose.volume_nrm.clamp(0.25, 1.3).powf(0.6) + 0.07 * effort * pose.opening_nrm);
    air_sac(sketch, scene, swell, loudness, (settings.abdomen.area_mm2 / 86.0).powf(0.2));
    operculum(sketch, swell, pose.opening_nrm * effort.min(0.3) / 0.3);
    tymbal(sketch, buckled, ring, turn);
    muscle(sketch, [(182.0, 210.0), (313.0 - 7.0 * pull, 146.0)], pull, effort, [0, 1]);
}

fn air_sac(sketch: &Sketch, scene: &Scene, swell: f32, loudness: f32, hole_size: f32) {
    let place = insect::abdomen(sketch, swell, sketch.edge(7, rgb(0x4d8a72)));
    let rim = [
        (394.0, 134.0),
        (430.0, 122.0),
        (490.0, 134.0),
        (548.0, 168.0),
        (520.0, 198.0),
        (450.0, 212.0),
        (398.0, 204.0),
        (388.0, 168.0),
    ];
    let air = theme::JADE.gamma_multiply(0.1 + 0.5 * loudness);
    sketch.fill(&spline(&rim.map(&place), true), place((450.0, 168.0)), [theme::NIGHT; 2]);
    sketch.body(
        &spline(&rim.map(&place), true),
        place((450.0, 168.0)),
        [air, air.gamma_multiply(0.25), sketch.edge(4, theme::JADE)],
    );
    let ink = theme::TEXT.gamma_multiply(0.7 * scene.effort_nrm());
    sketch.waves((340.0, 166.0), [0.0, 0.2 * swell], [62.0, 175.0], scene.turns * 4.0, ink);

    let hole = place((462.0, 217.0));
    sketch.glow(hole, (70.0, 46.0), scene.phase_colour().gamma_multiply(0.7 * loudness));
    sketch.waves(
        (hole.0 + 10.0, hole.1 - 8.0),
        [0.52, 0.42],
        [62.0, 185.0],
        scene.turns * 2.0,
        scene.phase_colour().gamma_multiply(loudness),
    );
    let lit = theme::NIGHT.lerp_to_gamma(theme::TEXT, 0.2 + 0.8 * loudness);
    sketch.body(
        &oval(hole, (26.0 * hole_size, 6.0 * hole_size)),
        hole,
        [lit, rgb(0x2b6b58), theme::JADE],
    );
}

fn operculum(sketch: &Sketch, swell: f32, opening_nrm: f32) {
    let hinge = (392.0, 168.0 + 55.0 * swell);
    let lid = [(0.0, 0.0), (40.0, -6.0), (95.0, -13.0), (122.0, -9.0), (104.0, 9.0), (50.0, 14.0)];
    let place = |points: &[Point]| {
        let moved: Vec<Point> = points.iter().map(|(x, y)| (x + hinge.0, y + hinge.1)).collect();
        turned(&moved, hinge, 0.36 * opening_nrm)
    };
    sketch.body(
        &spline(&place(&lid), true),
        place(&[(75.0, 0.0)])[0],
        [rgb(0x8fb548), rgb(0x35501f), sketch.edge(5, LID)],
    );
    sketch.curve(&place(&[(10.0, 1.0), (60.0, 3.0), (110.0, -5.0)]), 1.0, LID.gamma_multiply(0.5));
    sketch.dot(hinge, 3.0, LID);
}

fn tymbal(sketch: &Sketch, buckled: [f32; 3], ring: f32, turn: f32) {
    let centre = (343.0, 160.0);
    sketch.body(&oval(centre, (47.0, 43.0)), centre, [rgb(0x3b3a26), rgb(0x15170f), rgb(0x8f8450)]);
    for (n, buckled) in buckled.into_iter().enumerate() {
        let (x, half_length) = (316.0 + 11.0 * n as f32, 26.0 + 5.0 * n as f32);
        let bow = 7.0 - 16.0 * buckled;
        let rib = spline(
            &[(x, centre.1 - half_length), (x + bow, centre.1), (x, centre.1 + half_length)],
            false,
        );
        let flash = (PI * buckled).sin().max(0.0);
        sketch.glow(
            (x, centre.1),
            (22.0, 42.0),
            theme::AMBER.gamma_multiply(0.25 * buckled + 0.6 * flash),
        );
        sketch.limb(&rib, 6.0, sketch.edge(2, rgb(0x6b4a14)));
        sketch.limb(&rib, 4.0, rgb(0xd9a040).lerp_to_gamma(rgb(0xfff0c0), buckled));
    }
    let at = (366.0 + 2.0 * ring * (TAU * 12.0 * turn).sin(), centre.1);
    sketch.glow(at, (38.0, 50.0), theme::SKY.gamma_multiply(0.8 * ring));
    let face = rgb(0x5a9fd0).lerp_to_gamma(theme::TEXT, ring);
    sketch.body(
        &oval(at, (15.0, 28.0)),
        (at.0 - 3.0, at.1 - 6.0),
        [face, rgb(0x1f4a6b), sketch.edge(3, theme::SKY)],
    );
    sketch.outline(&oval(at, (8.0, 17.0)), 0.8, theme::TEXT.gamma_multiply(0.35));
}

/// On the far side, and a ghost until life size brings it in.
fn second_tymbal(sketch: &Sketch, buckled: [f32; 3], presence_nrm: f32) {
    let (centre, opacity) = ((352.0, 92.0), 0.25 + 0.75 * presence_nrm);
    let shell = [rgb(0x3b3a26), rgb(0x15170f), sketch.edge(6, rgb(0x8f8450))];
    sketch.body(&oval(centre, (33.0, 29.0)), centre, shell.map(|ink| ink.gamma_multiply(opacity)));
    for (n, buckled) in buckled.map(|buckled| buckled * presence_nrm).into_iter().enumerate() {
        let (x, half_length) = (332.0 + 8.0 * n as f32, 15.0 + 3.0 * n as f32);
        let rib = [
            (x, centre.1 - half_length),
            (x + 5.0 - 11.0 * buckled, centre.1),
            (x, centre.1 + half_length),
        ];
        sketch.limb(
            &spline(&rib, false),
            3.0,
            rgb(0xd9a040).lerp_to_gamma(rgb(0xfff0c0), buckled).gamma_multiply(opacity),
        );
    }
    let plate = [rgb(0x5a9fd0), rgb(0x1f4a6b), theme::SKY].map(|ink| ink.gamma_multiply(opacity));
    sketch.body(&oval((368.0, centre.1), (10.0, 18.0)), (366.0, 88.0), plate);
}

/// `parts` are those of the muscle itself and of its tendon.
pub(super) fn muscle(
    sketch: &Sketch,
    [root, anchor]: [Point; 2],
    pull: f32,
    effort: f32,
    parts: [usize; 2],
) {
    let end = between(root, anchor, 0.64 - 0.09 * pull);
    let fibre = |bulge: f32| {
        let point = |n: usize| {
            let share = n as f32 / 16.0;
            let (x, y) = between(root, end, share);
            let width = bulge * (5.0 + (15.0 + 6.0 * pull) * (PI * share).sin());
            (x + 0.44 * width, y + 0.9 * width)
        };
        (0..=16).map(point).collect::<Vec<Point>>()
    };
    sketch.limb(&[end, anchor], 5.0, sketch.edge(parts[1], rgb(0x6f6252)));
    sketch.limb(&[end, anchor], 3.0, TENDON);
    let middle = between(root, end, 0.5);
    sketch.glow(middle, (70.0, 50.0), FLESH.gamma_multiply(0.4 * pull * effort));
    let outline: Vec<Point> = fibre(1.0).into_iter().chain(fibre(-1.0).into_iter().rev()).collect();
    sketch.body(
        &outline,
        middle,
        [
            rgb(0xe0705e).lerp_to_gamma(rgb(0xffb09c), pull),
            rgb(0x7a2c28),
            sketch.edge(parts[0], FLESH),
        ],
    );
    for bulge in [-0.7, -0.35, 0.0, 0.35, 0.7] {
        sketch.line(&fibre(bulge), 0.9, rgb(0x5a1c1c).gamma_multiply(0.55));
    }
    sketch.body(
        &turned(&oval(end, (3.0, 10.0)), end, -0.45),
        end,
        [TENDON, rgb(0xb5a088), sketch.edge(parts[1], TENDON)],
    );
}
