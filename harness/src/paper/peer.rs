//! What the Gecode peer, in `peers/gecode/`, can be asked.

use anyhow::{Result, ensure};
use microcp_bench::Request;

/// Its benchmarks, each with the variant that its one model stands against.
const MODELS: [(&str, &str); 10] = [
    ("order", "plain"),
    ("slow", ""),
    ("magic-s", "views"),
    ("magic-r", "views"),
    ("golomb", ""),
    ("knapsack", "linear"),
    ("ppp", ""),
    ("slab", ""),
    ("perfect", ""),
    ("sport", ""),
];

pub fn accepts(request: &Request) -> Result<()> {
    let name = &request.benchmark;
    let variant = MODELS.iter().find(|model| model.0 == name).map(|model| model.1);
    ensure!(variant.is_some(), "it has no model of {name}");
    let asked = request.variant.as_deref();
    ensure!(asked.is_none() || asked == variant, "it has one variant of {name}, and not this one");
    let is_own = request.search.as_deref().is_none_or(|search| search == "default");
    ensure!(
        is_own && request.seed.is_none() && request.engine.is_none(),
        "it takes no `searches`, `seeds` or `engines`"
    );
    ensure!(request.threads.unwrap_or(1) == 1, "it runs on one thread");
    Ok(())
}
