//! The paper's seven claims, each judged by a stated rule.

mod design;
mod peer;

use super::document::{Finding, Tone};
use super::stats::Ratio;
use super::study::Study;

/// Ordered so that the verdict on several conditions is the least of theirs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    DoesNotHold,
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

    /// Whether `ratio` exceeds `threshold`. An interval on both sides of it decides nothing.
    fn above(ratio: &Ratio, threshold: f64) -> Self {
        match ratio.bounds() {
            (low, _) if low > threshold => Self::Holds,
            (_, high) if high <= threshold => Self::DoesNotHold,
            _ => Self::NotMeasured,
        }
    }

    /// The same for a ratio of times, of which a single run may be off by a quarter.
    fn slower(ratio: &Ratio, threshold: f64) -> Self {
        let doubt = (ratio.median / threshold).ln().abs() < 1.25_f64.ln();
        match ratio.interval {
            None if doubt => Self::NotMeasured,
            _ => Self::above(ratio, threshold),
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
    design::ALLOCATOR,
];

pub fn findings(study: &Study) -> Vec<Finding> {
    let finding = |claim: &Claim| {
        let judgement = (claim.judge)(study);
        let lacking = || (Verdict::NotMeasured, format!("It needs {}.", claim.needs));
        let (verdict, evidence) = judgement.unwrap_or_else(lacking);
        let (verdict, tone) = match verdict {
            Verdict::Holds => ("holds", Tone::Good),
            Verdict::DoesNotHold => ("does not hold", Tone::Bad),
            Verdict::NotMeasured => ("not measured", Tone::Neutral),
        };
        Finding {
            statement: claim.statement.to_owned(),
            verdict: verdict.to_owned(),
            tone,
            evidence,
            rule: format!("Holds if {}.", claim.rule),
        }
    };
    CLAIMS.iter().map(finding).collect()
}

/// Adds to the `evidence` why it gave no verdict, if it gave none.
fn conclude(verdict: Verdict, mut evidence: String) -> Judgement {
    if verdict == Verdict::NotMeasured {
        evidence += " These runs are too few or too noisy to decide.";
    }
    Some((verdict, evidence))
}
