//! The In tune switch, which sets Pitch focus and Quick notes together.

use super::controls::{Controls, index_of};
use super::theme;
use super::widgets::Button;
use egui::{Rect, Ui};
use maemi_engine::models::ModelKind;

pub fn show(ui: &Ui, rect: Rect, controls: &mut Controls) {
    let (ids, hint): (&[&str], _) = match controls.settings.models.selection.model {
        ModelKind::Cicada => (
            &["pitch_focus", "quick_notes"],
            "Plays the key's pitch, at full voice from the start. It sets Pitch focus on the Muscle \
             page and Quick notes on the Song page. If it sounds in another octave, set Transpose to 0 \
             under Movement, at the lower right.",
        ),
        ModelKind::Forest => (
            &["pitch_focus", "quick_notes", "choir"],
            "Has the forest sing the keys that you hold. It sets Pitch focus, Quick notes and Choir.",
        ),
        _ => (
            &["quick_notes"],
            "Starts each key at full voice, and ends it quickly. It sets Quick notes on the Song \
             page; only the cicada has a Pitch focus.",
        ),
    };
    let is_on = ids.iter().all(|id| controls.value(index_of(id)) > 0.0);
    let button = Button::new("In tune").colour(theme::SKY).urgent().lit(is_on);
    if button.show(ui, rect).on_hover_text(hint).clicked() {
        for id in ids {
            // A value past the end of its range means the end.
            controls.set(index_of(id), if is_on { 0.0 } else { f32::MAX });
        }
    }
}
