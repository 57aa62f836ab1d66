//! The results as the report sees them: one solver under study, and its peers.

use std::collections::{HashMap, HashSet};
use std::ptr;

use anyhow::Result;

use super::cells::{Cell, Metric, WALL_MS, group};
use super::query::Query;
use super::stats::{Ratio, clusters};
use super::{Extension, Merged, Profile};
use crate::allocator::SYSTEM;
use crate::results::{Metadata, Row};
use crate::text::join;

/// All the runs that a report is about, in cells. A cell pools its seeds.
pub struct Study<'a> {
    pub(super) merged: &'a Merged,
    pub(super) extension: &'a dyn Extension,
    pub(super) query: &'a Query<'a>,
    rows: Vec<&'a Row>,
    cells: Vec<Cell<'a>>,
    solvers: Vec<&'a str>,
    baseline: &'a str,
    /// For each solver, the allocator that it ran with most, and its cells on that.
    usual: HashMap<&'a str, (&'a str, Vec<usize>)>,
}

/// The solver under study and a peer, on one problem.
#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub ours: &'a Cell<'a>,
    pub theirs: &'a Cell<'a>,
}

impl Pair<'_> {
    /// The peer's `metric` divided by ours.
    pub fn advantage(&self, metric: Metric) -> Option<Ratio> {
        self.theirs.over(self.ours, metric)
    }

    /// The geometric mean of the advantages on `pairs`.
    pub fn mean_advantage(pairs: &[Self], metric: Metric) -> Option<Ratio> {
        Self::mean(pairs, |pair| pair.advantage(metric))
    }

    /// The geometric mean of any `ratio`. Its interval counts each benchmark once.
    pub(super) fn mean(pairs: &[Self], ratio: impl Fn(&Self) -> Option<Ratio>) -> Option<Ratio> {
        let known = pairs.iter().filter_map(|pair| Some((ratio(pair)?, &pair.ours.benchmark)));
        let (ratios, benchmarks): (Vec<_>, Vec<_>) = known.unzip();
        Ratio::clustered_mean(&ratios, clusters(benchmarks.into_iter()))
    }

    /// Whether both ran the same variant of the model.
    pub fn is_alike(&self) -> bool {
        self.ours.variant == self.theirs.variant
            || self.ours.has_default_variant() && self.theirs.has_default_variant()
    }
}

impl<'a> Study<'a> {
    pub(super) fn new(
        merged: &'a Merged,
        extension: &'a dyn Extension,
        query: &'a Query<'a>,
        rows: Vec<&'a Row>,
    ) -> Result<Self> {
        let named =
            |name: &Option<String>| name.as_ref().map(|name| query.solver(name, &rows)).transpose();
        let (subject, baseline) = (named(&query.choices.subject)?, named(&query.choices.baseline)?);
        let known = merged.folders.iter().flat_map(|(_, metadata)| &metadata.solvers);
        let built_in = known.filter(|solver| solver.command.is_empty()).map(|solver| &*solver.name);
        let built_in: HashSet<&str> = built_in.chain(["microcp"]).collect();
        let mut solvers = Vec::from_iter(group(&rows, |row| &row.solver).iter().map(|own| *own[0]));
        solvers.sort_by_key(|row| {
            let name = query.attributes.solver_name(row);
            (
                subject != Some(&row.solver),
                !built_in.contains(name),
                !name.contains("microcp"),
                name != "gecode",
            )
        });
        let solvers = Vec::from_iter(solvers.iter().map(|row| &*row.solver));
        let baseline = baseline.or(solvers.first().copied()).unwrap_or_default();
        let (cells, usual) = (Vec::new(), HashMap::new());
        Ok(Self { merged, extension, query, rows: Vec::new(), cells, solvers, baseline, usual }
            .part(rows))
    }

    /// The study of some of its `rows`.
    pub(super) fn part(&self, rows: Vec<&'a Row>) -> Self {
        let cells = Cell::pooled(&rows);
        let mut usual = HashMap::new();
        for own in group(0..cells.len(), |&place| &cells[place].solver) {
            let solver = cells[own[0]].rows[0].solver.as_str();
            let allocator = |places: &Vec<usize>| cells[places[0]].allocator();
            let uses = group(own, |&place| cells[place].allocator()).into_iter().rev();
            let most = uses.max_by_key(|places| (places.len(), allocator(places) == SYSTEM));
            usual.extend(most.map(|places| (solver, (allocator(&places), places))));
        }
        let solvers = self.solvers.iter().copied().filter(|solver| usual.contains_key(solver));
        Self { solvers: solvers.collect(), rows, cells, usual, ..*self }
    }

