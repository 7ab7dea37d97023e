//! Reads the options, plays the call and writes the picture.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use anyhow::{Context, Result};
use clap::{Parser, value_parser};

use crate::host::{self, Host, RATE_HZ};
use crate::score::{E5, note_on};
use crate::screen::Screen;
use crate::window::{Action, Window};

/// Room for the largest zoom, in case a click chooses it.
const SMALLEST_SCREEN_PX: [u32; 2] = [2560, 1440];
/// Time for the window to open before the note starts, so that the editor sees the whole call.
const OPENING_S: f64 = 3.0;
/// Time for the editor to answer a click, and a pause that keeps two from being a double click.
const CLICK_S: f64 = 0.7;

/// Picture the editor during a call
#[derive(Parser)]
#[command(bin_name = "cargo xtask screenshot")]
struct Options {
    /// The window's size in pixels [default: the editor's own]
    #[arg(long = "size", value_name = "WxH", value_parser = |text: &str| pair(text, 'x'))]
    size_px: Option<[u32; 2]>,

    /// The file to write [default: assets/editor.png in the project]
    #[arg(long, value_name = "FILE.png")]
    out: Option<PathBuf>,

    /// Set parameters, such as sustain=100% call=manual
    #[arg(long, value_name = "ID=VALUE", num_args = 1..)]
    set: Vec<String>,

    /// Click here before the note starts; repeatable
    #[arg(long = "click", value_name = "X,Y", value_parser = |text: &str| pair(text, ','))]
    clicks_px: Vec<[u32; 2]>,

    /// The key that is held
    #[arg(long, value_name = "N", default_value_t = E5, value_parser = value_parser!(u8).range(0..=127))]
    note: u8,

    /// How far into the call the picture is taken
    #[arg(long = "at", value_name = "SECONDS", default_value_t = 2.6)]
    at_s: f64,
}

fn pair(text: &str, separator: char) -> Result<[u32; 2], String> {
    let number = |text: &str| text.parse::<u16>().ok().map(u32::from);
    text.split_once(separator)
        .and_then(|(first, second)| Some([number(first)?, number(second)?]))
        .ok_or(format!("expected two whole numbers, such as 1200{separator}675"))
}

pub fn run() -> Result<ExitCode> {
    let options = Options::parse();
    if Screen::is_private() {
        return shoot(&options).map(|()| ExitCode::SUCCESS);
    }
    let size_px = options.size_px.unwrap_or_default();
    // One more, so that the mouse has somewhere to rest outside the window.
    let screen = Screen::start([0, 1].map(|axis| SMALLEST_SCREEN_PX[axis].max(size_px[axis] + 1)));
    let status = screen.this_program().args(env::args_os().skip(1)).status()?;
    Ok(if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn shoot(options: &Options) -> Result<()> {
    let mut host = host_with(&options.set)?;
    let note_s = OPENING_S + CLICK_S * options.clicks_px.len() as f64;
    let mut picture = Default::default();
    host.play_during(&[((note_s * RATE_HZ) as usize, note_on(options.note))], |instance, audio| {
        let mut window = Window::open(instance, 0);
        if let Some(size_px) = options.size_px {
            window.resize(size_px);
        }
        for &point_px in &options.clicks_px {
            window.point_at(point_px);
            std::thread::sleep(std::time::Duration::from_millis(200));
            window.act(Action::Click);
            let answered_s = audio.played_s() + CLICK_S - 0.2;
            window.wait_until("the click is answered", |_| audio.played_s() >= answered_s);
        }
        // Away from the controls, so that no tooltip covers them.
        window.point_at(window.size_px());
        window.wait_until("the call is under way", |_| audio.played_s() >= note_s + options.at_s);
        picture = window.picture();
    });

    let default = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/editor.png");
    let path = options.out.as_ref().unwrap_or(&default);
    write_png(path, picture).with_context(|| format!("cannot write {}", path.display()))?;
    println!("{}", path.display());
    Ok(())
}

fn host_with(settings: &[String]) -> Result<Host> {
    let mut host = Host::inactive();
    for setting in settings {
        let (id, text) = setting.split_once('=').context("--set takes ID=VALUE")?;
        let param = host::params().iter().find(|param| param.id == id);
        let id = param.with_context(|| format!("no parameter '{id}'; see `maemi params`"))?.id;
        let value = host.parse(id, text).with_context(|| format!("{id} cannot be '{text}'"))?;
        host.set_while_inactive(id, value);
    }
    host.activate(RATE_HZ);
    Ok(host)
}

fn write_png(path: &Path, ([width_px, height_px], pixels): ([u16; 2], Vec<[u8; 3]>)) -> Result<()> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width_px.into(), height_px.into());
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels.as_flattened())?;
    writer.finish()?;
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    Ok(fs::write(path, bytes)?)
}
