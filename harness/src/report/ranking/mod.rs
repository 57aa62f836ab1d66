//! The contenders of a study in the order of their points, and the other measures of each.
//!
//! Seeds and repetitions are samples of one problem: every measure is first averaged over them, so
//! that each problem weighs the same.

mod attempt;
mod field;

use std::collections::HashMap;

pub use attempt::{Attempt, Split};
use field::Field;

use super::Study;
use super::stats::{Mean, Sample, clusters, mean, quantiles};
use crate::results::{Row, Status};
use crate::text::join;

/// Points take every pair of runs. Beyond so many runs of one problem, quantiles stand for them.
const MOST_PAIRED: usize = 1000;

pub struct Ranking<'a> {
    pub problems: Vec<Problem>,
    /// The most points first.
    pub contenders: Vec<Contender<'a>>,
    /// Takes the best contender on each problem, by each measure.
    pub virtual_best: Contender<'a>,
    pub left_out: Vec<String>,
    pub unshared: usize,
    pub disputed: usize,
}

pub struct Problem {
    pub name: String,
    /// Shared by the sizes and the data of one benchmark.
    pub cluster: usize,
    /// The best objective that anyone knows, on a problem that has one.
    pub best: Option<f64>,
    /// The longest limit that any run had, or else the study's longest run.
    pub limit_ms: f64,
    /// Whether a run timed out that another was allowed to outlast.
    pub is_uneven: bool,
}

pub struct Contender<'a> {
    pub name: String,
    /// One for each problem.
    pub entries: Vec<Entry<'a>>,
}

/// One contender on one problem.
#[derive(Clone)]
pub struct Entry<'a> {
    /// The best first.
    pub attempts: Vec<Attempt<'a>>,
    /// Against all the other contenders.
    pub points: f64,
    pub fine_points: f64,
    /// The share of the attempts that closed the problem, and of those that have no answer.
    pub closed: f64,
    pub unanswered: f64,
    pub par2_ms: f64,
    pub primal_integral: Option<f64>,
}

impl<'a> Ranking<'a> {
    /// There is none without a timed run.
    pub fn new(study: &Study<'a>) -> Option<Self> {
        let Field { entrants, shared, left_out, unshared, disputed } = Field::new(study);
        let longest = study.rows().filter_map(|row| row.wall_ms).fold(1e-3, f64::max);
        let mut known = HashMap::<_, Vec<&Row>>::new();
        for row in &study.merged.results.known {
            known.entry(row.problem_key()).or_default().push(row);
        }
        let clusters = clusters(shared.iter().map(|number| &entrants[0].runs[number][0].benchmark));
        let problem = |(number, cluster): (&usize, usize)| {
            let rows = Vec::from_iter(entrants.iter().flat_map(|e| &e.runs[number]).copied());
            Problem::new(
                &rows,
                cluster,
                known.get(&rows[0].problem_key()).map_or(&[], |k| k),
                longest,
            )
        };
        let problems: Vec<Problem> = shared.iter().zip(clusters).map(problem).collect();
        let contenders = entrants.into_iter().map(|entrant| {
            let entries = shared.iter().zip(&problems);
            let entries =
                entries.map(|(number, problem)| Entry::new(&entrant.runs[number], problem));
            Contender { entries: entries.collect(), name: entrant.name }
        });
        let mut contenders: Vec<Contender> = contenders.collect();
        (0..problems.len()).for_each(|problem| award_points(&mut contenders, problem));
        // The bits of numbers that are not negative are in the same order as the numbers.
        contenders.sort_by_cached_key(|c| {
            let totals = [c.total(|e| e.points), c.total(|e| e.fine_points)];
            std::cmp::Reverse(totals.map(|points| points.abs().to_bits()))
        });

        let best_on = |problem: usize| {
            contenders.iter().map(|c| c.entries[problem].clone()).reduce(Entry::best_of)
        };
        let entries = (0..problems.len()).filter_map(best_on).collect();
        let virtual_best = Contender { name: "virtual best".into(), entries };
        (!problems.is_empty()).then_some(Self {
            problems,
            contenders,
            virtual_best,
            left_out,
            unshared,
            disputed,
        })
    }

    /// The most points that one problem can give a contender.
    fn stake(&self) -> f64 {
        self.contenders.len() as f64 - 1.0
    }

    /// A measure of `contender` on each problem that has it.
    pub fn samples(
        &self,
        contender: &Contender,
        measure: impl Fn(&Entry) -> Option<f64>,
    ) -> Vec<Sample> {
        let entries = self.problems.iter().zip(&contender.entries);
        entries.filter_map(|(problem, entry)| Some((problem.cluster, measure(entry)?))).collect()
    }

    /// How many independent samples the problems are.
    pub fn clusters(&self) -> usize {
        self.problems.iter().map(|problem| problem.cluster + 1).max().unwrap_or(0)
    }

    pub fn points(&self, contender: &Contender) -> Mean {
        Mean::within(0.0..=self.stake(), &self.samples(contender, |entry| Some(entry.points)))
            .times(self.problems.len() as f64)
    }