    /// The solver that speed-ups are over.
    pub(super) fn baseline(&self) -> &'a str {
        self.baseline
    }

    /// Whether any problem is a benchmark at some size, and not a file.
    pub(super) fn has_sizes(&self) -> bool {
        self.cells.iter().any(|cell| cell.size > 0)
    }

    pub fn cells(&self) -> &[Cell<'a>] {
        &self.cells
    }

    pub fn rows(&self) -> impl Iterator<Item = &'a Row> {
        self.rows.iter().copied()
    }

    /// The metadata of each folder that has any.
    pub fn metadata(&self) -> impl Iterator<Item = &'a Metadata> {
        self.merged.folders.iter().map(|(_, metadata)| metadata)
    }

    pub fn profiles(&self) -> &'a [Profile] {
        &self.merged.profiles
    }

    /// The solver under study, then Gecode, then the other peers.
    pub fn solvers(&self) -> &[&'a str] {
        &self.solvers
    }

    /// The solver under study.
    pub fn subject(&self) -> &'a str {
        self.solvers.first().copied().unwrap_or_default()
    }

    pub fn peers(&self) -> &[&'a str] {
        self.solvers.get(1..).unwrap_or_default()
    }

    fn has_usual_allocator(&self, cell: &Cell) -> bool {
        self.usual[cell.solver.as_str()].0 == cell.allocator()
    }

    /// The cells outside of any experiment on allocators.
    pub fn usual(&self) -> impl Iterator<Item = &Cell<'a>> {
        self.cells.iter().filter(|cell| self.has_usual_allocator(cell))
    }

    /// The [`usual`](Self::usual) cells of one solver.
    pub fn of(&self, solver: &str) -> impl Iterator<Item = &Cell<'a>> {
        let places = self.usual.get(solver).into_iter().flat_map(|(_, places)| places);
        places.map(|&place| &self.cells[place])
    }

    /// The cell's solver, with its allocator if that is not the usual one.
    pub fn solver_name(&self, cell: &Cell) -> String {
        let usual = self.has_usual_allocator(cell);
        join([&*cell.solver, if usual { "" } else { cell.allocator() }], ", ")
    }

    /// Our cells, each with the peer's on the same problem and search. A default variant that
    /// the peer lacks is set against the variant that it has.
    pub fn pairs(&self, peer: &str) -> Vec<Pair<'_>> {
        let key = |cell: &Cell<'a>| (cell.family(), cell.size, cell.strategy());
        let theirs = group(self.of(peer), |cell| key(cell)).into_iter();
        let theirs: HashMap<_, _> = theirs.map(|cells| (key(cells[0]), cells)).collect();
        let pair = |ours| {
            let candidates = theirs.get(&key(ours))?.iter();
            let mut pairs = candidates.map(|&theirs| Pair { ours, theirs });
            let alike = pairs.clone().find(Pair::is_alike);
            alike.or(pairs.find(|_| ours.has_default_variant()))
        };
        self.of(self.subject()).filter_map(pair).collect()
    }

    /// The [`pairs`](Self::pairs), without the unlike ones on problems that also have a like one.
    pub fn fair_pairs(&self, peer: &str) -> Vec<Pair<'_>> {
        let rivals = group(self.pairs(peer), |pair| ptr::from_ref(pair.theirs).addr()).into_iter();
        let fairest = |pairs: Vec<_>| pairs.into_iter().min_by_key(|p: &Pair| !p.is_alike());
        rivals.filter_map(fairest).collect()
    }

    /// For each benchmark, the fair pair at its headline size, or else at the largest that either
    /// solver finished. To ask that both did would hide a time-out.
    pub fn headline(&self, peer: &str) -> Vec<Pair<'_>> {
        let mut pairs = self.fair_pairs(peer);
        pairs.retain(|pair| {
            let is_timed = pair.ours.median(WALL_MS).or(pair.theirs.median(WALL_MS)).is_some();
            is_timed && pair.advantage(WALL_MS).is_some()
        });
        let families = group(pairs, |pair| (pair.ours.family(), pair.ours.way()));
        let rank = |pair: &Pair| (self.extension.is_headline(pair.ours), pair.ours.size);
        families.into_iter().filter_map(|pairs| pairs.into_iter().max_by_key(rank)).collect()
    }

    /// The [`headline`](Self::headline), but with our default variant wherever another one stands
    /// in for it to match the peer's.
    pub fn headline_by_default(&self, peer: &str) -> Vec<Pair<'_>> {
        let unlike = self.pairs(peer).into_iter().filter(|pair| !pair.is_alike());
        let unlike: HashMap<_, _> = unlike.map(|pair| (ptr::from_ref(pair.theirs), pair)).collect();
        let headline = self.headline(peer).into_iter();
        headline.map(|pair| *unlike.get(&ptr::from_ref(pair.theirs)).unwrap_or(&pair)).collect()
    }

    /// For each benchmark, variant and solver, the largest of the usual cells that `has` accepts.
    pub(super) fn largest(&self, has: impl Fn(&Cell) -> bool) -> Vec<&Cell<'a>> {
        let cells = self.usual().filter(|cell| has(cell));
        let curves = group(cells, |&c| (c.family(), c.way(), &c.solver));
        curves.iter().map(|curve| curve[curve.len() - 1]).collect()
    }

    /// The cells of each solver and problem that ran under several allocators, `malloc` first.
    pub fn allocator_trials(&self) -> Vec<Vec<&Cell<'a>>> {
        let key = |&cell: &&Cell<'a>| {
            let row = cell.rows[0];
            (row.problem_key(), &row.variant, cell.strategy(), &row.solver)
        };
        let mut trials = group(&self.cells, key);
        trials.retain(|cells| cells.len() > 1);
        for cells in &mut trials {
            cells.sort_by_key(|cell| cell.allocator() != SYSTEM);
        }
        trials
    }
}
