//! Words with placeholders, as in `--seed={seed}`.
//!
//! A parsed word has a NUL on each side of a slot's name. No argument or path can hold one, so
//! nothing that fills a slot or joins a word needs escaping.

use std::collections::BTreeMap;

use anyhow::{Result, bail, ensure};

use crate::text;

const MARK: char = '\0';
/// The slot for a run's own folder.
pub const SCRATCH: &str = "scratch";

/// Parses `word`. A name in `values` is replaced now, and one in `slots` becomes a slot.
pub fn parse(word: &str, values: &BTreeMap<String, String>, slots: &[&str]) -> Result<String> {
    let has_mark = word.contains(MARK) || values.values().any(|value| value.contains(MARK));
    ensure!(!has_mark, "`{}` would hold a NUL character", word.escape_debug());
    let (mut parsed, mut rest) = (String::new(), word);
    while let Some(at) = rest.find(['{', '}']) {
        let (brace, after) = rest[at..].split_at(1);
        parsed += &rest[..at];
        if let Some(after) = after.strip_prefix(brace) {
            parsed += brace;
            rest = after;
            continue;
        }
        let Some((name, after)) = after.split_once('}').filter(|_| brace == "{") else {
            bail!("`{word}` has a lone `{brace}`; write `{brace}{brace}` for the character itself");
        };
        match values.get(name) {
            Some(value) => parsed += value,
            None if slots.contains(&name) => parsed += &format!("{MARK}{name}{MARK}"),
            None => {
                let accepted = slots.iter().copied().chain(values.keys().map(String::as_str));
                return Err(text::unknown("placeholder", name, accepted));
            }
        }
        rest = after;
    }
    Ok(parsed + rest)
}

/// Parses each word. One that its values leave empty is no argument at all.
pub fn parse_all(
    words: &[String],
    values: &BTreeMap<String, String>,
    slots: &[&str],
) -> Result<Vec<String>> {
    let mut all = Vec::new();
    for word in words {
        let parsed = parse(word, values, slots)?;
        all.extend((!parsed.is_empty() || word.is_empty()).then_some(parsed));
    }
    Ok(all)
}

/// The names of the slots in `words`.
pub fn slots(words: &[String]) -> impl Iterator<Item = &str> {
    words.iter().flat_map(|word| word.split(MARK).skip(1).step_by(2))
}

/// Fills the slots. One that is a whole word gives an argument for each of its values, if any.
pub fn fill(words: &[String], values: impl Fn(&str) -> Vec<String>) -> Vec<String> {
    let fill = |word: &String| match Vec::from_iter(word.split(MARK))[..] {
        ["", name, ""] => values(name),
        ref parts => {
            let is_slot = [false, true].into_iter().cycle();
            let part =
                |(&part, is_slot)| if is_slot { values(part).join(" ") } else { part.into() };
            vec![parts.iter().zip(is_slot).map(part).collect()]
        }
    };
    words.iter().flat_map(fill).collect()
}

/// The words as a person reads them.
pub fn show(words: &[String]) -> Vec<String> {
    fill(words, |name| vec![format!("{{{name}}}")])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(words: &[&str]) -> Result<Vec<String>> {
        let values = [("mode", "{file}"), ("none", "")].map(|(a, b)| (a.into(), b.into()));
        let words = Vec::from_iter(words.iter().map(|&word| word.to_owned()));
        parse_all(&words, &values.into(), &["file", "data"])
    }

    #[test]
    fn values_stay_text() {
        let words =
            parsed(&["{file}", "-i={file}.{mode}", "{{x}}", "{none}", "{data}", ""]).unwrap();
        let values = |name: &str| Vec::from_iter((name == "file").then(|| "é; {data}".to_owned()));
        assert_eq!(fill(&words, values), ["é; {data}", "-i=é; {data}.{file}", "{x}", ""]);
    }

    #[test]
    fn a_bad_template_is_named() {
        for (word, error) in
            [("{file", "lone `{`"), ("file}", "lone `}`"), ("{fiel}", "did you mean `file`")]
        {
            assert!(parsed(&[word]).unwrap_err().to_string().contains(error), "{word}");
        }
    }
}
