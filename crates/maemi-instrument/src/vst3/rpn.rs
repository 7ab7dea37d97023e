//! Puts registered parameters back in order.
//!
//! VST3 gives each controller a queue of its own, so messages at one instant arrive sorted by
//! controller: "select, data, select nothing" becomes "select, select nothing, data". Many hosts
//! also keep only each queue's last value.

use maemi_engine::engine::{Event, cc};

/// The most parameters that one channel is expected to set at one instant.
const DEPTH: usize = 8;
const NULL: u8 = 127;
const BEND_RANGE: u8 = 0;
const MPE_CONFIGURATION: u8 = 6;
/// Managers go first, since a new zone resets its members.
const CHANNELS: [u8; 16] = [0, 15, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14];
const NUMBERS: [u8; 6] = [cc::RPN, cc::RPN_FINE, cc::NRPN, cc::NRPN_FINE, cc::DATA, cc::DATA_FINE];

#[derive(Clone, Copy, Default)]
struct Queue {
    values: [u8; DEPTH],
    count: usize,
    /// Its place in the order in which the queues were first heard of.
    rank: usize,
}

impl Queue {
    fn values(&self) -> &[u8] {
        &self.values[..self.count]
    }

    fn without_nulls(self) -> Self {
        let mut kept = Self { count: 0, ..self };
        self.values().iter().filter(|&&value| value != NULL).for_each(|&value| kept.push(value));
        kept
    }

    fn push(&mut self, value: u8) {
        self.count = (self.count + 1).min(DEPTH);
        self.values[self.count - 1] = value;
    }
}

#[derive(Default)]
pub struct RpnOrder {
    /// For each channel, one for each of [`NUMBERS`].
    queues: [[Queue; 6]; 16],
    held: usize,
    /// For each channel, whether an earlier instant has left a parameter selected.
    is_selected: [bool; 16],
}

impl RpnOrder {
    /// Keeps the event for [`Self::release`], if it selects or sets a parameter.
    pub fn hold(&mut self, event: Event) -> bool {
        let Event::Controller { channel, number, value } = event else { return false };
        let Some(index) = NUMBERS.iter().position(|&it| it == number) else { return false };
        let queue = &mut self.queues[usize::from(channel & 15)][index];
        self.held += 1;
        if queue.count == 0 {
            queue.rank = self.held;
        }
        queue.push(value);
        true
    }

    /// Call when the instant is over.
    pub fn release(&mut self, mut handle: impl FnMut(Event)) {
        if std::mem::take(&mut self.held) > 0 {
            for channel in CHANNELS {
                self.release_channel(channel, |number, value| {
                    handle(Event::Controller { channel, number, value });
                });
            }
        }
    }

    fn release_channel(&mut self, channel: u8, mut send: impl FnMut(u8, u8)) {
        let [rpn, rpn_fine, nrpn, nrpn_fine, data, data_fine] =
            std::mem::take(&mut self.queues[usize::from(channel)]);
        let is_selected = &mut self.is_selected[usize::from(channel)];
        let ends_null = [rpn, rpn_fine].iter().any(|queue| queue.values().last() == Some(&NULL));
        let mut kinds = [
            [(cc::RPN, rpn.without_nulls()), (cc::RPN_FINE, rpn_fine.without_nulls())],
            [(cc::NRPN, nrpn), (cc::NRPN_FINE, nrpn_fine)],
        ];
        kinds.sort_unstable_by_key(|[(_, coarse), (_, fine)]| coarse.rank.max(fine.rank));
        let count = |[(_, coarse), (_, fine)]: &[(u8, Queue); 2]| coarse.count.max(fine.count);
        let selections: usize = kinds.iter().map(count).sum();

        if selections == 0
            && ends_null
            && !*is_selected
            && let Some(fine) = data.values().last().and_then(|&it| lost_selection(channel, it))
        {
            send(cc::RPN, 0);
            send(cc::RPN_FINE, fine);
        }
        // Where there is less data than there are selections, the host has kept only the last.
        let mut each = kinds.iter().flat_map(|kind| (0..count(kind)).map(move |at| (kind, at)));
        let steps = selections.max(data.count).max(data_fine.count);
        for step in 0..steps {
            if let Some((kind, at)) = each.next() {
                for (number, queue) in kind {
                    if let Some(&value) = queue.values().get(at).or(queue.values().last()) {
                        send(*number, value);
                    }
                }
            }
            let at = (step + data.count.max(data_fine.count)).checked_sub(steps);
            for (number, queue) in [(cc::DATA, data), (cc::DATA_FINE, data_fine)] {
                if let Some(&value) = at.and_then(|at| queue.values().get(at)) {
                    send(number, value);
                }
            }
        }
        if ends_null {
            send(cc::RPN, NULL);
            send(cc::RPN_FINE, NULL);
        }
        *is_selected = !ends_null && (*is_selected || selections > 0);
    }
}

