//! The slots that voices live in, and which voice makes way when there are too many.

use super::settings::Settings;
use super::touch::Touch;
use super::voice::Voice;
use crate::dsp::noise::mix_seeds;
use crate::models::SLOTS;

pub const POLYPHONY: usize = 64;

pub struct Pool {
    slots: Box<[Option<Voice>]>,
    /// The slots from here on are empty.
    used: usize,
    /// The slots before this are full.
    full: usize,
    /// Voices started since the random numbers were restarted.
    pub seeds_drawn: u32,
}

impl Pool {
    pub fn new() -> Self {
        Self { slots: vec![None; SLOTS].into(), used: 0, full: 0, seeds_drawn: 0 }
    }

    pub fn clear(&mut self) {
        self.slots.fill(None);
        (self.used, self.full, self.seeds_drawn) = (0, 0, 0);
    }

    pub fn is_empty(&self) -> bool {
        self.used == 0
    }

    pub fn slots(&mut self) -> &mut [Option<Voice>] {
        &mut self.slots[..self.used]
    }

    /// Call after emptying any of [`Self::slots`].
    pub fn trim(&mut self) {
        self.used = self.slots().iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        self.full = 0;
    }

    /// Each voice with its slot.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Voice)> {
        let slots = self.slots[..self.used].iter().enumerate();
        slots.filter_map(|(slot, voice)| Some((slot, voice.as_ref()?)))
    }

    /// All but those that were stolen or choked.
    pub fn living(&mut self) -> impl Iterator<Item = &mut Voice> {
        self.slots().iter_mut().flatten().filter(|voice| !voice.dying)
    }

    pub fn newest(&mut self, test: impl Fn(&Voice) -> bool) -> Option<&mut Voice> {
        self.living().filter(|voice| test(voice)).max_by_key(|voice| voice.touch.order)
    }

    /// At full polyphony, fades the oldest released voice, or else the oldest held one, and
    /// returns the order of its note.
    pub fn make_room(&mut self, polyphony: usize, now_ms: f64) -> Option<u64> {
        if self.used < polyphony {
            return None;
        }
        let mut count = 0;
        // One number compares sooner than three.
        let rank = |voice: &&mut Voice| {
            count += 1;
            u64::from(voice.held) << 63 | u64::from(voice.touch.down) << 62 | voice.touch.order
        };
        let oldest = self.living().min_by_key(rank).filter(|_| count >= polyphony)?;
        oldest.kill(now_ms);
        Some(oldest.touch.order)
    }

    /// Takes the lowest free slot, which keeps voices packed into few SIMD groups. Returns the
    /// new voice, and the note of the dying one that it has replaced, if any.
    pub fn start(
        &mut self,
        touch: Touch,
        settings: &Settings,
        now_ms: f64,
    ) -> (&mut Voice, Option<Touch>) {
        // Failing a free slot, a dying voice that has not sounded yet or has faded furthest.
        let loss = |slot: &Option<Voice>| match slot {
            Some(voice) if !voice.dying => 2.0,
            Some(voice) if !voice.is_fresh() => voice.gate_nrm(now_ms),
            _ => 0.0,
        };
        self.full += self.slots[self.full..].iter().take_while(|slot| slot.is_some()).count();
        let slot = Some(self.full).filter(|&slot| slot < SLOTS).unwrap_or_else(|| {
            let losses = self.slots.iter().map(loss).enumerate();
            losses.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(slot, _)| slot)
        });
        self.used = self.used.max(slot + 1);
        self.seeds_drawn = self.seeds_drawn.wrapping_add(1);
        let replaced = self.slots[slot].map(|voice| voice.touch);
        let voice =
            Voice::new(touch, mix_seeds(settings.playing.seed, self.seeds_drawn), settings, now_ms);
        (self.slots[slot].insert(voice), replaced)
    }
}
