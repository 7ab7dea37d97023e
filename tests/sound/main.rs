//! Measures what the engine renders. `-- --nocapture` prints the figures in docs/figures.md.

mod aliases;
mod bank;
mod calls;
#[path = "../support/cases.rs"]
mod cases;
mod changes;
mod denormals;
mod dolphin;
mod drone;
mod embedding;
mod expression;
mod figures;
#[path = "../support/fingerprint.rs"]
mod fingerprint;
mod forest;
mod heard_pitch;
mod in_tune;
mod life_size;
mod measure;
mod models;
mod modulation;
mod movement;
mod not_a_number;
mod organs;
mod outdoors;
mod released;
mod robustness;
mod songs;
mod species;
#[path = "../support/spectrum.rs"]
mod spectrum;
mod subtractive;
mod take;
mod tempo;
mod tracker;
mod tymbal;
mod zipper;
