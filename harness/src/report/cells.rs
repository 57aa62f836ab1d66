//! Runs grouped by what was run.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Deref;

use super::stats::{Ratio, Reading, Summary, median};
use crate::allocator::SYSTEM;
use crate::results::{Counting, Mode, Row};
use crate::text::join;

/// Fewer pairs of runs cannot give 95% confidence, and four runs a side can without pairing.
const LEAST_PAIRS: usize = 6;

/// A figure that a run may have.
pub type Metric = fn(&Row) -> Option<f64>;

/// A whole-number figure that a run may have.
pub type Count = fn(&Row) -> Option<u64>;

pub const WALL_MS: Metric = |row| row.wall_ms;
pub const CPU_MS: Metric = |row| row.cpu_ms;
pub const PEAK_MIB: Metric = |row| Some(row.peak_rss_kb? as f64 / 1024.0);

/// From hardware counters.
pub const CACHE_MISSES: Metric = |row| Some(row.llc_misses? as f64);

/// The misses of the last-level cache, and their name: from hardware if `cells` have those.
pub fn cache_misses(cells: &[&Cell]) -> (Metric, &'static str) {
    let simulated: Metric = |row| Some(row.simulated_llc_misses? as f64);
    match cells.iter().any(|cell| cell.median(CACHE_MISSES).is_some()) {
        true => (CACHE_MISSES, "last-level cache misses"),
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

/// A search, an engine and the number of threads.
pub(super) type Strategy<'a> = (&'a str, &'a str, u64);

/// All the runs of one solver on one problem with one set of options.
///
/// It dereferences to its first run, for the columns that say what was run.
pub struct Cell<'a> {
    pub rows: Vec<&'a Row>,
    /// The runs that finished with an answer not known to be wrong.
    sound: Vec<&'a Row>,
}

impl Deref for Cell<'_> {
    type Target = Row;

    fn deref(&self) -> &Row {
        self.rows[0]
    }
}

impl<'a> Cell<'a> {
    /// Groups `rows` into cells, ordered by family, variant and size. Each seed has its own.
    pub(crate) fn all(rows: &'a [Row]) -> Vec<Self> {
        Self::grouped(rows.iter(), |row| row.seed)
    }

    /// The same, with the seeds as samples of one cell.
    pub(super) fn pooled(rows: &[&'a Row]) -> Vec<Self> {
        Self::grouped(rows.iter().copied(), |_| None)
    }

    fn grouped(rows: impl Iterator<Item = &'a Row>, seed: fn(&Row) -> Option<u64>) -> Vec<Self> {
        let mut cells = Vec::new();
        for family in group(rows, |row| family(row)) {
            for mut variant in group(family, |&row| &row.variant) {
                variant.sort_by_key(|row| row.size);
                let key = |&r: &&'a Row| (r.size, &r.solver, allocator(r), strategy(r), seed(r));
                cells.extend(group(variant, key).into_iter().map(Self::new));
            }
        }
        cells
    }

    fn new(rows: Vec<&'a Row>) -> Self {
        let sound = rows.iter().copied().filter(|row| is_sound(row)).collect();
        Self { rows, sound }
    }

    pub fn family(&self) -> Family<'a> {
        family(self.rows[0])
    }

