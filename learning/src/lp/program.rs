//! The linear program of a problem: its sums, its clauses, and the meaning of its literals.

use rustc_hash::FxHashMap;

use crate::domains::{Domains, IntVar, Predicate, Side};
use crate::load::Encoder;

/// Floating point cannot tell apart the whole numbers of a variable that lies further out, so its column counts from its nearer bound.
const FAR: i64 = 1 << 30;
/// The usual unit of a wide column, and the most by which another term of a row should outweigh it.
const UNIT: f64 = 1024.0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Column {
    Int(IntVar),
    /// 1 if it holds, else 0.
    Bit(Predicate),
}

/// `Σ coefficient · column ≤ limit`, or `= limit`.
pub(super) struct Row {
    pub(super) terms: Vec<(usize, i64)>,
    pub(super) limit: i128,
    pub(super) is_equation: bool,
    /// The magnitudes of the limit and of the terms never add up to more.
    pub(super) reach: f64,
}

#[derive(Default)]
pub(super) struct Program {
    /// None is negated, and the first is the cost.
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Row>,
    numbers: FxHashMap<Column, usize>,
    most_columns: usize,
}

impl Column {
    /// The column of a variable.
    fn of(variable: usize, domains: &Domains) -> Column {
        let side = Side::of(variable);
        let nearest = 0.clamp(domains.lower(side), domains.upper(side));
        Column::Int(IntVar::from(side) - if nearest.abs() > FAR { nearest } else { 0 })
    }

    /// Its least and greatest value, given the lower bound of each side.
    #[inline]
    pub(super) fn bounds(self, lower: impl Fn(Side) -> i64) -> (i64, i64) {
        match self {
            Column::Int(x) => (lower(x.side) + x.offset, x.offset - lower(-x.side)),
            Column::Bit(Predicate { side, bound }) => {
                ((lower(side) >= bound).into(), (-lower(-side) >= bound).into())
            }
        }
    }

    pub(super) fn at_least(self, value: i64) -> Predicate {
        match (self, value) {
            (Column::Int(x), _) => x.at_least(value),
            (_, ..=0) => Predicate::TRUE,
            (Column::Bit(predicate), 1) => predicate,
            _ => Predicate::FALSE,
        }
    }
}

impl Program {
    /// As much of the problem as fits in a dense tableau, if its sums do. The engine is at its root.
    pub(super) fn of(encoder: &Encoder, cost: Side) -> Option<Program> {
        let (store, most_columns) = (encoder.engine.store(), encoder.engine.parameters.lp_columns);
        let mut program = Program { most_columns, ..Program::default() };
        let domains = &store.domains;
        program.number(Column::of(cost.variable(), domains));
        let sums = encoder.sums.iter();
        let fits = program.try_add(
            domains,
            sums.map(|(sum, is_equation)| {
                (
                    sum.terms
                        .iter()
                        .map(|&(a, side)| (a.into(), Column::Int(side.into())))
                        .collect(),
                    sum.limit,
                    *is_equation,
                )
            }),
        );
        if !fits || !program.rows.iter().any(|row| row.terms.iter().any(|term| term.0 == 0)) {
            return None;
        }
        // `x = v` is `x ≥ v` less `x ≥ v + 1`.
        program.try_add(
            domains,
            encoder.equalities().map(|(from, equal)| {
                let beyond = from.side.at_least(from.bound + 1);
                (
                    vec![
                        (1, Column::Bit(equal)),
                        (-1, Column::Bit(from)),
                        (1, Column::Bit(beyond)),
                    ],
                    0,
                    true,
                )
            }),
        );
        program.try_add(
            domains,
            store.clauses.of_the_problem().map(|clause| {
                (
                    clause
                        .iter()
                        .map(|&literal| (-1, Column::Bit(domains.literals.meaning(literal))))
                        .collect(),
                    -1,
                    false,
                )
            }),
        );
        program.tie_bounds(domains);
        Some(program)
    }

    /// Adds all the rows, or none if they need too many columns.
    fn try_add(
        &mut self,
        domains: &Domains,
        mut rows: impl Iterator<Item = (Vec<(i128, Column)>, i128, bool)>,
    ) -> bool {
        let before = (self.columns.len(), self.rows.len());
        let fits = rows.all(|(terms, limit, is_equation)| {
            self.add(domains, &terms, limit, is_equation);
            self.columns.len() <= self.most_columns
        });
        if !fits {
            self.columns.drain(before.0..).for_each(|column| _ = self.numbers.remove(&column));
            self.rows.truncate(before.1);
        }
        fits
    }

