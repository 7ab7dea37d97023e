//! Several individuals on one key. The note's own voice leads, and the others follow it from
//! slots that are free, each a little late. With one individual, none of this runs.

use super::settings::MAX_UNISON;
use super::{Moment, Notes, Settings};
use crate::dsp::curve::{lerp, smoothstep};
use crate::dsp::noise::{draw, mix_seeds};
use crate::models::{Constant, ModelKind, Performance, SLOTS};

/// What the outermost individuals differ by, at no spread and at full. Even at none they differ a
/// little, or they would add up as one louder voice.
const DETUNE_CENTS: [f32; 2] = [5.0, 35.0];
const LAG_MS: [f32; 2] = [3.0, 36.0];
const WIDTH: [f32; 2] = [0.6, 1.5];
/// At full spread: the share of the body's volume, and the resonances at life size.
const VOLUME_SHARE: f32 = 0.25;
const SIZE_ST: f32 = 2.0;
/// How quickly individuals come, go and move.
const FOLLOW_MS: f32 = 15.0;
const FADE_MS: f32 = 30.0;

fn count(settings: &Settings) -> usize {
    let is_forest = settings.models.selection.model == ModelKind::Forest;
    if is_forest { 1 } else { (settings.movement.unison as usize).clamp(1, MAX_UNISON) }
}

/// The notes that fit, with a slot more for each to fade in when it is stolen.
pub fn polyphony(settings: &Settings) -> usize {
    SLOTS / (count(settings) + 1)
}

/// How an individual differs from its note.
#[derive(Clone, Copy, Default, PartialEq)]
struct Traits {
    detune_cents: f32,
    pan: f32,
    /// From −1 to 1, times the spread.
    size: f32,
    /// What its gain lacks of 1.
    hush_nrm: f32,
}

impl Traits {
    /// Individuals stand in pairs round the note, so that together they stay in tune and in the
    /// middle. `chances` are from −1 to 1, for the place of its pair and for its size.
    fn of(member: usize, count: usize, spread_nrm: f32, chances: [f32; 2]) -> Self {
        if count == 1 {
            return Self::default();
        }
        let (rank, spread) =
            (member + count % 2, |[least, most]: [f32; 2]| lerp(least, most, spread_nrm));
        let steps = (rank / 2 * 2 + 1 - count % 2) as f32;
        // Even steps would beat in step.
        let place = (steps + 0.4 * chances[0] * steps.min(1.0)) / (count - 1) as f32;
        let place = if rank.is_multiple_of(2) { place } else { -place };
        let side = if (rank / 2).is_multiple_of(2) { 1.0 } else { -1.0 };
        Self {
            detune_cents: place * spread(DETUNE_CENTS),
            pan: (side * place * spread(WIDTH)).clamp(-0.9, 0.9),
            size: chances[1] * spread_nrm,
            hush_nrm: 1.0 - (count as f32).sqrt().recip(),
        }
    }

    fn approach(&mut self, goal: &Self, share: f32) {
        let step = |value: f32, goal: f32| {
            if (goal - value).abs() < 1e-4 { goal } else { lerp(value, goal, share) }
        };
        *self = Self {
            detune_cents: step(self.detune_cents, goal.detune_cents),
            pan: step(self.pan, goal.pan),
            size: step(self.size, goal.size),
            hush_nrm: step(self.hush_nrm, goal.hush_nrm),
        };
    }

    fn apply(&self, presence_nrm: f32, settings: &Settings, voice: &mut Performance) {
        let exponent = self.detune_cents * (std::f32::consts::LN_2 / 1200.0);
        voice.freq_hz *= 1.0 + exponent * (1.0 + 0.5 * exponent);
        voice.gain = voice.gain.map(|gain| gain * (1.0 - self.hush_nrm) * smoothstep(presence_nrm));
        voice.pan_by(self.pan);
        voice.size_st -= self.size * SIZE_ST;
        let (models, growth) = (&settings.models, self.size * VOLUME_SHARE);
        let tonal_nrm = 1.0 - models.cicada.life.life_nrm();
        voice.shifts.volume_ml +=
            (models.cicada.abdomen.volume_ml + voice.shifts.volume_ml) * growth * tonal_nrm;
        let sac_ml = &mut voice.offsets[Constant::TymbalVolume as usize];
        *sac_ml += (models.tymbal.abdomen.volume_ml + *sac_ml) * growth;
    }
}

/// An individual that sings from a slot of its own.
#[derive(Clone, Copy)]
struct Follower {
    slot: usize,
    presence_nrm: f32,
    /// As it last stood, for its own place in the call.
    last: Performance,
}

impl Follower {
    /// The leader's performance, at this one's place in the call.
    fn trail(&mut self, leader: &Performance, lag_ms: f32, elapsed_ms: f32) -> Performance {
        let Performance { phase, phase_ms, triggers, mi_ms, syllable, seed, .. } = self.last;
        let behind = leader.triggers.wrapping_sub(triggers);
        self.last = if behind == 0 || behind == 1 && leader.phase_ms < lag_ms {
            Performance {
                phase,
                phase_ms: phase_ms + elapsed_ms,
                triggers,
                mi_ms,
                syllable,
                seed,
                ..*leader
            }
        } else {
            // All end together, as their gate closes.
            let mi_ms = (leader.mi_ms - lag_ms).max(1.0);
            Performance { phase_ms: (leader.phase_ms - lag_ms).max(0.0), mi_ms, seed, ..*leader }
        };
        self.last
    }
}

/// The individuals of one note. The first is the note's own voice, and has no follower.
#[derive(Clone, Copy, Default)]
struct Flock {
    age_ms: f32,
    traits: [Traits; MAX_UNISON],
    followers: [Option<Follower>; MAX_UNISON],
}

