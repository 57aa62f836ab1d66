//! The profiles in the results.

use std::cmp::Reverse;

use anyhow::Result;

use crate::measure::profile::{Part, Profile, Stack};
use crate::report::Study;
use crate::report::cells::group;
use crate::report::document::{Section, Table, Value};
use crate::report::format::{count, percent, plural};
use crate::report::plot::{Axis, Bar, Bars, Layout, Scale};
use crate::text::join;

const MOST_ROWS: usize = 20;

pub fn section(study: &Study) -> Result<Section> {
    let mut section = Section::new("profiles", "Profiles");
    section.text(
        "Each sample is the instruction that a timer interrupted. It is charged to the innermost function of the project at that address, inlined or not, \
         so that code inlined from the standard library counts for its caller.",
    );
    let profiles = study.profiles();
    let shares = |part: Part| {
        let bar = |share: f64| Bar { label: percent(share), ..Bar::from(100.0 * share) };
        let bars = profiles.iter().map(|p| Some(bar(p.share(part))));
        (part.name().to_owned(), bars.collect())
    };
    let plot = Bars {
        title: "Where the time goes".into(),
        axis: Axis::new("samples (%)", Scale::Linear),
        layout: Layout::Grouped,
        series: profiles.iter().map(Profile::problem).collect(),
        rows: Part::ALL.map(shares).into(),
    };
    section.figure(
        "Samples by part of the solver",
        "Dispatch is the whole loop that takes each event and calls its closure through a pointer.",
        plot.render("profile-parts")?,
    );
    profiles.iter().for_each(|profile| section.table(table(profile)));
    Ok(section.apart("Where the time goes, by part of the solver and by function."))
}

/// The busiest functions of `profile`.
pub fn table(profile: &Profile) -> Table {
    let size = profile.size.to_string();
    let id = join(["profile", &profile.benchmark, &size, &profile.variant], "-");
    let samples = |stacks: &[&Stack]| stacks.iter().map(|stack| stack.samples).sum::<u64>();
    let mut rows = group(&profile.stacks, |&stack| stack.owner());
    rows.sort_by_key(|stacks| Reverse(samples(stacks)));
    rows.truncate(MOST_ROWS);
    let share = |stacks: &Vec<&Stack>| samples(stacks) as f64 / profile.samples() as f64;
    // The function in the executable that most of a row's samples were inlined into.
    let host = |stacks: &Vec<&Stack>| {
        let hosts = group(stacks.iter().copied(), |&stack| stack.frames.last());
        let stack = hosts.iter().max_by_key(|stacks| samples(stacks))?[0];
        let host = stack.frames.last().filter(|&host| Some(host) != stack.owner())?;
        Some(Value::Code(host.short_name()))
    };
    let function = |stacks: &Vec<&Stack>| {
        let owner = stacks[0].owner();
        Value::Code(owner.map_or("unknown".into(), |frame| frame.short_name()))
    };

    let inlining = match profile.inlined_frames {
        true => "",
        false => {
            " The executable had no debug information, so inlined functions count for their callers."
        }
    };
    let caption = format!(
        "{}: {} samples over {} of {} events. The {} busiest functions hold {} of the samples; self time is for one run.{inlining}",
        profile.problem(),
        count(profile.samples()),
        plural(profile.runs as usize, "run"),
        count(profile.propagations),
        rows.len(),
        percent(rows.iter().map(share).sum()),
    );
    let self_ms = |stacks| share(stacks) * profile.cpu_ms / profile.runs as f64;
    Table::new(&id, "Profile")
        .caption(caption)
        .column("share", rows.iter().map(|row| Value::Percent(share(row))))
        .column("self (ms)", rows.iter().map(self_ms))
        .column("function", rows.iter().map(function))
        .column("part", rows.iter().map(|stacks| stacks[0].part.name()))
        .column("mostly inlined in", rows.iter().map(host))
}
