//! Drives the editor with egui_kittest, against a host that records what it is told.

#![cfg(feature = "plugin")]

mod bench;
mod controls;
mod export;
mod fitting;
mod guidance;
mod in_tune;
mod library;
mod looks;
mod modulation;
mod playing;
mod songs;
mod undo;
mod walk;
mod work;
