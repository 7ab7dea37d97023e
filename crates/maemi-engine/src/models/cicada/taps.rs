//! The cicada's signal path, cut short at a tap.

use super::{Cicadas, opercula};
use crate::dsp::{Lanes, lanes::splat};
use crate::models::{TapPoint, scratch::Scratch};
use fearless_simd::prelude::*;

impl<S: Simd> Cicadas<S> {
    /// The voices were steered with the settings of [`TapPoint::isolate`]. The muscle's tap takes
    /// one sample at a time: 1 as the first tymbal contracts, and −1 as the second does.
    #[inline(always)]
    pub(super) fn render_up_to(
        &mut self,
        tap: TapPoint,
        sound: &mut [Lanes<S>],
        scratch: &mut Scratch<S>,
    ) {
        let mut mark = self.ribs.contraction();
        if self.life.is_on {
            mark -= self.life.second.contraction();
        }
        self.ring_plate(sound, &mut scratch.snaps);
        if tap == TapPoint::Muscle {
            return sound.fill(mark);
        }
        if tap == TapPoint::Band {
            sound.fill(splat(self.effort_nrm.simd, 0.0));
            self.body.add_rings(&scratch.snaps, sound);
            return self.life.add_band(&scratch.snaps, sound);
        }
        if tap == TapPoint::Ribs {
            return;
        }
        for sample in sound {
            *sample = self.plate.clipper.tick::<true>(*sample);
            if tap == TapPoint::Abdomen {
                *sample = self.abdomen.tick(*sample) * opercula::OUTPUT_GAIN.recip();
            }
        }
    }
}
