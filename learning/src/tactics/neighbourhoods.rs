//! Large neighbourhood search (Shaw, 1998): keep most of the best solution, and search the rest.

use fastrand::Rng;

/// Which variables are freed together.
#[derive(Clone, Copy)]
enum Shape {
    Scattered,
    /// Next to each other in the model, as the cells of a row are.
    Adjacent,
    /// Near in value, as the tasks of one stretch of time or the items of one bin are.
    Alike,
}

const SHAPES: [Shape; 3] = [Shape::Scattered, Shape::Adjacent, Shape::Alike];

pub(crate) struct Neighbourhoods {
    rng: Rng,
    /// For each shape, the part of the variables that it frees.
    freed: [f64; 3],
    shape: usize,
    /// The chance that a variable is kept, if the model says.
    told: Option<f64>,
}

impl Neighbourhoods {
    pub(crate) fn new(seed: u64, percent_kept: Option<u8>) -> Neighbourhoods {
        let told = percent_kept.map(|percent| f64::from(percent) / 100.0);
        Neighbourhoods { rng: Rng::with_seed(seed), freed: [0.2; 3], shape: 0, told }
    }

    /// The places of the variables to keep, given their values.
    pub(crate) fn pick(&mut self, values: &[i64]) -> Vec<usize> {
        let mut places: Vec<_> = (0..values.len()).collect();
        if let Some(chance) = self.told {
            places.retain(|_| self.rng.f64() < chance);
            return places;
        }
        self.shape = self.rng.usize(..SHAPES.len());
        if !matches!(SHAPES[self.shape], Shape::Adjacent) {
            self.rng.shuffle(&mut places);
        }
        if matches!(SHAPES[self.shape], Shape::Alike) {
            places.sort_by_key(|&place| values[place]);
        }
        places.rotate_left(self.rng.usize(..values.len().max(1)));
        places.truncate((values.len() as f64 * (1.0 - self.freed[self.shape])) as usize);
        self.rng.shuffle(&mut places);
        places
    }

    /// The last neighbourhood had nothing better. It grows if that was proved, and else shrinks.
    pub(crate) fn adapt(&mut self, was_exhausted: bool) {
        let freed = &mut self.freed[self.shape];
        *freed = (*freed * if was_exhausted { 1.1 } else { 1.0 / 1.2 }).clamp(0.001, 0.95);
    }
}