    /// The points by which `first` leads `second`.
    pub fn lead(&self, first: &Contender, second: &Contender) -> Mean {
        let leads = first.entries.iter().zip(&second.entries).map(|(a, b)| a.points - b.points);
        let leads = self.problems.iter().map(|problem| problem.cluster).zip(leads);
        Mean::within(-self.stake()..=self.stake(), &leads.collect::<Vec<_>>())
            .times(self.problems.len() as f64)
    }
}

fn award_points(contenders: &mut [Contender], problem: usize) {
    let most = (MOST_PAIRED / contenders.len()).max(1);
    let samples: Vec<_> = contenders.iter().map(|c| c.entries[problem].sample(most)).collect();
    for (place, contender) in contenders.iter_mut().enumerate() {
        let entry = &mut contender.entries[problem];
        for (_, rival) in samples.iter().enumerate().filter(|(other, _)| *other != place) {
            entry.points += mean_points(&samples[place], rival, Split::Seconds);
            entry.fine_points += mean_points(&samples[place], rival, Split::Fine);
        }
    }
}

fn mean_points(ours: &[Attempt], theirs: &[Attempt], split: Split) -> f64 {
    mean(
        ours.iter()
            .flat_map(|ours| theirs.iter().map(move |theirs| ours.points_against(theirs, split))),
    )
}

impl Problem {
    fn new(rows: &[&Row], cluster: usize, known: &[&Row], longest_ms: f64) -> Self {
        let limits = rows.iter().filter_map(|row| row.time_limit_s).filter(|&s| s > 0.0);
        let limit = limits.reduce(f64::max);
        let objectives =
            rows.iter().chain(known).filter_map(|row| Attempt::new(row, 0.0).objective());
        let best = rows[0].direction().and_then(|sense| {
            objectives.reduce(|best, other| if sense.prefers(other, best) { other } else { best })
        });
        let allowed = rows.iter().filter_map(|row| row.time_limit_s.or(Some(row.wall_ms? / 1e3)));
        let most_allowed = allowed.fold(0.0, f64::max);
        let is_cut_short = |row: &&Row| {
            row.status == Status::Timeout && row.time_limit_s.is_some_and(|s| s < most_allowed)
        };
        let all = if rows[0].enumerates() { "(all)" } else { "" };
        Self {
            name: join([&super::cells::problem_name(rows[0]), all], " "),
            cluster,
            best,
            limit_ms: limit.map_or(longest_ms, |seconds| 1e3 * seconds),
            is_uneven: rows.iter().any(is_cut_short),
        }
    }
}

impl Contender<'_> {
    /// Whether the times of its solutions are known on every problem that has an objective.
    pub fn has_traces(&self, problems: &[Problem]) -> bool {
        let mut entries = problems.iter().zip(&self.entries);
        entries.all(|(problem, entry)| problem.best.is_none() || entry.primal_integral.is_some())
    }

    pub fn total(&self, measure: impl Fn(&Entry) -> f64) -> f64 {
        self.entries.iter().map(measure).sum()
    }

    /// On each problem, its points against `rival` alone, and the rival's against it.
    pub fn duels(&self, rival: &Self, split: Split) -> Vec<(f64, f64)> {
        let duel = |(ours, theirs): (&Entry, &Entry)| {
            let [ours, theirs] = [ours.sample(MOST_PAIRED / 2), theirs.sample(MOST_PAIRED / 2)];
            (mean_points(&ours, &theirs, split), mean_points(&theirs, &ours, split))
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
    fn new(runs: &[&'a Row], problem: &Problem) -> Self {
        let limit = problem.limit_ms;
        let mut attempts: Vec<_> = runs.iter().map(|row| Attempt::new(row, limit)).collect();
        attempts.sort_by(Attempt::order);
        let average = |measure: &dyn Fn(&Attempt) -> f64| mean(attempts.iter().map(measure));
        Self {
            points: 0.0,
            fine_points: 0.0,
            closed: average(&|attempt| f64::from(attempt.is_closed)),
            unanswered: average(&|attempt| f64::from(!attempt.has_answer)),
            par2_ms: average(&|attempt| attempt.par2_ms(limit)),
            primal_integral: problem.best.and_then(|best| {
                let integrals = attempts.iter().map(|a| a.primal_integral(best, limit));
                Some(integrals.sum::<Option<f64>>()? / attempts.len() as f64)
            }),
            attempts,
        }
    }

    /// The median attempt, or the worse of the middle two.
    pub fn typical(&self) -> &Attempt<'a> {
        &self.attempts[self.attempts.len() / 2]
    }

    fn sample(&self, most: usize) -> Vec<Attempt<'a>> {
        quantiles(&self.attempts, most).copied().collect()
    }

    fn best_of(self, other: Self) -> Self {
        let integrals = self.primal_integral.zip(other.primal_integral);
        Self {
            points: 0.0,
            fine_points: 0.0,
            closed: self.closed.max(other.closed),
            unanswered: self.unanswered.min(other.unanswered),
            par2_ms: self.par2_ms.min(other.par2_ms),
            primal_integral: integrals.map(|(a, b)| a.min(b)),
            attempts: match (other.closed, self.par2_ms) > (self.closed, other.par2_ms) {
                true => other.attempts,
                false => self.attempts,
            },
        }
    }
}