pub struct Unison {
    /// One for each slot of a note.
    flocks: Box<[Flock]>,
    /// A bit for each slot that has a flock.
    led: u128,
    until_ms: f64,
}

impl Unison {
    pub fn new() -> Self {
        Self { flocks: vec![Flock::default(); SLOTS].into(), led: 0, until_ms: 0.0 }
    }

    /// The caller empties the slots.
    pub fn stop(&mut self) {
        (self.led, self.until_ms) = (0, 0.0);
    }

    /// Call after the notes have performed.
    pub fn multiply(
        &mut self,
        settings: &Settings,
        notes: &Notes,
        moment: &Moment,
        voices: &mut [Performance; SLOTS],
    ) {
        let elapsed_ms = (moment.until_ms - std::mem::replace(&mut self.until_ms, moment.until_ms))
            .max(0.0) as f32;
        let count = count(settings);
        if count == 1 && self.led == 0 {
            return;
        }
        let leaders = notes.voices().fold(0u128, |slots, (slot, _)| slots | 1 << slot);
        let mut taken = leaders | self.dismiss(leaders, voices);
        // Notes fill the slots from below, and followers from above.
        taken |= (1 << (2 * polyphony(settings)).min(SLOTS - 1)) - 1;
        let share = 1.0 - (-elapsed_ms / FOLLOW_MS).exp();
        for (slot, _) in notes.voices() {
            let (flock, leader) = (&mut self.flocks[slot], voices[slot]);
            if self.led >> slot & 1 == 0 {
                *flock =
                    Flock { age_ms: if leader.fresh { 0.0 } else { f32::MAX }, ..Flock::default() };
            }
            let step =
                Step { settings, count, elapsed_ms, share: if leader.fresh { 1.0 } else { share } };
            let is_plain = flock.sing(slot, &step, &mut taken, voices);
            self.led = self.led & !(1 << slot) | u128::from(!is_plain) << slot;
        }
    }

    /// Ends the flocks whose notes have gone, and the followers whose slots a note has taken.
    /// Returns the slots of those that are left.
    fn dismiss(&mut self, leaders: u128, voices: &mut [Performance; SLOTS]) -> u128 {
        let mut left = 0;
        for (slot, flock) in self.flocks.iter_mut().enumerate() {
            if self.led >> slot & 1 == 0 {
                continue;
            }
            let has_gone = leaders >> slot & 1 == 0 || voices[slot].fresh;
            self.led &= !(u128::from(has_gone) << slot);
            for place in &mut flock.followers {
                let Some(Follower { slot, .. }) = *place else { continue };
                if leaders >> slot & 1 == 1 {
                    *place = None;
                } else if has_gone {
                    (*place, voices[slot]) = (None, Performance::IDLE);
                } else {
                    left |= 1 << slot;
                }
            }
        }
        left
    }
}

struct Step<'a> {
    settings: &'a Settings,
    count: usize,
    elapsed_ms: f32,
    /// How far the traits move toward their goals.
    share: f32,
}

impl Flock {
    /// Tells whether nothing is left of it but the note as it was.
    fn sing(
        &mut self,
        slot: usize,
        step: &Step,
        taken: &mut u128,
        voices: &mut [Performance; SLOTS],
    ) -> bool {
        let &Step { settings, count, elapsed_ms, share } = step;
        let (leader, spread_nrm) = (voices[slot], settings.movement.unison_pct / 100.0);
        let was_ms = self.age_ms;
        self.age_ms += if leader.fresh { leader.phase_ms } else { elapsed_ms };
        for (member, (traits, place)) in self.traits.iter_mut().zip(&mut self.followers).enumerate()
        {
            let (is_wanted, seed) = (member < count, mix_seeds(leader.seed, member as u32));
            if is_wanted {
                let chances =
                    [draw(leader.seed, 20 + ((member + count % 2) / 2) as u32), draw(seed, 0)];
                let is_joining = member > 0 && place.is_none();
                traits.approach(
                    &Traits::of(member, count, spread_nrm, chances),
                    if is_joining { 1.0 } else { share },
                );
            }
            if member == 0 {
                traits.apply(1.0, settings, &mut voices[slot]);
                continue;
            }
            let lag_ms = lerp(LAG_MS[0], LAG_MS[1], spread_nrm) * (0.55 + 0.45 * draw(seed, 1));
            let is_new =
                place.is_none() && is_wanted && self.age_ms >= lag_ms && *taken != u128::MAX;
            if is_new {
                let slot = SLOTS - 1 - taken.leading_ones() as usize;
                *taken |= 1 << slot;
                // One that comes with the note has the note's attack. A later one fades in.
                let last =
                    Performance { seed, triggers: leader.triggers.wrapping_sub(2), ..leader };
                *place = Some(Follower { slot, presence_nrm: f32::from(was_ms < lag_ms), last });
            }
            let Some(follower) = place else { continue };
            if !is_wanted && follower.presence_nrm == 0.0 {
                (voices[follower.slot], *place) = (Performance::IDLE, None);
                continue;
            }
            let fade_nrm = elapsed_ms / if is_wanted { FADE_MS } else { -FADE_MS };
            follower.presence_nrm = (follower.presence_nrm + fade_nrm).clamp(0.0, 1.0);
            let voice = &mut voices[follower.slot];
            *voice = Performance { fresh: is_new, ..follower.trail(&leader, lag_ms, elapsed_ms) };
            traits.apply(follower.presence_nrm, settings, voice);
        }
        count == 1
            && self.traits[0] == Traits::default()
            && self.followers.iter().all(Option::is_none)
    }
}
