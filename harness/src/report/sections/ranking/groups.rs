//! The ranking within each group of problems, such as each family.

use std::collections::{HashMap, HashSet};

use anyhow::Result;

use crate::report::Study;
use crate::report::cells::group;
use crate::report::document::{Section, Table, Value};
use crate::report::format::list;
use crate::report::measures::{Measure, Scores};
use crate::report::plot::{Axis, Bar, Bars, Drawing, Layout, Scale};
use crate::report::query::in_order;
use crate::report::ranking::Ranking;
use crate::text::join;

/// With more figures in a row than this, each solver gets a line of its own.
const MOST_ACROSS: usize = 9;
const MOST_BARS: usize = 48;
/// The group of the runs that lack the attribute.
const NONE: &str = "(none)";

/// A study cut into parts by an attribute.
pub struct Parts<'a> {
    attribute: &'a str,
    parts: Vec<(String, Study<'a>)>,
}

/// The ranking of each part, and of the whole.
pub struct Groups<'a> {
    attribute: &'a str,
    rankings: Vec<(&'a str, Ranking<'a>)>,
    whole: &'a Ranking<'a>,
}

/// Those that were asked for lead. Families and experiments get a page without asking, if all
/// the contenders meet there.
pub fn sections<'a>(study: &'a Study<'a>, whole: &'a Ranking<'a>) -> Result<Vec<Section>> {
    let asked =
        Vec::from_iter(group(&study.query.choices.by, |&name| name).iter().map(|same| &**same[0]));
    let is_telling = |name: &&str| {
        let values =
            HashSet::<_>::from_iter(study.rows().map(|row| study.query.attributes.get(row, name)));
        whole.left_out.is_empty()
            && !asked.contains(name)
            && values.len() > 1
            && (*name != "family" || values.len() < whole.problems.len())
    };
    let section = |attribute: &str| {
        let parts = Parts::new(study, attribute);
        let groups = parts.rank(whole);
        let id = format!("by-{}", attribute.replace('_', "-"));
        let mut section = Section::new(&id, format!("By {attribute}"));
        groups.upsets().into_iter().for_each(|text| section.text(text));
        section.table(groups.table(&id, &super::measures(whole, &["closed", "par2"]), false));
        if groups.rankings.len() * groups.contenders().len() <= MOST_BARS {
            let caption = format!("Each solver on each {attribute}.");
            section.figure(
                format!("By {attribute}"),
                caption,
                groups.bars(&id, &study.query.rank_by)?,
            );
        }
        Ok(if asked.contains(&attribute) {
            section
        } else {
            section.apart(format!("The ranking within each {attribute}."))
        })
    };
    asked
        .iter()
        .copied()
        .chain(["family", "experiment"].into_iter().filter(is_telling))
        .map(section)
        .collect()
}

impl<'a> Parts<'a> {
    pub fn new(study: &Study<'a>, attribute: &'a str) -> Self {
        let mut rows = HashMap::<_, Vec<_>>::new();
        for row in study.rows() {
            rows.entry(study.query.attributes.get(row, attribute).unwrap_or(NONE.into()))
                .or_default()
                .push(row);
        }
        let parts = in_order(rows.keys().cloned()).into_iter().map(|value| {
            let setting = study.query.choices.labels.get(&format!("{attribute}={value}"));
            let label = setting.map_or(study.query.label(&value), String::as_str).to_owned();
            (label, study.part(rows.remove(&value).unwrap_or_default()))
        });
        Self { attribute, parts: parts.collect() }
    }

    pub fn rank(&'a self, whole: &'a Ranking<'a>) -> Groups<'a> {
        let rankings =
            self.parts.iter().filter_map(|(name, study)| Some((&**name, Ranking::new(study)?)));
        Groups { attribute: self.attribute, rankings: rankings.collect(), whole }
    }
}

impl<'a> Groups<'a> {
    fn rows(&self) -> impl Iterator<Item = (&str, &Ranking<'a>)> {
        self.rankings
            .iter()
            .map(|(name, ranking)| (*name, ranking))
            .chain([(self.whole.query.label("all"), self.whole)])
    }

    /// The contenders of the whole ranking, and then those that only a group ranks.
    fn contenders(&self) -> Vec<&str> {
        let rankings = [self.whole].into_iter().chain(self.rankings.iter().map(|own| &own.1));
        let names =
            rankings.flat_map(|ranking| &ranking.contenders).map(|contender| &*contender.name);
        group(names, |&name| name).iter().map(|same| same[0]).collect()
    }

