//! Writes one call to a WAV file.
//!
//! `cargo run --no-default-features --example write_file -- [PRESET] [FILE.wav]`

use hound::{SampleFormat, WavSpec, WavWriter};
use maemi::{Preset, Synth};

const RATE_HZ: u32 = 48_000;
const BLOCK_FRAMES: usize = 480;
/// A drone would never fall silent.
const LONGEST_TAIL_S: f32 = 12.0;

fn main() -> anyhow::Result<()> {
    let mut arguments = std::env::args().skip(1);
    let preset = Preset::load(arguments.next().unwrap_or("Minminzemi".into()))?;
    let path = arguments.next().unwrap_or("call.wav".into());

    let sample_format = SampleFormat::Float;
    let spec = WavSpec { channels: 2, sample_rate: RATE_HZ, bits_per_sample: 32, sample_format };
    let mut file = WavWriter::create(&path, spec)?;
    let mut play = |synth: &mut Synth, seconds: f32| {
        let mut block = [0.0; 2 * BLOCK_FRAMES];
        for _ in 0..(seconds * RATE_HZ as f32) as usize / BLOCK_FRAMES {
            synth.render_interleaved(&mut block);
            block.iter().try_for_each(|&sample| file.write_sample(sample))?;
            if synth.is_silent() {
                break;
            }
        }
        anyhow::Ok(())
    };

    let mut synth = Synth::new(RATE_HZ as f32);
    synth.load(&preset);
    synth.note_on(preset.note(), 100);
    play(&mut synth, preset.hold_s())?;
    synth.note_off(preset.note());
    play(&mut synth, LONGEST_TAIL_S)?;

    file.finalize()?;
    println!("{path}");
    Ok(())
}
