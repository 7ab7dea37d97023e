//! Saving a project and opening it again, whatever has become of the file.

use serde_json::{Value, json};

use crate::host::{Host, RATE_HZ, params};
use crate::playing::TRIGGERS;
use crate::score::{E5, Message, Stereo, note_off, note_on};

const EDITS: [(&str, &str); 5] = [
    ("call", "manual"),
    ("sustain", "63%"),
    ("body_tracking", "40%"),
    ("seed", "1234"),
    ("gain", "-7 dB"),
];

/// nice-plug's CLAP state is JSON after its length in eight bytes.
pub fn decode(state: &[u8]) -> Value {
    serde_json::from_slice(&state[8..]).unwrap()
}

pub fn encode(state: &Value) -> Vec<u8> {
    let json = state.to_string().into_bytes();
    [&(json.len() as u64).to_le_bytes()[..], &json].concat()
}

fn bounce(host: &mut Host) -> Stereo {
    host.reset();
    host.render(&[(0, note_on(E5 - 5)), (12_000, note_off(E5 - 5))], 18_000)
}

#[track_caller]
fn assert_healthy(host: &mut Host, case: &str) {
    for id in params().iter().map(|declared| declared.id) {
        let (param, value) = (host.param(id), host.value(id));
        assert!((param.min..=param.max).contains(&value), "{case}: {id} is {value}");
    }
    // The host's scale is clamped, so only the saved values show what is really held.
    let saved = decode(&host.save());
    for declared in params() {
        let value = &saved["params"][declared.id];
        if let Some(number) = value.get("f32").or(value.get("i32")) {
            let number = number.as_f64().map(|number| number as f32);
            let range = declared.min..=declared.max;
            let id = declared.id;
            assert!(number.is_some_and(|n| range.contains(&n)), "{case}: {id} is {value}");
        }
    }
    let peak = bounce(host).peak();
    assert!(peak <= 4.0, "{case}: peak {peak}");
}

#[test]
fn state_brings_back_the_sound() {
    let mut original = Host::with(&EDITS);
    let state = original.save();
    let expected = bounce(&mut original);
    assert!(expected.first_difference(&bounce(&mut Host::with(&[]))).is_some());

    let mut before_activating = Host::inactive();
    assert!(before_activating.load(&state));
    before_activating.activate(RATE_HZ);
    bounce(&mut before_activating).assert_same(&expected, "loaded before activating");

    let mut while_active = Host::with(&[("jitter", "0")]);
    bounce(&mut while_active);
    assert!(while_active.load(&state));
    bounce(&mut while_active).assert_same(&expected, "loaded while active");
}

#[test]
fn state_loaded_while_playing_is_heard_without_a_reset() {
    let state = Host::with(&[("gain", "-40 dB")]).save();
    let [mut loaded, mut untouched] = [(); 2].map(|()| Host::with(&[]));
    for host in [&mut loaded, &mut untouched] {
        host.render(&[(0, note_on(E5))], 4_800);
    }
    assert!(loaded.load(&state));
    let [quiet, loud] = [loaded, untouched].map(|mut host| {
        host.render(&[], 12_000);
        host.render(&[], 4_800).peak()
    });
    assert!(quiet > 0.0 && quiet < 0.1 * loud, "{quiet} against {loud}");
}

#[test]
fn state_brings_back_every_parameter() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut original = Host::inactive();
    for id in params().iter().map(|declared| declared.id) {
        let param = original.param(id);
        original.set_while_inactive(id, param.min + random.f64() * (param.max - param.min));
    }
    let state = original.save();

    let mut restored = Host::inactive();
    assert!(restored.load(&state));
    assert_eq!(decode(&restored.save()), decode(&state));
}

#[test]
fn state_carries_its_format_version() {
    assert_eq!(decode(&Host::inactive().save())["fields"]["format"], "1");
}

