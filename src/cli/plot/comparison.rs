//! `maemi fit --plot`: the recording beside the model, each as a spectrogram and as 30 ms of waveform.

use std::io::{Cursor, Write};

use anyhow::Result;
use maemi_files::sound::wav::WavWriter;
use maemi_files::sound::{Bits, Container, Format};
use maemi_fit::{Fit, RATE_HZ};

use super::analysis::{Analysis, SPECTRUM_ROWS};
use super::axis::Panel;
use super::canvas::Canvas;
use super::{TRACE, WIDTH_PX, paint};

const HEIGHT_PX: usize = 900;
/// Up to 19.7 kHz.
const SPECTROGRAM: Panel = Panel { left_px: 80, top_px: 48, width_px: 640, height_px: 420 };
const WAVEFORM: Panel = Panel { top_px: 600, height_px: 220, ..SPECTROGRAM };
const RANGE_DB: f32 = 60.0;
const DETAIL_FRAMES: usize = 1440;

pub fn compare(fit: &Fit, png: impl Write) -> Result<()> {
    let mut canvas = Canvas::new(WIDTH_PX, HEIGHT_PX);
    let frames = fit.recording.len().max(fit.rendering.len());
    for (side, (name, sound)) in
        [("Recording", fit.levelled_recording()), ("Model", fit.rendering.clone())]
            .into_iter()
            .enumerate()
    {
        let left_px = SPECTROGRAM.left_px + side * WIDTH_PX / 2;
        let (mut sound, panel) = (sound, Panel { left_px, ..SPECTROGRAM });
        sound.resize(frames, 0.0);
        waveform(&mut canvas, &sound, &Panel { left_px, ..WAVEFORM });
        paint(&mut canvas, &analyse(&mut sound)?, &panel, RANGE_DB);
        let top_khz = f64::from(RATE_HZ) / 2000.0 * panel.height_px as f64 / SPECTRUM_ROWS as f64;
        panel.left_axis(&mut canvas, &format!("{name} (kHz)"), 0.0..top_khz);
        panel.bottom_axis(&mut canvas, "Time (s)", 0.0..frames as f64 / f64::from(RATE_HZ));
    }
    canvas.write_png(png)
}

fn analyse(sound: &mut [f32]) -> Result<Analysis> {
    let mut file = Cursor::new(Vec::new());
    let format = Format {
        container: Container::Wav,
        rate_hz: RATE_HZ as u32,
        channels: 2,
        bits: Bits::Float32,
    };
    let mut writer = WavWriter::new(&mut file, format)?;
    writer.write(&[&mut sound.to_vec(), sound])?;
    writer.finish()?;
    file.set_position(0);
    Analysis::of(file, SPECTROGRAM.width_px)
}

/// A stretch that is louder than most, and not the loudest, which may be a bird or a knock.
fn waveform(canvas: &mut Canvas, sound: &[f32], panel: &Panel) {
    let mut stretches: Vec<&[f32]> = sound.chunks_exact(DETAIL_FRAMES).collect();
    stretches.sort_by_cached_key(|stretch| {
        stretch.windows(2).map(|it| (it[1] - it[0]).powi(2)).sum::<f32>().to_bits()
    });
    let Some(stretch) = stretches.get(stretches.len() * 9 / 10) else { return };
    let peak = stretch.iter().fold(1e-9, |peak, it| it.abs().max(peak));
    let range = -1.1..1.1;
    for (at, pair) in stretch.windows(2).enumerate() {
        let [from_px, to_px] =
            [pair[0], pair[1]].map(|sample| panel.y_px((sample / peak).into(), &range));
        let x_px = panel.left_px + at * panel.width_px / DETAIL_FRAMES;
        canvas.fill(x_px..x_px + 1, from_px.min(to_px)..from_px.max(to_px) + 1, TRACE);
    }
    panel.left_axis(canvas, "A loud moment", range);
    panel.bottom_axis(canvas, "Time (ms)", 0.0..1000.0 * DETAIL_FRAMES as f64 / f64::from(RATE_HZ));
}
