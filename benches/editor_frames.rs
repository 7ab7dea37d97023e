//! The editor's own work for a frame, up to the triangles that go to the graphics driver.

#![expect(dead_code, reason = "the tests use more of their host")]

#[path = "../tests/editor/bench.rs"]
mod bench;

use bench::Recorder;
use egui::{Context, RawInput, Rect};
use maemi::editor::{self, DEFAULT_SIZE, Editor};
use maemi::engine::Event;
use maemi::patch::{Library, Preset};
use std::sync::Arc;
use std::time::{Duration, Instant};

const RATE_HZ: f32 = 48_000.0;
/// Sixty frames a second.
const BLOCK_FRAMES: usize = 800;
const FRAMES: usize = 600;
/// Long enough for any ending and its echoes.
const QUIET_FRAMES: usize = 1800;

fn main() {
    println!("The editor's ms for a frame while a note sounds, and its frames in ten idle seconds");
    let library = Library::factory();
    let names = ["Init", "Minminzemi", "Meimuna opalifera", "Canopy", "Cyclochila", "Minmin Synth"];
    for name in names.into_iter().chain(["Bottlenose", "Breathing Forest", "Summer Chorus"]) {
        let (mut times, idle_frames) = play(library.get(name).unwrap());
        times.sort();
        let [median, slow] = [50, 99].map(|rank| 1e3 * times[rank * FRAMES / 100].as_secs_f64());
        println!("{name:<20} median {median:.2}, 99th percentile {slow:.2}, idle {idle_frames}");
    }
}

/// A frame is drawn only when the sound or egui asks for one, as in the plug-in's window.
fn play(preset: &Preset) -> (Vec<Duration>, usize) {
    let (host, (mut probe, feed)) = (Arc::<Recorder>::default(), editor::link());
    host.patch.lock().unwrap().clone_from(&preset.patch);
    let (ctx, mut editor) = (Context::default(), Editor::new(host, feed));
    let mut engine = preset.patch.engine(RATE_HZ);
    editor.open(&ctx);
    let mut last_meshes = Vec::new();
    let (mut times, mut idle_frames, mut due_s) = (Vec::new(), 0, 0.0);
    for frame in 0..FRAMES + QUIET_FRAMES + FRAMES {
        if frame == 0 || frame == FRAMES {
            let status = if frame == 0 { 0x90 } else { 0x80 };
            engine.handle(Event::from_midi([status, preset.note, 100]).unwrap());
        }
        let (mut left, mut right) = ([0.0; BLOCK_FRAMES], [0.0; BLOCK_FRAMES]);
        engine.render(&mut left, &mut right);
        let now_s = (frame * BLOCK_FRAMES) as f64 / f64::from(RATE_HZ);
        if !probe.publish(&engine, &left, &right) && now_s < due_s {
            continue;
        }
        let screen_rect = Some(Rect::from_min_size(egui::Pos2::ZERO, DEFAULT_SIZE.into()));
        let input = RawInput { screen_rect, time: Some(now_s), ..RawInput::default() };
        let start = Instant::now();
        let mut output = ctx.run_ui(input, |ui| _ = editor.ui(ui));
        // The window too keeps a frame's meshes until it has the next.
        let meshes = ctx.tessellate(output.shapes, output.pixels_per_point);
        drop(std::mem::replace(&mut last_meshes, meshes));
        times.extend((frame < FRAMES).then(|| start.elapsed()));
        output.textures_delta.clear();
        idle_frames += usize::from(frame >= FRAMES + QUIET_FRAMES);
        let delay = output.viewport_output.values().map(|it| it.repaint_delay).min();
        due_s = now_s + delay.unwrap_or(Duration::MAX).as_secs_f64();
    }
    (times, idle_frames)
}
