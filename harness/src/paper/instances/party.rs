//! The progressive party problem: a line for each boat, with its number, capacity and crew.

use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::BuiltIn;
use super::numbers::Numbers;

pub const FILE: BuiltIn =
    BuiltIn { name: "boats.txt", text: include_str!("../../../instances/boats.txt") };

const MAX_BOATS: usize = 200;

/// The numbers of the host boats in each of the six configurations.
const HOSTS: [&[RangeInclusive<i64>]; 6] = [
    &[1..=12, 16..=16],
    &[1..=13],
    &[1..=1, 3..=13, 19..=19],
    &[3..=13, 25..=26],
    &[1..=11, 19..=19, 21..=21],
    &[1..=9, 16..=19],
];

#[derive(Clone, Debug, PartialEq)]
pub struct Party {
    /// For each host, in file order, its capacity less its own crew.
    pub room: Vec<i64>,
    /// The crew of each guest, in file order.
    pub crew: Vec<i64>,
}

/// The party with the hosts of `configuration`, from 1 to 6.
pub fn read(file: Option<&Path>, configuration: u64) -> Result<Party> {
    parse(Numbers::open(file, FILE)?, configuration)
}

fn parse(mut file: Numbers, configuration: u64) -> Result<Party> {
    let Some(hosts) = HOSTS.get((configuration as usize).wrapping_sub(1)) else {
        bail!("ppp has no configuration {configuration}; accepted: 1 to {}", HOSTS.len());
    };
    let hosts: Vec<i64> = hosts.iter().cloned().flatten().collect();
    let mut party = Party { room: Vec::new(), crew: Vec::new() };
    let mut seen = Vec::new();
    while !file.at_end() {
        let [number, capacity, crew] = boat(&mut file)?;
        ensure!(!seen.contains(&number), file.error(format!("boat {number} is listed twice")));
        ensure!(seen.len() < MAX_BOATS, file.error(format!("more than {MAX_BOATS} boats")));
        seen.push(number);
        if hosts.contains(&number) {
            let overfull = || format!("host {number} has a crew larger than its capacity");
            ensure!(crew <= capacity, file.error(overfull()));
            party.room.push(capacity - crew);
        } else {
            party.crew.push(crew);
        }
    }
    if let Some(host) = hosts.iter().find(|host| !seen.contains(host)) {
        bail!(file.error(format!(
            "the file ends without boat {host}, a host in configuration {configuration}"
        )));
    }
    Ok(party)
}

fn boat(file: &mut Numbers) -> Result<[i64; 3]> {
    let mut fields = [0; 3];
    for (index, what) in ["a boat's number", "a capacity", "a crew"].iter().enumerate() {
        fields[index] = file.integer(what, 0..=10_000)?;
        ensure!(
            file.at_line_end() == (index == 2),
            file.error("a line must hold three numbers: boat, capacity and crew")
        );
    }
    Ok(fields)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_configuration_has_thirteen_hosts() {
        for configuration in 1..=6 {
            let party = read(None, configuration).unwrap();
            assert_eq!((party.room.len(), party.crew.len()), (13, 29));
        }
        assert_eq!(read(None, 1).unwrap().room[..3], [4, 6, 10]);
        assert_eq!(read(None, 4).unwrap().room[0], 10);
        assert!(read(None, 0).is_err() && read(None, 7).is_err());
    }

    #[test]
    fn damage_is_named_with_its_line() {
        for (text, error) in [
            ("1 6 2\n2 8\n3 12 2", "f:2: a line must hold three numbers"),
            ("1 6 2 9", "f:1: a line must hold three numbers"),
            ("1 6 2\n\n1 6 2", "f:3: boat 1 is listed twice"),
            ("1 6 7", "f:1: host 1 has a crew larger"),
            ("1 6 2\n", "f:1: the file ends without boat 2"),
        ] {
            let found = parse(text.into(), 1).unwrap_err().to_string();
            assert!(found.starts_with(error), "{found}");
        }
    }
}