    /// Says where the overall leader is not the first.
    fn upsets(&self) -> Option<String> {
        let [leader, _, ..] = &self.whole.contenders[..] else { return None };
        let rank_by = &self.whole.query.rank_by;
        let (mut beaten, mut last) = (Vec::new(), Vec::new());
        for (name, ranking) in &self.rankings {
            let Some(place) = ranking.contenders.iter().position(|own| own.name == leader.name)
            else {
                continue;
            };
            let scores = Scores::new(rank_by, ranking);
            let totals = scores.totals();
            let better =
                totals.iter().filter(|&&other| scores.order(other, totals[place]).is_lt()).count();
            beaten.extend((better > 0).then_some((&ranking.contenders[0].name, *name)));
            last.extend((better > 0 && better + 1 == totals.len()).then_some(*name));
        }
        let start = format!(
            "By {}, {} comes first overall",
            self.whole.query.label(&rank_by.heading),
            leader.name
        );
        let firsts = group(beaten, |upset| upset.0).into_iter();
        let firsts = list(firsts.map(|own| {
            format!("{} is first on {}", own[0].0, list(own.iter().map(|upset| upset.1)))
        }));
        Some(match (firsts.is_empty(), last.is_empty()) {
            (true, _) => format!("{start}, and is beaten on no {}.", self.attribute),
            (_, true) => format!("{start}. But {firsts}."),
            _ => format!("{start}, and last on {}. {firsts}.", list(last)),
        })
    }

    /// A row for each group, with each contender's measures side by side.
    pub fn table(&self, id: &str, measures: &[Measure], intervals: bool) -> Table {
        let names = self.contenders();
        let places = HashMap::<&str, usize>::from_iter(names.iter().copied().zip(0..));
        let mut columns = vec![vec![Vec::new(); measures.len()]; names.len()];
        for (row, (_, ranking)) in self.rows().enumerate() {
            for (index, measure) in measures.iter().enumerate() {
                columns.iter_mut().for_each(|own| own[index].push(Value::Missing));
                let scores = Scores::new(measure, ranking);
                for (contender, value) in
                    ranking.contenders.iter().zip(scores.column(&scores.rows, intervals))
                {
                    columns[places[&*contender.name]][index][row] = match &contender.entries[..] {
                        [only] => Value::linked(value, only.typical().row),
                        _ => value,
                    };
                }
            }
        }
        let is_shown = |(index, _): &(usize, &Measure)| {
            columns.iter().any(|own| own[*index].iter().any(|value| !value.is_blank()))
        };
        let definitions = measures
            .iter()
            .enumerate()
            .filter(is_shown)
            .map(|(_, measure)| Scores::new(measure, self.whole).definition());
        let is_single = self.rankings.iter().all(|(_, ranking)| ranking.problems.len() == 1);
        let mut table = Table::new(id, format!("By {}", self.attribute))
            .caption(join(definitions, " "))
            .column(self.attribute, self.rows().map(|row| row.0))
            .column(
                "problems",
                self.rows().map(|row| (!is_single).then_some(row.1.problems.len())),
            );
        for (name, own) in names.iter().zip(columns) {
            for (measure, values) in measures.iter().zip(own) {
                table = match measures.len() {
                    1 => {
                        table.group(self.whole.query.label(&measure.heading)).column(*name, values)
                    }
                    _ => table.group(*name).column(&measure.heading, values),
                };
            }
        }
        if measures.len() > 1 && names.len() * measures.len() > MOST_ACROSS {
            table.stacked("solver")
        } else {
            table
        }
    }

    /// A row for each group, with a bar for each contender.
    pub fn bars(&self, id: &str, measure: &Measure) -> Result<Option<Drawing>> {
        let names = self.contenders();
        let row = |(name, ranking): &(&str, Ranking)| {
            let totals = Scores::new(measure, ranking).totals();
            let bar = |own: &&str| {
                totals[ranking.contenders.iter().position(|c| c.name == *own)?].map(Bar::from)
            };
            (name.to_string(), names.iter().map(bar).collect())
        };
        let plot = Bars {
            title: format!("By {}", self.attribute),
            axis: Axis::new(self.whole.query.axis(measure), Scale::Linear),
            layout: Layout::Grouped,
            series: names.iter().map(|name| name.to_string()).collect(),
            rows: self.rankings.iter().map(row).collect(),
        };
        plot.render(id)
    }
}
