//! All the models, of which only the selected one runs, and another while it fades away.

use super::InstructionSet;
use super::balance::Balance;
use crate::dsp::Frame;
use crate::dsp::curve::smoothstep;
use crate::dsp::decimator::Decimator;
use crate::dsp::speakers::Speakers;
use crate::models::{Bus, MAX_SPAN_SAMPLES, Model, ModelKind, Plan};

const CROSSFADE_S: f32 = 0.03;
/// Far above any sound, and far enough below overflow for the filters that follow.
const BLOWN_UP: f32 = 1e12;

struct Unit {
    model: Box<dyn Model>,
    oversampling: usize,
    /// One for each pair of channels.
    decimators: Vec<Decimator>,
    balances: Vec<Balance>,
    /// How far it has faded in, if it runs.
    presence_nrm: Option<f32>,
}

pub struct Rack {
    units: Vec<Unit>,
    selected: usize,
    tap: Option<usize>,
    fade_step: f32,
    scratch: Vec<Bus>,
}

impl Rack {
    pub fn new(instruction_set: InstructionSet, rate_hz: f32, speakers: Speakers) -> Self {
        let pairs = speakers.channels().div_ceil(2);
        let unit = |kind: &ModelKind| {
            let (model, oversampling) = kind.build(instruction_set, rate_hz, speakers);
            let decimators = (0..pairs).map(|_| Decimator::new(oversampling)).collect();
            let balances = (0..pairs).map(|pair| Balance::new(rate_hz, speakers, pair)).collect();
            Unit { model, oversampling, decimators, balances, presence_nrm: None }
        };
        Self {
            units: ModelKind::ALL.iter().map(unit).collect(),
            selected: 0,
            tap: None,
            fade_step: (CROSSFADE_S * rate_hz).recip(),
            scratch: vec![[[0.0; 2]; MAX_SPAN_SAMPLES]; pairs],
        }
    }

    pub fn model(&self, kind: ModelKind) -> &dyn Model {
        &*self.units[kind as usize].model
    }

    pub fn forest(&mut self) -> &mut dyn Model {
        &mut *self.units[ModelKind::Forest as usize].model
    }

    pub fn stop(&mut self) {
        self.units.iter_mut().for_each(|unit| unit.presence_nrm = None);
    }

    pub fn balance_forest(&mut self, gain: f32, pan: f32) {
        let balances = &mut self.units[ModelKind::Forest as usize].balances;
        balances.iter_mut().for_each(|balance| balance.aim(gain, pan));
    }

    /// Ends the rings that are too faint to matter, and tells whether all has rung out.
    pub fn flush_tails(&mut self) -> bool {
        let running = self.units.iter_mut().filter(|unit| {
            unit.presence_nrm.is_some() && !unit.balances.iter().all(Balance::is_muted)
        });
        running.fold(true, |quiet, unit| {
            let quiet = quiet && !unit.model.is_ringing();
            unit.decimators
                .iter_mut()
                .fold(quiet, |quiet, decimator| decimator.flush_tail() & quiet)
        })
    }

    /// The plan counts in the engine's frames.
    pub fn steer(&mut self, plan: Plan) {
        (self.selected, self.tap) = (plan.settings.selection.model as usize, plan.tap);
        let is_first = self.units.iter().all(|unit| unit.presence_nrm.is_none());
        for (index, unit) in self.units.iter_mut().enumerate() {
            let plan = Plan { samples: plan.samples * unit.oversampling, ..plan };
            match (unit.presence_nrm, index == self.selected) {
                (None | Some(0.0), false) => unit.presence_nrm = None,
                (Some(_), _) => unit.model.steer(plan),
                (None, true) => {
                    unit.presence_nrm = Some(f32::from(is_first));
                    unit.decimators.iter_mut().for_each(Decimator::reset);
                    unit.balances.iter_mut().for_each(Balance::arrive);
                    unit.model.reset();
                    // To a model that joins in, the notes that already sound are new.
                    let mut voices = *plan.voices;
                    voices.iter_mut().for_each(|voice| voice.fresh = voice.active);
                    unit.model.steer(Plan { voices: &voices, ..plan });
                }
            }
        }
    }

    /// Overwrites the first frames of each bus.
    pub fn render(&mut self, output: &mut [Bus], frames: usize) {
        let mut is_empty = true;
        for (index, unit) in self.units.iter_mut().enumerate() {
            let Some(start_nrm) = unit.presence_nrm else { continue };
            let samples = frames * unit.oversampling;
            self.scratch.iter_mut().for_each(|bus| bus[..samples].fill([0.0; 2]));
            unit.model.render(&mut self.scratch, samples);
            if !self.scratch.iter().all(|bus| is_finite(&bus[..samples])) {
                // The next control point starts the model again, with all its voices as new.
                self.scratch.iter_mut().for_each(|bus| bus[..samples].fill([0.0; 2]));
                unit.presence_nrm = None;
                continue;
            }
            let is_impulses = self
                .tap
                .and_then(|tap| unit.model.taps().get(tap))
                .is_some_and(|tap| tap.is_impulses);
            let overwrites = std::mem::take(&mut is_empty);
            let step = if index == self.selected { self.fade_step } else { -self.fade_step };
            let stages = unit.decimators.iter_mut().zip(&mut unit.balances);
            for ((bus, (decimator, balance)), output) in
                self.scratch.iter_mut().zip(stages).zip(&mut *output)
            {
                if is_impulses {
                    for (frame, samples) in
                        output.iter_mut().zip(bus[..samples].chunks(unit.oversampling))
                    {
                        *frame = [samples.iter().map(|sample| sample[0]).sum(); 2];
                    }
                    continue;
                }
                let (sound, mut presence_nrm) = (decimator.process(&mut bus[..samples]), start_nrm);
                balance.process(sound);
                if presence_nrm != 1.0 || step < 0.0 {
                    for frame in sound.iter_mut() {
                        presence_nrm = (presence_nrm + step).clamp(0.0, 1.0);
                        *frame = frame.map(|sample| sample * smoothstep(presence_nrm));
                    }
                }
                if overwrites {
                    output[..frames].copy_from_slice(sound);
                } else {
                    output
                        .as_flattened_mut()
                        .iter_mut()
                        .zip(sound.as_flattened())
                        .for_each(|(sum, sample)| *sum += sample);
                }
                unit.presence_nrm = Some(presence_nrm);
            }
        }
        if is_empty {
            output.iter_mut().for_each(|bus| bus[..frames].fill([0.0; 2]));
        }
    }
}

/// With no early exit, the compiler checks many samples at once.
fn is_finite(frames: &[Frame]) -> bool {
    frames.as_flattened().iter().fold(true, |is_finite, x| is_finite & (x.abs() < BLOWN_UP))
}
