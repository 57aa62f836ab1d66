//! The linear program (LP): bounds that follow only from many constraints added together.
//!
//! Propagation sees one sum at a time, and learning can need exponentially many nogoods for what a
//! linear program shows at once, as on flows, covers and assignments. A row joins the tableau only
//! once the present point breaks it, which keeps the tableau small.

mod aggregate;
mod cliques;
mod program;
mod simplex;

use std::rc::Rc;

use microcp::kernel::{Fail, Outcome};

use self::aggregate::AggregatedRow;
use self::cliques::Cliques;
use self::program::{Column, Program, Row};
use self::simplex::{Simplex, Verdict};
use crate::domains::{Domains, IntVar, Predicate, Side};
use crate::engine::Engine;
use crate::load::Encoder;
use crate::parameters::Parameters;

const TOLERANCE: f64 = 1e-5;
/// The simplex method sees no bound further from 0, in its column's unit. One that stands for
/// infinity would cost every value its digits. The aggregated row uses the true bounds.
const HORIZON: f64 = (1u64 << 31) as f64;

pub(crate) struct Lp {
    parameters: Rc<Parameters>,
    program: Program,
    cliques: Cliques,
    simplex: Simplex,
    /// The simplex method sees each column in units of this.
    scales: Vec<f64>,
    costs: Vec<f64>,
    /// The cost, and the bounds that its column keeps: tighter ones would only make the objective flat.
    cost: IntVar,
    range: (i64, i64),
    /// The rows of the tableau, each with its number in the program and the scale that it has there.
    active: Vec<(usize, f64)>,
    is_active: Vec<bool>,
    /// The last point that was found, by column.
    values: Vec<f64>,
    /// The bound on the side of the cost at the root, once no row is left to add there.
    pub(crate) root_bound: f64,
}

impl Lp {
    /// `None` if it is switched off, the problem is too large, or its cost is in no sum. The engine is at its root.
    pub(crate) fn new(encoder: &Encoder, cost: Side) -> Option<Lp> {
        let parameters = Some(encoder.engine.parameters.clone()).filter(|it| it.lp)?;
        let (program, domains) = (Program::of(encoder, cost)?, encoder.engine.domains());
        let bounds = |column: &Column| column.bounds(|side| domains.lower(side));
        let widths: Vec<_> = program
            .columns
            .iter()
            .map(bounds)
            .map(|(min, max)| (max - min).max(1) as f64)
            .collect();
        let scales = program.scales(&widths);
        // Small random costs break the ties on which the method would stall.
        let mut rng = fastrand::Rng::with_seed(0);
        let noise = |(width, scale): (&f64, &f64)| {
            parameters.lp_noise * (1.0 + rng.f64()) * (scale / width).max(1.0 / HORIZON)
                / widths.len() as f64
        };
        let mut costs: Vec<_> = widths.iter().zip(&scales).map(noise).collect();
        costs[0] = if cost.is_negated() { -scales[0] } else { scales[0] };
        let (min, max) = bounds(&program.columns[0]);
        let origin = domains.lower(Side::of(cost.variable())) - min;
        let cost = IntVar::from(cost) - if cost.is_negated() { -origin } else { origin };
        Some(Lp {
            cliques: Cliques::new(program.columns.len()),
            simplex: Simplex::new(costs.clone()),
            values: vec![0.0; program.columns.len()],
            range: (2 * min - max, 2 * max - min),
            active: Vec::new(),
            is_active: Vec::new(),
            root_bound: f64::INFINITY,
            parameters,
            program,
            scales,
            costs,
            cost,
        })
    }

    /// At the root, solves and adds rows until none is broken, and tells whether it got there before the alarm.
    pub(crate) fn strengthen(&mut self, engine: &mut Engine) -> bool {
        if self.simplex.work > self.parameters.lp_lifetime {
            (self.simplex, self.active, self.is_active) =
                (Simplex::new(self.costs.clone()), Vec::new(), Vec::new());
        }
        loop {
            self.drop_slack_rows();
            if engine.propagate().and_then(|()| self.bound(engine)) != Ok(true) {
                return false;
            }
            let Parameters { lp_cliques, lp_entries, lp_rows, .. } = *self.parameters;
            let can_cut =
                lp_cliques && self.simplex.size() < lp_entries && self.program.rows.len() < lp_rows;
            let cuts = if can_cut {
                self.cliques.separate(&self.program.columns, &self.values, engine)
            } else {
                Vec::new()
            };
            if cuts.is_empty() {
                self.root_bound = self.values[0] * self.costs[0].signum() - self.cost.offset as f64;
                return true;
            }
            self.program.rows.extend(cuts);
        }
    }

    /// Solves for the present bounds, propagates what that proves, and tells whether the point is optimal.
    pub(crate) fn bound(&mut self, engine: &mut Engine) -> Result<bool, Fail> {
        loop {
            let mut verdict = Verdict::Unfinished;
            // The work comes in slices, so that the alarm is heard.
            engine.infer(|domains| {
                verdict = self.solve(domains, self.parameters.lp_slice);
                self.propagate(&verdict, domains)
            })?;
            if verdict != Verdict::Unfinished {
                return Ok(verdict == Verdict::Optimal);
            }
        }
    }

