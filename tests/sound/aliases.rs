//! What was released under a name that has since changed still works under that name.

#![expect(deprecated)]

use fearless_simd::{dispatch, prelude::*};
use maemi::dsp::decimator::Decimator;
use maemi::dsp::lanes::{settled, splat};
use maemi::dsp::resonator::{Mode, Resonator, Tuning, coefficients, tuning};
use maemi::dsp::{pulse, rotor::Rotor};
use maemi::engine::InstructionSet;
use maemi::models::cicada::{life, ribs::Train};
use maemi::models::{Air, Performance, Phase};

#[test]
fn the_released_names_do_what_the_new_ones_do() {
    dispatch!(InstructionSet::baseline(), simd => {
        let (one, centre_hz) = (splat(simd, 1.0), splat(simd, 4300.0));
        let (all, new) = (one.simd_eq(one), coefficients(centre_hz, 9.0, 96_000.0));
        let Tuning { turn, loss } = tuning(centre_hz, 9.0, 96_000.0);
        assert_eq!([turn[0], loss[0]], [new.frequency[0], new.damping[0]]);
        let mut resonator = Resonator::new(simd);
        assert_eq!(resonator.tick(one, Tuning { turn, loss })[0], turn[0]);
        resonator.settle(all);
        assert_eq!([resonator.output()[0], settled(all, [one, one])[1][0]], [0.0; 2]);
        let mut mode = Mode::new(simd);
        mode.tune(centre_hz, 9.0, 96_000.0);
        mode.settle(all);
        assert_eq!(mode.turn()[0], turn[0]);
        Rotor::new(simd).settle(all);
        assert_eq!(pulse::bipolar(one * 0.4)[0], pulse::bipolar_cycle(one * 0.2)[0]);
        assert_eq!(Train::new(simd).read(0).0[0], 0.0);
    });
    assert!(Decimator::new(2).settle() && Air::default().drone_gain == 0.0);
    let ending = Performance { phase: Phase::Mi, phase_ms: 1.0, ..Performance::IDLE };
    assert_eq!(life::Settings::default().envelopes(&Default::default(), &ending), [-2.0, 1.0]);
}
