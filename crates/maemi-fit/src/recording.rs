//! A sound file's survey, from which a stretch is chosen, and that stretch's samples.

use crate::channel::Spectra;
use crate::decode::{Flaws, decode};
use crate::progress::Watcher;
use crate::spectrum::{Analyser, Bands};
use crate::statistics::{decibels, mean, peak_at, quantile, smooth};
use crate::{LOW_HZ, RATE_HZ};
use anyhow::{Context, Result, ensure};
use realfft::RealFftPlanner;
use std::f32::consts::PI;
use std::ops::{ControlFlow, Range};
use std::path::{Path, PathBuf};

/// The longest stretch that is fitted, and what is taken of a song that goes on for longer.
pub const MAX_FIT_S: f32 = 30.0;
const ENDLESS_S: f32 = 12.0;
/// The survey has bands of equal width in octaves between these.
pub const SURVEY_HZ: [f32; 2] = [250.0, 20_000.0];
pub const SURVEY_BANDS: usize = 80;
/// A column starts out this long. When there are too many, each two become one.
const COLUMN_S: f32 = 0.02;
const MOST_COLUMNS: usize = 32_768;
/// A call goes on through a pause of this length, and ends this far below its top.
const PAUSE_S: f32 = 1.2;
const CALL_DEPTH_DB: f32 = 14.0;

pub type Column = [f32; SURVEY_BANDS];

pub struct Recording {
    pub path: PathBuf,
    pub length_s: f32,
    /// The power in each band, for stretches of `column_s`.
    pub columns: Vec<Column>,
    pub column_s: f32,
    pub is_damaged: bool,
    pub rate_hz: f32,
    flaws: Flaws,
    channel: usize,
    channels: usize,
}

#[derive(Default)]
struct Survey {
    analyser: Option<(Analyser, usize)>,
    /// The samples of each channel that are not yet in a column.
    waiting: Vec<Vec<f32>>,
    /// The one that the columns show.
    channel: usize,
    /// While there is a channel to choose.
    spectra: Option<Spectra>,
    flaws: Flaws,
    columns: Vec<Column>,
    /// How many windows make a column, and how many the last one has.
    windows: [usize; 2],
    frames: u64,
    rate_hz: f32,
}

impl Survey {
    fn add_window(&mut self, start: usize, bands: &Bands<SURVEY_BANDS>) {
        let Some((analyser, length)) = &self.analyser else { return };
        // One window of each column is enough, and there are fewer of those in a long recording.
        if let Some(spectra) = self.spectra.as_mut().filter(|_| self.windows[1] == 0) {
            spectra.add(analyser, &self.waiting, start + length / 2, self.rate_hz);
        }
        if self.windows[1] == 0 {
            self.columns.push([0.0; SURVEY_BANDS]);
        }
        let (last, share) =
            (self.columns.len() - 1, 1.0 / (self.windows[0] * length * length) as f32);
        analyser.each(&self.waiting[self.channel], [start + length / 2].into_iter(), |bins| {
            let powers: Vec<f32> =
                bins.iter().map(|bin| bin.norm_sqr() * share).chain([0.0; 2]).collect();
            self.columns[last]
                .iter_mut()
                .zip(bands.pool(&powers, self.rate_hz / *length as f32))
                .for_each(|(sum, power)| *sum += power);
        });
        self.windows[1] = (self.windows[1] + 1) % self.windows[0];
        if self.columns.len() == MOST_COLUMNS && self.windows[1] == 0 {
            self.columns = self
                .columns
                .chunks(2)
                .map(|two| std::array::from_fn(|band| 0.5 * (two[0][band] + two[1][band])))
                .collect();
            self.windows[0] *= 2;
        }
    }

    /// Reads the whole file once, in bounded memory. With no channel given, it shows the first.
    fn of(path: &Path, channel: Option<usize>, watcher: Watcher) -> Result<Self> {
        let (mut survey, bands) = (
            Survey { windows: [1, 0], channel: channel.unwrap_or(0), ..Survey::default() },
            Bands::new(SURVEY_HZ[0], SURVEY_HZ[1]),
        );
        let flaws = decode(path, |packet| {
            watcher(0.0)?;
            survey.rate_hz = packet.rate_hz as f32;
            let length = survey
                .analyser
                .get_or_insert_with(|| {
                    let length = ((COLUMN_S * packet.rate_hz as f32) as usize).next_power_of_two();
                    (Analyser::new(length), length)
                })
                .1;
            if survey.waiting.is_empty() {
                let (number, count) = (survey.channel + 1, packet.channels);
                ensure!(number <= count, "it has no channel {number}, only {count}");
                survey.waiting = vec![Vec::new(); count];
                survey.spectra = (channel.is_none() && count > 1).then(|| Spectra::new(count));
            }
            for (channel, waiting) in survey.waiting.iter_mut().enumerate() {
                waiting.extend(
                    packet
                        .samples
                        .iter()
                        .skip(channel.min(packet.channels - 1))
                        .step_by(packet.channels),
                );
            }
            survey.frames += (packet.samples.len() / packet.channels) as u64;
            let whole = survey.waiting[0].len() / length;
            (0..whole).for_each(|window| survey.add_window(window * length, &bands));
            survey.waiting.iter_mut().for_each(|waiting| _ = waiting.drain(..whole * length));
            Ok(ControlFlow::Continue(()))
        });
        survey.flaws = flaws.with_context(|| format!("cannot read {}", path.display()))?;
        Ok(survey)
    }
}

