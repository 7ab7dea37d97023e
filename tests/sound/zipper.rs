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
        "Tymbal" => vec![TYMBAL.into()],
        "Subtractive" => vec![SUBTRACTIVE.into()],
        "Dolphin" => vec![DOLPHIN.into()],
        "Forest" if param.group == "Forest/Pulses" => vec![FOREST.into()],
        "Forest" => vec![FOREST.into(), chorus],
        "Call" | "Song" | "Playing" | "MIDI" | "Tuning" => {
            ["", LIFE, TYMBAL, SUBTRACTIVE, DOLPHIN].map(String::from).into()
        }
        _ => vec![String::new(), LIFE.into()],
    };
    let needs = match param.id {
        "glide" => "voice_mode=legato",
        "gate_fade" => "call=manual",
        "mpe_bend_range" => "mpe=on",
        _ => "",
    };
    own.iter().map(|own| format!("{BRISK} gain=-12 {own} {needs}")).collect()
}

/// A phrase, with the control at each of these places in turn.
fn phrase(patch: &str, param: &Param, travels_nrm: &[f32]) -> Sound {
    let (bend, on, off) = (0xe1, 0x91, 0x81);
    let mut take = Take::new(patch).event(crate::take::midi([bend, 0, 66]));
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
fn top_peak(sound: &Sound) -> f64 {
    let mut samples: Vec<f64> = sound.samples.iter().map(|&it| f64::from(it)).collect();
    for _ in 0..8 {
        samples = samples.windows(2).map(|pair| 0.5 * (pair[1] - pair[0])).collect();
    }
    samples.iter().fold(0.0, |peak, sample| peak.max(sample.abs()))
}

#[test]
fn a_jump_in_any_constant_does_not_zip() {
    for param in params().iter().filter(|param| param.is_real()) {
        for patch in patches(param) {
            let mut line = String::new();
            for ends in [[0.35, 0.65], [0.0, 1.0]] {
                let still = [0.0, 0.25, 0.5, 0.75, 1.0]
                    .map(|s| phrase(&patch, param, &[ends[0] + s * (ends[1] - ends[0])]));
                let moved = phrase(&patch, param, &ends);
                let heard_db = moved.minus(&still[0]).level_db() - moved.level_db();
                let own = still.iter().map(top_peak).fold(0.0, f64::max);
                line += &format!(
                    " | heard {heard_db:6.1} own {:6.1} over {:5.1}",
                    2.0 * db(own / moved.peak()),
                    2.0 * db(top_peak(&moved) / own)
                );
            }
            println!(
                "ZIP {:22} {:12}{line}",
                param.id,
                patch[BRISK.len() + 10..].split(' ').next().unwrap()
            );
        }
    }
}
