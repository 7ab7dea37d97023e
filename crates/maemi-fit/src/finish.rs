//! Makes a playable preset of a body and a song, and renders one.

use crate::anatomy::Anatomy;
use crate::statistics::{RunningSum, decibels};
use crate::{RATE_HZ, VELOCITY};
use maemi_engine::engine::{Event, Note, param_index};
use maemi_engine::models::Phase;
use maemi_engine::models::score::Score;
use maemi_files::patch::{Extras, Preset};

/// The macros and the wheel of every species.
const PLAYING: &str = r#"
macros = ["Size", "Haste", "Trees", "Distance"]
[routes]
wheel.transpose = "-5 st"
wheel.body_scale = "6 %"
macro1.body_scale = "20 %"
macro1.transpose = "-7 st"
macro2.song_speed = "25 %"
macro2.transpose = "4 st"
macro3.reverb = "85 %"
macro3.reverb_time = "35 %"
macro4.distance = "70 %"
macro4.reverb = "25 %"
"#;
/// The window of a momentary loudness meter.
const MOMENT_S: f32 = 0.4;
/// A cicada is piercing, so the factory's species are this much quieter too.
const BELOW_INIT_DB: f32 = 5.0;
const LONGEST_TAIL_S: usize = 25;

pub fn preset(anatomy: &Anatomy, song: Score, length_s: f32) -> Preset {
    let mut preset = Preset { note: anatomy.note, patch: anatomy.patch(), ..Preset::default() };
    let [opening_s, repeats_s, ending_s] = Phase::ALL.map(|phase| song.part_ms(phase) / 1000.0);
    // The key is let go within the ending, however much this call differs from the usual.
    let hold_s =
        if song.is_endless { length_s } else { 1.08 * (opening_s + repeats_s) + 0.3 * ending_s };
    preset.hold_s = (hold_s * 100.0).round() / 100.0;
    set(&mut preset, "rest", 100.0 * (5.0 * length_s).clamp(15.0, 150.0).round());
    preset.patch.extras = Extras { song, ..Extras::parse(PLAYING).unwrap_or_default() };
    let wanted_db = loudest_db(&render(&Preset::default(), 0)) - BELOW_INIT_DB;
    // The second turn makes up for the limiter.
    for _ in 0..2 {
        let gain_db =
            preset.patch.settings().playing.gain_db + wanted_db - loudest_db(&render(&preset, 0));
        set(&mut preset, "gain", (2.0 * gain_db).round() / 2.0);
    }
    preset
}

pub fn set(preset: &mut Preset, id: &str, value: f32) {
    param_index(id).into_iter().for_each(|index| preset.patch.set(index, value));
}

/// The left side of its home note, held for its hold time.
pub fn render(preset: &Preset, seed: u32) -> Vec<f32> {
    let mut engine = preset.patch.engine(RATE_HZ);
    param_index("seed").into_iter().for_each(|index| engine.set(index, seed as f32));
    engine.handle(Event::NoteOn {
        note: Note { channel: 0, key: preset.note, id: None },
        velocity_nrm: f32::from(VELOCITY) / 127.0,
    });
    let mut sound = vec![0.0; (preset.hold_s * RATE_HZ) as usize];
    let mut unheard = sound.clone();
    engine.render(&mut sound, &mut unheard);
    engine.handle(Event::ReleaseAll);
    let (mut left, mut right) =
        (vec![0.0; RATE_HZ as usize / 10], vec![0.0; RATE_HZ as usize / 10]);
    for _ in 0..10 * LONGEST_TAIL_S {
        if engine.is_silent() {
            break;
        }
        engine.render(&mut left, &mut right);
        sound.extend(&left);
    }
    sound
}

pub fn loudest_db(sound: &[f32]) -> f32 {
    let (sums, width) =
        (RunningSum::of(sound.iter().map(|it| it * it)), (MOMENT_S * RATE_HZ) as usize);
    decibels(
        (0..sound.len()).step_by(width / 8).map(|at| sums.mean_at(at, width)).fold(0.0, f32::max),
    )
}
