//! The contenders of a study, each on the same problems, and the best first.
//!
//! Seeds and repetitions are samples of one problem: every measure is first averaged over them, so
//! that each problem weighs the same.

mod attempt;
mod field;

pub use attempt::{Attempt, Split};
use field::Field;

use super::Study;
use super::cells::{Cell, problem_name};
use super::measures::Scores;
use super::query::{Clock, Query};
use super::stats::{clusters, mean, quantiles};
use crate::results::{Row, Status};
use crate::text::join;

/// Points take every pair of runs. Beyond so many runs of one problem, quantiles stand for them.
const MOST_PAIRED: usize = 1000;

pub struct Ranking<'a> {
    pub query: &'a Query<'a>,
    pub problems: Vec<Problem<'a>>,
    /// By the measure that the query ranks by, and then by points.
    pub contenders: Vec<Contender<'a>>,
    /// The solver that speed-ups are over.
    pub baseline: &'a str,
    pub left_out: Vec<String>,
    pub unshared: usize,
    pub disputed: usize,
}

pub struct Problem<'a> {
    pub name: String,
    /// One of its runs.
    pub row: &'a Row,
    /// Shared by the problems that an interval takes for one sample.
    pub cluster: usize,
    /// The run with the best objective that anyone knows, on a problem that has one.
    pub best: Option<&'a Row>,
    /// The longest limit that any run had, or else the study's longest run.
    pub limit_ms: f64,
    /// The same by the clock that times solutions.
    pub wall_limit_ms: f64,
    /// Whether a run timed out that another was allowed to outlast.
    pub is_uneven: bool,
    /// How many contenders closed it.
    pub closers: usize,
    pub baseline_ms: Option<f64>,
}

pub struct Contender<'a> {
    pub name: String,
    /// One for each problem.
    pub entries: Vec<Entry<'a>>,
}

/// One contender on one problem.
pub struct Entry<'a> {
    pub cell: &'a Cell<'a>,
    /// The best first.
    pub attempts: Vec<Attempt<'a>>,
    /// Against all the other contenders.
    pub points: f64,
    pub fine_points: f64,
    /// The share of the attempts that closed the problem.
    pub closed: f64,
}

impl<'a> Ranking<'a> {
    /// There is none without a timed run.
    pub fn new(study: &'a Study<'a>) -> Option<Self> {
        let Field { entrants, shared, left_out, unshared, disputed } = Field::new(study);
        let (query, first) = (study.query, &entrants.first()?.runs);
        let sample = query.choices.sample.as_deref().unwrap_or("benchmark");
        let clusters = clusters(
            shared.iter().map(|number| query.attributes.get(first[number].rows[0], sample)),
        );
        let problem = |(number, cluster): (&usize, usize)| {
            let rows = entrants.iter().flat_map(|entrant| entrant.runs[number].attempts());
            Problem::new(&Vec::from_iter(rows), cluster, query)
        };
        let problems = Vec::from_iter(shared.iter().zip(clusters).map(problem));
        let contenders = entrants.into_iter().map(|entrant| {
            let entries = shared.iter().zip(&problems);
            let entries = entries
                .map(|(number, problem)| Entry::new(entrant.runs[number], query.clock, problem));
            Contender { entries: entries.collect(), name: entrant.name }
        });
        let (contenders, baseline) = (contenders.collect(), study.baseline());
        let mut ranking =
            Self { query, problems, contenders, baseline, left_out, unshared, disputed };
        ranking.compare();
        ranking.sort();
        Some(ranking)
    }

    /// Fills in what depends on all the contenders.
    fn compare(&mut self) {
        let baseline = self.place_of(self.baseline);
        for (place, problem) in self.problems.iter_mut().enumerate() {
            award_points(&mut self.contenders, place);
            problem.closers =
                self.contenders.iter().filter(|c| c.entries[place].closed > 0.0).count();
            problem.baseline_ms =
                baseline.and_then(|own| self.contenders[own].entries[place].closing_ms());
        }
    }

    fn sort(&mut self) {
        let scores = Scores::new(&self.query.rank_by, self);
        let points =
            self.contenders.iter().map(|c| [c.total(|e| e.points), c.total(|e| e.fine_points)]);
        let mut order = Vec::from_iter(scores.totals().into_iter().zip(points).enumerate());
        order.sort_by(|(_, (a, ours)), (_, (b, theirs))| {
            scores
                .order(*a, *b)
                .then(theirs[0].total_cmp(&ours[0]))
                .then(theirs[1].total_cmp(&ours[1]))
        });
        let mut unsorted = Vec::from_iter(self.contenders.drain(..).map(Some));
        self.contenders.extend(order.iter().filter_map(|&(place, _)| unsorted[place].take()));
    }

    /// The contender that is `solver` as it usually runs, or else in any way.
    pub fn place_of(&self, solver: &str) -> Option<usize> {
        let usual = self.contenders.iter().position(|contender| contender.name == solver);
        usual.or_else(|| {
            self.contenders.iter().position(|contender| contender.row().solver == solver)
        })
    }

    /// How many independent samples the problems are.
    pub fn clusters(&self) -> usize {
        self.problems.iter().map(|problem| problem.cluster + 1).max().unwrap_or(0)
    }
}

