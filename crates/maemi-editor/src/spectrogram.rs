//! The output's spectrum over the last few seconds. It stands still in silence.

use super::link::Feed;
use super::theme::{self, rgb};
use egui::{Align2, Color32, ColorImage, Rect, TextureHandle, TextureOptions, Ui, pos2};
use maemi_engine::dsp::fft::Planner;
use std::collections::VecDeque;

const SIZE: [usize; 2] = [320, 160];
const SPAN_S: f32 = 4.0;
const WINDOW_S: f32 = 0.02;
const RANGE_HZ: [f32; 2] = [200.0, 20_000.0];
const RANGE_DB: [f32; 2] = [-92.0, -16.0];
const COLOURS: [Color32; 6] =
    [theme::NIGHT, rgb(0x0d3038), rgb(0x14756a), theme::JADE, theme::AMBER, rgb(0xfff6e0)];

pub struct Spectrogram {
    image: ColorImage,
    texture: Option<TextureHandle>,
    samples: VecDeque<f32>,
    planner: Planner,
}

impl Default for Spectrogram {
    fn default() -> Self {
        Self {
            image: ColorImage::filled(SIZE, theme::NIGHT),
            texture: None,
            samples: VecDeque::new(),
            planner: Planner::default(),
        }
    }
}

impl Spectrogram {
    pub fn show(&mut self, ui: &Ui, rect: Rect, feed: &mut Feed, rate_hz: f32) {
        let (line, room) = theme::titled_panel(ui, rect, "Spectrogram");
        theme::caption(
            ui,
            line.right_center(),
            Align2::RIGHT_CENTER,
            format!("last {SPAN_S} s"),
            theme::DIM,
        );
        let changed = self.listen(feed, rate_hz);
        let options = TextureOptions::LINEAR;
        let texture = self.texture.get_or_insert_with(|| {
            ui.ctx().load_texture("spectrogram", self.image.clone(), options)
        });
        if changed {
            texture.set(self.image.clone(), options);
        }
        let plot = room.with_min_x(room.left() + 24.0);
        ui.painter().image(
            texture.id(),
            plot,
            Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
            Color32::WHITE,
        );
        for (freq_hz, text) in [(300.0, "300"), (1000.0, "1k"), (3000.0, "3k"), (10_000.0, "10k")] {
            let height_nrm = (freq_hz / RANGE_HZ[0]).log(RANGE_HZ[1] / RANGE_HZ[0]);
            let at = pos2(plot.left() - 4.0, plot.bottom() - height_nrm * plot.height());
            theme::caption(ui, at, Align2::RIGHT_CENTER, text, theme::DIM);
        }
    }

    /// Tells whether the picture has moved.
    fn listen(&mut self, feed: &mut Feed, rate_hz: f32) -> bool {
        self.samples.extend(std::iter::from_fn(|| feed.next_sample()));
        let length = ((WINDOW_S * rate_hz) as usize).next_power_of_two();
        let hop = ((SPAN_S * rate_hz) as usize / SIZE[0]).clamp(1, length);
        let changed = self.samples.len() >= length;
        while self.samples.len() >= length {
            self.add_column(length, rate_hz);
            self.samples.drain(..hop);
        }
        changed
    }

    fn add_column(&mut self, length: usize, rate_hz: f32) {
        // A Hann window, scaled so that a sine of full scale reads 0 dB.
        let window = |n: usize| {
            (std::f32::consts::PI * n as f32 / length as f32).sin().powi(2) * 4.0 / length as f32
        };
        let mut input: Vec<f32> = (0..length).map(|n| self.samples[n] * window(n)).collect();
        let fft = self.planner.forward(length);
        let mut bins = fft.make_output_vec();
        if fft.process(&mut input, &mut bins).is_err() {
            return;
        }
        let bin_at = |row: usize| {
            let freq_hz =
                RANGE_HZ[1] * (RANGE_HZ[0] / RANGE_HZ[1]).powf(row as f32 / SIZE[1] as f32);
            (freq_hz / rate_hz * length as f32).round() as usize
        };
        for (row, pixels) in self.image.pixels.chunks_mut(SIZE[0]).enumerate() {
            let band = (bin_at(row + 1)..=bin_at(row)).filter_map(|bin| bins.get(bin));
            let power = band.map(|bin| bin.norm_sqr()).fold(1e-20, f32::max);
            pixels.rotate_left(1);
            pixels[SIZE[0] - 1] =
                heat((10.0 * power.log10() - RANGE_DB[0]) / (RANGE_DB[1] - RANGE_DB[0]));
        }
    }
}

pub fn heat(level_nrm: f32) -> Color32 {
    let place = level_nrm.clamp(0.0, 0.999) * (COLOURS.len() - 1) as f32;
    COLOURS[place as usize].lerp_to_gamma(COLOURS[place as usize + 1], place.fract())
}
