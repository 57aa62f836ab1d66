//! A results folder as the report sees it: one solver under study, and its peers.

use std::collections::HashMap;

use super::cells::{Cell, Metric, WALL_MS, group};
use super::paper;
use super::stats::Ratio;
use crate::allocator::SYSTEM;
use crate::measure::profile::Profile;
use crate::results::{Metadata, Results};
use crate::text::join;

pub struct Study<'a> {
    pub cells: Vec<Cell<'a>>,
    pub metadata: Option<&'a Metadata>,
    pub profiles: &'a [Profile],
    /// The solver under study, then Gecode, then the other peers.
    pub solvers: Vec<&'a str>,
    /// The allocator that each solver ran with most.
    usual_allocators: HashMap<&'a str, &'a str>,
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

    /// Whether both ran the same variant of the model.
    pub fn is_alike(&self) -> bool {
        let variants = [&self.ours.variant, &self.theirs.variant];
        variants[0] == variants[1] || variants.iter().all(|v| paper::is_default_variant(v))
    }
}

impl<'a> Study<'a> {
    pub fn new(results: &'a Results, profiles: &'a [Profile]) -> Self {
        let cells = Cell::all(&results.rows);
        let metadata = results.metadata.as_ref();
        let mut solvers = Vec::new();
        let mut usual_allocators = HashMap::new();
        for own in group(&cells, |&cell| &cell.solver) {
            let solver = own[0].rows[0].solver.as_str();
            let allocators = group(own.iter().map(|cell| cell.allocator()), |&name| name);
            let allocators = allocators.iter().rev();
            let usual = allocators.max_by_key(|uses| (uses.len(), uses[0] == SYSTEM));
            usual_allocators.insert(solver, usual.map_or(SYSTEM, |uses| uses[0]));
            solvers.push(solver);
        }
        let built_in = |name: &str| {
            let mut known = metadata.iter().flat_map(|metadata| &metadata.solvers);
            name == "microcp" || known.any(|s| s.name == name && s.command.is_empty())
        };
        solvers.sort_by_key(|&name| (!built_in(name), !name.contains("microcp"), name != "gecode"));
        Self { cells, metadata, profiles, solvers, usual_allocators }
    }

    /// The solver under study.
    pub fn subject(&self) -> &'a str {
        self.solvers.first().copied().unwrap_or_default()
    }

    pub fn peers(&self) -> &[&'a str] {
        self.solvers.get(1..).unwrap_or_default()
    }

    /// The peer that stands in for the paper's monolithic solver.
    pub fn monolith(&self) -> Option<&'a str> {
        self.peers().first().copied()
    }

    /// Whether any run is of one of the paper's benchmarks.
    pub fn is_of_the_paper(&self) -> bool {
        self.cells.iter().any(|cell| paper::is_benchmark(cell))
    }

    pub fn has_usual_allocator(&self, cell: &Cell) -> bool {
        self.usual_allocators[cell.solver.as_str()] == cell.allocator()
    }

    /// The cells outside of any experiment on allocators.
    pub fn usual(&self) -> impl Iterator<Item = &Cell<'a>> {
        let cells = self.cells.iter();
        cells.filter(|cell| self.has_usual_allocator(cell))
    }

    /// The [`usual`](Self::usual) cells of one solver.
    pub fn of(&self, solver: &str) -> impl Iterator<Item = &Cell<'a>> {
        self.usual().filter(move |cell| cell.solver == solver)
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
            alike.or(pairs.find(|_| paper::is_default_variant(&ours.variant)))
        };
        self.of(self.subject()).filter_map(pair).collect()
    }

    /// The [`pairs`](Self::pairs), without the unlike ones on problems that also have a like one.
    pub fn fair_pairs(&self, peer: &str) -> Vec<Pair<'_>> {
        let key = |pair: &Pair<'_>| std::ptr::from_ref(pair.theirs).addr();
        let rivals = group(self.pairs(peer), key).into_iter();
        let fairest = |pairs: Vec<_>| pairs.into_iter().min_by_key(|p: &Pair| !p.is_alike());
        rivals.filter_map(fairest).collect()
    }

    /// For each benchmark, the fair pair at its headline size, or else at the largest that both
    /// solvers finished.
    pub fn headline(&self, peer: &str) -> Vec<Pair<'_>> {
        let mut pairs = self.fair_pairs(peer);
        pairs.retain(|pair| pair.advantage(WALL_MS).is_some());
        let families = group(pairs, |pair| (pair.ours.family(), pair.ours.options()));
        let rank = |pair: &Pair| (paper::is_headline(pair.ours), pair.ours.size);
        let families = families.into_iter();
        families.filter_map(|pairs| pairs.into_iter().max_by_key(rank)).collect()
    }

    /// For each benchmark, variant and solver, the largest of the usual cells that `has` accepts.
    pub fn largest(&self, has: impl Fn(&Cell) -> bool) -> Vec<&Cell<'a>> {
        let cells = self.usual().filter(|cell| has(cell));
        let curves = group(cells, |&c| (c.family(), c.options(), &c.solver));
        curves.iter().map(|curve| curve[curve.len() - 1]).collect()
    }

    /// The cells of each solver and problem that ran under several allocators, `malloc` first.
    pub fn allocator_trials(&self) -> Vec<Vec<&Cell<'a>>> {
        let mut trials = group(&self.cells, |&cell| (cell.name(), &cell.variant, &cell.solver));
        trials.retain(|cells| cells.len() > 1);
        for cells in &mut trials {
            cells.sort_by_key(|cell| cell.allocator() != SYSTEM);
        }
        trials
    }
}
