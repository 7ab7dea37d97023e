//! Vector drawing in a model's own coordinates, scaled to fit its panel.

use super::theme;
use egui::{Color32, Mesh, Painter, Pos2, Rect, Shape, Vec2, pos2, vec2};
use std::f32::consts::TAU;

/// The size of every drawing, in its own units.
pub const SIZE: Vec2 = vec2(660.0, 310.0);

pub type Point = (f32, f32);

pub struct Sketch {
    painter: Painter,
    origin: Pos2,
    scale: f32,
    /// The part that is selected or under the pointer.
    pub lit: [Option<usize>; 2],
}

/// A Catmull–Rom spline through the points.
pub fn spline(points: &[Point], closed: bool) -> Vec<Point> {
    let count = points.len() as isize;
    let point = |n: isize| {
        Vec2::from(
            points[if closed { n.rem_euclid(count) } else { n.clamp(0, count - 1) } as usize],
        )
    };
    let steps = 8;
    let total = if closed { count * steps } else { (count - 1) * steps + 1 };
    let sample = |n: isize| {
        let ([a, b, c, d], t) =
            ([-1, 0, 1, 2].map(|k| point(n / steps + k)), (n % steps) as f32 / steps as f32);
        (b + 0.5
            * t
            * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a))))
            .into()
    };
    (0..total).map(sample).collect()
}

pub fn oval((x, y): Point, (across, down): Point) -> Vec<Point> {
    (0..48)
        .map(|n| (TAU * n as f32 / 48.0).sin_cos())
        .map(|(sin, cos)| (x + across * cos, y + down * sin))
        .collect()
}

/// A box with round corners.
pub fn rounded([(left, top), (right, bottom)]: [Point; 2], radius: f32) -> Vec<Point> {
    let corners = [
        (right - radius, bottom - radius),
        (left + radius, bottom - radius),
        (left + radius, top + radius),
        (right - radius, top + radius),
    ];
    let point = |n: usize| {
        (Vec2::from(corners[n / 7])
            + Vec2::angled(TAU / 4.0 * ((n / 7) as f32 + (n % 7) as f32 / 6.0)) * radius)
            .into()
    };
    (0..28).map(point).collect()
}

/// Clockwise on screen.
pub fn turned(points: &[Point], about: Point, radians: f32) -> Vec<Point> {
    let (about, turn) = (Vec2::from(about), egui::emath::Rot2::from_angle(radians));
    points.iter().map(|&point| (about + turn * (Vec2::from(point) - about)).into()).collect()
}

pub fn between(from: Point, to: Point, share: f32) -> Point {
    Pos2::from(from).lerp(to.into(), share).into()
}

/// A wash of colour from a curve down to the bottom of its frame.
pub fn area_under(points: &[Pos2], frame: Rect, colour: Color32) -> Shape {
    let mut mesh = Mesh::default();
    for (n, &point) in points.iter().enumerate() {
        let height_nrm = ((frame.bottom() - point.y) / frame.height()).max(0.0);
        mesh.colored_vertex(point, colour.gamma_multiply(0.03 + 0.3 * height_nrm));
        mesh.colored_vertex(pos2(point.x, frame.bottom()), colour.gamma_multiply(0.03));
        if let Some(last) = (2 * n as u32).checked_sub(2) {
            mesh.add_triangle(last, last + 1, last + 2);
            mesh.add_triangle(last + 1, last + 2, last + 3);
        }
    }
    mesh.into()
}

impl Sketch {
    pub fn new(painter: Painter, rect: Rect) -> Self {
        let scale = (rect.size() / SIZE).min_elem();
        Self { painter, origin: rect.center() - SIZE * scale / 2.0, scale, lit: [None; 2] }
    }

    pub fn at(&self, point: Point) -> Pos2 {
        self.origin + Vec2::from(point) * self.scale
    }

    /// A part's outline: white when the part is lit.
    pub fn edge(&self, part: usize, colour: Color32) -> Color32 {
        if self.lit.contains(&Some(part)) { theme::TEXT } else { colour }
    }

    pub fn line(&self, points: &[Point], width: f32, colour: Color32) {
        self.painter.line(self.place(points), (width * self.scale, colour));
    }

