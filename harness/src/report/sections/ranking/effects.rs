//! What each parameter of a sweep does, averaged over the values of the others.

use std::collections::BTreeMap;

use anyhow::Result;

use super::plots::bars_of;
use crate::report::document::{Section, Table, Value};
use crate::report::measures::{Scores, Values};
use crate::report::query::{in_order, settings};
use crate::report::ranking::Ranking;
use crate::text::join;

/// One parameter of one solver.
struct Parameter<'a> {
    solver: &'a str,
    name: &'a str,
    /// The label of each value, and the places of the contenders that have it.
    values: Vec<(String, Vec<usize>)>,
}

impl<'a> Parameter<'a> {
    /// Those that have two values or more among the ranked.
    fn all(ranking: &'a Ranking<'a>) -> Vec<Self> {
        let query = ranking.query;
        let mut parameters = BTreeMap::<_, BTreeMap<&str, Vec<usize>>>::new();
        for (place, contender) in ranking.contenders.iter().enumerate() {
            let solver = query.attributes.solver_family(contender.row());
            for (name, value) in settings(&contender.row().configuration) {
                parameters.entry((solver, name)).or_default().entry(value).or_default().push(place);
            }
        }
        parameters.retain(|_, values| values.len() > 1);
        let parameter =
            |((solver, name), places): ((&'a str, &'a str), BTreeMap<&str, Vec<usize>>)| {
                let labelled = |value: &str| {
                    let label = query
                        .choices
                        .labels
                        .get(&format!("{name}={value}"))
                        .map_or(value, String::as_str);
                    (
                        if label.is_empty() { "(empty)" } else { label }.to_owned(),
                        places[value].clone(),
                    )
                };
                Self {
                    solver,
                    name,
                    values: in_order(places.keys().copied()).into_iter().map(labelled).collect(),
                }
            };
        parameters.into_iter().map(parameter).collect()
    }

    fn blends(&self, scores: &Scores) -> Vec<Values> {
        self.values.iter().map(|(_, places)| scores.blend(places)).collect()
    }
}

pub fn section(ranking: &Ranking) -> Result<Section> {
    let (query, parameters) = (ranking.query, Parameter::all(ranking));
    let mut section = Section::new("effects", "Swept parameters");
    if parameters.is_empty() {
        return Ok(section);
    }
    let rows = || {
        parameters
            .iter()
            .flat_map(|parameter| parameter.values.iter().map(move |value| (parameter, value)))
    };
    let (ranked, heading) =
        (Scores::new(&query.rank_by, ranking), query.label(&query.rank_by.heading));
    let gain = if ranked.is_geometric() { "factor" } else { "amount" };
    let mut table = Table::new("effects", "The effect of each parameter")
        .caption(format!(
            "Means over the configurations that have a value. The gain is the {gain} by which a value is better in {heading} \
             than the parameter's first, problem by problem, with its 95% interval."
        ))
        .column("solver", rows().map(|row| query.label(row.0.solver)))
        .column("parameter", rows().map(|row| row.0.name))
        .column("value", rows().map(|(_, (label, _))| &**label))
        .column("configurations", rows().map(|(_, (_, places))| places.len()));
    for measure in super::measures(ranking, &["closed", "par2"]) {
        let scores = Scores::new(&measure, ranking);
        table = table.column(
            &measure.heading,
            parameters.iter().flat_map(|own| scores.column(&own.blends(&scores), false)),
        );
    }

    let (mut gains, mut plots) = (Vec::new(), Vec::new());
    for parameter in &parameters {
        let blends = parameter.blends(&ranked);
        let leads = blends[1..].iter().map(|own| ranked.lead(own, &blends[0]));
        gains.extend([None].into_iter().chain(leads).map(|lead| {
            lead.map(|(lead, _)| Value::Estimate(lead.value, Some((lead.low, lead.high))))
        }));
        let title = join([query.label(parameter.solver), parameter.name], ": ");
        let rows = parameter.values.iter().map(|value| &*value.0).zip(&blends);
        let id = format!("effect-{}-{}", parameter.solver, parameter.name);
        plots.extend(bars_of(&ranked, &title, &query.axis(&query.rank_by), rows).render(&id)?);
    }
    section.table(table.column("gain", gains));
    section.figure("Each parameter", "The mean over the configurations that have a value, with its 95% interval over the problems.", plots);
    Ok(section)
}
