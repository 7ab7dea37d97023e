//! Which controls have no effect as things stand, and why.

use crate::controls::Controls;
use maemi_engine::engine::modulation::Cycle;
use maemi_engine::engine::{CallMode, Settings, VoiceMode};
use maemi_engine::models::ModelKind;
use maemi_engine::models::dolphin::hearing::Ultrasound;
use maemi_engine::models::forest::Singer;
use maemi_engine::params::Param;

/// The envelopes and the pattern, which a written song replaces.
const UNWRITTEN: [&str; 22] = [
    "mae_length",
    "mae_gap",
    "retrig_length",
    "retrig_period",
    "mi_length",
    "rise",
    "fall",
    "repeats",
    "slowing",
    "drift",
    "fade_in",
    "scoop",
    "scoop_time",
    "retrig_scoop",
    "mi_fall",
    "mae_shrink",
    "swell_time",
    "mi_shrink",
    "mi_opening",
    "mi_closing",
    "arch",
    "synth_high",
];

/// What makes the ribs' own clicks uneven, or moves them from the key.
const OUT_OF_FOCUS: [&str; 16] = [
    "jitter",
    "scoop",
    "scoop_time",
    "retrig_scoop",
    "mi_fall",
    "pull_threshold",
    "decoherence",
    "looseness",
    "entrainment",
    "rib_spacing",
    "out_delay",
    "pair_phase",
    "mi_pair_phase",
    "mi_jitter",
    "dip_jitter",
    "plate_follow",
];
const NEEDS_WHOLE_CALLS: &str = "needs Quick notes off";

/// As [`reason`], for a sound that may have a written song or species of its own.
pub fn reason_now(param: &Param, controls: &Controls) -> Option<&'static str> {
    let (extras, settings) = (&controls.patch().extras, &controls.settings);
    let is_written =
        !extras.song.is_empty() && settings.models.selection.model != ModelKind::Forest;
    match param.id {
        id if id.starts_with("mix_") && !extras.species.is_empty() => {
            Some("is replaced by the list of Species")
        }
        id if is_written && UNWRITTEN.contains(&id) => Some("is replaced by the written song"),
        "song_speed" if is_written => None,
        "rest" if settings.models.pattern.quick_notes => Some(NEEDS_WHOLE_CALLS),
        "rest" if is_written && settings.playing.call == CallMode::Auto => {
            extras.song.is_endless.then_some("needs a song that ends by itself")
        }
        _ => reason(param, settings),
    }
}

/// The end of a sentence that starts with the control.
pub fn reason(param: &Param, settings: &Settings) -> Option<&'static str> {
    let (playing, models) = (&settings.playing, &settings.models);
    let (is_auto, is_forest) =
        (playing.call == CallMode::Auto, models.selection.model == ModelKind::Forest);
    let life_nrm = models.cicada.life.life_nrm();
    let (singer, ultrasound) = (models.forest.singers.singer, models.dolphin.hearing.ultrasound);
    let needs = |is_met: bool, reason| (!is_met).then_some(reason);
    let is_in_focus = models.cicada.muscle.focus_pct == 100.0;
    match (param.group, param.id) {
        (_, "repeats" | "rest" | "slowing" | "drift" | "fade_in") if models.pattern.quick_notes => {
            Some(NEEDS_WHOLE_CALLS)
        }
        (_, id) if is_in_focus && OUT_OF_FOCUS.contains(&id) => {
            Some("needs Pitch focus below 100 %")
        }
        (_, "glide") => needs(playing.voice_mode != VoiceMode::Poly, "needs mono or legato"),
        (_, "gate_fade") => needs(playing.call == CallMode::Manual, "needs the manual call mode"),
        (_, "sustain" | "retrig_length" | "mae_length" | "rise" | "fall" | "spread")
            if is_forest =>
        {
            Some("is not for the forest, whose singers have their own")
        }
        (_, "sync" | "mae_gap" | "retrig_period" | "repeats" | "rest" | "slowing") if !is_auto => {
            Some("needs the auto call mode")
        }
        (_, "rest" | "slowing" | "drift") => {
            needs(models.pattern.repeats > 0, "needs a number of Repeats")
        }
        (_, "unison" | "unison_spread") if is_forest => {
            Some("is not for the forest, which has its Individuals")
        }
        (_, "transpose" | "vibrato" | "vibrato_rate" | "vibrato_fade")
            if is_forest && models.forest.singers.choir_pct == 0.0 =>
        {
            Some("needs the forest's Choir above 0")
        }
        (_, "unison_spread") => needs(settings.movement.unison > 1, "needs Unison above 1"),
        (_, "lfo1_rate") => {
            needs(settings.modulation.lfo1_cycle == Cycle::Free, "needs a free LFO")
        }
        (_, "lfo2_rate") => {
            needs(settings.modulation.lfo2_cycle == Cycle::Free, "needs a free LFO")
        }
        (_, "song_speed") => Some("needs a written song"),
        (_, "life_size") => None,
        ("Life size" | "Body", _)
        | (
            _,
            "looseness" | "entrainment" | "rib_count" | "rib_spacing" | "out_delay" | "rib_scatter",
        ) => needs(life_nrm > 0.0, "needs Life size above 0"),
        (_, "body_reach") => needs(life_nrm < 1.0, "needs Life size below 100 %"),
        (_, "tymbal_rib2_mass") => needs(models.tymbal.ribs.count >= 2, "needs more ribs"),
        (_, "tymbal_rib3_mass") => needs(models.tymbal.ribs.count >= 3, "needs more ribs"),
        (_, "tymbal_rib4_mass") => needs(models.tymbal.ribs.count >= 4, "needs more ribs"),
        (_, "slowdown") => {
            needs(ultrasound != Ultrasound::Native, "needs linear or warped ultrasound")
        }
        (_, "warp") => needs(ultrasound == Ultrasound::Warped, "needs warped ultrasound"),
        ("Forest/Pulses", id) if id != "randomness" => {
            needs(singer == Singer::Pulse, "needs the pulse singer")
        }
        (_, id) if id.starts_with("mix_") => {
            needs(singer == Singer::Cicada, "needs the cicada singer")
        }
        (_, "breath_rate") => {
            needs(models.forest.breath.depth_pct > 0.0, "needs Own breath above 0")
        }
        _ => None,
    }
}
