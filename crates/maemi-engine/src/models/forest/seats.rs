//! The anatomy of one species. A cicada holds a lane only while it sings, so those that rest cost
//! next to nothing.

use super::SharedControls;
use super::crowd::GROUPS;
use super::place::{Placement, Spatializer};
use crate::dsp::lanes::{LANES, Lanes};
use crate::dsp::ramp::Span;
use crate::models::bank::{Voices, fresh_lanes};
use crate::models::cicada::Cicadas;
use crate::models::scratch::Scratch;
use crate::models::{Performance, Settings};
use crate::stopwatch::lap;
use fearless_simd::prelude::*;

/// A row and a lane in it.
pub(super) type Seat = (usize, usize);

struct Row<S: Simd> {
    anatomy: Cicadas<S>,
    voices: [Performance; LANES],
    placement: Placement<S>,
    /// 1 in the lanes that have been taken since the last span.
    newcomers: [f32; LANES],
    spatializer: Spatializer<S>,
}

/// The nearest eight keep the first row, which alone has a delay between the ears. Beyond them that
/// is lost in the mass.
pub(super) struct Seats<S: Simd> {
    rows: Vec<Row<S>>,
    /// For each row, a bit for each lane.
    taken: [u8; GROUPS],
}

impl<S: Simd> Seats<S> {
    pub fn new(simd: S, rate_hz: f32, speakers: usize) -> Self {
        let row = |index| Row {
            anatomy: Cicadas::new(simd),
            voices: [Performance::IDLE; LANES],
            placement: Placement::new(simd),
            newcomers: [0.0; LANES],
            spatializer: Spatializer::new(simd, rate_hz, speakers, index == 0),
        };
        Self { rows: (0..GROUPS).map(row).collect(), taken: [0; GROUPS] }
    }

    pub fn clear(&mut self) {
        for (row, taken) in self.rows.iter_mut().zip(&mut self.taken).filter(|it| *it.1 != 0) {
            (row.voices, *taken) = ([Performance::IDLE; LANES], 0);
        }
    }

    /// For the individual in this lane of this group. The lowest free seat keeps the rows full.
    pub fn take(&mut self, group: usize, lane: usize) -> Option<Seat> {
        let (row, lane) = if group == 0 {
            (0, lane)
        } else {
            let row = (1..GROUPS).find(|&row| self.taken[row] != u8::MAX)?;
            (row, self.taken[row].trailing_ones() as usize)
        };
        if self.taken[row] == 0 {
            self.rows[row].spatializer.wake();
        }
        self.taken[row] |= 1 << lane;
        self.rows[row].newcomers[lane] = 1.0;
        Some((row, lane))
    }

    pub fn leave(&mut self, (row, lane): Seat) {
        self.taken[row] &= !(1 << lane);
        self.rows[row].voices[lane] = Performance::IDLE;
    }

    /// Says what the one in this seat sings, and where it is: in this lane of `placement`.
    /// Returns how loudly it sang last, 0 to 1.
    #[inline(always)]
    pub fn sing(
        &mut self,
        (row, lane): Seat,
        voice: &Performance,
        placement: &Placement<S>,
        own_lane: usize,
    ) -> f32 {
        let row = &mut self.rows[row];
        row.voices[lane] = *voice;
        row.placement.copy_lane(lane, placement, own_lane);
        if voice.fresh || !voice.active { 0.0 } else { row.anatomy.effort_nrm[lane] }
    }

    #[inline(always)]
    pub fn steer(&mut self, shared: &SharedControls, species: &Settings, span: Span<S>) {
        for (row, _) in self.rows.iter_mut().zip(self.taken).filter(|(_, taken)| *taken != 0) {
            let span = Span { fresh: fresh_lanes(span.simd, &row.voices), ..span };
            row.anatomy.steer(species, &row.voices, span);
            let fresh = Lanes::load_array(span.simd, std::mem::take(&mut row.newcomers));
            let span = Span { fresh: fresh.simd_gt(0.0), ..span };
            row.spatializer.steer(&shared.settings.space, shared.speakers, &row.placement, span);
        }
    }

    #[inline(always)]
    pub fn render(
        &mut self,
        sound: &mut [Lanes<S>],
        scratch: &mut Scratch<S>,
        sums: &mut [Vec<Lanes<S>>],
    ) {
        for (row, _) in self.rows.iter_mut().zip(self.taken).filter(|(_, taken)| *taken != 0) {
            row.anatomy.render(sound, scratch);
            row.spatializer.listen(sound, sums);
            lap("places");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fearless_simd::{Level, dispatch};

    #[test]
    fn all_find_a_seat_and_a_newcomer_takes_the_lowest_that_is_not_kept_for_the_nearest() {
        dispatch!(Level::baseline(), simd => {
            let mut seats = Seats::new(simd, 48_000.0, 2);
            for (group, lane) in (0..GROUPS * LANES).map(|index| (index / LANES, index % LANES)) {
                assert_eq!(seats.take(group, lane), Some((group, lane)));
            }
            [(90, 1), (0, 3), (7, 5)].into_iter().for_each(|seat| seats.leave(seat));
            assert_eq!([seats.take(90, 1), seats.take(7, 5)], [Some((7, 5)), Some((90, 1))]);
            assert_eq!(seats.take(0, 3), Some((0, 3)));
        });
    }
}
