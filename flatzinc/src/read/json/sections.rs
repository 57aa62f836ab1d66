//! Splits a JSON file into its items, and parses none of them.

use std::fmt;

use microcp::kernel::Stop;
use serde::Deserializer;
use serde::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

const KEYS: &[&str] = &["variables", "arrays", "constraints", "output", "solve", "version"];

/// The items in the file's order, repeated names included.
pub struct Sections<'a> {
    pub variables: Vec<(&'a str, &'a RawValue)>,
    pub arrays: Vec<(&'a str, &'a RawValue)>,
    pub constraints: Vec<&'a RawValue>,
    pub output: Vec<&'a RawValue>,
    pub solve: &'a RawValue,
}

/// After a stop, the result is an error that means nothing.
pub fn split<'a>(source: &'a [u8], stop: &Stop) -> serde_json::Result<Sections<'a>> {
    let mut input = serde_json::Deserializer::from_slice(source);
    let sections = input.deserialize_map(File(stop))?;
    input.end().map(|()| sections)
}

struct File<'s>(&'s Stop);

impl<'a> Visitor<'a> for File<'_> {
    type Value = Sections<'a>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a FlatZinc model")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Sections<'a>, A::Error> {
        let (mut variables, mut arrays, mut constraints, mut output) = Default::default();
        let (mut solve, mut seen) = (None, Vec::new());
        while let Some(key) = map.next_key::<String>()? {
            if seen.contains(&key) {
                return Err(Error::custom(format_args!("duplicate field `{key}`")));
            }
            match &*key {
                "variables" => variables = map.next_value_seed(Declarations(self.0))?,
                "arrays" => arrays = map.next_value_seed(Declarations(self.0))?,
                "constraints" => constraints = map.next_value_seed(Items(self.0))?,
                "output" => output = map.next_value_seed(Items(self.0))?,
                "solve" => solve = Some(map.next_value()?),
                "version" => drop(map.next_value::<Option<String>>()?),
                // A misspelt key must not drop the constraints.
                _ => return Err(Error::unknown_field(&key, KEYS)),
            }
            seen.push(key);
        }
        let solve = solve.ok_or_else(|| Error::missing_field("solve"))?;
        Ok(Sections { variables, arrays, constraints, output, solve })
    }
}

fn collect<T, E: Error>(
    stop: &Stop,
    mut next: impl FnMut() -> Result<Option<T>, E>,
) -> Result<Vec<T>, E> {
    let items = std::iter::from_fn(|| next().transpose());
    items.map(|item| if stop.is_requested() { Err(E::custom("stopped")) } else { item }).collect()
}

struct Declarations<'s>(&'s Stop);

impl<'a> DeserializeSeed<'a> for Declarations<'_> {
    type Value = Vec<(&'a str, &'a RawValue)>;

    fn deserialize<D: Deserializer<'a>>(self, input: D) -> Result<Self::Value, D::Error> {
        input.deserialize_map(self)
    }
}

impl<'a> Visitor<'a> for Declarations<'_> {
    type Value = Vec<(&'a str, &'a RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of declarations")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        collect(self.0, || map.next_entry())
    }
}

struct Items<'s>(&'s Stop);

impl<'a> DeserializeSeed<'a> for Items<'_> {
    type Value = Vec<&'a RawValue>;

    fn deserialize<D: Deserializer<'a>>(self, input: D) -> Result<Self::Value, D::Error> {
        input.deserialize_seq(self)
    }
}

impl<'a> Visitor<'a> for Items<'_> {
    type Value = Vec<&'a RawValue>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        collect(self.0, || list.next_element())
    }
}
