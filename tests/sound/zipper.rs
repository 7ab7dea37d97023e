//! A jump in any constant is smoothed. Each is tried in a patch where it is heard.

use crate::measure::{Sound, db};
use crate::take::Take;
use maemi::engine::{Event, params};
use maemi::models::Phase;
use maemi::params::Param;

/// Two whole calls in a second, so that every phase meets several jumps.
const BRISK: &str = "mae_length=120 mae_gap=40 retrig_length=50 retrig_period=90 mi_length=200 \
                     rise=20 fall=20 repeats=2 rest=30 sustain=30";
const JUMP_FRAMES: usize = 1777;
const JUMPS: usize = 28;

/// Dark sounds, which leave the top of the spectrum empty for a step to show in.
fn patches(param: &Param) -> Vec<String> {
    const LIFE: &str = "life_size=100 rib1_freq=1500 rib2_freq=1450 rib3_freq=1400 out_freq=2000 \
                        abdomen_volume=12 plate_bypass=5 band_freq=3000 looseness=30";
    const TYMBAL: &str = "model=tymbal tymbal_stiffness=100 tymbal_out_stiffness=150 \
                          tymbal_pulse_width=600 tymbal_volume=18";
    const SUBTRACTIVE: &str =
        "model=subtractive synth_sweep_from=500 synth_sweep_to=2000 synth_q=8";
    const DOLPHIN: &str =
        "model=dolphin ultrasound=warped slowdown=32 body_length=8 click_octave=0";
    const FOREST: &str = "model=forest individuals=8 carrier=800 swell_period=1 synchrony=40 \
                          auto_breath=50 breath_rate=30";
    let chorus = format!("{FOREST} singer=cicada individuals=16 choir=90");
    let own = match param.group.split('/').next().unwrap() {
        _ if param.id.starts_with("mix_") => vec![chorus],
        _ if param.id == "song_speed" => vec![format!("Magicicada-neotredecim {LIFE}")],
        "Body" => {
            vec![format!("{LIFE} wall_freq=900 wall_level=50 tympana_freq=1800 tympana_level=50")]
        }
        "Tymbal" => vec![TYMBAL.into()],
        "Subtractive" => vec![SUBTRACTIVE.into()],
        "Dolphin" => vec![DOLPHIN.into()],
        "Forest" if param.group == "Forest/Pulses" => vec![FOREST.into()],
        "Forest" => vec![FOREST.into(), chorus],
        "Modulation" | "Macros" => {
            let routes = ["lfo1", "lfo2", "envelope", "macro1", "macro2", "macro3", "macro4"];
            vec![routes.map(|source| format!("{source}.gain=6dB ")).concat() + "gain=-24"]
        }
        "Outdoors" => vec![String::new(), "reverb=50 distance=20".into()],
        "Call" | "Song" | "Playing" | "MIDI" | "Tuning" | "Movement" => {
            ["", LIFE, TYMBAL, SUBTRACTIVE, DOLPHIN].map(String::from).into()
        }
        _ => vec![String::new(), LIFE.into()],
    };
    let needs = match param.id {
        "glide" => "voice_mode=legato",
        "gate_fade" => "call=manual",
        "mpe_bend_range" => "mpe=on",
        "vibrato_rate" | "vibrato_fade" => "vibrato=50",
        "unison_spread" => "unison=3",
        "env_release" => "env_sustain=100 call=manual gate_fade=2000",
        _ => "",
    };
    own.iter().map(|own| format!("{BRISK} gain=-12 {own} {needs}")).collect()
}

/// A phrase, with the control at each of these places in turn.
fn phrase(patch: &str, param: &Param, travels_nrm: &[f32]) -> Sound {
    let (bend, on, off) = (0xe1, 0x91, 0x81);
    let mut take = Take::new(patch).event(crate::take::midi([bend, 0, 66]));
    let controller =
        [("wheel_buzz", 1), ("slide_opening", 74)].into_iter().find(|it| it.0 == param.id);
    controller.inspect(|&(_, number)| take.engine.handle(crate::take::midi([0xb1, number, 127])));
    for (jump, &travel_nrm) in travels_nrm.iter().cycle().take(JUMPS).enumerate() {
        take = take.set(param.id, param.unnormalize(travel_nrm));
        let events: &[[u8; 3]] = match jump {
            0 => &[[on, 57, 75]],
            20 => &[[on, 60, 75], [off, 57, 0]],
            _ => &[],
        };
        take = events.iter().fold(take, |take, &bytes| take.event(crate::take::midi(bytes)));
        if jump == 24 {
            take = take.event(Event::Trigger(Phase::Mi));
        }
        take = take.frames(JUMP_FRAMES);
    }
    take.left
}

/// The highest peak in the top of the spectrum. Eight differences in a row pass a step at a
/// quarter of its height, 12 kHz at −24 dB and 4 kHz at −94 dB.
pub fn top_peak(sound: &Sound) -> f64 {
    let mut samples: Vec<f64> = sound.samples.iter().map(|&it| f64::from(it)).collect();
    for _ in 0..8 {
        samples = samples.windows(2).map(|pair| 0.5 * (pair[1] - pair[0])).collect();
    }
    samples.iter().fold(0.0, |peak, sample| peak.max(sample.abs()))
}

/// Tells whether the jumps are heard at all, and what they add to the top of the spectrum if that
/// is too much. A control that steps at each control point comes out near −35 dB.
fn jump(patch: &str, param: &Param, [low_nrm, high_nrm]: [f32; 2]) -> (bool, Option<f64>) {
    let still = |share: f32| phrase(patch, param, &[low_nrm + share * (high_nrm - low_nrm)]);
    let (moved, low) = (phrase(patch, param, &[low_nrm, high_nrm]), still(0.0));
    let is_heard = moved.minus(&low).level_db() > moved.level_db() - 30.0;
    let top_db = 2.0 * db(top_peak(&moved) / moved.peak());
    // Some sounds are bright by themselves, at some place of the control.
    let is_its_own = |sound: &Sound| top_peak(&moved) < 2.0 * top_peak(sound);
    let is_clean = top_db < -55.0
        || is_its_own(&low)
        || [1.0, 0.75, 0.5, 0.25].into_iter().any(|share| is_its_own(&still(share)));
    (is_heard, (!is_clean).then_some(top_db))
}

#[test]
fn a_jump_in_any_constant_does_not_zip() {
    let mut faults = Vec::new();
    for param in params().iter().filter(|param| param.is_real()) {
        let mut is_ever_heard = false;
        for patch in patches(param) {
            for ends_nrm in [[0.35, 0.65], [0.0, 1.0]] {
                let (is_heard, zip_db) = jump(&patch, param, ends_nrm);
                is_ever_heard |= is_heard;
                faults
                    .extend(zip_db.map(|db| format!("{} zips at {db:.0} dB in {patch}", param.id)));
            }
        }
        faults.extend((!is_ever_heard).then(|| format!("{} is heard in no patch", param.id)));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
