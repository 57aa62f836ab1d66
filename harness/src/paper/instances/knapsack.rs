//! Multi-dimensional knapsack problems in the format of the OR-Library's `mknap1.txt`.

use std::path::Path;

use anyhow::Result;

use super::BuiltIn;
use super::numbers::{Decimal, Numbers};

pub const FILE: BuiltIn =
    BuiltIn { name: "mknap1.txt", text: include_str!("../../../instances/mknap1.txt") };

const MAX_VALUE: i64 = 1_000_000_000;

/// One problem, in integers. A row with decimals is scaled together with its capacity.
#[derive(Clone, Debug, PartialEq)]
pub struct Knapsack {
    /// The file's profits times `profit_scale`.
    pub profits: Vec<i64>,
    /// The least power of ten that makes every profit whole.
    pub profit_scale: i64,
    /// `weights[row][item]`.
    pub weights: Vec<Vec<i64>>,
    pub capacities: Vec<i64>,
}

/// Every problem of a file, in order.
pub fn read(file: Option<&Path>) -> Result<Vec<Knapsack>> {
    parse(Numbers::open(file, FILE)?)
}

fn parse(mut file: Numbers) -> Result<Vec<Knapsack>> {
    let count = file.integer("the number of problems", 1..=10_000)?;
    let problems = (0..count).map(|_| problem(&mut file)).collect::<Result<_>>()?;
    file.finish(&format!("problem {count}, the last that the file announces"))?;
    Ok(problems)
}

fn problem(file: &mut Numbers) -> Result<Knapsack> {
    let items = file.integer("the number of items", 1..=10_000)?;
    let rows = file.integer("the number of rows", 1..=1_000)?;
    file.decimal("the optimum", MAX_VALUE * 1_000)?;
    let mut list = |what, length| -> Result<Vec<_>> {
        (0..length).map(|_| file.decimal(what, MAX_VALUE)).collect()
    };
    let (profits, profit_scale) = scaled(&list("a profit", items)?);
    let rows_read = (0..rows).map(|_| list("a weight", items)).collect::<Result<Vec<_>>>()?;
    let (weights, capacities) = rows_read
        .into_iter()
        .zip(list("a capacity", rows)?)
        .map(|(mut row, capacity)| {
            row.push(capacity);
            let (mut row, _) = scaled(&row);
            let capacity = row.remove(items as usize);
            (row, capacity)
        })
        .unzip();
    Ok(Knapsack { profits, profit_scale, weights, capacities })
}

/// The numbers times the least power of ten that makes them all whole, and that power.
fn scaled(numbers: &[Decimal]) -> (Vec<i64>, i64) {
    let scale = numbers.iter().map(|number| number.scale).max().unwrap_or(1);
    let whole = |number: &Decimal| number.digits * (scale / number.scale);
    (numbers.iter().map(whole).collect(), scale)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_built_in_file_has_seven_problems() {
        let problems = read(None).unwrap();
        let items: Vec<_> = problems.iter().map(|p| p.profits.len()).collect();
        assert_eq!(items, [6, 10, 15, 20, 28, 39, 50]);
        assert_eq!(problems[0].capacities[..3], [80, 96, 20]);
        assert_eq!(problems[1].profit_scale, 10);
        assert_eq!(problems[1].profits[..3], [6001, 3105, 18000]);
    }

    #[test]
    fn a_row_is_scaled_with_its_capacity() {
        let problem = &parse("1 2 2 0\n1 2.0\n0.5 1\n3 4\n1.25 6".into()).unwrap()[0];
        assert_eq!(problem.profit_scale, 1);
        assert_eq!(problem.weights, [[50, 100], [3, 4]]);
        assert_eq!(problem.capacities, [125, 6]);
    }

    #[test]
    fn damage_is_named_with_its_line() {
        for (text, error) in [
            ("", "f:1: the file is cut short: the number of problems is missing"),
            ("1\n2 1 0\n1 2\n3\n\n", "f:4: the file is cut short: a weight is missing"),
            ("1\n1 1 0\n1,5 1 1", "f:3: a profit is `1,5`; accepted: numbers from 0"),
            ("1\n99999999999999999999 1 0", "f:2: the number of items is `9999"),
            ("1\n1 1 0\n1 1 1\n7", "f:4: unexpected `7` after problem 1"),
        ] {
            let found = parse(text.into()).unwrap_err().to_string();
            assert!(found.starts_with(error), "{found}");
        }
    }
}
