//! Recordings are read to their end, whatever their headers claim.

use crate::recording_files::{aiff, caf, ogg_opus, rf64, tone, wav};
use crate::support::Folder;
use maemi_fit::Recording;

fn open(bytes: &[u8]) -> anyhow::Result<Recording> {
    let folder = Folder::new();
    folder.write("a", bytes);
    let recording = Recording::open(&folder.path("a"), &|_| Ok(()))?;
    let samples = recording.samples(&(0.3..0.4), &|_| Ok(()))?;
    let crossings = samples.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count();
    anyhow::ensure!(crossings.abs_diff(500) < 10, "{crossings} cycles are not the tone");
    Ok(recording)
}

#[track_caller]
fn assert_reads(bytes: &[u8], length_s: f32, has_warning: bool) {
    let recording = open(bytes).unwrap();
    assert!((recording.length_s - length_s).abs() < 0.03, "{} s", recording.length_s);
    assert_eq!(recording.warnings().len(), usize::from(has_warning), "{:?}", recording.warnings());
}

#[test]
fn a_recorder_that_lost_its_power_leaves_a_file_that_is_read_whole_with_a_warning() {
    let second = tone(48_000);
    for stated_bytes in [0, 38_400, 0x7FFF_FFDB, 1_382_400_000] {
        assert_reads(&wav(&second, 1, stated_bytes), 1.0, true);
    }
    assert_reads(&aiff(&second, 0), 1.0, true);
    assert_reads(&aiff(&second, 9_000), 1.0, true);
    assert_reads(&caf(&second, 4), 1.0, true);
}

#[test]
fn a_second_wav_at_the_end_is_not_left_out_silently() {
    assert_reads(&wav(&tone(48_000), 1, 96_000).repeat(2), 1.0, true);
}

#[test]
fn sound_files_with_right_headers_get_no_warning() {
    let second = tone(48_000);
    let notes = [&wav(&second, 1, 96_000)[..], b"LIST\0\x40\0\0", &[b'a'; 0x4000]].concat();
    let streamed = wav(&second, 1, u32::MAX);
    for file in [notes, streamed, rf64(&second), aiff(&second, 48_000), caf(&second, -1)] {
        assert_reads(&file, 1.0, false);
    }
}

#[test]
fn opus_is_read_and_so_are_two_files_in_a_chain() {
    let file = ogg_opus(&tone(48_000));
    assert_reads(&file, 1.0, false);
    assert_reads(&file.repeat(2), 2.0, false);
}

#[test]
fn an_mp3_is_read_past_the_length_that_its_first_frames_suggest() {
    let folder = Folder::new();
    // Silent frames of 24 ms at 48 kHz: first at 320 kbit/s, and then at 32.
    let frame =
        |rate: u8, bytes: usize| [&[0xFF, 0xFB, rate, 0xC0][..], &vec![0; bytes - 4]].concat();
    folder.write("a.mp3", &[frame(0xE4, 960).repeat(25), frame(0x14, 96).repeat(100)].concat());
    let recording = Recording::open(&folder.path("a.mp3"), &|_| Ok(())).unwrap();
    assert!((recording.length_s - 3.0).abs() < 0.05, "{}", recording.length_s);
}

#[test]
fn a_codec_that_is_not_read_is_named() {
    let error = open(&[&b"#!AMR\n"[..], &[0x3C; 640]].concat()).err().unwrap();
    assert!(format!("{error:#}").contains("is AMR"), "{error:#}");
    let error =
        open(&[&b"\0\0\0\x10ftypM4A \0\0\0\0\0\0\0\0mdat"[..], &[1; 640]].concat()).err().unwrap();
    assert!(format!("{error:#}").contains("index is missing"), "{error:#}");
}

#[test]
fn the_channel_with_the_song_is_taken_over_a_louder_hiss_unless_another_is_asked_for() {
    let mut random = fastrand::Rng::with_seed(1);
    let pair = |sample: f32| [random.f32() - 0.5, 0.2 * sample];
    let samples: Vec<f32> = tone(48_000).into_iter().flat_map(pair).collect();
    let file = wav(&samples, 2, 192_000);
    assert_eq!(open(&file).unwrap().channel(), 1);

    let folder = Folder::new();
    folder.write("a.wav", &file);
    assert!(folder.refusal("fit a.wav -o a.toml --channel 1").contains("noise"));
    assert!(folder.refusal("fit a.wav -o a.toml --channel 3").contains("no channel 3, only 2"));
}

#[test]
fn a_file_that_really_is_too_long_is_refused_at_once() {
    let folder = Folder::new();
    let mut header = wav(&[], 1, 120_000_000);
    // Four hours at 4 kHz, with nothing but the header on the disk.
    header[24..32].copy_from_slice(&[4000u32, 8000].map(u32::to_le_bytes).concat());
    folder.write("a.wav", &header);
    let file = std::fs::File::options().write(true).open(folder.path("a.wav")).unwrap();
    file.set_len(120_000_044).unwrap();
    assert!(folder.refusal("fit a.wav -o a.toml").contains("longer than 3 hours"));
}
