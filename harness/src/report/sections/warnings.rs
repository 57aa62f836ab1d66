//! What a reader must know first: whether to trust the results.

use crate::report::Study;
use crate::report::cells::group;
use crate::report::checks::Checks;
use crate::report::document::{Section, Table, Tone, Value};
use crate::report::faults::Fault;
use crate::report::format::{count, plural};
use crate::results::Status;

pub fn section(study: &Study, faults: &[Fault]) -> Section {
    let mut section = Section::new("warnings", "Warnings");
    if !faults.is_empty() {
        section.alert(format!(
            "These results show {}. A wrong answer counts as no answer. Where two runs contradict each other and neither is known to be right, both keep their figures and their problem is not ranked.",
            plural(faults.len(), "fault")
        ));
    }
    let flag = |fault: &Fault| Value::Flag(Tone::Bad, fault.kind.into());
    section.table(
        Table::new("faults", "Faults")
            .column(
                "problem",
                faults.iter().map(|f| Value::Linked(Value::from(&*f.problem).into(), f.run)),
            )
            .column("solver", faults.iter().map(|f| &*f.solver))
            .column("fault", faults.iter().map(flag))
            .column("detail", faults.iter().map(|f| &*f.detail)),
    );
    study.merged.warnings.iter().cloned().chain(doubts(study)).for_each(|text| section.alert(text));
    section
}

/// Reasons to read the figures with care.
fn doubts(study: &Study) -> Vec<String> {
    let mut doubts = Vec::new();
    for (suite, runs, planned) in &study.merged.incomplete {
        let (runs, planned) = (count(*runs), count(*planned));
        doubts.push(format!(
            "The suite {suite} is incomplete: these are {runs} of its {planned} runs. Run it again to resume."
        ));
    }
    let hosts = group(study.rows().filter(|row| !row.host.is_empty()), |&row| &row.host).len();
    if hosts > 1 {
        doubts.push(format!(
            "The runs come from {hosts} hosts. Their times compare only if the hosts are alike."
        ));
    }
    doubts.extend(Checks::of(study).warning());
    let crashes = study.rows().filter(|row| row.status == Status::Crash).count();
    if crashes > 0 {
        let crashes = plural(crashes, "run");
        doubts.push(format!(
            "{crashes} crashed, which counts as no answer. Unfinished runs has the messages."
        ));
    }
    doubts
}
