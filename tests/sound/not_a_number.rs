//! A model that yields no number is silenced, and sings again.

use maemi::engine::rack::Rack;
use maemi::engine::{InstructionSet, Speakers};
use maemi::models::{Environment, MAX_SPAN_SAMPLES, ModelKind, Performance, Plan, SLOTS, Settings};

const FRAMES: usize = 64;

/// Two voices, of which the first is spoilt for a while. Returns each span's peak.
fn peaks(model: ModelKind, spoil: fn(&mut Performance)) -> Vec<f32> {
    let mut rack = Rack::new(InstructionSet::new(), 48_000.0, Speakers::Stereo);
    let mut settings = Settings::default();
    settings.selection.model = model;
    let mut output = [[[f32::NAN; 2]; MAX_SPAN_SAMPLES]];
    let span = |index: usize| {
        let mut voices = [Performance::IDLE; SLOTS];
        voices[..2].fill(Performance {
            active: true,
            fresh: index == 0,
            freq_hz: 440.0,
            loudness_nrm: 0.8,
            gate_nrm: 1.0,
            gain: [1.0; 2],
            phase_ms: 200.0,
            ..Performance::IDLE
        });
        if (100..110).contains(&index) {
            spoil(&mut voices[0]);
        }
        let air = &Environment::default();
        rack.steer(Plan { settings: &settings, voices: &voices, air, samples: FRAMES, tap: None });
        rack.render(&mut output, FRAMES);
        let samples = output[0][..FRAMES].as_flattened();
        assert!(samples.iter().all(|sample| sample.is_finite()), "{model:?}, span {index}");
        samples.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()))
    };
    (0..400).map(span).collect()
}

#[test]
fn a_voice_that_is_no_number_is_silenced_and_sings_again() {
    let faults: [fn(&mut Performance); 3] = [
        |voice| voice.freq_hz = f32::NAN,
        |voice| voice.loudness_nrm = f32::NAN,
        |voice| voice.gain = [f32::INFINITY; 2],
    ];
    for &model in ModelKind::ALL {
        let late_peak = |spoil| peaks(model, spoil)[200..].iter().copied().fold(0.0, f32::max);
        let healthy = late_peak(|_| {});
        for (index, spoil) in faults.into_iter().enumerate() {
            let ratio = late_peak(spoil) / healthy;
            assert!((0.3..3.0).contains(&ratio), "{model:?}, fault {index}: {ratio}");
        }
    }
}
