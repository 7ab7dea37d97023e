//! Plays a forest through the default audio output, and moves its breath from the main thread.
//!
//! `cargo run --release --features standalone --example live_forest -- [SECONDS]`

use anyhow::Context;
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use maemi::{Preset, Synth};
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};
use std::time::Duration;

fn main() -> anyhow::Result<()> {
    let seconds: u32 = std::env::args().nth(1).map_or(Ok(60), |text| text.parse())?;
    let device = cpal::default_host().default_output_device().context("no audio output")?;
    let default = device.default_output_config().context("no audio output")?;
    let config = cpal::StreamConfig { channels: 2, ..default.config() };

    let mut synth = Synth::new(config.sample_rate as f32);
    synth.load(&Preset::load("Summer Chorus")?);
    synth.set("individuals", 200.0)?;
    // A drone sounds with no note held.
    synth.set_text("drone", "on")?;

    // The audio thread must not wait for a lock, so the breath reaches it through an atomic.
    let breath_pct = Arc::new(AtomicU8::new(50));
    let asked_pct = breath_pct.clone();
    let fill = move |samples: &mut [f32], _: &cpal::OutputCallbackInfo| {
        let _the_id_exists = synth.set("breath", asked_pct.load(Ordering::Relaxed).into());
        synth.render_interleaved(samples);
    };
    let stream = device.build_output_stream(config, fill, |error| eprintln!("{error}"), None)?;
    stream.play()?;

    // One breath in and out every ten seconds.
    for tenths in 0..seconds.saturating_mul(10) {
        breath_pct.store((2 * (tenths % 100).abs_diff(50)) as u8, Ordering::Relaxed);
        std::thread::sleep(Duration::from_millis(100));
    }
    Ok(())
}
