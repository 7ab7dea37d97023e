//! Drives the editor with egui_kittest, against a host that records what it is told.

#![cfg(feature = "plugin")]

mod bench;
mod controls;
mod library;
mod looks;
mod playing;
mod walk;
