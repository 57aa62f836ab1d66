//! The claims about the microkernel's own design.

use microcp_bench::report::cells::{Cell, WALL_MS};
use microcp_bench::report::format::{count, percent, ratio};
use microcp_bench::report::{Part, Study};

use super::{Claim, Judgement, Verdict, conclude};

pub const GROUPS: Claim = Claim {
    statement: "The order benchmark takes a quadratic number of events, and a Berge-acyclic group removes that.",
    rule: "at the largest size n, the plain model takes at least n²/4 events and the grouped one at most 4n",
    needs: "order at one size of 32 or more, both plain and with the variant group",
    judge: groups,
};

pub const VIEWS: Claim = Claim {
    statement: "Views take fewer events and less time than explicit reification.",
    rule: "that is so at the largest size of each magic series",
    needs: "magic-s or magic-r at one size, with the variants views and reified",
    judge: views,
};

pub const DISPATCH: Claim = Claim {
    statement: "Dynamic dispatch is a small share of the run (4.5% in the paper).",
    rule: "under 10% of the samples of magic-s with views fall in the loop that takes each event and calls its closure through a pointer",
    needs: "a profile of magic-s with inlined frames, which microcp-bench profile adds to the results",
    judge: dispatch,
};

/// Our cells of the default variant and of `variant`, at the largest size that has both. The one
/// that is `claimed` to be better may have failed there, so that its time-out is not passed over.
fn variants<'a>(
    study: &'a Study,
    benchmark: &str,
    variant: &str,
    claimed: fn(&Cell) -> bool,
) -> Option<[&'a Cell<'a>; 2]> {
    let ours = study.of(study.subject()).filter(|cell| {
        let counts = events(cell).is_some() || claimed(cell) && cell.trouble().is_some();
        cell.family() == (benchmark, "", None) && cell.has_own_search() && counts
    });
    let (others, defaults): (Vec<_>, Vec<_>) = ours.partition(|cell| cell.variant == variant);
    others.into_iter().rev().find_map(|other| {
        let mut defaults = defaults.iter().filter(|cell| cell.has_default_variant());
        Some([*defaults.find(|cell| cell.size == other.size)?, other])
    })
}

/// The verdict where the variant that is claimed to be `better` failed, and the other finished.
fn forfeit(better: &Cell, other: &Cell) -> Judgement {
    let trouble = better.trouble().filter(|_| other.trouble().is_none())?;
    let evidence = format!("{} finished, and {} did not: {trouble}.", other.name(), better.name());
    Some((Verdict::DoesNotHold, evidence))
}

fn events(cell: &Cell) -> Option<u64> {
    cell.count(|row| row.propagations)
}

fn groups(study: &Study) -> Judgement {
    let [plain, grouped] = variants(study, "order", "group", |cell| cell.variant == "group")
        .filter(|[c, _]| c.size >= 32)?;
    if let Some(judgement) = forfeit(grouped, plain) {
        return Some(judgement);
    }
    let (without, with, n) = (events(plain)?, events(grouped)?, plain.size as f64);
    let (quadratic, linear) = (without as f64 / (n * n), with as f64 / n);
    let evidence = format!(
        "{} takes {} events ({quadratic:.2} n²), and {} ({linear:.2} n) in a group.",
        plain.name(),
        count(without),
        count(with),
    );
    Some((Verdict::when(quadratic >= 0.25 && linear <= 4.0), evidence))
}

fn views(study: &Study) -> Judgement {
    let judge = |benchmark| {
        let [views, reified] =
            variants(study, benchmark, "reified", |cell| cell.has_default_variant())?;
        if let Some(judgement) = forfeit(views, reified) {
            return Some(judgement);
        }
        let (with, without) = (events(views)?, events(reified)?);
        let time = reified.over(views, WALL_MS)?;
        let evidence = format!(
            "On {}, reification takes {} events against {}, and {} the time.",
            views.name(),
            count(without),
            count(with),
            ratio(&time)
        );
        let verdict = Verdict::when(with < without).min(Verdict::of(time.exceeds_in_time(1.0)));
        Some((verdict, evidence))
    };
    let judgements = ["magic-s", "magic-r"].into_iter().filter_map(judge);
    let (verdict, evidence) = judgements.reduce(|a, b| (a.0.min(b.0), a.1 + " " + &b.1))?;
    conclude(verdict, evidence)
}

fn dispatch(study: &Study) -> Judgement {
    let profiles = study.profiles().iter().filter(|profile| {
        profile.benchmark == "magic-s" && profile.variant == "views" && profile.inlined_frames
    });
    let profile = profiles.max_by_key(|profile| profile.size)?;
    let (share, samples) = (profile.share(Part::Dispatch), profile.samples());
    // Wilson's interval for a proportion, at 95%.
    let (n, z) = (samples as f64, 1.96_f64);
    let centre = share + z * z / (2.0 * n);
    let margin = z * (share * (1.0 - share) / n + z * z / (4.0 * n * n)).sqrt();
    let [low, high] = [centre - margin, centre + margin].map(|end| end / (1.0 + z * z / n));
    let verdict = match (low < 0.1, high < 0.1) {
        (true, false) => Verdict::NotMeasured,
        (small, _) => Verdict::when(small),
    };
    let evidence = format!(
        "Dispatch takes {} [{}, {}] of {} samples of {}. The rest of the kernel, with its queues, lists and trail, takes {}.",
        percent(share),
        percent(low.max(0.0)),
        percent(high),
        count(samples),
        profile.problem(),
        percent(profile.share(Part::Kernel))
    );
    conclude(verdict, evidence)
}
