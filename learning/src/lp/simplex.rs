//! The dual simplex method, on a dense tableau.
//!
//! Each row of the problem has a *slack* variable that equals its sum. The tableau gives each
//! *basic* variable, and the objective, in terms of the others, which sit at whichever bound is
//! cheaper. That point costs no more than any solution, but may put a basic variable out of bounds.
//! A pivot mends one, and raises the cost as little as it can. So moving a bound or adding a row
//! needs only a few more pivots, and stopping early still gives a bound.
//!
//! Nothing here need be exact: the result is only a hint at how to add up the rows.

const TOLERANCE: f64 = 1e-7;
const LEAST_PIVOT: f64 = 1e-7;
const NEGLIGIBLE: f64 = 1e-11;

/// A column, or the slack of a row. The columns come first.
struct Variable {
    min: f64,
    max: f64,
    value: f64,
    /// Its line of the tableau if it is basic, and else its place in each line.
    place: usize,
    is_basic: bool,
}

struct Line {
    variable: usize,
    entries: Box<[f64]>,
    /// The sum of the squares of the entries, unless they have changed.
    weight: Option<f64>,
}

#[derive(PartialEq)]
pub(super) enum Verdict {
    /// Every variable is within its bounds.
    Optimal,
    /// This line cannot be brought within its bounds.
    Infeasible(usize),
    /// The cost has risen as far as the caller cares.
    Enough,
    Unfinished,
}

pub(super) struct Simplex {
    variables: Vec<Variable>,
    lines: Vec<Line>,
    /// The variable at each place.
    others: Vec<usize>,
    /// What a step of each of those adds to the objective.
    costs: Vec<f64>,
    pub(super) work: u64,
}

impl Simplex {
    /// A problem with no rows. The columns are 0 until they are given bounds.
    pub(super) fn new(costs: Vec<f64>) -> Simplex {
        let column = |place| Variable { min: 0.0, max: 0.0, value: 0.0, place, is_basic: false };
        let others: Vec<_> = (0..costs.len()).collect();
        Simplex {
            variables: (0..costs.len()).map(column).collect(),
            lines: Vec::new(),
            others,
            costs,
            work: 0,
        }
    }

    pub(super) fn value(&self, column: usize) -> f64 {
        self.variables[column].value
    }

    /// The entries of the tableau.
    pub(super) fn size(&self) -> usize {
        self.lines.len() * self.others.len()
    }

    pub(super) fn set_bounds(&mut self, column: usize, min: f64, max: f64) {
        let variable = &mut self.variables[column];
        let has_moved = (variable.min, variable.max) != (min, max);
        (variable.min, variable.max) = (min, max);
        if has_moved && !variable.is_basic {
            let (place, value) = (variable.place, variable.value);
            self.shift(place, if self.costs[place] >= 0.0 { min } else { max } - value);
        }
    }

    /// Adds `min ≤ Σ terms ≤ max`, as the row with the next number.
    pub(super) fn add_row(
        &mut self,
        terms: impl Iterator<Item = (usize, f64)>,
        min: f64,
        max: f64,
    ) {
        let (mut entries, mut value) = (vec![0.0; self.others.len()].into_boxed_slice(), 0.0);
        for (column, coefficient) in terms {
            let variable = &self.variables[column];
            value += coefficient * variable.value;
            if variable.is_basic {
                add_multiple(&mut entries, coefficient, &self.lines[variable.place].entries);
                self.work += cost_of_line(&entries);
            } else {
                entries[variable.place] += coefficient;
            }
        }
        self.work += cost_of_line(&entries);
        let place = self.lines.len();
        self.lines.push(Line { variable: self.variables.len(), entries, weight: None });
        self.variables.push(Variable { min, max, value, place, is_basic: true });
    }

    /// Drops a row if it has room to spare, and then the last row takes its number.
    pub(super) fn drop_if_slack(&mut self, row: usize) -> bool {
        let number = self.others.len() + row;
        let Variable { min, max, value, place, is_basic } = self.variables[number];
        if !is_basic || value > max - TOLERANCE || min == max {
            return false;
        }
        self.lines.swap_remove(place);
        if let Some(moved) = self.lines.get(place) {
            self.variables[moved.variable].place = place;
        }
        self.variables.swap_remove(number);
        match self.variables.get(number) {
            Some(moved) if moved.is_basic => self.lines[moved.place].variable = number,
            Some(moved) => self.others[moved.place] = number,
            None => {}
        }
        true
    }

    /// Pivots until the point is optimal, `is_enough` says so, or the work reaches `limit`.
    pub(super) fn solve(&mut self, limit: u64, is_enough: impl Fn(&Simplex) -> bool) -> Verdict {
        while self.work < limit {
            if is_enough(self) {
                return Verdict::Enough;
            }
            let Some(line) = self.worst_line() else {
                return Verdict::Optimal;
            };
            let Some(place) = self.entering(line) else {
                return Verdict::Infeasible(line);
            };
            let step = -self.excess(line) / self.lines[line].entries[place];
            self.shift(place, step);
            self.pivot(line, place);
        }
        Verdict::Unfinished
    }

    /// For each row, its multiplier in the sum that proves the verdict.
    pub(super) fn multipliers(&self, verdict: &Verdict) -> Vec<f64> {
        let (entries, sign, own) = match *verdict {
            Verdict::Infeasible(line) => {
                (&self.lines[line].entries[..], self.excess(line).signum(), Some(line))
            }
            _ => (&self.costs[..], 1.0, None),
        };
        let multiplier = |slack: &Variable| match slack.is_basic {
            true if Some(slack.place) == own => sign,
            true => 0.0,
            false => -sign * entries[slack.place],
        };
        self.variables[self.others.len()..].iter().map(multiplier).collect()
    }

