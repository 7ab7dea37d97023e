//! The system's fonts, for names in scripts that the built-in font lacks. Nothing is read until
//! such a letter is drawn.

use egui::epaint::text::{FallbackRequest, FontData, FontInsert};
use fontdb::{Database, FaceInfo, Source, Style, Weight};
use skrifa::{FontRef, MetadataProvider};
use std::sync::{Arc, LazyLock};

/// The usual faces of Linux, macOS and Windows, which are tried before all others.
const PREFERRED: [&str; 8] = [
    "Noto Sans CJK JP",
    "Hiragino Sans",
    "Apple SD Gothic Neo",
    "Yu Gothic UI",
    "Malgun Gothic",
    "Noto Sans",
    "Segoe UI",
    "DejaVu Sans",
];

/// All windows share one look through the font folders.
static SYSTEM: LazyLock<Database> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    fonts
});

pub fn fall_back_on_system(ctx: &egui::Context) {
    ctx.add_font_provider(Arc::new(font_for));
}

fn font_for(request: &FallbackRequest<'_>) -> Option<FontInsert> {
    let letter = request.cluster.chars().next()?;
    let mut faces: Vec<&FaceInfo> = SYSTEM.faces().collect();
    faces.sort_by_cached_key(|face| {
        let is_named = |name: &&str| face.families.iter().any(|(family, _)| family == name);
        (
            face.style != Style::Normal,
            face.weight.0.abs_diff(Weight::NORMAL.0),
            PREFERRED.iter().position(is_named).unwrap_or(PREFERRED.len()),
        )
    });
    let can_draw = |bytes: &[u8], index| {
        let font = FontRef::from_index(bytes, index).ok()?;
        font.outline_glyphs().get(font.charmap().map(letter)?).map(drop)
    };
    let face =
        faces.iter().find(|face| SYSTEM.with_face_data(face.id, can_draw).flatten().is_some())?;
    let Source::File(path) = &face.source else { return None };
    let data = FontData::from_blob(Arc::new(std::fs::read(path).ok()?), face.index);
    Some(FontInsert::new(&face.post_script_name, data, Vec::new()))
}
