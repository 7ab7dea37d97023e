//! The parts of a cicada that make no sound, seen from the left with its wings raised.

use crate::sketch::{Point, Sketch, between, oval, spline, turned};
use crate::theme::{self, rgb};
use egui::Color32;

const SHELL: [Color32; 3] = [rgb(0x27493c), rgb(0x0f211c), rgb(0x4d8a72)];
const MARKING: Color32 = rgb(0x3fae86);
const WING_ROOT: Point = (205.0, 112.0);

/// All that lies behind the sound organs. `shiver` moves the wings, from −1 to 1.
pub fn draw(sketch: &Sketch, shiver: f32) {
    sketch.glow((340.0, 160.0), (380.0, 190.0), rgb(0x1d4a3c).gamma_multiply(0.5));
    wing(sketch, -0.16 + 0.004 * shiver, 0.88, 0.55);
    legs(sketch, (14.0, -5.0), rgb(0x1c332b));
    twig(sketch);
    legs(sketch, (0.0, 0.0), rgb(0x3c6a57));
    thorax(sketch);
    head(sketch);
    wing(sketch, -0.06 + 0.004 * shiver, 1.0, 1.0);
}

fn twig(sketch: &Sketch) {
    let bark = [(-200.0, 262.0), (40.0, 270.0), (170.0, 273.0), (270.0, 270.0), (330.0, 274.0)];
    sketch.limb(&spline(&bark, false), 13.0, rgb(0x2c2a1f));
    sketch.curve(&bark.map(|(x, y)| (x, y - 4.0)), 2.0, rgb(0x4a4530));
}

fn legs(sketch: &Sketch, (dx, dy): Point, colour: Color32) {
    let legs = [
        [(128.0, 200.0), (96.0, 232.0), (84.0, 261.0), (66.0, 265.0)],
        [(176.0, 212.0), (150.0, 238.0), (160.0, 264.0), (144.0, 267.0)],
        [(216.0, 216.0), (252.0, 240.0), (244.0, 263.0), (262.0, 265.0)],
    ];
    for leg in legs.map(|leg| leg.map(|(x, y)| (x + dx, y + dy))) {
        for (joint, width) in leg.windows(2).zip([8.0, 4.5, 2.5]) {
            sketch.limb(joint, width, colour);
        }
    }
}

fn thorax(sketch: &Sketch) {
    let outline = [
        (128.0, 120.0),
        (175.0, 101.0),
        (235.0, 97.0),
        (292.0, 112.0),
        (312.0, 165.0),
        (296.0, 214.0),
        (230.0, 226.0),
        (160.0, 217.0),
        (120.0, 180.0),
    ];
    sketch.body(&spline(&outline, true), (200.0, 135.0), SHELL);
    let collar = [
        (92.0, 130.0),
        (120.0, 113.0),
        (152.0, 108.0),
        (160.0, 150.0),
        (148.0, 200.0),
        (112.0, 203.0),
        (92.0, 176.0),
    ];
    sketch.body(&spline(&collar, true), (124.0, 138.0), SHELL);
    sketch.curve(
        &[(146.0, 114.0), (152.0, 150.0), (143.0, 192.0)],
        4.0,
        MARKING.gamma_multiply(0.7),
    );
    sketch.curve(
        &[(112.0, 126.0), (124.0, 140.0), (122.0, 160.0)],
        2.5,
        MARKING.gamma_multiply(0.5),
    );
    sketch.curve(
        &[(126.0, 120.0), (137.0, 134.0), (136.0, 150.0)],
        2.0,
        MARKING.gamma_multiply(0.4),
    );
}

