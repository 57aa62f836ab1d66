//! Runs grouped by what was run.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Deref;

use super::paper;
use super::stats::{Ratio, Summary, median};
use crate::allocator::SYSTEM;
use crate::results::reference::{self, Verdict};
use crate::results::{Counting, Mode, Row};
use crate::text::join;

/// A figure that a run may have.
pub type Metric = fn(&Row) -> Option<f64>;

/// A whole-number figure that a run may have.
pub type Count = fn(&Row) -> Option<u64>;

pub const WALL_MS: Metric = |row| row.wall_ms;
pub const CPU_MS: Metric = |row| row.cpu_ms;
pub const PEAK_MIB: Metric = |row| Some(row.peak_rss_kb? as f64 / 1024.0);

/// The misses of the last-level cache, and their name: from hardware if `cells` have those.
pub fn cache_misses(cells: &[&Cell]) -> (Metric, &'static str) {
    let hardware: Metric = |row| Some(row.llc_misses? as f64);
    let simulated: Metric = |row| Some(row.simulated_llc_misses? as f64);
    match cells.iter().any(|cell| cell.median(hardware).is_some()) {
        true => (hardware, "last-level cache misses"),
        false => (simulated, "simulated last-level cache misses"),
    }
}

/// Groups `items` by `key`, keeping the order in which the keys first appear.
pub fn group<T, K: Hash + Eq>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let mut places = HashMap::new();
    let mut groups: Vec<Vec<T>> = Vec::new();
    for item in items {
        let place = *places.entry(key(&item)).or_insert(groups.len());
        groups.resize_with(places.len(), Vec::new);
        groups[place].push(item);
    }
    groups
}

/// A benchmark and its data: problems that differ only in size.
pub type Family<'a> = (&'a str, &'a str, Option<u64>);

/// A search, its seed and the number of threads.
pub type Strategy<'a> = (&'a str, Option<u64>, u64);

/// All the runs of one solver on one problem with one set of options.
///
/// It dereferences to its first run, for the columns that say what was run.
pub struct Cell<'a> {
    pub rows: Vec<&'a Row>,
    /// The runs that finished with an answer not known to be wrong. Figures come from these alone.
    sound: Vec<&'a Row>,
}

impl Deref for Cell<'_> {
    type Target = Row;

    fn deref(&self) -> &Row {
        self.rows[0]
    }
}

impl<'a> Cell<'a> {
    /// Groups `rows` into cells, ordered by family, variant and size.
    pub fn all(rows: &'a [Row]) -> Vec<Self> {
        let mut cells = Vec::new();
        for family in group(rows, |row| family(row)) {
            for mut variant in group(family, |&row| &row.variant) {
                variant.sort_by_key(|row| row.size);
                let key = |&row: &&'a Row| (row.size, &row.solver, allocator(row), strategy(row));
                cells.extend(group(variant, key).into_iter().map(Self::new));
            }
        }
        cells
    }

    fn new(rows: Vec<&'a Row>) -> Self {
        let mut sound = rows.clone();
        sound.retain(|row| {
            row.status.finished() && !matches!(reference::verdict(row), Verdict::WrongAnswer(_))
        });
        Self { rows, sound }
    }

    pub fn family(&self) -> Family<'a> {
        family(self.rows[0])
    }

    pub fn allocator(&self) -> &'a str {
        allocator(self.rows[0])
    }

    pub fn strategy(&self) -> Strategy<'a> {
        strategy(self.rows[0])
    }

    /// Whether the search is the benchmark's own, on one thread.
    pub fn has_own_search(&self) -> bool {
        matches!(self.strategy(), ("", _, 1))
    }

    /// The benchmark and its data, as in `ppp #2`.
    pub fn family_name(&self) -> String {
        let instance = self.instance.map(|number| format!("#{number}"));
        let words = [&self.benchmark, &self.data, &instance.unwrap_or_default()];
        join(words, " ")
    }

    /// The variant and the options of the search, where they are not the defaults.
    pub fn options(&self) -> String {
        let default = paper::is_default_variant(&self.variant);
        let variant = if default { "" } else { &self.variant };
        join([variant, &self.strategy_name()], ", ")
    }

    /// The problem and its options, as in `magic-s 128 (reified)`.
    pub fn name(&self) -> String {
        let size = (self.size > 0).then(|| self.size.to_string());
        let options = Some(self.options()).filter(|options| !options.is_empty());
        let options = options.map(|options| format!("({options})"));
        let [size, options] = [size, options].map(Option::unwrap_or_default);
        join([self.family_name(), size, options], " ")
    }

    pub fn is_in(&self, experiment: &str) -> bool {
        self.rows.iter().any(|row| row.experiment == experiment)
    }

    /// Whether the cell was run for no other reason than `experiment`.
    pub fn is_only_in(&self, experiment: &str) -> bool {
        self.rows.iter().all(|row| row.experiment == experiment)
    }

    /// The timed runs that gave figures.
    pub fn timed(&self) -> impl Iterator<Item = &'a Row> {
        let sound = self.sound.iter().copied();
        sound.filter(|row| row.mode == Mode::Timed)
    }

    /// How the timed runs ended, unless they all gave figures.
    pub fn trouble(&self) -> Option<String> {
        let mut timed = self.rows.iter().filter(|row| row.mode == Mode::Timed);
        timed.find_map(|row| match reference::verdict(row) {
            Verdict::WrongAnswer(_) => Some("wrong".to_owned()),
            _ => (!row.status.finished()).then(|| row.status.to_string()),
        })
    }

    /// A run whose choices and failures are counted as the paper counts them.
    pub fn tree(&self) -> Option<&'a Row> {
        let mut sound = self.sound.iter().copied();
        sound.find(|row| row.counting == Counting::Paper && row.choices.is_some())
    }

    /// A run to take the answer and the counts from: the [`tree`](Self::tree) if there is one.
    pub fn answer(&self) -> Option<&'a Row> {
        self.tree().or(self.sound.first().copied())
    }

    /// The values of `metric` in the timed runs, or in the others if only they have it.
    pub fn values(&self, metric: impl Fn(&Row) -> Option<f64>) -> Vec<f64> {
        let finite = |row: &Row| metric(row).filter(|value| value.is_finite());
        let timed: Vec<f64> = self.timed().filter_map(finite).collect();
        match timed.is_empty() {
            true => self.sound.iter().copied().filter_map(finite).collect(),
            false => timed,
        }
    }

    pub fn summary(&self, metric: Metric) -> Option<Summary> {
        Summary::of(&self.values(metric))
    }

    pub fn median(&self, metric: Metric) -> Option<f64> {
        median(&self.values(metric))
    }

    /// The median of a whole-number figure.
    pub fn count(&self, count: Count) -> Option<u64> {
        let values = self.values(|row| Some(count(row)? as f64));
        median(&values).map(|value| value.round() as u64)
    }

    /// This cell's `metric` divided by `other`'s.
    pub fn over(&self, other: &Self, metric: Metric) -> Option<Ratio> {
        Ratio::of(&self.values(metric), &other.values(metric))
    }
}

fn family(row: &Row) -> Family<'_> {
    (&row.benchmark, &row.data, row.instance)
}

fn allocator(row: &Row) -> &str {
    if row.allocator.is_empty() { SYSTEM } else { &row.allocator }
}

fn strategy(row: &Row) -> Strategy<'_> {
    (&row.search, row.seed, row.threads.unwrap_or(1))
}