    /// How far a line's variable is above its bounds, or minus how far below.
    fn excess(&self, line: usize) -> f64 {
        let Variable { min, max, value, .. } = self.variables[self.lines[line].variable];
        value - value.max(min).min(max)
    }

    /// The line that is furthest out of bounds, for the length of its entries (steepest edge).
    fn worst_line(&mut self) -> Option<usize> {
        let mut worst = (0.0, None);
        self.work += self.lines.len() as u64 / 2;
        for number in 0..self.lines.len() {
            let (excess, line) = (self.excess(number), &mut self.lines[number]);
            if excess.abs() > TOLERANCE {
                let weight = *line.weight.get_or_insert_with(|| {
                    self.work += cost_of_line(&line.entries);
                    1.0 + sum_of_squares(&line.entries)
                });
                if excess * excess > worst.0 * weight {
                    worst = (excess * excess / weight, Some(number));
                }
            }
        }
        worst.1
    }

    /// The cheapest variable that can mend a line. Cheaper ones that cannot do so alone go to their other bound.
    fn entering(&mut self, line: usize) -> Option<usize> {
        let (excess, mut able) = (self.excess(line), Vec::new());
        for (place, &entry) in self.lines[line]
            .entries
            .iter()
            .enumerate()
            .filter(|(_, entry)| entry.abs() > LEAST_PIVOT)
        {
            let Variable { min, max, value, .. } = self.variables[self.others[place]];
            let step = if (entry > 0.0) == (excess > 0.0) { min - value } else { max - value };
            if step.abs() > NEGLIGIBLE {
                able.push((
                    (self.costs[place].abs() + NEGLIGIBLE) / entry.abs(),
                    place,
                    step,
                    (step * entry).abs(),
                ));
            }
        }
        self.work += (self.others.len() / 4 + 4 * able.len()) as u64;
        able.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = excess.abs();
        let last = able.iter().position(|&(.., mends)| {
            left -= mends;
            left <= TOLERANCE
        })?;
        able[..last].iter().for_each(|&(_, place, step, _)| self.shift(place, step));
        Some(able[last].1)
    }

    /// Moves a variable that is not basic, and the basic ones with it.
    fn shift(&mut self, place: usize, step: f64) {
        if step != 0.0 {
            self.variables[self.others[place]].value += step;
            self.lines
                .iter()
                .for_each(|line| self.variables[line.variable].value += step * line.entries[place]);
            self.work += self.lines.len() as u64 / 2;
        }
    }

    /// Solves a line for the variable at `place`, and substitutes that everywhere.
    fn pivot(&mut self, number: usize, place: usize) {
        let mut solved = std::mem::take(&mut self.lines[number].entries);
        let factor = -1.0 / std::mem::replace(&mut solved[place], -1.0);
        solved.iter_mut().for_each(|entry| {
            *entry = if entry.abs() < NEGLIGIBLE { 0.0 } else { *entry * factor }
        });
        let sparse: Vec<_> =
            solved.iter().copied().enumerate().filter(|&(_, entry)| entry != 0.0).collect();
        let mut substitute = |entries: &mut [f64]| {
            let factor = std::mem::take(&mut entries[place]);
            if factor.abs() < NEGLIGIBLE {
                return false;
            } else if 6 * sparse.len() < solved.len() {
                sparse.iter().for_each(|&(place, entry)| entries[place] += factor * entry);
            } else {
                add_multiple(entries, factor, &solved);
            }
            self.work += cost_of_line(entries).min(2 + sparse.len() as u64 / 3);
            true
        };
        substitute(&mut self.costs);
        for line in self.lines.iter_mut().filter(|line| !line.entries.is_empty()) {
            if substitute(&mut line.entries) {
                line.weight = None;
            }
        }
        self.work += (self.lines.len() + solved.len()) as u64 / 2;

        let (leaving, entering) = (self.lines[number].variable, self.others[place]);
        self.lines[number] = Line { variable: entering, entries: solved, weight: None };
        self.others[place] = leaving;
        (self.variables[entering].is_basic, self.variables[entering].place) = (true, number);
        let leaving = &mut self.variables[leaving];
        let is_at_max = leaving.max - leaving.value <= leaving.value - leaving.min;
        (leaving.is_basic, leaving.place) = (false, place);
        leaving.value = if is_at_max { leaving.max } else { leaving.min };
    }
}

fn add_multiple(entries: &mut [f64], factor: f64, others: &[f64]) {
    entries.iter_mut().zip(others).for_each(|(entry, other)| *entry += factor * other);
}

/// In several sums at once, which the compiler can then put in one register.
fn sum_of_squares(entries: &[f64]) -> f64 {
    let (chunks, rest) = entries.as_chunks::<8>();
    let add = |sums: [f64; 8], chunk: &[f64; 8]| {
        std::array::from_fn(|lane| sums[lane] + chunk[lane] * chunk[lane])
    };
    chunks
        .iter()
        .fold([0.0; 8], add)
        .into_iter()
        .chain(rest.iter().map(|entry| entry * entry))
        .sum()
}

fn cost_of_line(entries: &[f64]) -> u64 {
    2 + entries.len() as u64 / 20
}
