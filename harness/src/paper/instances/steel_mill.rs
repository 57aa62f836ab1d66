//! The steel mill slab problem, in the format of CSPLib's `111Orders.txt`.

use std::path::Path;

use anyhow::Result;

use super::BuiltIn;
use super::numbers::Numbers;

pub const FILE: BuiltIn =
    BuiltIn { name: "111Orders.txt", text: include_str!("../../../instances/111Orders.txt") };

const MAX_CAPACITY: i64 = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub struct SteelMill {
    /// The sizes that a slab can have: distinct, rising, and starting with 0.
    pub capacities: Vec<i64>,
    pub colours: usize,
    pub orders: Vec<Order>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Order {
    pub weight: i64,
    /// From 1 to [`SteelMill::colours`].
    pub colour: usize,
}

pub fn read(file: Option<&Path>) -> Result<SteelMill> {
    parse(Numbers::open(file, FILE)?)
}

fn parse(mut file: Numbers) -> Result<SteelMill> {
    let mut capacities = vec![0];
    for _ in 0..file.integer("the number of capacities", 1..=MAX_CAPACITY)? {
        capacities.push(file.integer("a capacity", 0..=MAX_CAPACITY)?);
    }
    capacities.sort_unstable();
    capacities.dedup();
    let colours = file.integer("the number of colours", 1..=1_000)?;
    let count = file.integer("the number of orders", 1..=1_000)?;
    let mut orders = Vec::new();
    for _ in 0..count {
        let weight = file.integer("an order's weight", 1..=MAX_CAPACITY)?;
        let colour = file.integer("an order's colour", 1..=colours)? as usize;
        orders.push(Order { weight, colour });
    }
    file.finish(&format!("order {count}, the last that the file announces"))?;
    let colours = colours as usize;
    Ok(SteelMill { capacities, colours, orders })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_built_in_file_has_111_orders() {
        let mill = read(None).unwrap();
        assert_eq!((mill.capacities.len(), mill.colours, mill.orders.len()), (21, 88, 111));
        assert_eq!((mill.capacities[0], mill.capacities[20]), (0, 44));
        assert_eq!(mill.orders[1], Order { weight: 22, colour: 2 });
    }

    #[test]
    fn damage_is_named_with_its_line() {
        for (text, error) in [
            ("1 9\n2\n2\n4 1\n4", "f:5: the file is cut short: an order's colour"),
            (
                "1 9\n2\n1\n4 3",
                "f:4: an order's colour is `3`; accepted: whole numbers from 1 to 2",
            ),
            ("1 9\n2\n5000\n", "f:3: the number of orders is `5000`"),
        ] {
            let found = parse(text.into()).unwrap_err().to_string();
            assert!(found.starts_with(error), "{found}");
        }
    }
}
