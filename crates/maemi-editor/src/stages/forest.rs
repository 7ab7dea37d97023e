//! The forest from above, with the listener in the middle.

use super::curves::{Curve, Plot};
use super::{Part, Scene, Stage};
use crate::sketch::{Point, Sketch, oval};
use crate::theme::{self, rgb};
use egui::Color32;
use maemi_engine::dsp::noise::draw as random;
use maemi_engine::models::forest::{Singer, place::NEAREST_HAZE};

const CENTRE: Point = (330.0, 162.0);
const HORIZON: Point = (345.0, 160.0);
const KINDS: [(&str, Color32); 5] = [
    ("Minminzemi", theme::JADE),
    ("Higurashi", theme::SKY),
    ("Aburazemi", theme::CORAL),
    ("Cicada orni", theme::AMBER),
    ("Pulse", rgb(0xd8f58a)),
];

pub const STAGE: Stage = Stage {
    title: "A breathing forest from above, after Gifford",
    parts: &[
        Part::new("Forest/Singers", theme::JADE, "Who sings: the paper's simple pulses, or whole cicadas of four species.").at((30.0, 230.0), (130.0, 300.0)),
        Part::new("Forest/Pulses", KINDS[4].1, "A pulse singer is a sine under clicks, bursts and swells. Every value wavers by chance.").at((150.0, 230.0), (250.0, 300.0)),
        Part::new("Forest/Neighbours", theme::AMBER, "Each singer swells and rests, and listens to those around it.").at((280.0, 240.0), (380.0, 300.0)),
        Part::new("Forest/Breath", theme::CORAL, "From this knob, CC 2, the forest's own breath, or a stretch sensor over OSC.").at((310.0, 142.0), (350.0, 182.0)),
        Part::new("Forest/Space", theme::SKY, "Distance is heard as level, dullness and scattered echoes.").at((540.0, 230.0), (640.0, 300.0)),
    ],
    verbs: &["sing", "click", "listen", "moves them", "spreads them"],
    favourites: ["breath", "individuals", "synchrony"],
    draw,
    response,
    call: None,
};

fn response(scene: &Scene) -> Plot {
    let settings = &scene.settings.models.forest;
    let corner_hz = |rank: u32| {
        settings.space.haze_hz() / ((rank as f32 + settings.space.clearing()).sqrt() + NEAREST_HAZE)
    };
    let curve = |name, colour, corner_hz: f32| {
        Curve::new(name, colour, move |hz| -10.0 * (1.0 + (hz / corner_hz).powi(2)).log10())
    };
    let far_hz = corner_hz(settings.singers.individuals - 1);
    Plot {
        range_hz: [500.0, 24_000.0],
        curves: vec![
            curve("Nearest", theme::JADE, corner_hz(0)),
            curve("Farthest", theme::SKY, far_hz),
        ],
        marker_hz: far_hz,
        note: format!("The farthest fade above {}", theme::hz_text(far_hz)),
    }
}

fn draw(sketch: &Sketch, scene: &Scene) {
    let map = &scene.snapshot.view.forest;
    let place = |x: f32, y: f32| (CENTRE.0 + HORIZON.0 * x, CENTRE.1 - HORIZON.1 * y);
    sketch.glow(CENTRE, (420.0, 220.0), rgb(0x1d4a3c).gamma_multiply(0.6));
    for tree in 0..110 {
        let (x, y, size) = (random(tree, 0), 0.85 * random(tree, 1), 22.0 + 8.0 * random(tree, 2));
        if x.hypot(y) > 0.25 {
            let at = place(x, y);
            let crown = [rgb(0x1c3d30).gamma_multiply(0.7), rgb(0x0c1a15).gamma_multiply(0.25)];
            sketch.fill(&oval(at, (size, size)), (at.0 - 4.0, at.1 - 5.0), crown);
        }
    }
    let breath = 16.0 + 22.0 * map.breaths_nrm[0];
    sketch.glow(CENTRE, (1.6 * breath, 1.6 * breath), theme::CORAL.gamma_multiply(0.35));
    sketch.body(
        &oval(CENTRE, (12.0, 5.0)),
        CENTRE,
        [theme::DIM, theme::LINE, sketch.edge(3, theme::DIM)],
    );
    sketch.dot((CENTRE.0, CENTRE.1 - 1.0), 4.5, theme::TEXT);

    let size = 5.2 - 0.32 * (map.count.max(8) as f32).log2();
    for dot in &map.dots[..map.count] {
        let [x, y] = dot.place.map(|axis| f32::from(axis) / 32_767.0);
        let (glow, colour) =
            (f32::from(dot.glow) / 255.0, KINDS[usize::from(dot.kind) % KINDS.len()].1);
        let radius = size * (1.3 - 0.7 * x.hypot(y));
        if glow > 0.05 {
            sketch.dot(
                place(x, y),
                radius * (1.0 + 1.8 * glow),
                colour.gamma_multiply(0.16 * glow),
            );
        }
        sketch.dot(
            place(x, y),
            radius * (0.6 + 0.4 * glow),
            colour.gamma_multiply(0.3 + 0.7 * glow),
        );
    }
    if scene.settings.models.forest.singers.singer == Singer::Cicada {
        for (row, (name, colour)) in KINDS[..4].iter().enumerate() {
            sketch.label((36.0, 34.0 + 15.0 * row as f32), name, *colour);
        }
    }
}