    /// A variable is its least value, plus a step for each of its bounds that holds.
    fn tie_bounds(&mut self, domains: &Domains) {
        let bit = |column: &Column| {
            if let Column::Bit(predicate) = *column { Some(predicate) } else { None }
        };
        let mut bits: Vec<_> = self.columns.iter().filter_map(bit).collect();
        bits.sort_unstable();
        for ladder in bits.chunk_by(|a, b| a.side == b.side) {
            let side = ladder[0].side;
            if !self.numbers.contains_key(&Column::of(side.variable(), domains)) {
                continue;
            }
            let rising = ladder.to_vec();
            let falling = ladder.iter().rev().map(|&rung| !rung).collect();
            for (side, rungs) in [(side, rising), (-side, falling)] {
                let (least, mut terms) =
                    (domains.lower(side), vec![(-1, Column::Int(side.into()))]);
                let steps = rungs.iter().scan(least, |last, &rung| {
                    Some((
                        i128::from(rung.bound - std::mem::replace(last, rung.bound)),
                        Column::Bit(rung),
                    ))
                });
                terms.extend(steps);
                self.add(domains, &terms, (-least).into(), false);
            }
        }
    }

    /// Adds a row whose columns may be negated, fixed or repeated, unless it says nothing that cliques cannot.
    fn add(
        &mut self,
        domains: &Domains,
        terms: &[(i128, Column)],
        mut limit: i128,
        is_equation: bool,
    ) {
        let mut plain = Vec::with_capacity(terms.len());
        for &(a, column) in terms {
            let (min, max) = column.bounds(|side| domains.lower(side));
            let (offset, sign, column) = match column {
                _ if min == max => {
                    limit -= a * i128::from(min);
                    continue;
                }
                Column::Int(x)
                    if min + 1 < max
                        || self.columns[0] == Column::of(x.side.variable(), domains) =>
                {
                    let own = Column::of(x.side.variable(), domains);
                    let (low, high) = own.bounds(|side| domains.lower(side));
                    if x.side.is_negated() { (min + high, -1, own) } else { (min - low, 1, own) }
                }
                _ => match column.at_least(max) {
                    high if high.side.is_negated() => (max, -1, Column::Bit(!high)),
                    high => (min, 1, Column::Bit(high)),
                },
            };
            limit -= a * i128::from(offset);
            plain.push((column, sign * a as i64));
        }
        let is_pair = plain.len() == 2 && plain.iter().all(|term| matches!(term.0, Column::Bit(_)));
        let magnitude = |&(column, a): &(Column, i64)| {
            let (min, max) = column.bounds(|side| domains.lower(side));
            a.abs() as f64 * min.abs().max(max.abs()) as f64
        };
        let reach = limit.abs() as f64 + plain.iter().map(magnitude).sum::<f64>();
        let terms: Vec<_> = plain.into_iter().map(|(column, a)| (self.number(column), a)).collect();
        if terms.len() > 1 && (is_equation || !is_pair) {
            self.rows.push(Row { terms, limit, is_equation, reach });
        }
    }

    /// The unit in which the simplex method should see each column, given their widths.
    ///
    /// A column that heavy terms add up to, such as a total, needs a large one to weigh anything beside them.
    pub(super) fn scales(&self, widths: &[f64]) -> Vec<f64> {
        let mut scales = Vec::from_iter(widths.iter().map(|width| width.min(UNIT)));
        // A total of totals takes a pass for each level.
        for _ in 0..3 {
            for row in &self.rows {
                let weight = |&(column, a): &(usize, i64)| a.abs() as f64 * scales[column];
                let heaviest = row.terms.iter().map(weight).fold(0.0, f64::max);
                for &(column, a) in &row.terms {
                    let enough = heaviest / UNIT / a.abs() as f64;
                    scales[column] = scales[column].max(enough.min(widths[column]));
                }
            }
        }
        scales
    }

    fn number(&mut self, column: Column) -> usize {
        *self.numbers.entry(column).or_insert_with(|| {
            self.columns.push(column);
            self.columns.len() - 1
        })
    }
}
