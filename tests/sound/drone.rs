//! The forest's drone belongs to no note, and still answers the panic button and the mixer.

use crate::measure::assert_near;
use crate::take::{Take, midi};
use maemi::engine::{Address, Event, SystemMessage, cc};

fn control(number: u8, value: u8) -> Event {
    midi([0xb0, number, value])
}

fn droning() -> Take {
    Take::new("model=forest drone=on gain=-12").wait(0.5)
}

#[test]
fn a_panic_silences_it_until_a_note_the_transport_or_its_switch() {
    let restarts: [fn(Take) -> Take; 3] = [
        |take| take.event(midi([0x91, 60, 1])).event(midi([0x81, 60, 0])),
        |take| take.event(Event::Transport { beats_per_minute: 120.0, beats: Some(0.0) }),
        |take| take.set("drone", 0.0).frames(1).set("drone", 1.0),
    ];
    for panic in
        [control(cc::ALL_SOUND_OFF, 0), Event::Choke(Address::default()), control(cc::VOLUME, 0)]
    {
        for restart in restarts {
            let take = droning().event(panic).wait(1.0);
            assert!(
                take.engine.is_silent() && take.left.span(0.55, 1.5).peak() == 0.0,
                "{panic:?}"
            );
            let sound = restart(take).wait(1.0).left;
            assert_near(sound.span(2.0, 2.5).level_db(), sound.span(0.0, 0.5).level_db(), 6.0);
        }
    }
}

#[test]
fn it_follows_volume_master_volume_and_pan() {
    let levels_db = |event| {
        let take = droning().event(event).wait(2.0);
        [take.left, take.right].map(|side| side.span(2.0, 2.5).level_db())
    };
    let usual_db = levels_db(control(cc::VOLUME, 100));
    let master = Event::System { port: 0, message: SystemMessage::MasterVolumeNrm(0.5) };
    for half in [control(cc::VOLUME, 50), master] {
        assert_near(levels_db(half)[0] - usual_db[0], -12.04, 0.1);
    }
    let [left_db, right_db] = levels_db(control(cc::PAN, 127));
    assert!(left_db < -150.0);
    assert_near(right_db - usual_db[1], 3.01, 0.01);
}