    pub fn curve(&self, points: &[Point], width: f32, colour: Color32) {
        self.line(&spline(points, false), width, colour);
    }

    /// A line with round ends and joints.
    pub fn limb(&self, points: &[Point], width: f32, colour: Color32) {
        self.line(points, width, colour);
        for &end in [points.first(), points.last()].into_iter().flatten() {
            self.dot(end, width / 2.0, colour);
        }
    }

    pub fn outline(&self, points: &[Point], width: f32, colour: Color32) {
        self.painter.add(Shape::closed_line(self.place(points), (width * self.scale, colour)));
    }

    /// Shades from `light`, which must see the whole outline, to the rim.
    pub fn fill(&self, outline: &[Point], light: Point, [inner, outer]: [Color32; 2]) {
        let mut mesh = Mesh::default();
        mesh.colored_vertex(self.at(light), inner);
        let count = outline.len() as u32;
        for (n, &point) in (0..).zip(outline) {
            // A middle ring rounds the shading, which would otherwise be a cone.
            mesh.colored_vertex(
                self.at(between(light, point, 0.55)),
                inner.lerp_to_gamma(outer, 0.38),
            );
            mesh.colored_vertex(self.at(point), outer);
            let (this, next) = (1 + 2 * n, 1 + 2 * ((n + 1) % count));
            mesh.add_triangle(0, this, next);
            mesh.add_triangle(this, this + 1, next + 1);
            mesh.add_triangle(this, next + 1, next);
        }
        self.painter.add(mesh);
    }

    /// A shaded shape with an outline.
    pub fn body(&self, outline: &[Point], light: Point, [inner, outer, edge]: [Color32; 3]) {
        self.fill(outline, light, [inner, outer]);
        self.outline(outline, 1.2, edge);
    }

    pub fn glow(&self, centre: Point, radii: Point, colour: Color32) {
        for size in [1.0, 0.7, 0.45] {
            let rim = oval(centre, (radii.0 * size, radii.1 * size));
            self.fill(&rim, centre, [colour.gamma_multiply(0.4), Color32::TRANSPARENT]);
        }
    }

    pub fn dot(&self, centre: Point, radius: f32, colour: Color32) {
        self.painter.circle_filled(self.at(centre), radius * self.scale, colour);
    }

    pub fn label(&self, centre: Point, text: impl ToString, colour: Color32) {
        self.painter.text(self.at(centre), egui::Align2::CENTER_CENTER, text, theme::SMALL, colour);
    }

    pub fn label_from(&self, left: Point, text: &str, colour: Color32) {
        self.painter.text(self.at(left), egui::Align2::LEFT_CENTER, text, theme::SMALL, colour);
    }

    /// A curve of `height`, from −1 to 1, over shares of a box given by two corners.
    pub fn graph(&self, [from, to]: [Point; 2], colour: Color32, height: impl Fn(f32) -> f32) {
        let point = |n: usize| {
            let share = n as f32 / 240.0;
            (
                egui::lerp(from.0..=to.0, share),
                egui::lerp(to.1..=from.1, 0.5 + 0.5 * height(share).clamp(-1.0, 1.0)),
            )
        };
        self.line(&(0..=240).map(point).collect::<Vec<_>>(), 1.4, colour);
    }

    /// Wavefronts that spread from `source`. `heading` and `spread` are in radians.
    pub fn waves(
        &self,
        source: Point,
        [heading, spread]: [f32; 2],
        radii: [f32; 2],
        turns: f32,
        colour: Color32,
    ) {
        for front in 0..5 {
            let age = (front as f32 + turns.fract()) / 5.0;
            let radius = egui::lerp(radii[0]..=radii[1], age);
            let point = |n| {
                (Vec2::from(source)
                    + Vec2::angled(heading + spread * (n as f32 / 12.0 - 1.0)) * radius)
                    .into()
            };
            let arc: Vec<Point> = (0..=24).map(point).collect();
            self.line(
                &arc,
                2.2 - 1.2 * age,
                colour.gamma_multiply((1.0 - age) * (age * 8.0).min(1.0)),
            );
        }
    }

    fn place(&self, points: &[Point]) -> Vec<Pos2> {
        points.iter().map(|&point| self.at(point)).collect()
    }
}