fn head(sketch: &Sketch) {
    sketch.curve(&[(70.0, 190.0), (88.0, 214.0), (124.0, 228.0)], 2.0, SHELL[2]);
    sketch.curve(&[(52.0, 158.0), (36.0, 150.0), (22.0, 152.0)], 1.2, SHELL[2]);
    let outline = [
        (100.0, 127.0),
        (70.0, 131.0),
        (50.0, 152.0),
        (48.0, 176.0),
        (68.0, 197.0),
        (100.0, 192.0),
        (108.0, 160.0),
    ];
    sketch.body(&spline(&outline, true), (76.0, 152.0), SHELL);
    for y in [168.0, 175.0, 182.0, 189.0] {
        let x = 50.0 + (y - 168.0) * (y - 168.0) / 45.0;
        sketch.curve(
            &[(x, y), (x + 10.0, y + 1.0), (x + 19.0, y - 2.0)],
            1.0,
            MARKING.gamma_multiply(0.6),
        );
    }
    sketch.body(
        &oval((80.0, 145.0), (14.0, 15.0)),
        (75.0, 139.0),
        [rgb(0xd9b36a), rgb(0x4a3414), rgb(0x8d7440)],
    );
    sketch.dot((78.0, 146.0), 3.2, rgb(0x1a1206));
    sketch.dot((74.0, 138.0), 2.2, theme::TEXT.gamma_multiply(0.8));
}

fn wing(sketch: &Sketch, radians: f32, size: f32, opacity: f32) {
    let place = |points: &[Point]| {
        let scaled: Vec<Point> =
            points.iter().map(|&point| between(WING_ROOT, point, size)).collect();
        turned(&scaled, WING_ROOT, radians)
    };
    let rim = [
        WING_ROOT,
        (290.0, 86.0),
        (420.0, 72.0),
        (550.0, 74.0),
        (628.0, 92.0),
        (630.0, 110.0),
        (560.0, 131.0),
        (450.0, 134.0),
        (320.0, 123.0),
    ];
    let outline = place(&spline(&rim, true));
    let tint = |colour: Color32, alpha: f32| colour.gamma_multiply(alpha * opacity);
    sketch.fill(
        &outline,
        place(&[(330.0, 104.0)])[0],
        [tint(theme::JADE, 0.13), tint(theme::SKY, 0.07)],
    );
    sketch.outline(&outline, 1.1, tint(rgb(0x8fd8bd), 0.6));
    let vein = |points: &[Point], width: f32| {
        sketch.curve(&place(points), width, tint(rgb(0x8fd8bd), 0.42))
    };
    vein(&rim[..4], 2.6);
    // Long veins fan out from the root, and fork where a zigzag of cross veins joins them.
    let forks = [(500.0, 84.0), (478.0, 96.0), (486.0, 108.0), (452.0, 116.0), (410.0, 121.0)];
    let tips = [
        (606.0, 84.0),
        (632.0, 99.0),
        (610.0, 119.0),
        (566.0, 130.0),
        (510.0, 134.0),
        (450.0, 134.0),
    ];
    for (n, &fork) in forks.iter().enumerate() {
        vein(&[WING_ROOT, (330.0, 89.0 + 7.0 * n as f32), fork], 1.0);
        for tip in &tips[n..n + 2] {
            let (x, y) = between(fork, *tip, 0.35);
            vein(&[fork, (x, y + (tip.1 - fork.1) * 0.15), *tip], 0.8);
        }
    }
    sketch.line(&place(&forks), 1.4, tint(theme::AMBER, 0.3));
}

/// The abdomen's shell, from x = 300 back. `swell` is 1 at its usual size.
pub fn abdomen(sketch: &Sketch, swell: f32, edge: Color32) -> impl Fn(Point) -> Point {
    let place = move |(x, y): Point| {
        (
            300.0 + (x - 300.0) * (0.75 + 0.25 * swell),
            168.0 + (y - 168.0) * (1.0 + (swell - 1.0) * ((x - 300.0) / 90.0).clamp(0.0, 1.0)),
        )
    };
    let back = spline(
        &[(296.0, 113.0), (380.0, 108.0), (470.0, 118.0), (545.0, 142.0), (600.0, 178.0)],
        false,
    );
    let belly = spline(
        &[(296.0, 216.0), (380.0, 226.0), (470.0, 222.0), (545.0, 206.0), (600.0, 184.0)],
        false,
    );
    let outline: Vec<Point> =
        back.iter().chain(belly.iter().rev()).map(|&point| place(point)).collect();
    sketch.body(&outline, place((430.0, 150.0)), [SHELL[0], SHELL[1], edge]);
    for n in (10..31).step_by(3) {
        let (x, y) = between(back[n], belly[n], 0.5);
        sketch.curve(
            &[back[n], (x + 9.0, y), belly[n]].map(place),
            1.2,
            MARKING.gamma_multiply(0.4),
        );
    }
    place
}