impl Recording {
    /// With the channel that has the song.
    pub fn open(path: &Path, watcher: Watcher) -> Result<Self> {
        Self::open_channel(path, None, watcher)
    }

    /// Channels count from 0.
    pub fn open_channel(path: &Path, channel: Option<usize>, watcher: Watcher) -> Result<Self> {
        let mut survey = Survey::of(path, channel, watcher)?;
        let best = survey.spectra.as_ref().map(|spectra| spectra.best(survey.rate_hz));
        if best.is_some_and(|best| best != survey.channel) {
            drop(survey);
            survey = Survey::of(path, best, watcher)?;
        }
        let Survey { analyser, columns, windows, frames, rate_hz, channel, flaws, .. } = survey;
        Ok(Self {
            path: path.to_owned(),
            rate_hz,
            length_s: (frames as f64 / f64::from(rate_hz)) as f32,
            column_s: (windows[0] * analyser.map_or(0, |it| it.1)) as f32 / rate_hz,
            columns,
            is_damaged: flaws.has_damaged_packets,
            flaws,
            channel,
            channels: survey.waiting.len(),
        })
    }

    /// The one that is fitted, from 0.
    pub fn channel(&self) -> usize {
        self.channel
    }

    pub fn channels(&self) -> usize {
        self.channels
    }

    /// What was wrong with the file, as sentences with no full stop.
    pub fn warnings(&self) -> Vec<String> {
        let (path, length_s) = (self.path.display(), self.length_s);
        let mut warnings = Vec::new();
        if self.flaws.has_wrong_length {
            warnings.push(format!(
                "{path} has a wrong length in its header, as when a recorder loses power, and was read to its end at {length_s:.1} s"
            ));
        }
        if self.flaws.has_other_rate {
            let rate_hz = self.rate_hz;
            warnings.push(format!(
                "{path} joins parts of several sample rates, and only the {length_s:.1} s at {rate_hz} Hz were read"
            ));
        }
        if self.flaws.has_more {
            warnings.push(format!(
                "{path} is several files end to end, and only the first {length_s:.1} s were read"
            ));
        }
        if self.is_damaged {
            warnings.push(format!("{path} is damaged in places, which were left out"));
        }
        warnings
    }

    /// All of a short stretch, and the clearest call of a longer one.
    pub fn choose(&self, within_s: Range<f32>) -> Range<f32> {
        if within_s.end - within_s.start <= MAX_FIT_S + 0.5 {
            return within_s;
        }
        let count = |seconds: f32| (seconds / self.column_s) as usize;
        let columns =
            &self.columns[count(within_s.start)..count(within_s.end).min(self.columns.len())];
        let clearness_db = self.clearness_db(columns);
        let top = peak_at(smooth(&clearness_db, count(4.0)));
        let nearby = &clearness_db
            [top.saturating_sub(count(2.0))..(top + count(2.0) + 1).min(columns.len())];
        let top_db = quantile(nearby.iter().copied(), 0.8);
        let least_db = (top_db - CALL_DEPTH_DB)
            .max((quantile(clearness_db.iter().copied(), 0.1) + 3.0).min(top_db - 6.0));
        let reach = |places: &mut dyn Iterator<Item = usize>| {
            let loud = places.filter(|&at| clearness_db[at] > least_db);
            let ends = loud.scan(top, |last, at| {
                (std::mem::replace(last, at).abs_diff(at) <= count(PAUSE_S).max(1)).then_some(at)
            });
            ends.last().unwrap_or(top) as f32 * self.column_s
        };
        let (mut start_s, mut end_s) = (
            reach(&mut (0..top).rev()) - 0.3,
            reach(&mut (top..columns.len())) + 0.3 + self.column_s,
        );
        if end_s - start_s > MAX_FIT_S {
            start_s =
                (top as f32 * self.column_s - ENDLESS_S / 2.0).clamp(start_s, end_s - ENDLESS_S);
            end_s = start_s + ENDLESS_S;
        }
        within_s.start + start_s.max(0.0)..(within_s.start + end_s).min(within_s.end)
    }