fn award_points(contenders: &mut [Contender], problem: usize) {
    let most = (MOST_PAIRED / contenders.len()).max(1);
    let samples: Vec<_> = contenders.iter().map(|c| c.entries[problem].sample(most)).collect();
    for (place, contender) in contenders.iter_mut().enumerate() {
        let entry = &mut contender.entries[problem];
        for (_, rival) in samples.iter().enumerate().filter(|(other, _)| *other != place) {
            let [points, fine_points] = mean_points(&samples[place], rival);
            entry.points += points;
            entry.fine_points += fine_points;
        }
    }
}

/// For each [`Split`].
fn mean_points(ours: &[Attempt], theirs: &[Attempt]) -> [f64; 2] {
    let (mut whole, mut fine) = (0.0, 0.0);
    for own in ours {
        for other in theirs {
            let points = own.points_against(other);
            (whole, fine) = (whole + points[0], fine + points[1]);
        }
    }
    let pairs = (ours.len() * theirs.len()) as f64;
    [whole / pairs, fine / pairs]
}

impl<'a> Problem<'a> {
    fn new(rows: &[&'a Row], cluster: usize, query: &Query<'a>) -> Self {
        let limit_ms = |clock: Clock| {
            let limits = rows.iter().filter_map(|row| clock.limit_s(row)).filter(|&s| s > 0.0);
            limits.reduce(f64::max).map_or(query.attributes.longest_ms, |seconds| 1e3 * seconds)
        };
        // More threads are not more time.
        let limit_s = |row: &Row| row.cpu_time_limit_s.or(row.time_limit_s);
        let allowed = rows.iter().filter_map(|row| limit_s(row).or(Some(row.wall_ms? / 1e3)));
        let most_allowed = allowed.fold(0.0, f64::max);
        let is_cut_short = |row: &&Row| {
            row.status == Status::Timeout && limit_s(row).is_some_and(|s| s < most_allowed)
        };
        let all = if rows[0].enumerates() { "(all)" } else { "" };
        Self {
            name: join([&problem_name(rows[0]), all], " "),
            row: rows[0],
            cluster,
            best: query.attributes.best(rows[0]),
            limit_ms: limit_ms(query.clock),
            wall_limit_ms: limit_ms(Clock::Wall),
            is_uneven: rows.iter().any(is_cut_short),
            closers: 0,
            baseline_ms: None,
        }
    }
}

impl<'a> Contender<'a> {
    /// One of its runs.
    pub fn row(&self) -> &'a Row {
        self.entries[0].cell.rows[0]
    }

    /// Whether the times of its solutions are known on every problem that has an objective.
    pub fn has_traces(&self, problems: &[Problem]) -> bool {
        let mut entries = problems.iter().zip(&self.entries);
        entries.all(|(problem, entry)| {
            problem.best.is_none() || entry.attempts.iter().all(|a| a.trace().is_some())
        })
    }

    pub fn total(&self, measure: impl Fn(&Entry) -> f64) -> f64 {
        self.entries.iter().map(measure).sum()
    }

    /// On each problem, its points against `rival` alone, and the rival's against it.
    pub fn duels(&self, rival: &Self, split: Split) -> Vec<(f64, f64)> {
        let duel = |(ours, theirs): (&Entry, &Entry)| {
            let [ours, theirs] = [ours.sample(MOST_PAIRED / 2), theirs.sample(MOST_PAIRED / 2)];
            (
                mean_points(&ours, &theirs)[split as usize],
                mean_points(&theirs, &ours)[split as usize],
            )
        };
        self.entries.iter().zip(&rival.entries).map(duel).collect()
    }

    /// Its share of the points that it and `rival` take from each other, if they take any.
    pub fn share_against(&self, rival: &Self, split: Split) -> Option<f64> {
        let add = |sum: (f64, f64), duel: (f64, f64)| (sum.0 + duel.0, sum.1 + duel.1);
        let (ours, theirs) = self.duels(rival, split).into_iter().fold((0.0, 0.0), add);
        (ours + theirs > 0.0).then(|| ours / (ours + theirs))
    }
}

impl<'a> Entry<'a> {
    fn new(cell: &'a Cell<'a>, clock: Clock, problem: &Problem) -> Self {
        let mut attempts =
            Vec::from_iter(cell.attempts().map(|row| Attempt::new(row, clock, problem.limit_ms)));
        attempts.sort_by(Attempt::order);
        let closed = mean(attempts.iter().map(|attempt| attempt.is_closed.into()));
        Self { cell, attempts, points: 0.0, fine_points: 0.0, closed }
    }

    /// The mean of a `figure` that all its attempts have.
    pub fn mean(&self, figure: impl Fn(&Attempt<'a>) -> Option<f64>) -> Option<f64> {
        Some(self.attempts.iter().map(figure).sum::<Option<f64>>()? / self.attempts.len() as f64)
    }

    /// The mean time, if every attempt closed the problem. A clock may show 0 for the shortest runs.
    pub fn closing_ms(&self) -> Option<f64> {
        self.mean(|attempt| attempt.is_closed.then_some(attempt.ms.max(1e-3)))
    }

    /// The median attempt, or the worse of the middle two.
    pub fn typical(&self) -> &Attempt<'a> {
        &self.attempts[self.attempts.len() / 2]
    }

    fn sample(&self, most: usize) -> Vec<Attempt<'a>> {
        quantiles(&self.attempts, most).copied().collect()
    }
}
