//! The forest from above, with the listener in the middle.

use super::curves::{Curve, Plot};
use super::{Part, Scene, Stage};
use crate::sketch::{Point, Sketch, between, oval};
use crate::theme::{self, rgb};
use egui::{Color32, Vec2};
use maemi_engine::dsp::noise::draw as random;
use maemi_engine::models::forest::{
    Dot, MAX_SPECIES, PULSE_KIND, Singer, kind, place::NEAREST_HAZE,
};
use std::f32::consts::PI;

const CENTRE: Point = (330.0, 162.0);
const HORIZON: Point = (345.0, 160.0);
const OWN_SPECIES: [&str; 4] = ["Minminzemi", "Higurashi", "Aburazemi", "Cicada orni"];
const KINDS: [Color32; MAX_SPECIES + 1] = [
    theme::JADE,
    theme::SKY,
    theme::CORAL,
    theme::AMBER,
    rgb(0xd8f58a),
    rgb(0xd5b3ff),
    rgb(0xffa8d2),
    rgb(0xf2ef8a),
    theme::TEXT,
];

pub fn species_colour(place: usize) -> Color32 {
    KINDS[usize::from(kind(place)) % KINDS.len()]
}

/// The name and the weight of each species.
fn mix(scene: &Scene) -> Vec<(&str, f32)> {
    match &scene.extras.species[..] {
        [] => OWN_SPECIES.into_iter().zip(scene.settings.models.forest.singers.mix_pct()).collect(),
        guests => guests.iter().map(|it| (it.name.as_str(), it.share_pct)).collect(),
    }
}

pub const STAGE: Stage = Stage {
    title: "A breathing forest, from above",
    parts: &[
        Part::new("Forest/Singers", theme::JADE, "Who sings: simple synthetic pulses, or whole cicadas of up to eight species.").at((30.0, 240.0), (110.0, 300.0)),
        Part::new("Forest/Pulses", KINDS[PULSE_KIND as usize], "A pulse singer is a sine under clicks, bursts and swells. Every value wavers by chance.").at((160.0, 240.0), (240.0, 300.0)),
        Part::new("Forest/Neighbours", theme::AMBER, "Each singer swells and rests, and listens to those around it.").at((290.0, 240.0), (370.0, 300.0)),
        Part::new("Forest/Breath", theme::CORAL, "From this knob, CC 2, the forest's own breath, or a stretch sensor over OSC.").at((310.0, 142.0), (350.0, 182.0)),
        Part::new("Forest/Space", theme::SKY, "Distance is heard as level, dullness and scattered echoes.").at((550.0, 240.0), (630.0, 300.0)),
    ],
    verbs: &["sing", "click", "listen", "moves them", "spreads them"],
    favourites: ["breath", "individuals", "synchrony"],
    brighter: &[("dullness", -6), ("carrier", 1)],
    faster: &[("swell_period", -1), ("burst_rate", 1), ("breath_rate", 1)],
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

    let resting = scene.snapshot.is_silent.then(|| resting_singers(scene));
    let dots = resting.as_deref().unwrap_or(&map.dots[..map.count]);
    let size = 5.2 - 0.32 * (dots.len().max(8) as f32).log2();
    for dot in dots {
        let [x, y] = dot.place.map(|axis| f32::from(axis) / 32_767.0);
        let (glow, colour) =
            (f32::from(dot.glow) / 255.0, KINDS[usize::from(dot.kind) % KINDS.len()]);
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
    emblems(sketch);
    if scene.settings.models.forest.singers.singer == Singer::Cicada {
        for (row, (name, _)) in mix(scene).into_iter().enumerate() {
            sketch.label_from((0.0, 34.0 + 15.0 * row as f32), name, species_colour(row));
        }
    }
}

/// The engine places its singers only when they sing, so these stand for them until then.
fn resting_singers(scene: &Scene) -> Vec<Dot> {
    let singers = &scene.settings.models.forest.singers;
    let weights: Vec<f32> = mix(scene).into_iter().map(|it| it.1).collect();
    let dot = |rank: u32| {
        let distance = 2.0 * (rank as f32 + 2.0).sqrt();
        let place = Vec2::angled(PI * random(rank, 3)) * 0.85 * distance / (distance + 9.0);
        let mut lot = (0.5 + 0.5 * random(rank, 4)) * weights.iter().sum::<f32>();
        let species = weights.iter().position(|weight| {
            lot -= weight;
            lot < 0.0
        });
        let kind =
            if singers.singer == Singer::Cicada { kind(species.unwrap_or(0)) } else { PULSE_KIND };
        Dot { place: [place.x, place.y].map(|axis| (axis * 32_767.0) as i16), glow: 0, kind }
    };
    (0..singers.individuals).map(dot).collect()
}

/// A small picture at the end of each leader line but the breath's, which ends at the listener.
fn emblems(sketch: &Sketch) {
    let [singer, pulses, neighbours, space] = [0, 1, 2, 4].map(|n| {
        let Part { area: [from, to], colour, .. } = STAGE.parts[n];
        let centre = between(from, to, 0.5);
        let shades = [theme::PANEL, theme::NIGHT, sketch.edge(n, colour.gamma_multiply(0.5))];
        sketch.body(&oval(centre, (36.0, 22.0)), centre, shades);
        (centre, colour)
    });
    let ((x, y), colour) = singer;
    sketch.body(&oval((x - 2.0, y), (17.0, 6.0)), (x - 8.0, y), [colour, theme::LINE, colour]);
    sketch.outline(&oval((x + 6.0, y - 5.0), (18.0, 5.0)), 1.0, theme::DIM);
    sketch.dot((x - 17.0, y - 3.0), 2.5, theme::AMBER);

    let ((x, y), colour) = pulses;
    let bursts = |share: f32| (3.0 * PI * share).sin().powi(2) * (30.0 * PI * share).sin();
    sketch.graph([(x - 27.0, y - 11.0), (x + 27.0, y + 11.0)], colour, bursts);

    let ((x, y), colour) = neighbours;
    for neighbour in
        [(x - 22.0, y + 5.0), (x - 9.0, y - 13.0), (x + 21.0, y - 7.0), (x + 13.0, y + 11.0)]
    {
        sketch.line(&[(x, y), neighbour], 1.0, colour.gamma_multiply(0.6));
        sketch.dot(neighbour, 3.0, colour);
    }

    let (centre, colour) = space;
    for ring in [1.0, 2.0, 3.0] {
        sketch.outline(
            &oval(centre, (9.0 * ring, 5.5 * ring)),
            1.2,
            colour.gamma_multiply(1.0 / ring),
        );
    }
}