    /// The level of the strongest third of an octave in a cicada's range, less what wind, traffic and
    /// voices put below that range.
    fn clearness_db(&self, columns: &[Column]) -> Vec<f32> {
        let bands = Bands::<SURVEY_BANDS>::new(SURVEY_HZ[0], SURVEY_HZ[1]);
        let first = (0..SURVEY_BANDS)
            .position(|band| bands.centre_hz(band as f32) > 1.2 * LOW_HZ)
            .unwrap_or(0);
        let level_db = |column: &Column| {
            let high_db =
                decibels(column[first..].windows(4).map(|it| it.iter().sum()).fold(0.0, f32::max));
            high_db
                - (decibels(4.0 * mean(column[..first].iter().copied())) - high_db + 6.0).max(0.0)
        };
        let levels_db: Vec<f32> = columns.iter().map(level_db).map(|db| db.max(-120.0)).collect();
        // A chirping song is as loud as its chirps.
        let reach = (0.12 / self.column_s) as usize;
        let top_db = |at: usize| {
            quantile(
                levels_db[at.saturating_sub(reach)..(at + reach + 1).min(levels_db.len())]
                    .iter()
                    .copied(),
                0.8,
            )
        };
        (0..levels_db.len()).map(top_db).collect()
    }

    /// At 48 kHz, without what lies below 60 Hz.
    pub fn samples(&self, stretch_s: &Range<f32>, watcher: Watcher) -> Result<Vec<f32>> {
        let (mut samples, mut done, mut rate_hz) = (Vec::new(), 0, 0);
        let read = decode(&self.path, |packet| {
            watcher(0.0)?;
            rate_hz = packet.rate_hz as usize;
            let [start, end] = [stretch_s.start, stretch_s.end]
                .map(|it| (f64::from(it) * rate_hz as f64) as usize);
            let own = packet
                .samples
                .iter()
                .skip(self.channel.min(packet.channels - 1))
                .step_by(packet.channels);
            samples.extend(own.take(end.saturating_sub(done)).skip(start.saturating_sub(done)));
            done += packet.samples.len() / packet.channels;
            Ok(if done >= end { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        });
        read.with_context(|| format!("cannot read {}", self.path.display()))?;
        ensure!(!samples.is_empty(), "{} has no sound in that stretch", self.path.display());
        resample(&samples, rate_hz)
    }
}

/// Moves the spectra of windows of two seconds, one for each second, and adds them up.
fn resample(samples: &[f32], rate_hz: usize) -> Result<Vec<f32>> {
    let (new_hz, mut planner) = (RATE_HZ as usize, RealFftPlanner::<f32>::new());
    let (forward, inverse) =
        (planner.plan_fft_forward(2 * rate_hz), planner.plan_fft_inverse(2 * new_hz));
    let (offset, seconds) = (mean(samples.iter().copied()), samples.len().div_ceil(rate_hz));
    let (mut sound, mut bins, mut piece) =
        (vec![0.0; (seconds + 2) * new_hz], forward.make_output_vec(), inverse.make_output_vec());
    for second in 0..=seconds {
        let sample = |at: usize| {
            (second * rate_hz + at)
                .checked_sub(rate_hz)
                .and_then(|at| samples.get(at))
                .map_or(0.0, |it| it - offset)
        };
        let weight = |at: usize| {
            (0.5 * PI * at as f32 / rate_hz as f32).sin().powi(2) / (2 * rate_hz) as f32
        };
        forward.process(
            &mut (0..2 * rate_hz).map(|at| sample(at) * weight(at)).collect::<Vec<_>>(),
            &mut bins,
        )?;
        let (mut moved, top) = (inverse.make_input_vec(), rate_hz.min(new_hz));
        for (bin, (moved, value)) in moved.iter_mut().zip(&bins).enumerate().take(top) {
            // Bins are half a hertz apart.
            *moved = value
                * (bin as f32 / 60.0 - 1.0).clamp(0.0, 1.0)
                * ((top - bin) as f32 / 400.0).min(1.0);
        }
        inverse.process(&mut moved, &mut piece)?;
        sound[second * new_hz..].iter_mut().zip(&piece).for_each(|(sum, sample)| *sum += sample);
    }
    Ok(sound[new_hz..][..(samples.len() as u64 * new_hz as u64 / rate_hz as u64) as usize].to_vec())
}
