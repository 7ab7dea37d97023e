//! Searches for the body that is nearest to the recording, by CMA-ES (Hansen and Ostermeier 2001).

use crate::Progress;
use crate::anatomy::Anatomy;
use crate::booth::Stretches;
use crate::distance::Model;
use crate::texture::Ear;
use anyhow::{Result, anyhow};
use cmaes::{CMAESOptions, DVector};
use maemi_engine::models::score::{Control, Values};

const POPULATION: usize = 16;

/// Stretches of the recording, and the song that is to be sung in them.
pub struct Trial<'a> {
    pub ear: &'a Ear,
    pub model: Model,
    pub stretches: Stretches,
    pub tracks: &'a [Values],
}

impl Trial<'_> {
    pub fn cost(&self, anatomy: &Anatomy) -> f32 {
        let depth = anatomy.get("rate_depth");
        let sound = anatomy
            .singer()
            .sing(self.tracks, &self.stretches, |values| values[Control::Rate as usize] *= depth);
        let cost = self.model.cost(&self.ear.texture(&sound)) + anatomy.oddness();
        if cost.is_finite() { cost } else { 1e6 }
    }

    /// Returns the middle of the last generation, which luck with the noise has not chosen, and its
    /// cost. `reach` is the size of the first steps.
    pub fn search(
        &self,
        start: &Anatomy,
        reach: f64,
        generations: usize,
        progress: &Progress,
    ) -> Result<(Anatomy, f32)> {
        let with = |codes: &DVector<f64>| {
            let mut anatomy = start.clone();
            anatomy.codes = codes.as_slice().to_vec();
            anatomy
        };
        let options = CMAESOptions::new(start.codes.clone(), reach)
            .population_size(POPULATION)
            .seed(generations as u64);
        let mut search = options
            .build(|codes: &DVector<f64>| f64::from(self.cost(&with(codes))))
            .map_err(|error| anyhow!("the search cannot start: {error:?}"))?;
        for _ in 0..generations {
            progress.advance(self.stretches.frames())?;
            if search.next_parallel().is_some() {
                break;
            }
        }
        let found = with(search.mean());
        let (before, after) = (self.cost(start), self.cost(&found));
        Ok(if before < after { (start.clone(), before) } else { (found, after) })
    }
}
