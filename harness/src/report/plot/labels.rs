//! Labels that fit their room, and still tell things apart.

use std::collections::HashSet;

use crate::report::document::escape;

pub const TEXT_SIZE: f64 = 12.5;

/// Gives the width of a text.
pub type Ruler = fn(&str) -> i32;

/// An upper estimate of the pixels that `text` takes.
pub fn text_width(text: &str) -> i32 {
    let ems = text.chars().map(|c| match c {
        ' ' | ',' | '.' | '-' | '(' | ')' | 'i' | 'j' | 'l' | 'f' | 't' | 'r' => 0.36,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '\u{2000}'.. => 1.05,
        'A'..='Z' | '&' => 0.78,
        _ => 0.6,
    });
    (ems.sum::<f64>() * TEXT_SIZE).ceil() as i32
}

/// `text` within `width`. Names tend to differ at their ends, so the middle gives way.
pub fn elide(text: &str, ruler: Ruler, width: i32) -> String {
    let text = escape::printable(text);
    if ruler(&text) <= width {
        return text;
    }
    let chars: Vec<char> = text.chars().collect();
    let keeping = |n: usize| -> String {
        let (head, tail) = (&chars[..n], &chars[chars.len() - n..]);
        head.iter().chain(&['…']).chain(tail).collect()
    };
    let fitting = (0..=chars.len() / 2).map(keeping);
    let fitting = fitting.take_while(|short| ruler(short) <= width);
    fitting.last().unwrap_or_default()
}

/// Each of `names` within `width`, and no two alike that were not. The words that all of
/// them have give way first.
pub fn shorten(names: &[&str], ruler: Ruler, width: i32) -> Vec<String> {
    let distinct = |names: &[String]| names.iter().collect::<HashSet<_>>().len();
    let wanted = names.iter().collect::<HashSet<_>>().len();
    let elided = Vec::from_iter(names.iter().map(|name| elide(name, ruler, width)));
    if distinct(&elided) == wanted {
        return elided;
    }
    let named = || names.iter().filter(|name| !name.is_empty());
    let is_shared = |word: &str| named().all(|name| words(name).any(|own| own == word));
    let own = |name: &&str| {
        let mut words =
            Vec::from_iter(words(name).map(|word| if is_shared(word) { "…" } else { word }));
        words.dedup();
        elide(&words.concat(), ruler, width)
    };
    let own = Vec::from_iter(names.iter().map(own));
    if distinct(&own) == wanted {
        return own;
    }
    let numbered = |(number, name): (usize, &&str)| match name.is_empty() {
        true => String::new(),
        false => format!("{} #{number}", elide(name, ruler, width - ruler(&format!(" #{number}")))),
    };
    (1..).zip(names).map(numbered).collect()
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split_inclusive([' ', '/'])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_differ_in_the_middle_stay_apart() {
        let names = ["a-long-solver k=1 restart=geometric", "a-long-solver k=2 restart=geometric"];
        assert_eq!(shorten(&names, text_width, 100), ["…k=1 …", "…k=2 …"]);
        assert_eq!(
            shorten(&["aaaaaaaa1aaaaaaaa", "aaaaaaaa2aaaaaaaa"], text_width, 70),
            ["aa…aa #1", "aa…aa #2"]
        );
    }
}
