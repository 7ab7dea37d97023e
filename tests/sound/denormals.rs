//! Subnormal numbers are slow, and a host may leave the processor flushing them to zero or not.
//! The engine must need neither.

use crate::take::{STEADY, Take, midi};
use maemi::models::ModelKind;

#[test]
fn a_side_that_falls_silent_holds_no_subnormal_number() {
    let sound = Take::new(STEADY).on(76, 100).wait(0.1).event(midi([0xb0, 10, 127])).wait(1.0).left;
    assert!(sound.samples.iter().all(|sample| !sample.is_subnormal()));
    assert_eq!(sound.span(0.6, 1.1).peak(), 0.0);
}

/// Runs `work` with flush-to-zero on, as many hosts run their audio thread.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
fn flushing<T>(work: impl FnOnce() -> T) -> T {
    use std::arch::asm;

    /// Sets the bits if they are clear, and clears them if they are set.
    fn toggle() {
        // SAFETY: only this thread's handling of subnormal numbers changes, in MXCSR.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            let mut state = 0u32;
            asm!("stmxcsr [{0}]", "xor dword ptr [{0}], 0x8040", "ldmxcsr [{0}]", in(reg) &raw mut state);
        }
        // SAFETY: the same, in FPCR.
        #[cfg(target_arch = "aarch64")]
        unsafe {
            asm!("mrs {0}, fpcr", "eor {0}, {0}, #0x1000000", "msr fpcr, {0}", out(reg) _);
        }
    }
    toggle();
    let half = std::hint::black_box(std::hint::black_box(f32::MIN_POSITIVE) / 2.0);
    let result = std::hint::black_box(work());
    toggle();
    assert_eq!(half.to_bits(), 0, "the processor did not flush");
    result
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[test]
fn every_model_dies_away_alike_whether_the_processor_flushes_or_not() {
    for model in ModelKind::NAMES {
        let call = || {
            let take = Take::new(&format!("model={model} gate_fade=50"));
            let mut take = take.on(76, 100).wait(0.3).off(76);
            while !take.engine.is_silent() {
                take = take.wait(0.1);
            }
            take.wait(0.1).left
        };
        let (plain, flushed) = (call(), flushing(call));
        assert!(plain.peak() > 0.001 && plain.samples.last() == Some(&0.0), "{model}");
        assert!(plain.samples.iter().all(|sample| !sample.is_subnormal()), "{model}");
        assert!(plain.minus(&flushed).peak() < 1e-12, "{model}");
    }
}
