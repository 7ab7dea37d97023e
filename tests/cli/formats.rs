//! A file holds what its name says, and names its speakers truly.

use flac_codec::decode::FlacSampleReader;
use flac_codec::metadata::Metadata;

use crate::support::{Folder, song};

#[test]
fn flac_holds_the_samples_of_the_wav_file() {
    let folder = Folder::new();
    for (words, bits, channels, rate_hz) in [
        ("", 24, 2, 48_000),
        ("--bits 16 --channels 1 --rate 768000 --plot out.png", 16, 1, 768_000),
        ("--channels 8 --set model=forest", 24, 8, 48_000),
    ] {
        let wav = folder.render(&format!("--hold 0.2 --bits {bits} {words}"));
        folder.run(&format!("render -o out.FLAC --hold 0.2 {words}"));
        let mut flac = FlacSampleReader::open(folder.path("out.FLAC")).unwrap();
        let format = (flac.bits_per_sample(), flac.channel_count(), flac.sample_rate());
        assert_eq!(format, (bits, channels, rate_hz));
        let mut samples = Vec::new();
        flac.read_to_end(&mut samples).unwrap();
        let scale = 2_f32.powi(bits as i32 - 1);
        assert!(samples.iter().map(|&sample| sample as f32 / scale).eq(wav.samples), "{words}");
    }
    folder.write("empty.mid", &song(&[]));
    assert!(folder.command("render empty.mid -o empty.flac").output().unwrap().status.success());
}

#[test]
fn a_format_that_is_not_written_is_refused_by_name() {
    let folder = Folder::new();
    for (words, expected) in [
        ("a.mp3", "not MP3"),
        ("a.ogg", "not OGG"),
        ("a.AIFF", "not AIFF"),
        ("a.flac --bits 32", "16 or 24"),
        ("a.flac --channels 9", "at most 8"),
    ] {
        assert!(folder.refusal(&format!("render -o {words}")).contains(expected), "{words}");
    }
    assert_eq!(folder.file_count(), 0);
}

#[test]
fn a_ring_names_no_speaker_and_mono_is_the_centre() {
    let folder = Folder::new();
    for (channels, bits, mask) in
        [(1, 32, 4), (1, 24, 4), (2, 32, 3), (4, 16, 0), (6, 32, 0), (8, 24, 0)]
    {
        folder.run(&format!("render -o out.wav --hold 0.1 --channels {channels} --bits {bits}"));
        assert_eq!(folder.read("out.wav")[40..44], [mask, 0, 0, 0], "{channels} channels");
    }
}
