//! The System Exclusive messages that Maemi acts on: resets, master volume and tuning.
//!
//! The universal ones follow General MIDI 2 and the MIDI KeyPitches Standard (MTS). The others are
//! Roland's GS and Yamaha's XG. Device numbers, tuning programs and checksums are not checked.

const NON_REAL_TIME: u8 = 0x7E;
const REAL_TIME: u8 = 0x7F;
const ROLAND: u8 = 0x41;
const YAMAHA: u8 = 0x43;
const TUNING_NAME_BYTES: usize = 16;
const ALL_CHANNELS: u16 = u16::MAX;

/// One effect of a System Exclusive message, on the port that received it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SystemMessage {
    /// GM System On, GS Reset or XG System On.
    Reset,
    MasterVolumeNrm(f32),
    MasterFineTuningSt(f32),
    MasterCoarseTuningSt(f32),
    /// Gives a key the pitch of this key number in equal temperament.
    KeyTuning {
        key: u8,
        pitch_st: f32,
    },
    /// Moves one of the twelve notes in every octave. `channels` has a bit for each.
    OctaveTuning {
        channels: u16,
        pitch_class: u8,
        offset_st: f32,
    },
}

impl SystemMessage {
    /// The longest message that is understood: a change of 127 keys in a bank.
    pub const MAX_BYTES: usize = 517;

    /// Calls `act` with each effect of a message, whose framing F0 and F7 may be left out.
    pub fn parse(bytes: &[u8], mut act: impl FnMut(Self)) {
        let bytes = bytes.strip_prefix(&[0xF0]).unwrap_or(bytes);
        let bytes = bytes.strip_suffix(&[0xF7]).unwrap_or(bytes);
        if !bytes.is_ascii() {
            return;
        }
        match *bytes {
            [NON_REAL_TIME, _, 0x09, 0x01 | 0x03, ..]
            | [ROLAND, _, 0x42, 0x12, 0x00 | 0x40, 0x00, 0x7F, 0x00 | 0x01, ..]
            | [YAMAHA, 0x10..=0x1F, 0x4C, 0x00, 0x00, 0x7E | 0x7F, 0x00, ..] => act(Self::Reset),
            [REAL_TIME, _, 0x04, 0x01, fine, coarse, ..] => {
                act(Self::MasterVolumeNrm(fourteen_bits(coarse, fine) / 16_383.0));
            }
            [ROLAND, _, 0x42, 0x12, 0x40, 0x00, 0x04, volume, ..]
            | [YAMAHA, 0x10..=0x1F, 0x4C, 0x00, 0x00, 0x04, volume, ..] => {
                act(Self::MasterVolumeNrm(f32::from(volume) / 127.0));
            }
            [REAL_TIME, _, 0x04, 0x03, fine, coarse, ..] => {
                act(Self::MasterFineTuningSt(centred_st(coarse, fine)));
            }
            [REAL_TIME, _, 0x04, 0x04, _, coarse, ..] => {
                act(Self::MasterCoarseTuningSt(f32::from(coarse) - 64.0));
            }
            [NON_REAL_TIME | REAL_TIME, _, 0x08, ref tuning @ ..] => tuning_standard(tuning, act),
            [
                ROLAND,
                _,
                0x42,
                0x12,
                0x40,
                part @ 0x10..=0x1F,
                at @ 0x40..=0x4B,
                ref cents @ ..,
                _,
            ] => {
                // GS counts the drum part, on channel 10, first.
                let channel = [9, 0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15];
                let channels = 1 << channel[usize::from(part & 15)];
                octave(channels, at & 15, cents.iter().map(whole_cents_st), act);
            }
            _ => {}
        }
    }
}

/// `bytes` starts at the second sub-id.
fn tuning_standard(bytes: &[u8], act: impl FnMut(SystemMessage)) {
    fn after_name(bytes: &[u8]) -> &[u8] {
        bytes.get(TUNING_NAME_BYTES..).unwrap_or_default()
    }
    fn fine_offsets_st(bytes: &[u8]) -> impl Iterator<Item = f32> {
        bytes.as_chunks().0.iter().map(|&[coarse, fine]| centred_st(coarse, fine))
    }
    let mask = |bits: [u8; 3]| bits.into_iter().fold(0, |mask, it| mask << 7 | u16::from(it));
    match *bytes {
        [0x01, _, ref dump @ ..] | [0x04, _, _, ref dump @ ..] => {
            keys((0..128).zip(after_name(dump).as_chunks().0.iter().copied()), act);
        }
        [0x02, _, count, ref changes @ ..] | [0x07, _, _, count, ref changes @ ..] => {
            let changes = changes.as_chunks::<4>().0.iter().take(count.into());
            keys(changes.map(|&[key, pitch @ ..]| (key, pitch)), act);
        }
        [0x05, _, _, ref dump @ ..] => {
            octave(ALL_CHANNELS, 0, after_name(dump).iter().map(whole_cents_st), act);
        }
        [0x06, _, _, ref dump @ ..] => {
            octave(ALL_CHANNELS, 0, fine_offsets_st(after_name(dump)), act);
        }
        [0x08, high, middle, low, ref cents @ ..] => {
            octave(mask([high, middle, low]), 0, cents.iter().map(whole_cents_st), act);
        }
        [0x09, high, middle, low, ref offsets @ ..] => {
            octave(mask([high, middle, low]), 0, fine_offsets_st(offsets), act);
        }
        _ => {}
    }
}

fn keys(pitches: impl Iterator<Item = (u8, [u8; 3])>, mut act: impl FnMut(SystemMessage)) {
    const NO_CHANGE: [u8; 3] = [0x7F; 3];
    for (key, [semitones, coarse, fine]) in pitches.filter(|(_, pitch)| *pitch != NO_CHANGE) {
        let pitch_st = f32::from(semitones) + fourteen_bits(coarse, fine) / 16_384.0;
        act(SystemMessage::KeyTuning { key, pitch_st });
    }
}

fn octave(
    channels: u16,
    first_class: u8,
    offsets_st: impl Iterator<Item = f32>,
    mut act: impl FnMut(SystemMessage),
) {
    for (pitch_class, offset_st) in (first_class..12).zip(offsets_st) {
        act(SystemMessage::OctaveTuning { channels, pitch_class, offset_st });
    }
}

fn fourteen_bits(coarse: u8, fine: u8) -> f32 {
    f32::from(coarse) * 128.0 + f32::from(fine)
}

/// From one semitone down to one up.
fn centred_st(coarse: u8, fine: u8) -> f32 {
    fourteen_bits(coarse, fine) / 8192.0 - 1.0
}

fn whole_cents_st(byte: &u8) -> f32 {
    (f32::from(*byte) - 64.0) / 100.0
}
