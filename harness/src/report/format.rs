//! Numbers and lists as a reader sees them.

use super::stats::{Bound, CONFIDENCE, Ratio, Summary};

/// A whole number with its thousands marked: `1,011`.
pub fn count(value: u64) -> String {
    digits(&value.to_string())
}

pub(crate) fn digits(digits: &str) -> String {
    let groups = digits.as_bytes().rchunks(3).rev();
    let groups: Vec<_> = groups.map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// A measurement to three significant digits, or to the unit when it has more.
pub fn number(value: f64) -> String {
    let sign = if value < 0.0 { "−" } else { "" };
    let size = value.abs();
    if size.is_infinite() {
        return format!("{sign}∞");
    }
    if size >= 99.95 || size == 0.0 {
        return format!("{sign}{}", digits(&format!("{:.0}", size.round())));
    }
    let decimals = (2.0 - (size * 1.0005).log10().floor()).min(6.0) as usize;
    format!("{sign}{size:.decimals$}")
}

/// A figure that may be a count, such as the problems closed, and then has no decimals.
pub(crate) fn amount(value: f64) -> String {
    let whole = value.round();
    if (value - whole).abs() < 1e-9 && whole >= 0.0 { count(whole as u64) } else { number(value) }
}

/// The mean, and `± deviation` to as many decimals, which is empty for a single run.
pub(crate) fn mean_and_deviation(summary: &Summary) -> (String, String) {
    let mean = number(summary.mean);
    let deviation = summary.deviation.map(|sd| match mean.split_once('.') {
        Some((_, decimals)) => format!("± {sd:.*}", decimals.len()),
        None => format!("± {}", count(sd.round() as u64)),
    });
    (mean, deviation.unwrap_or_default())
}

/// A fraction as a percentage: `4.5%`.
pub fn percent(fraction: f64) -> String {
    format!("{:.1}%", 100.0 * fraction).replace('-', "−")
}

/// A ratio's interval, with a dagger if it falls short of the usual confidence. A ratio of counts
/// that are the same in every run has none.
pub fn interval(ratio: &Ratio) -> Option<String> {
    ratio.interval.filter(|i| ratio.bound != Bound::Unknown && i.low < i.high).map(|i| {
        let dagger = if i.confidence < CONFIDENCE { "†" } else { "" };
        format!("[{}, {}]{dagger}", number(i.low), number(i.high))
    })
}

/// A ratio without its interval: `2.00×`, or `≥ 2.00×` if it rests on unfinished runs.
pub fn factor(ratio: &Ratio) -> String {
    match ratio.bound {
        Bound::Unknown => "an unknown multiple of".into(),
        bound => format!("{}{}×", bound.sign(), number(ratio.median)),
    }
}

/// A ratio and its interval: `2.00× [1.90, 2.10]`.
pub fn ratio(ratio: &Ratio) -> String {
    let interval = interval(ratio).map_or(String::new(), |text| format!(" {text}"));
    factor(ratio) + &interval
}

/// A count and its noun: `1 run`, `2 runs`.
pub fn plural(n: usize, noun: &str) -> String {
    let ending = if n == 1 { "" } else { "s" };
    format!("{} {noun}{ending}", count(n as u64))
}

/// `a, b and c`, cut short after a dozen items.
pub fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    const MOST: usize = 12;
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if items.len() > MOST + 1 {
        let more = items.split_off(MOST).len();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_three_significant_digits() {
        let values = [0.0, 0.012345, 1.0, 9.999, 12.34, 99.99, 1234567.8, -2.5];
        let shown = values.map(number).join(" ");
        assert_eq!(shown, "0 0.0123 1.00 10.0 12.3 100 1,234,568 −2.50");
    }

    #[test]
    fn lists_read_as_prose() {
        assert_eq!(list(["a"]), "a");
        assert_eq!(list(1..=3), "1, 2 and 3");
        assert!(list(1..=20).ends_with("11, 12 and 8 more"));
    }
}