    fn solve(&mut self, domains: &mut Domains, work: u64) -> Verdict {
        let start = self.simplex.work;
        for (number, (column, scale)) in self.program.columns.iter().zip(&self.scales).enumerate() {
            let (min, max) =
                if number == 0 { self.range } else { column.bounds(|side| domains.lower(side)) };
            let (min, max) = (min as f64 / scale, max as f64 / scale);
            self.simplex.set_bounds(number, min.max(-HORIZON).min(max), max.min(HORIZON).max(min));
        }
        // The small costs of the other columns can make the aggregated row fall short of the point by a little.
        let (ceiling, unit) = (domains.max(self.cost) as f64 + 0.1, self.costs[0]);
        let verdict = loop {
            let verdict = self
                .simplex
                .solve(start.saturating_add(work), |simplex| simplex.value(0) * unit > ceiling);
            let values = self
                .scales
                .iter()
                .enumerate()
                .map(|(column, scale)| self.simplex.value(column) * scale);
            self.values.splice(.., values);
            if verdict != Verdict::Optimal || !self.add_broken_rows() {
                break verdict;
            }
        };
        domains.work += self.simplex.work - start + self.values.len() as u64;
        verdict
    }

    fn propagate(&self, verdict: &Verdict, domains: &mut Domains) -> Outcome {
        let multipliers = self.simplex.multipliers(verdict);
        let most = multipliers.iter().fold(f64::MIN_POSITIVE, |most, each| each.abs().max(most));
        let rows = multipliers.iter().zip(&self.active).filter(|each| *each.0 != 0.0);
        let rows = rows.map(|(multiplier, &(number, scale))| {
            (multiplier / most / scale, &self.program.rows[number])
        });
        domains.work += rows.clone().map(|(_, row)| row.terms.len() as u64).sum::<u64>() / 2;
        AggregatedRow::sum(self.values.len(), rows).propagate(&self.program.columns, domains)
    }

    /// Adds the rows that the point breaks most, and tells whether there were any.
    fn add_broken_rows(&mut self) -> bool {
        if self.simplex.size() > self.parameters.lp_entries {
            self.drop_slack_rows();
        }
        self.is_active.resize(self.program.rows.len(), false);
        let mut broken = Vec::new();
        for (number, row) in
            self.program.rows.iter().enumerate().filter(|&(number, _)| !self.is_active[number])
        {
            self.simplex.work += 1 + row.terms.len() as u64 / 4;
            let excess =
                row.terms.iter().map(|&(column, a)| a as f64 * self.values[column]).sum::<f64>()
                    - row.limit as f64;
            let excess = if row.is_equation { excess.abs() } else { excess };
            if excess > TOLERANCE && excess > TOLERANCE * self.scale_of(row) {
                broken.push((excess / self.scale_of(row), number));
            }
        }
        broken.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        broken.truncate(if self.simplex.size() > self.parameters.lp_entries {
            0
        } else {
            self.parameters.lp_new_rows
        });
        for &(_, number) in &broken {
            let row = &self.program.rows[number];
            let (scale, limit) = (self.scale_of(row), row.limit as f64);
            let terms = row
                .terms
                .iter()
                .map(|&(column, a)| (column, a as f64 * self.scales[column] / scale));
            self.simplex.add_row(
                terms,
                if row.is_equation { limit / scale } else { f64::NEG_INFINITY },
                limit / scale,
            );
            self.active.push((number, scale));
            self.is_active[number] = true;
        }
        !broken.is_empty()
    }

    fn drop_slack_rows(&mut self) {
        for place in (0..self.active.len()).rev() {
            if self.simplex.drop_if_slack(place) {
                self.is_active[self.active.swap_remove(place).0] = false;
            }
        }
    }

    /// What to divide a row by, so that its greatest entry is 1.
    fn scale_of(&self, row: &Row) -> f64 {
        row.terms
            .iter()
            .map(|&(column, a)| a.abs() as f64 * self.scales[column])
            .fold(1.0, f64::max)
    }

    /// A decision that rounds the last point: on the fractional column with the highest `score`, or else on any that is open.
    pub(crate) fn round(
        &self,
        domains: &Domains,
        score: impl Fn(Predicate) -> f64,
    ) -> Option<Predicate> {
        let mut best = None;
        for (&column, &value) in self.program.columns.iter().zip(&self.values).skip(1) {
            let (min, max) = column.bounds(|side| domains.lower(side));
            if min == max {
                continue;
            }
            let (nearest, part) = ((value.round() as i64).clamp(min, max), value - value.floor());
            let is_fractional = (TOLERANCE..1.0 - TOLERANCE).contains(&part)
                && (min as f64..max as f64).contains(&value);
            let decision = match is_fractional {
                true => column.at_least(value.ceil() as i64),
                false if nearest > min => column.at_least(nearest),
                false => !column.at_least(min + 1),
            };
            let rank = if is_fractional {
                (1, score(decision), part)
            } else {
                (0, 0.0, (nearest > min).into())
            };
            if best.is_none_or(|(highest, _)| rank > highest) {
                best = Some((
                    rank,
                    if is_fractional && part < self.parameters.lp_rounds_up_from {
                        !decision
                    } else {
                        decision
                    },
                ));
            }
        }
        best.map(|best| best.1)
    }
}