#[test]
fn state_of_a_newer_format_leaves_the_sound_in_place_and_is_saved_again_until_an_edit() {
    let mut newer = decode(&Host::inactive().save());
    newer["fields"]["format"] = json!((maemi::patch::FORMAT + 1).to_string());

    let mut host = Host::with(&EDITS);
    newer["params"]["wingspan"] = json!({"curve": [1, 2]});
    let sound = bounce(&mut host);
    assert!(host.load(&encode(&newer)));
    bounce(&mut host).assert_same(&sound, "after a newer state");
    assert_eq!(host.save(), encode(&newer));

    host.render(&[(0, Message::Param("latch", 1.0))], 64);
    let edited = decode(&host.save());
    assert_eq!(edited["params"]["latch"], json!({"bool": true}));
    assert_eq!(edited["fields"], json!({"format": "1"}));
}

#[test]
fn what_cannot_be_read_of_a_state_is_saved_again_and_the_rest_loads() {
    let with_routes = |routes: &str| {
        let mut state = decode(&Host::inactive().save());
        state["fields"]["format"] = json!("2");
        state["fields"]["extras"] = json!(format!("\n[routes]\n{routes}lfo1.gain = \"9 dB\"\n"));
        state["fields"]["scale"] = json!("a.scl\nno scale");
        let mut host = Host::with(&[]);
        assert!(host.load(&encode(&state)));
        assert_eq!(decode(&host.save()), state);
        bounce(&mut host)
    };
    with_routes("wings.gain = 1\n").assert_same(&with_routes(""), "with one bad route");
}

#[test]
fn values_out_of_range_or_of_the_wrong_type_are_harmless() {
    let values = [
        json!({"f32": 1e39}),
        json!({"f32": -1e39}),
        json!({"f32": 1e9}),
        json!({"f32": -1e9}),
        json!({"f32": 0.0}),
        json!({"i32": 99}),
        json!({"i32": i32::MAX}),
        json!({"i32": i32::MIN}),
        json!({"bool": true}),
        json!({"string": "cricket"}),
        json!({"f32": null}),
    ];
    for value in values {
        let mut host = Host::with(&[]);
        let mut state = decode(&host.save());
        for saved in state["params"].as_object_mut().unwrap().values_mut() {
            saved.clone_from(&value);
        }
        host.load(&encode(&state));
        assert_healthy(&mut host, &value.to_string());
    }
}

#[test]
fn an_unknown_parameter_is_passed_over() {
    let known = decode(&Host::with(&EDITS).save());
    let mut state = known.clone();
    state["params"]["wingspan"] = json!({"f32": 3.0});
    let mut host = Host::with(&[]);
    assert!(host.load(&encode(&state)));
    assert_eq!(decode(&host.save()), known);
}

#[test]
fn truncated_state_is_refused_and_changes_nothing() {
    let other = Host::inactive().save();
    let mut host = Host::with(&EDITS);
    let (state, sound) = (host.save(), bounce(&mut host));
    for length in [0, 5, 8, other.len() / 2, other.len() - 1] {
        assert!(!host.load(&other[..length]), "{length} bytes");
        assert_eq!(decode(&host.save()), decode(&state), "{length} bytes");
    }
    bounce(&mut host).assert_same(&sound, "after truncated states");
}

#[test]
fn loading_state_with_a_trigger_on_fires_nothing() {
    let go_on = |state: &[u8], score: &[(usize, Message)]| {
        let mut host = Host::with(&[]);
        host.render(&[(0, note_on(E5))], 12_000);
        assert!(host.load(state));
        host.render(score, 12_000)
    };
    let plain = Host::inactive().save();
    let undisturbed = go_on(&plain, &[]);
    for (id, ..) in TRIGGERS {
        let triggered = Host::with(&[(id, "on")]).save();
        go_on(&triggered, &[]).assert_same(&undisturbed, id);

        // The trigger still works afterwards.
        let lane = [(100, Message::Param(id, 0.0)), (200, Message::Param(id, 1.0))];
        let fired = go_on(&plain, &lane);
        assert!(fired.first_difference(&undisturbed).is_some(), "{id}");
        go_on(&triggered, &lane).assert_same(&fired, id);
    }
}
