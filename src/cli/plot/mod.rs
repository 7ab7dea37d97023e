//! `--plot`: the waveform above the spectrogram, on one time axis.
//!
//! It is drawn from the finished WAV file, a column at a time, so it shows what was written
//! and never holds the whole sound.

mod analysis;
mod axis;
mod canvas;
mod comparison;

pub use comparison::compare;

use std::io::{BufReader, Read, Seek, Write};

use anyhow::Result;

use analysis::{Analysis, Column, SPECTRUM_ROWS};
use axis::Panel;
use canvas::{Canvas, Colour};

const WIDTH_PX: usize = 1500;
const HEIGHT_PX: usize = 900;

const WAVEFORM: Panel = Panel { left_px: 120, top_px: 48, width_px: 1240, height_px: 200 };
const SPECTROGRAM: Panel = Panel { top_px: 312, height_px: SPECTRUM_ROWS, ..WAVEFORM };
const LEGEND: Panel = Panel { left_px: 1456, width_px: 20, ..SPECTROGRAM };

const TRACE: Colour = [36, 96, 72];

/// How far below the strongest partial the colours reach.
const RANGE_DB: f32 = 80.0;

/// Lightness rises steadily from quiet to loud, so the picture also reads in grey.
const HEAT: [Colour; 6] =
    [[0, 0, 4], [66, 10, 104], [147, 38, 103], [221, 81, 58], [252, 165, 10], [252, 255, 164]];

pub fn draw(mut wav: impl Read + Seek, png: impl Write) -> Result<()> {
    wav.rewind()?;
    let analysis = Analysis::of(BufReader::new(wav), WAVEFORM.width_px)?;
    let mut canvas = Canvas::new(WIDTH_PX, HEIGHT_PX);
    waveform(&mut canvas, &analysis.columns);
    spectrogram(&mut canvas, &analysis);
    // An empty song still gets an axis.
    let length_s = if analysis.length_s > 0.0 { analysis.length_s } else { 1.0 };
    SPECTROGRAM.bottom_axis(&mut canvas, "Time (s)", 0.0..length_s);
    canvas.write_png(png)
}

fn waveform(canvas: &mut Canvas, columns: &[Column]) {
    let peak = columns.iter().map(|column| column.max.max(-column.min)).fold(0.0, f32::max);
    // Zoomed to the sound, but not so far that the labels outgrow the margin.
    let reach = if peak > 0.0 { f64::from(peak).max(0.002) * 1.1 } else { 1.0 };
    let range = -reach..reach;
    for (x_px, column) in (WAVEFORM.left_px..).zip(columns) {
        let [top_px, bottom_px] =
            [column.max, column.min].map(|level| WAVEFORM.y_px(level.into(), &range));
        canvas.fill(x_px..x_px + 1, top_px..bottom_px + 1, TRACE);
    }
    WAVEFORM.left_axis(canvas, "Amplitude (full scale is 1)", range);
}

/// Returns the levels that its colours stand for.
fn paint(canvas: &mut Canvas, analysis: &Analysis, panel: &Panel, range_db: f32) -> [f32; 2] {
    let levels_db = analysis.columns.iter().flat_map(|column| column.spectrum_db);
    let loudest_db = levels_db.fold(f32::NEG_INFINITY, f32::max);
    let top_db = if loudest_db.is_finite() { (loudest_db / 10.0).ceil() * 10.0 } else { 0.0 };
    let floor_db = top_db - range_db;
    for (x_px, column) in (panel.left_px..).zip(&analysis.columns) {
        for (y_px, level_db) in panel.rows().rev().zip(column.spectrum_db) {
            canvas.set(x_px, y_px, heat((level_db - floor_db) / range_db));
        }
    }
    [floor_db, top_db]
}

fn spectrogram(canvas: &mut Canvas, analysis: &Analysis) {
    let [floor_db, top_db] = paint(canvas, analysis, &SPECTROGRAM, RANGE_DB);
    SPECTROGRAM.left_axis(canvas, "Frequency (kHz)", 0.0..analysis.rate_hz / 2000.0);

    for (row, y_px) in LEGEND.rows().rev().enumerate() {
        canvas.fill(LEGEND.columns(), y_px..y_px + 1, heat(row as f32 / LEGEND.height_px as f32));
    }
    LEGEND.left_axis(canvas, "dBFS", floor_db.into()..top_db.into());
}

fn heat(level_nrm: f32) -> Colour {
    let position = level_nrm.clamp(0.0, 1.0) * (HEAT.len() - 1) as f32;
    let index = (position as usize).min(HEAT.len() - 2);
    let share = position - index as f32;
    std::array::from_fn(|primary| {
        let [from, to] = [index, index + 1].map(|stop| f32::from(HEAT[stop][primary]));
        (from + share * (to - from)).round() as u8
    })
}