/// Data with only a null selection beside it has lost its own. Its value nearly always tells: bend
/// ranges are small, a whole MPE zone has 15 members, and tunings lie round 64.
fn lost_selection(channel: u8, value: u8) -> Option<u8> {
    match value {
        15 if matches!(channel, 0 | 15) => Some(MPE_CONFIGURATION),
        1..=24 | 48 => Some(BEND_RANGE),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use maemi_engine::engine::{Engine, MidiSetup};

    /// Each instant is a list of queues: a channel, a controller and its values.
    fn setup_after(instants: &[&[(u8, u8, &[u8])]]) -> Option<MidiSetup> {
        let (mut engine, mut order) = (Engine::new(48_000.0), RpnOrder::default());
        for queues in instants {
            for &(channel, number, values) in *queues {
                for &value in values {
                    assert!(order.hold(Event::Controller { channel, number, value }));
                }
            }
            order.release(|event| engine.handle(event));
        }
        engine.midi_setup()
    }

    #[test]
    fn a_bend_range_survives_the_null_rpn_after_it() {
        type Block<'a> = &'a [(u8, u8, &'a [u8])];
        let cases: [&[Block]; 4] = [
            &[&[(3, 101, &[0, 127]), (3, 100, &[0, 127]), (3, 6, &[12]), (3, 38, &[0])]],
            &[&[(3, 6, &[12]), (3, 100, &[0, 127]), (3, 101, &[0, 127])]],
            &[&[(3, 101, &[127]), (3, 100, &[127]), (3, 6, &[12])]],
            &[
                &[(3, 101, &[0]), (3, 100, &[0])],
                &[(3, 101, &[127]), (3, 6, &[12])],
                &[(3, 6, &[5])],
            ],
        ];
        for case in cases {
            assert_eq!(
                setup_after(case).unwrap().channels[3].bend_range_cents,
                Some(1200),
                "{case:?}"
            );
        }
    }

    #[test]
    fn data_for_an_nrpn_or_a_lost_tuning_is_no_bend_range() {
        assert_eq!(
            setup_after(&[&[(0, 99, &[1]), (0, 98, &[8]), (0, 6, &[12]), (0, 101, &[127])]]),
            None
        );
        assert_eq!(setup_after(&[&[(0, 101, &[127]), (0, 100, &[127]), (0, 6, &[66])]]), None);
    }

    #[test]
    fn juces_zone_message_sets_the_zone_and_both_ranges() {
        let setup = setup_after(&[&[
            (1, 100, &[0]),
            (1, 101, &[0]),
            (1, 6, &[24]),
            (0, 100, &[6, 6, 0]),
            (0, 101, &[0, 0, 0]),
            (0, 6, &[0, 7, 3]),
        ]]);
        let MidiSetup { members, channels, .. } = setup.unwrap();
        assert_eq!(members, [7, 0]);
        assert_eq!([0, 1, 7].map(|it| channels[it].bend_range_cents), [300, 2400, 2400].map(Some));
    }
}