    pub fn allocator(&self) -> &'a str {
        allocator(self.rows[0])
    }

    pub(super) fn strategy(&self) -> Strategy<'a> {
        strategy(self.rows[0])
    }

    /// The variant, unless it is the default, and the strategy: how the problem is solved.
    pub(super) fn way(&self) -> (&'a str, Strategy<'a>) {
        (if self.has_default_variant() { "" } else { &self.rows[0].variant }, self.strategy())
    }

    /// Whether the search is the benchmark's own, on the default engine and one thread.
    pub fn has_own_search(&self) -> bool {
        self.strategy() == ("", "", 1)
    }

    pub(super) fn has_one_seed(&self) -> bool {
        self.rows.iter().all(|row| row.seed == self.seed)
    }

    /// The benchmark and its data, as in `party #2`.
    pub fn family_name(&self) -> String {
        family_name(self)
    }

    /// The options of the search that are not the defaults, but for the seed.
    pub(super) fn search_name(&self) -> String {
        let (search, engine, threads) = self.strategy();
        let threads = if threads == 1 { String::new() } else { format!("{threads} threads") };
        join([engine, search, &threads], ", ")
    }

    /// The variant and the options of the search, where they are not the defaults.
    pub fn options(&self) -> String {
        let search = if self.has_one_seed() { self.strategy_name() } else { self.search_name() };
        join([self.way().0, &search], ", ")
    }

    /// The problem and its options, as in `queens 12 (dual)`.
    pub fn name(&self) -> String {
        match self.options() {
            options if options.is_empty() => problem_name(self),
            options => format!("{} ({options})", problem_name(self)),
        }
    }

    pub fn is_in(&self, experiment: &str) -> bool {
        self.rows.iter().any(|row| row.experiment == experiment)
    }

    /// Whether the cell was run for no other reason than `experiment`.
    pub(super) fn is_only_in(&self, experiment: &str) -> bool {
        self.rows.iter().all(|row| row.experiment == experiment)
    }

    /// The timed runs that gave figures.
    pub fn timed(&self) -> impl Iterator<Item = &'a Row> {
        let sound = self.sound.iter().copied();
        sound.filter(|row| row.mode == Mode::Timed)
    }

    /// All the timed runs, finished or not.
    pub fn attempts(&self) -> impl Iterator<Item = &'a Row> {
        self.rows.iter().copied().filter(|row| row.mode == Mode::Timed)
    }

    /// How the timed runs ended, unless they all gave figures.
    pub fn trouble(&self) -> Option<String> {
        let ending =
            |row: &Row| if row.is_wrong() { "wrong".into() } else { row.status.to_string() };
        let endings: Vec<String> = self.attempts().filter(|r| !is_sound(r)).map(ending).collect();
        let (first, all) = (endings.first()?, self.attempts().count());
        Some(match endings.iter().filter(|&ending| ending == first).count() {
            same if same == all => first.clone(),
            same => format!("{first} in {same} of {all}"),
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

    /// The [`values`](Self::values), and a lower bound for each timed run that did not finish. A
    /// wrong answer bounds nothing. `metric` must be one that grows as a run goes on.
    pub fn readings(&self, metric: Metric) -> Vec<Reading> {
        let values = self.values(metric);
        let is_timed = self.attempts().any(|row| metric(row).is_some());
        let unsound = self.attempts().filter(|row| is_timed && !is_sound(row));
        let bounds = unsound.map(|row| metric(row).filter(|_| !row.is_wrong()).unwrap_or(0.0));
        values.into_iter().map(Reading::Exact).chain(bounds.map(Reading::AtLeast)).collect()
    }

    /// The median of the [`readings`](Self::readings).
    pub fn reading(&self, metric: Metric) -> Option<Reading> {
        Reading::median(&self.readings(metric))
    }

    /// There is none if a run did not finish, since to leave that out would flatter the rest.
    pub fn summary(&self, metric: Metric) -> Option<Summary> {
        let values: Option<Vec<f64>> = self.readings(metric).iter().map(|r| r.exact()).collect();
        Summary::of(&values?)
    }

    /// The median, if enough of the runs finished for it to be known.
    pub fn median(&self, metric: Metric) -> Option<f64> {
        self.reading(metric)?.exact()
    }

    /// The median of a whole-number figure.
    pub fn count(&self, count: Count) -> Option<u64> {
        let values = self.values(|row| Some(count(row)? as f64));
        median(&values).map(|value| value.round() as u64)
    }

    /// This cell's `metric` divided by `other`'s: round by round if their runs were interleaved,
    /// which cancels a drift in the machine's speed.
    pub fn over(&self, other: &Self, metric: Metric) -> Option<Ratio> {
        let paired = self.rounds_with(other).and_then(|rounds| {
            let values = rounds.iter().map(|(ours, theirs)| metric(ours).zip(metric(theirs)));
            let (ours, theirs): (Vec<_>, Vec<_>) = values.collect::<Option<_>>()?;
            Ratio::paired(&ours, &theirs)
        });
        paired.or_else(|| Ratio::between(&self.readings(metric), &other.readings(metric)))
    }

    /// The timed runs of both cells in pairs that were made back to back, if all finished and there
    /// are enough. One cell may have gone on for more rounds than the other.
    fn rounds_with(&self, other: &Self) -> Option<Vec<(&'a Row, &'a Row)>> {
        let in_order = |cell: &Self| {
            let mut runs = Vec::from_iter(cell.attempts());
            runs.sort_by_key(|row| (row.round, row.run));
            (runs.len() >= LEAST_PAIRS && runs.iter().all(|row| is_sound(row))).then_some(runs)
        };
        let rounds = Vec::from_iter(in_order(self)?.into_iter().zip(in_order(other)?));
        let is_pair = |(a, b): &(&Row, &Row)| match a.round.or(b.round) {
            Some(_) => a.round == b.round,
            None => (a.repetition, a.seed, &a.host) == (b.repetition, b.seed, &b.host),
        };
        // Results that name no rounds show them in the numbers of their runs.
        let follow = |[(a, b), (c, d)]: &[(&Row, &Row); 2]| {
            a.round < c.round || a.run.max(b.run) < c.run.min(d.run)
        };
        (rounds.iter().all(is_pair) && rounds.array_windows().all(follow)).then_some(rounds)
    }
}

/// The problem of `row`, as in `queens 12`.
pub(super) fn problem_name(row: &Row) -> String {
    let size = if row.size > 0 { row.size.to_string() } else { String::new() };
    join([family_name(row), size], " ")
}

fn family_name(row: &Row) -> String {
    let instance = row.instance.map(|number| format!("#{number}"));
    join([&row.benchmark, &row.data, &instance.unwrap_or_default()], " ")
}

fn is_sound(row: &Row) -> bool {
    row.status.finished() && !row.is_wrong()
}

fn family(row: &Row) -> Family<'_> {
    (&row.benchmark, &row.data, row.instance)
}

fn allocator(row: &Row) -> &str {
    if row.allocator.is_empty() { SYSTEM } else { &row.allocator }
}

fn strategy(row: &Row) -> Strategy<'_> {
    (&row.search, &row.engine, row.threads.unwrap_or(1))
}
