//! From the solutions that a solver printed for a model to a checked row.

use std::collections::{BTreeSet, HashSet};

use anyhow::{Context, Result};

use super::source::Source;
use super::{Compilation, Verifier, flat};
use crate::files::sha256;
use crate::measure::Output;
use crate::results::{Number, Row, Sense, Status};
use crate::solvers::output::Objectives;
use crate::solvers::output::flatzinc::{MOST_KEPT, Transcript, value_of};
use crate::solvers::{Answer, Call, Finding, Kinds};

/// With no `compilation`, the solver read the task's own files, and its solutions are in their terms.
pub fn answer(
    call: &Call,
    output: &mut Output,
    compilation: Option<Compilation>,
    verifier: Option<&Verifier>,
) -> Result<Answer> {
    let files = call.task.files().expect("only files are models");
    let (sense, names) = match &compilation {
        Some(compiled) => {
            (Some(flat::goal(&compiled.flatzinc())?.sense), ["_objective"; 2].map(String::from))
        }
        None if files.is_flatzinc() => {
            let goal = flat::goal(&files.main)?;
            (Some(goal.sense), [goal.objective, flat::OBJECTIVE.into()])
        }
        None => {
            let source = files.is_model.then(|| Source::read(&files.main)).transpose()?;
            (source.and_then(|source| source.sense), ["_objective", "objective"].map(String::from))
        }
    };
    let sense = sense.filter(|&sense| sense != Sense::Sat).or(call.task.sense).or(sense);
    let objective_of = |solution: &str| {
        let printed = names.iter().find_map(|name| value_of(solution, name));
        printed
            .or(Number::parse(&names[0]))
            .filter(|_| !matches!(sense, Some(Sense::Sat | Sense::All)))
    };
    let transcript = Transcript::read(output)?;
    let mut solutions = Solutions { transcript: &transcript, output, compilation };
    let count = transcript.solutions.len();

    let (mut objectives, mut hashes) = (Vec::new(), HashSet::new());
    // Larger enumerations are compared by their counts alone.
    let is_whole = transcript.is_complete() && !transcript.has_gap && count <= MOST_KEPT;
    match sense {
        Some(Sense::All) if is_whole => {
            solutions.read(0..count, |text| hashes.extend([hash(&text)]))?
        }
        Some(Sense::Sat | Sense::All) => {}
        _ => solutions.read(0..count, |text| objectives.push(objective_of(&text)))?,
    }
    if let Some(last) = objectives.last_mut() {
        *last = last.or(transcript.stated_objective());
        if matches!(sense, Some(Sense::Min | Sense::Max)) {
            last.context("the solution has no objective")?;
        }
    }
    let is_better = |a: usize, b: usize| {
        let pair = objectives.get(a).copied().flatten().zip(objectives.get(b).copied().flatten());
        pair.zip(sense).is_some_and(|((a, b), sense)| sense.prefers_exactly(a, b))
    };
    let best = (0..count).reduce(|best, next| if is_better(best, next) { best } else { next });

    let verifier = verifier.filter(|_| files.is_model || files.is_flatzinc());
    let most = verifier.map_or(0, |_| call.task.checks.solutions.min(count));
    let spread = (1..most).map(|step| (step - 1) * count / (most - 1));
    let chosen = BTreeSet::from_iter(spread.chain(best.filter(|_| most > 0)));
    let mut texts = Vec::new();
    solutions.read(chosen.iter().copied(), |text| texts.push(text))?;

    let mut found = Objectives::default();
    for (solution, objective) in transcript.solutions.iter().zip(&objectives) {
        objective.iter().for_each(|&objective| found.add(solution.time_ms, objective));
    }
    let mut answer = transcript.answer(sense, found);
    let row = &mut answer.row;
    if !hashes.is_empty() {
        row.solutions = Some(hashes.len() as u64);
        // Only one driver's way of writing solutions can be compared.
        let form = if files.is_flatzinc() { Some("fzn") } else { verifier.map(|v| &*v.version) };
        let sum = hashes.into_iter().fold(0, u64::wrapping_add);
        let is_comparable = files.is_flatzinc() || matches!(call.solver.kind, Kinds::MiniZinc(_));
        if let Some(form) = form.filter(|_| is_comparable) {
            row.solutions_hash = format!("{form}:{sum:016x}");
        }
    }
    if let Some(verifier) = verifier {
        // The best goes first, since the run's answer rests on it.
        let mut chosen = Vec::from_iter(chosen.into_iter().zip(texts));
        chosen.sort_by_key(|(index, _)| Some(*index) != best);
        let claims = chosen.iter().map(|(index, text)| (index + 1, &**text, objective_of(text)));
        check(call, verifier, claims, row)?;
    }
    Ok(answer)
}

/// A `wrong` answer, if the model refuses the last solution as the solver printed it.
pub fn refuted(call: &Call, output: &mut Output, verifier: &Verifier) -> Result<Option<Answer>> {
    let (solutions, mut answer) = (Transcript::read(output)?.solutions, Answer::default());
    if let Some(last) = solutions.last() {
        let claim = (solutions.len(), &*last.text(output)?, None);
        check(call, verifier, [claim].into_iter(), &mut answer.row)?;
    }
    Ok(Some(answer).filter(|answer| answer.row.status == Status::Wrong))
}

struct Solutions<'a> {
    transcript: &'a Transcript,
    output: &'a mut Output,
    compilation: Option<Compilation<'a>>,
}

impl Solutions<'_> {
    /// Shows `read` those with these indices, in the model's terms.
    fn read(
        &mut self,
        indices: impl Iterator<Item = usize>,
        mut read: impl FnMut(String),
    ) -> Result<()> {
        let mut texts = indices.map(|index| self.transcript.solutions[index].text(self.output));
        match &self.compilation {
            Some(compilation) => compilation.translate(texts, read),
            None => texts.try_for_each(|text| text.map(&mut read)),
        }
    }
}

/// Whatever its spacing, and the order of its assignments.
fn hash(solution: &str) -> u64 {
    let bare = solution.replace(char::is_whitespace, "");
    let assignments = Vec::from_iter(BTreeSet::from_iter(bare.split(';')));
    u64::from_str_radix(&sha256(assignments.join(";"))[..16], 16).expect("a hash is hexadecimal")
}

/// `solutions` each have their number, text and objective.
fn check<'a>(
    call: &Call,
    verifier: &Verifier,
    solutions: impl Iterator<Item = (usize, &'a str, Option<Number>)>,
    row: &mut Row,
) -> Result<()> {
    for (number, text, objective) in solutions {
        let finding = match verifier.check(call, text, objective)? {
            Finding::Wrong(why) => {
                let with = objective.map(|value| format!(" with objective {value}"));
                Finding::Wrong(format!("{why} solution {number}{}", with.unwrap_or_default()))
            }
            finding => finding,
        };
        let is_right = matches!(finding, Finding::Right);
        finding.record(row);
        if !is_right {
            break;
        }
    }
    Ok(())
}
