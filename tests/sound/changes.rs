//! A change of preset neither bursts nor cuts the echoes, and no key makes DC or a blast.

use crate::measure::{Sound, assert_near, db, extremes};
use crate::take::{STEADY, Take, patch, preset};
use crate::zipper::top_peak;
use maemi::patch::Library;

fn change_to(mut take: Take, name: &str) -> Take {
    take.engine.change_sound();
    patch(name).apply(&mut take.engine);
    take
}

fn loudest_db(sound: &Sound) -> f64 {
    extremes(sound.envelope_db(0.02)).1
}

#[test]
fn a_change_of_preset_is_at_most_3_db_over_both_sounds() {
    let library = Library::factory();
    let names: Vec<String> = library.presets().map(|it| it.name.replace(' ', "-")).collect();
    let start = |name: &str| Take::new(&format!("{name} individuals=20")).on(52, 100);
    let own_db: Vec<f64> =
        names.iter().map(|name| loudest_db(&start(name).wait(2.0).left)).collect();
    let mut bursts = Vec::new();
    let slow_tide = names.iter().position(|name| name == "Slow-Tide").unwrap();
    let pairs =
        (0..names.len()).flat_map(|from| [1, 38].map(|step| (from, (from + step) % names.len())));
    for (from, to) in pairs.chain([(slow_tide, 9)]) {
        let take =
            change_to(start(&names[from]).wait(0.7), &format!("{} individuals=20", names[to]));
        let over_db =
            loudest_db(&take.wait(0.2).left.span(0.69, 0.9)) - own_db[from].max(own_db[to]);
        if over_db > 3.0 {
            bursts.push(format!("{} to {}: {over_db:.1} dB", names[from], names[to]));
        }
    }
    assert!(bursts.is_empty(), "{bursts:#?}");
}

#[test]
fn a_change_of_preset_has_no_click() {
    let sound =
        change_to(Take::new("Hollow-Bass").on(45, 100).wait(0.5), "Willow-Flute").wait(0.3).left;
    let step = |sound: Sound| {
        extremes(sound.samples.windows(2).map(|it| f64::from((it[1] - it[0]).abs()))).1
    };
    let usual = step(sound.span(0.3, 0.49)).max(step(sound.span(0.6, 0.8)));
    assert!(step(sound.span(0.49, 0.53)) < 1.5 * usual);
}

#[test]
fn no_singer_of_a_unison_is_left_behind_by_a_change_of_preset() {
    let take = change_to(Take::new("Swarm-Lead reverb=0").on(69, 100).wait(0.3), "call=manual");
    // A faint note keeps the engine running.
    let sound = take.wait(0.2).off(69).on(40, 1).wait(0.3).left;
    assert!(sound.span(0.7, 0.8).level_db() < sound.span(0.1, 0.3).level_db() - 20.0);
}

#[test]
fn echoes_ring_out_through_changes_of_preset() {
    let abyss = || Take::new("Abyss").on(45, 100).wait(2.0).off(45).wait(2.0);
    let undisturbed = abyss().wait(2.0).left;
    let changed = change_to(change_to(abyss(), "Init").wait(0.5), "Diva").wait(1.5);
    for from_s in [4.05, 4.6, 5.5] {
        let [left, whole] = [&changed.left, &undisturbed].map(|it| it.span(from_s, from_s + 0.4));
        assert_near(left.level_db(), whole.level_db(), 0.5);
    }
    assert!(changed.engine.tail_frames().unwrap() > 8 * 48_000);
    assert!(changed.wait(20.0).engine.is_silent());
}

#[test]
fn the_models_wait_for_the_last_value_of_a_sound() {
    let mut take = Take::new(STEADY).on(69, 100).wait(0.2);
    take.engine.change_sound();
    take.engine.wait_for_sound(true);
    let mut take = take.set("gain", 24.0).wait(0.05).set("gain", 0.0);
    take.engine.wait_for_sound(false);
    let sound = take.wait(0.3).left;
    assert!(sound.peak() < 1.2 * sound.span(0.0, 0.2).peak());
    assert_near(sound.span(0.45, 0.55).level_db(), sound.span(0.1, 0.2).level_db(), 2.0);
}

#[test]
fn a_reverb_that_leaves_0_makes_no_click() {
    let top = |reverb: u8| {
        let settings = format!("{STEADY} gain=-14 lfo1_rate=4 reverb={reverb} lfo1.reverb=50%");
        top_peak(&Take::new(&settings).on(64, 100).wait(2.0).left.span(0.5, 2.0))
    };
    // At 60 % it never reaches 0.
    assert!(top(30) < 3.0 * top(60), "{} and {}", top(30), top(60));
}

#[test]
fn no_model_puts_out_dc() {
    let sounds = [
        "Flyby",
        "Twin-Tymbals",
        "Throat-Choir",
        "Whale-Floor",
        "model=dolphin click_octave=0 click_freq=20 click_width=20 ultrasound=linear",
        "model=subtractive synth_high_pass=20",
        "Minmin-Lead plate_bypass=100 brightness=100",
        "plate_bypass=100 brightness=100 plate_ring=0",
    ];
    for settings in sounds {
        for key in [60, 93, 108, 127] {
            let sound = Take::new(&format!("{settings} sustain=100"))
                .on(key, 127)
                .wait(1.0)
                .left
                .span(0.5, 1.0);
            let mean = sound.samples.iter().map(|&it| f64::from(it)).sum::<f64>() / 24_000.0;
            let mean_db = db(mean * mean);
            assert!(
                mean_db < (sound.level_db() - 30.0).max(-80.0),
                "{settings} on {key}: {mean_db:.0} dB"
            );
        }
    }
}

#[test]
fn no_key_of_the_tymbal_model_is_6_db_over_its_home_key() {
    for name in ["Cyclochila", "Twin-Tymbals"] {
        let level_db =
            |key| Take::new(&format!("{name} gain=-20")).on(key, 100).wait(0.3).left.level_db();
        let home_db = level_db(preset(name).note);
        for key in 30..=127 {
            assert!(
                level_db(key) < home_db + 6.0,
                "{name} on {key}: {:.1} dB",
                level_db(key) - home_db
            );
        }
    }
}

#[test]
fn a_short_channel_is_written_as_far_as_it_goes() {
    for take in [Take::new(""), Take::new("").on(69, 100)] {
        let mut engine = take.engine;
        let (mut long, mut short) = ([f32::NAN; 500], [f32::NAN; 333]);
        engine.render_channels(&mut [&mut long, &mut short], 0..500);
        assert_eq!(short, long[..333]);
    }
}

#[test]
fn a_forest_with_no_shares_is_silent() {
    let mut chosen = patch("Provence");
    chosen.extras.species.iter_mut().for_each(|species| species.share_pct = 0.0);
    let own = patch("Noon mix_minminzemi=0 mix_higurashi=0 mix_aburazemi=0 mix_orni=0");
    for patch in [chosen, own] {
        assert!(patch.is_empty_forest());
        let sound = Take::of(patch.engine(48_000.0), 48_000.0).on(69, 100).wait(1.0).left;
        assert!(sound.peak() < 1e-12);
    }
}
