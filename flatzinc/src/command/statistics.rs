//! What `-s` prints. It is kept up to date, so that a run that is cut short can print it too.

use std::fmt;
use std::time::Instant;

use microcp::search;

use super::memory;
use crate::output::Number;

pub struct Statistics {
    /// When the run began, if statistics are wanted.
    pub start: Option<Instant>,
    /// How many variables the file has, and how many of them are Boolean and float.
    pub variables: Option<[usize; 3]>,
    /// When the model was in a solver, and with how many propagators.
    pub loaded: Option<(Instant, usize)>,
    pub solutions: u64,
    pub quality: Quality,
    /// Known once the search has returned.
    pub effort: Option<search::Statistics>,
}

/// How good the best solution is, by the first objective.
#[derive(Clone, Copy)]
pub struct Quality {
    pub objective: Option<Number>,
    pub bound: Option<Number>,
    pub gap: Option<f64>,
}

impl Statistics {
    pub const NONE: Statistics = Statistics {
        start: None,
        variables: None,
        loaded: None,
        solutions: 0,
        quality: Quality { objective: None, bound: None, gap: None },
        effort: None,
    };
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(start) = self.start else { return Ok(()) };
        let mut put =
            |name: &str, value: &dyn fmt::Display| writeln!(f, "%%%mzn-stat: {name}={value}");
        let now = Instant::now();
        let loaded = self.loaded.map_or(now, |loaded| loaded.0);
        put("initTime", &format_args!("{:.6}", (loaded - start).as_secs_f64()))?;
        put("solveTime", &format_args!("{:.6}", (now - loaded).as_secs_f64()))?;
        put("solutions", &self.solutions)?;
        if let Some([all, booleans, floats]) = self.variables {
            put("variables", &all)?;
            put("intVariables", &(all - booleans - floats))?;
            put("boolVariables", &booleans)?;
            if floats > 0 {
                put("floatVariables", &floats)?;
            }
        }
        if let Some((_, propagators)) = self.loaded {
            put("propagators", &propagators)?;
        }
        if let Some(effort) = self.effort.or(self.loaded.is_none().then(Default::default)) {
            put("propagations", &effort.events.propagations())?;
            put("nodes", &effort.nodes)?;
            put("failures", &effort.failures)?;
            put("restarts", &effort.restarts)?;
            put("peakDepth", &effort.peak_depth)?;
        }
        if let Some(bytes) = memory::peak() {
            put("peakMem", &format_args!("{:.1}", bytes as f64 / f64::from(1 << 20)))?;
        }
        self.quality.fmt(f)
    }
}

/// It ends a block of statistics, or is one.
impl fmt::Display for Quality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gap = self.gap.map(Number::Float);
        for (name, value) in
            [("objective", self.objective), ("objectiveBound", self.bound), ("gap", gap)]
        {
            value.iter().try_for_each(|value| writeln!(f, "%%%mzn-stat: {name}={value}"))?;
        }
        writeln!(f, "%%%mzn-stat-end")
    }
}
