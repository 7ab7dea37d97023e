//! Takes the options that choose devices out of those that go to the framework's wrapper.

use super::timing::Timing;
use crate::cli::args::tempo;
use anyhow::{Context, Result};

pub struct Options {
    pub backend: Option<String>,
    pub output: Option<String>,
    pub midi_input: Option<String>,
    pub jack_input: Option<String>,
    pub timing: Timing,
    pub rest: Vec<String>,
}

impl Options {
    pub fn parse(mut words: Vec<String>) -> Result<Self> {
        const NAME: &str = "a name";
        // The wrapper reads it too, but only as a plain number.
        if let Some(text) = take(&mut words, "--tempo", None, "a number")? {
            words.push(format!("--tempo={}", tempo(&text).context("--tempo")?));
        }
        Ok(Self {
            backend: take(&mut words, "--backend", Some("-b"), "a name, such as auto")?,
            output: take(&mut words, "--output-device", None, NAME)?,
            midi_input: take(&mut words, "--midi-input", None, NAME)?,
            jack_input: take(&mut words, "--connect-jack-midi-input", None, NAME)?,
            timing: Timing {
                rate_hz: take_number(&mut words, "--sample-rate", "-r")?,
                period_frames: take_number(&mut words, "--period-size", "-p")?,
            },
            rest: words,
        })
    }
}

/// Removes an option, in each of its spellings, and returns its last value.
fn take(
    options: &mut Vec<String>,
    long: &str,
    short: Option<&str>,
    kind: &str,
) -> Result<Option<String>> {
    let starts =
        [Some(format!("{long}=")), short.map(|it| format!("{it}=")), short.map(str::to_owned)];
    let (mut words, mut value) = (std::mem::take(options).into_iter(), None);
    while let Some(word) = words.next() {
        if word == long || Some(word.as_str()) == short {
            value = Some(words.next().with_context(|| format!("{long} needs {kind}"))?);
        } else if let Some(rest) =
            starts.iter().flatten().find_map(|start| word.strip_prefix(start))
        {
            value = Some(rest.to_owned());
        } else {
            options.push(word);
        }
    }
    Ok(value)
}

fn take_number(options: &mut Vec<String>, long: &str, short: &str) -> Result<Option<u32>> {
    let parse = |text: String| {
        let number = text.parse::<f64>().ok().filter(|number| (1.0..1e7).contains(number));
        number.with_context(|| format!("{long} takes a positive number, not '{text}'"))
    };
    Ok(take(options, long, Some(short), "a number")?
        .map(parse)
        .transpose()?
        .map(|number| number as u32))
}
