//! A comparison as people read it, in a terminal or a pull request.

use super::comparison::{Comparison, Problem, Verdict};
use super::figures::{Figures, Shift, change};
use super::rules::Signal;
use crate::report::cells::group;
use crate::report::document::{Table, Value, escape};
use crate::report::format::{list, plural};

impl Comparison {
    pub fn to_text(&self) -> String {
        let remarks = self.remarks().map(|line| escape::printable(&line) + "\n");
        let (table, remarks) = (self.table().to_text(), remarks.collect::<String>());
        format!("{table}\n{remarks}{}\n", self.conclusion())
    }

    pub fn to_markdown(&self) -> String {
        let remarks = self.remarks();
        let remarks = remarks.map(|line| format!("- {}\n", escape::markdown(&line)));
        let (table, remarks) = (self.table().to_markdown(), remarks.collect::<String>());
        let page = format!("### {}\n\n{table}\n{remarks}", self.conclusion());
        page.trim_end().to_owned() + "\n"
    }

    fn conclusion(&self) -> String {
        let count = |verdict| self.problems.iter().filter(|p| p.verdict == verdict).count();
        let compared = plural(self.problems.len() - count(Verdict::Skipped), "problem");
        match count(Verdict::Regressed) {
            0 => format!("No regression on {compared}."),
            regressed => format!("Regression on {regressed} of {compared}."),
        }
    }

    fn table(&self) -> Table {
        let problems = || self.problems.iter();
        let column = |figure: fn(&Figures) -> Option<Shift>, show: fn(Shift) -> Value| {
            problems().map(move |problem| figure(&problem.figures).map(show))
        };
        let plain = |shift: Shift| Value::Figure(change(shift.ratio));
        let millions = |shift: Shift| Value::Number(shift.new / 1e6);
        let with_interval = |shift: Shift| {
            let [ratio, low, high] = [shift.ratio, shift.low, shift.high].map(change);
            Value::Figure(match shift.confident {
                true => format!("{ratio} [{low}, {high}]"),
                false => ratio,
            })
        };
        let has_rate = problems().any(|problem| problem.figures.propagations_per_second.is_some());
        Table::new("comparison", format!("{} against {}", self.new, self.old))
            .caption(self.caption())
            .column("problem", problems().map(|problem| &*problem.problem))
            .column("tree", problems().map(tree))
            .column("props", column(|f| f.propagations, plain))
            .column("instr", column(|f| f.instructions, plain))
            .column("instr/prop", column(|f| f.instructions_per_propagation, plain))
            .column("M props/s", column(|f| f.propagations_per_second, millions))
            .column("props/s", column(|f| f.propagations_per_second, with_interval))
            .column("CPU time", column(|f| f.cpu_ms, if has_rate { plain } else { with_interval }))
            .column("memory", column(|f| f.peak_mib, plain))
            .column("verdict", problems().map(verdict))
            .without_empty_columns()
    }

    fn caption(&self) -> String {
        let counters = self.problems.iter().filter_map(|p| p.figures.counter);
        let counters = list(group(counters, |&name| name).iter().map(|names| names[0]));
        let counters = match counters.is_empty() {
            true => counters,
            false => format!(" Instructions (instr) are from {counters}."),
        };
        let runs = match self.interleaved {
            true => "interleaved pairs",
            false => "runs that were not interleaved",
        };
        let has_props = self.problems.iter().any(|p| p.figures.propagations.is_some());
        let props = if has_props { "; props are propagations" } else { "" };
        format!("Changes from old to new{props}. 95% intervals, from {runs}.{counters}")
    }

    /// A line for each warning, finding and skipped problem.
    fn remarks(&self) -> impl Iterator<Item = String> {
        let mut lines: Vec<_> = self.warnings.iter().map(|w| format!("Warning: {w}")).collect();
        for alike in group(&self.problems, |&problem| &problem.skipped) {
            let names = list(alike.iter().map(|problem| &problem.problem));
            let why = alike[0].skipped.as_ref();
            lines.extend(why.map(|why| format!("Skipped, since {why}: {names}.")));
        }
        for problem in &self.problems {
            lines.extend(problem.findings.iter().map(|finding| {
                let what = format!("{}, {}: {}", problem.problem, finding.signal, finding.detail);
                match &finding.accepted {
                    Some(reason) => format!("Accepted: {what}. Reason: {reason}"),
                    None => format!("REGRESSED: {what}."),
                }
            }));
        }
        lines.into_iter()
    }
}

fn tree(problem: &Problem) -> Option<&'static str> {
    let has = |signal| problem.findings.iter().any(|f| f.signal == signal);
    let compared = problem.skipped.is_none() && !has(Signal::Run) && problem.repeatable;
    let differs = has(Signal::Tree) || has(Signal::Answer);
    (compared && (differs || problem.has_tree)).then_some(if differs { "differs" } else { "same" })
}

fn verdict(problem: &Problem) -> String {
    match problem.verdict {
        Verdict::Regressed => "REGRESSED".into(),
        other => other.to_string(),
    }
}
