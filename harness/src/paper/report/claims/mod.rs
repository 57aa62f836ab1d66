//! The paper's seven claims, each judged by a stated rule.

mod allocator;
mod design;
mod peer;

use microcp_bench::report::Study;
use microcp_bench::report::document::{Finding, Section, Tone};
use microcp_bench::report::format::list;

use super::benchmarks;

/// Ordered so that the verdict on several conditions is the least of theirs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    DoesNotHold,
    /// The experiment could not have shown the effect, had there been one.
    NotTested,
    /// The results lack what the rule needs, or are too noisy to decide.
    NotMeasured,
    Holds,
}

impl Verdict {
    fn when(condition: bool) -> Self {
        match condition {
            true => Self::Holds,
            false => Self::DoesNotHold,
        }
    }

    fn of(condition: Option<bool>) -> Self {
        condition.map_or(Self::NotMeasured, Self::when)
    }

    fn words(self) -> (&'static str, Tone) {
        match self {
            Self::Holds => ("holds", Tone::Good),
            Self::DoesNotHold => ("does not hold", Tone::Bad),
            Self::NotTested => ("not tested", Tone::Neutral),
            Self::NotMeasured => ("not measured", Tone::Neutral),
        }
    }
}

/// A verdict and its evidence, or nothing if the results lack what the claim needs.
type Judgement = Option<(Verdict, String)>;

struct Claim {
    statement: &'static str,
    rule: &'static str,
    /// What the results must hold.
    needs: &'static str,
    judge: fn(&Study) -> Judgement,
}

const CLAIMS: [Claim; 7] = [
    peer::TIME,
    peer::MEMORY,
    peer::TREES,
    design::GROUPS,
    design::VIEWS,
    design::DISPATCH,
    allocator::CLAIM,
];

impl Claim {
    fn finding(&self, study: &Study) -> (Verdict, Finding) {
        let lacking = || (Verdict::NotMeasured, format!("It needs {}.", self.needs));
        let (verdict, evidence) = (self.judge)(study).unwrap_or_else(lacking);
        let (words, tone) = verdict.words();
        let (statement, rule) = (self.statement.into(), format!("Holds if {}.", self.rule));
        (verdict, Finding { statement, verdict: words.into(), tone, evidence, rule })
    }
}

pub fn section(study: &Study) -> Section {
    let (verdicts, findings): (Vec<_>, _) = CLAIMS.iter().map(|claim| claim.finding(study)).unzip();
    let tallies = [
        (Verdict::Holds, "holds", "hold"),
        (Verdict::DoesNotHold, "does not hold", "do not hold"),
        (Verdict::NotTested, "is not tested", "are not tested"),
        (Verdict::NotMeasured, "is not measured", "are not measured"),
    ];
    let tallies = tallies.into_iter().filter_map(|(verdict, one, many)| {
        let count = verdicts.iter().filter(|&&found| found == verdict).count();
        (count > 0).then(|| format!("{count} {}", if count == 1 { one } else { many }))
    });
    let mut section = Section::new("claims", "The paper's claims");
    section.outcome(format!("Of the paper's {} claims, {}.", CLAIMS.len(), list(tallies)));
    let stand_in = benchmarks::monolith(study).map_or(String::new(), |peer| {
        format!(" Here {peer} takes the place of the paper's monolithic solver, Comet.")
    });
    section.text(format!(
        "Each verdict on Michel and Van Hentenryck (arXiv:1401.5334) is computed from these results by the rule under it.{stand_in} \
         microcp was tuned on these very benchmarks, so expect smaller ratios on other problems."
    ));
    section.findings(findings);
    section.text(
        "The paper gives no thresholds; these are ours. Brackets hold a 95% confidence interval, which must lie wholly on one side of the threshold. \
         That of a mean covers the choice of benchmarks as well as the noise of the runs, and † marks one from too few runs to reach 95%. \
         A time from a single run has no interval, and must clear the threshold by a quarter.",
    );
    section.apart("A verdict on each of the seven.")
}

/// The last claim on its own, if these results compare allocators.
pub fn on_allocators(study: &Study) -> Option<Section> {
    let (verdict, evidence) = (allocator::CLAIM.judge)(study)?;
    let mut section = Section::new("allocator-claim", "The paper's claim on allocators");
    section.outcome(match verdict {
        Verdict::NotTested => "These runs cannot test it.".into(),
        Verdict::NotMeasured => "These runs do not decide it.".into(),
        verdict => format!("It {}.", verdict.words().0),
    });
    section.text(format!(
        "{} That holds if {}.",
        allocator::CLAIM.statement,
        allocator::CLAIM.rule
    ));
    section.text(evidence);
    Some(section)
}

/// Adds to the `evidence` why it gave no verdict, if it gave none.
fn conclude(verdict: Verdict, mut evidence: String) -> Judgement {
    if verdict == Verdict::NotMeasured {
        evidence += " These runs are too few or too noisy to decide.";
    }
    Some((verdict, evidence))
}
