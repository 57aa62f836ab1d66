//! The linear program of a problem: its sums, its clauses, and the meaning of its literals.

use rustc_hash::FxHashMap;

use crate::domains::{Domains, Predicate, Side};
use crate::load::Encoder;

/// Beyond these, floating point would tell little, and a sum of rows could overflow.
const MOST_VALUE: i64 = 1 << 40;
const MOST_COEFFICIENT: i128 = 1 << 32;
/// The tableau is dense.
const MOST_COLUMNS: usize = 2500;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Column {
    Int(Side),
    /// 1 if it holds, else 0.
    Bit(Predicate),
}

/// `Σ coefficient · column ≤ limit`, or `= limit`.
pub(super) struct Row {
    pub(super) terms: Vec<(usize, i64)>,
    pub(super) limit: i128,
    pub(super) is_equation: bool,
}

#[derive(Default)]
pub(super) struct Program {
    /// None is negated, and the first is the cost.
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Row>,
    numbers: FxHashMap<Column, usize>,
}

impl Column {
    /// Its least and greatest value, given the lower bound of each side.
    #[inline]
    pub(super) fn bounds(self, lower: impl Fn(Side) -> i64) -> (i64, i64) {
        match self {
            Column::Int(side) => (lower(side), -lower(-side)),
            Column::Bit(Predicate { side, bound }) => {
                ((lower(side) >= bound).into(), (-lower(-side) >= bound).into())
            }
        }
    }

    pub(super) fn at_least(self, value: i64) -> Predicate {
        match (self, value) {
            (Column::Int(side), _) => side.at_least(value),
            (_, ..=0) => Predicate::TRUE,
            (Column::Bit(predicate), 1) => predicate,
            _ => Predicate::FALSE,
        }
    }
}

impl Program {
    /// As much of the problem as fits in a dense tableau, if its sums do. The engine is at its root.
    pub(super) fn of(encoder: &Encoder, cost: Side) -> Option<Program> {
        let (store, mut program) = (encoder.engine.store(), Program::default());
        let domains = &store.domains;
        program.number(Column::Int(Side::of(cost.variable())));
        let sums = encoder.sums.iter();
        let fits = program.try_add(
            domains,
            sums.map(|(sum, is_equation)| {
                (
                    sum.terms.iter().map(|&(a, side)| (a.into(), Column::Int(side))).collect(),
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
            self.columns.len() <= MOST_COLUMNS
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
            if !self.numbers.contains_key(&Column::Int(side)) {
                continue;
            }
            let rising = ladder.to_vec();
            let falling = ladder.iter().rev().map(|&rung| !rung).collect();
            for (side, rungs) in [(side, rising), (-side, falling)] {
                let (least, mut terms) = (domains.lower(side), vec![(-1, Column::Int(side))]);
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
            let is_cost = matches!(column, Column::Int(side) if self.columns[0] == Column::Int(Side::of(side.variable())));
            let (offset, column) = match column {
                _ if min == max => {
                    limit -= a * i128::from(min);
                    continue;
                }
                _ if min < -MOST_VALUE || max > MOST_VALUE || a.abs() > MOST_COEFFICIENT => return,
                Column::Int(side) if min + 1 == max && !is_cost => {
                    (min, Column::Bit(side.at_least(max)))
                }
                _ => (0, column),
            };
            let (offset, sign, column) = match column {
                Column::Int(side) if side.is_negated() => (offset, -1, Column::Int(-side)),
                Column::Bit(predicate) if predicate.side.is_negated() => {
                    (offset + 1, -1, Column::Bit(!predicate))
                }
                _ => (offset, 1, column),
            };
            limit -= a * i128::from(offset);
            plain.push((column, sign * a as i64));
        }
        let is_pair = plain.len() == 2 && plain.iter().all(|term| matches!(term.0, Column::Bit(_)));
        let terms: Vec<_> = plain.into_iter().map(|(column, a)| (self.number(column), a)).collect();
        if terms.len() > 1 && (is_equation || !is_pair) && limit.abs() < 1 << 62 {
            self.rows.push(Row { terms, limit, is_equation });
        }
    }

    fn number(&mut self, column: Column) -> usize {
        *self.numbers.entry(column).or_insert_with(|| {
            self.columns.push(column);
            self.columns.len() - 1
        })
    }
}
