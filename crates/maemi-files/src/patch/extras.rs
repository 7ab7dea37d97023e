//! The parts of a sound that are no parameters, so that they can grow without moving anyone's
//! automation.

use super::{SongComments, SongError, Species, folded, nearest, parse_song, song_text, tidy_id};
use maemi_engine::engine::{Engine, MAX_ROUTES, Route, Source, params};
use maemi_engine::models::forest::MAX_SPECIES;
use maemi_engine::models::score::{Length, Score};
use maemi_engine::params::Param;

/// As many letters as the editor has room for, and some to spare.
pub const MAX_MACRO_NAME_CHARS: usize = 24;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Extras {
    /// At most [`MAX_ROUTES`], of which no two join the same source and target.
    pub routes: Vec<Route>,
    /// An empty one has no name.
    pub macro_names: [String; 4],
    /// With an empty one, the Call and Song parameters describe the song.
    pub song: Score,
    pub song_comments: SongComments,
    /// The forest's mix. With none it has the four of its `mix_` parameters.
    pub species: Vec<Species>,
}

impl Extras {
    /// It does not allocate.
    pub fn apply(&self, engine: &mut Engine) {
        engine.set_routes(&self.routes);
        engine.set_song(&self.song);
        self.apply_species(engine);
    }

    /// That part of [`Self::apply`].
    pub fn apply_species(&self, engine: &mut Engine) {
        engine.set_species(self.species.iter().map(Species::guest));
    }

    /// With its comments.
    pub fn song_text(&self) -> String {
        self.song_comments.added_to(&song_text(&self.song))
    }

    /// Takes its comments too. A mistake changes nothing.
    pub fn set_song_text(&mut self, text: &str) -> Result<(), SongError> {
        self.song = parse_song(text)?;
        // Read again from where they are written, so that a save and a load changes nothing.
        self.song_comments = SongComments::of(text);
        self.song_comments = SongComments::of(&self.song_text());
        Ok(())
    }

    /// The oldest format that has all that these hold or refer to.
    pub(super) fn format(&self) -> u32 {
        if *self == Self::default() {
            return 1;
        }
        let is_note_value = |length| matches!(length, Length::Beats(_));
        let syllables = self.song.syllables.iter().map(|it| Length::from_stored(it.length_ms));
        let steps = self.song.parts.iter().flatten().flat_map(|section| &section.phrase);
        let mut lengths = syllables.chain(steps.map(|&step| self.song.length(step)));
        let of_song = if lengths.any(is_note_value) { 3 } else { 2 };
        let of_targets = self.routes.iter().filter_map(|it| Some(params().get(it.target)?.format));
        let of_species = self.species.iter().map(|species| species.patch.format());
        of_targets.chain(of_species).fold(of_song, u32::max)
    }

    pub fn add_species(&mut self, species: Species) -> Result<(), String> {
        if self.species.iter().any(|other| folded(&other.name) == folded(&species.name)) {
            return Err(format!("{} is already in the forest", species.name));
        }
        if self.species.len() == MAX_SPECIES {
            return Err(format!("a forest has room for {MAX_SPECIES} species"));
        }
        self.species.push(species);
        Ok(())
    }

    /// Adds a route, or changes the depth of the one that joins the same.
    pub fn connect(&mut self, route: Route) -> Result<(), String> {
        let target = &params()[route.target];
        if !Route::can_move(target) {
            return Err(format!(
                "{} cannot be modulated: only a sound's knobs without steps can",
                target.id
            ));
        }
        // What a file can hold.
        let depth = depth_param(target);
        let route =
            Route { depth_nrm: depth.constrain(route.depth_nrm * depth.max) / depth.max, ..route };
        match self.routes.iter().position(|other| other.joins_the_same(&route)) {
            Some(at) => self.routes[at] = route,
            None if self.routes.len() < MAX_ROUTES => self.routes.push(route),
            None => return Err(format!("a sound has room for {MAX_ROUTES} routes")),
        }
        Ok(())
    }

    /// Reads a line such as `lfo1.brightness = 30 %`.
    pub(super) fn connect_text(
        &mut self,
        source: &str,
        target: &str,
        depth: &str,
    ) -> Result<(), String> {
        let id = tidy_id(source).replace('_', "");
        let id = match id.as_str() {
            "modwheel" => "wheel",
            "lfo" => "lfo1",
            "env" => "envelope",
            id => id,
        };
        if let Some(at) = self
            .macro_names
            .iter()
            .position(|name| folded(name) == folded(source) && !Source::NAMES.contains(&id))
        {
            return Err(format!(
                "a route names a macro by its number: write macro{} for {source}",
                at + 1
            ));
        }
        if Source::NAMES.contains(&tidy_id(target).as_str()) && !Source::NAMES.contains(&id) {
            return Err(format!("the source comes first: write {target}.{source}"));
        }
        let target = if tidy_id(target) == "pitch" { "transpose" } else { target };
        let source = Source::ALL.iter().find(|it| it.id() == id).copied().ok_or_else(|| {
            let nearest = nearest(id, Source::NAMES.iter().copied()).unwrap_or_default();
            format!("unknown source {source:?}: the nearest is {nearest:?}")
        })?;
        let target = super::find_param(target).map_err(|error| error.to_string())?;
        let (param, mut route) = (&params()[target], Route { source, target, depth_nrm: 0.0 });
        if self.routes.iter().any(|other| other.joins_the_same(&route)) {
            return Err(format!("{} is already routed to {}", source.id(), param.id));
        }
        self.connect(route)?;
        route.depth_nrm = parse_depth(param, depth)?;
        self.connect(route)
    }
}

fn travel_param() -> Param {
    Param::percent("", "", 0.0).range(-100.0, 100.0)
}

/// How the depth of a route to this target is written: in the target's own unit if its control is
/// even, and otherwise as a share of the control's travel. Its `max` stands for a depth of 1.
pub fn depth_param(target: &Param) -> Param {
    let span = target.max - target.min;
    if target.skew() == 1.0 && !["", "%"].contains(&target.unit) {
        Param::real("", "", 0.0, target.unit).range(-span, span)
    } else {
        travel_param()
    }
}

/// A share of the travel is understood for any target.
pub fn parse_depth(target: &Param, text: &str) -> Result<f32, String> {
    let depth = if text.trim().ends_with('%') { travel_param() } else { depth_param(target) };
    let value = depth.parse(text).map_err(|cause| {
        let hint = if depth.unit == "%" { " of the knob's travel" } else { "" };
        format!("the depth for {}: {cause}{hint}", target.id)
    })?;
    Ok(value / depth.max)
}
