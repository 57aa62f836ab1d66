//! Which constraint of the user's each constraint of a transformed model came from.

use std::ops::Range;

/// Transformations leave a constraint in its place and append what else it turns into. These are the
/// runs of appended places, rising, each with its origin. Any other place is its own origin.
#[derive(Clone, Debug, Default)]
pub(super) struct Origins(Vec<(Range<u32>, Option<u32>)>);

impl Origins {
    pub(super) fn of(&self, place: usize) -> Option<usize> {
        let place = place as u32;
        let run = self.0.get(self.0.partition_point(|run| run.0.end <= place));
        let origin = run.filter(|run| run.0.contains(&place)).map_or(Some(place), |run| run.1);
        origin.map(|origin| origin as usize)
    }

    /// Records the origin of the places last appended.
    pub(super) fn note(&mut self, places: Range<usize>, origin: Option<usize>) {
        if !places.is_empty() {
            self.0.push((places.start as u32..places.end as u32, origin.map(|at| at as u32)));
        }
    }
}
