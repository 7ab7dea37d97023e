//! A stretch of a syllable in which every control moves in a straight line. A voice looks its
//! points up once, and then works out all the controls side by side.

use super::{CONTROLS, Control, Point, SILENT_DB, USUAL, Values};
use crate::dsp::curve::lerp;
use std::array::from_fn;

/// A syllable's own departures set in and die away over this share of it, so that they join.
const FLANK_NRM: f32 = 0.15;

/// One value for each control, and room to fill the last SIMD register.
type Row = [f32; CONTROLS.next_multiple_of(4)];

#[derive(Clone, Copy)]
pub(super) struct Segment {
    /// The shares of the syllable between which it holds.
    span_pct: [f32; 2],
    from_pct: Row,
    from: Row,
    rise: Row,
    run_pct: Row,
    /// What the section adds at its start and at its end.
    shifts: [Row; 2],
    departures: Row,
}

impl Segment {
    pub const NOWHERE: Self = {
        let zeros = [0.0; size_of::<Row>() / size_of::<f32>()];
        Self {
            span_pct: [0.0; 2],
            from_pct: zeros,
            from: zeros,
            rise: zeros,
            run_pct: zeros,
            shifts: [zeros; 2],
            departures: zeros,
        }
    };

    /// The one that holds this share of the syllable. Curves are level outside their points.
    pub fn around(
        share_nrm: f32,
        curves: [&[Point]; CONTROLS],
        shifts: [Values; 2],
        departures: Values,
    ) -> Self {
        let row = |values: Values| from_fn(|at| values.get(at).copied().unwrap_or(0.0));
        let (mut start_pct, mut end_pct) = (f32::NEG_INFINITY, f32::INFINITY);
        let mut segment = Self {
            from: row(USUAL),
            run_pct: from_fn(|_| 1.0),
            shifts: shifts.map(row),
            departures: row(departures),
            ..Self::NOWHERE
        };
        for (at, points) in curves.into_iter().enumerate() {
            let next = points.partition_point(|point| point.at_pct <= 100.0 * share_nrm);
            let (before, after) = (points[..next].last(), points.get(next));
            start_pct = before.map_or(start_pct, |point| point.at_pct.max(start_pct));
            end_pct = after.map_or(end_pct, |point| point.at_pct.min(end_pct));
            if let Some(point) = before.or(after) {
                (segment.from_pct[at], segment.from[at]) = (point.at_pct, point.value);
            }
            if let Some((from, to)) = before.zip(after) {
                (segment.rise[at], segment.run_pct[at]) =
                    (to.value - from.value, to.at_pct - from.at_pct);
            }
        }
        Self { span_pct: [start_pct, end_pct], ..segment }
    }

    #[inline]
    pub fn holds(&self, share_nrm: f32) -> bool {
        (self.span_pct[0]..self.span_pct[1]).contains(&(100.0 * share_nrm))
    }

    /// `progress_nrm` is how far the section has got.
    #[inline]
    pub fn values(&self, share_nrm: f32, progress_nrm: f32) -> Values {
        let (at_pct, own_nrm) = (100.0 * share_nrm, share_nrm.min(1.0 - share_nrm) / FLANK_NRM);
        let written: Row = from_fn(|at| {
            self.from[at] + self.rise[at] * (at_pct - self.from_pct[at]) / self.run_pct[at]
        });
        let mut sung: Row = from_fn(|at| {
            let shift = lerp(self.shifts[0][at], self.shifts[1][at], progress_nrm);
            written[at] + (shift + self.departures[at] * own_nrm.min(1.0))
        });
        // Silence stays silent in a swell.
        if written[Control::Effort as usize] <= SILENT_DB {
            sung[Control::Effort as usize] = written[Control::Effort as usize];
        }
        from_fn(|at| sung[at])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::score::value_at;

    #[test]
    fn a_segment_gives_every_curve_for_as_long_as_it_holds() {
        let curve = |points: &[(f32, f32)]| -> Vec<Point> {
            points.iter().map(|&(at_pct, value)| Point { at_pct, value }).collect()
        };
        let rate = curve(&[(10.0, -2.0), (50.0, 3.0), (50.0, 0.0), (80.0, 1.0)]);
        let effort = curve(&[(0.0, -20.0), (33.0, 0.0), (100.0, -6.0)]);
        let curves = [&rate, &effort, &[][..], &[], &[], &[], &rate[..1]];
        let (mut segment, mut lookups) = (Segment::NOWHERE, 0);
        for share_nrm in (0..=256).map(|step| step as f32 / 256.0) {
            if !segment.holds(share_nrm) {
                let zeros = [0.0; CONTROLS];
                (segment, lookups) =
                    (Segment::around(share_nrm, curves, [zeros; 2], zeros), lookups + 1);
            }
            let expected: Values =
                from_fn(|at| value_at(curves[at], 100.0 * share_nrm).unwrap_or(USUAL[at]));
            assert_eq!(segment.values(share_nrm, 0.5), expected, "at {share_nrm}");
        }
        assert_eq!(lookups, 6);
    }
}
