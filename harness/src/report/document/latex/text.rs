//! How wide LaTeX sets a text, and where to break it.

use crate::report::document::escape::{is_foreign, printable};

/// An upper estimate in points, for Computer Modern at 10 pt. Times and its kin are narrower.
pub fn width(text: &str) -> f64 {
    text.chars().map(char_width).sum()
}

fn char_width(c: char) -> f64 {
    match c {
        ',' | '.' | ':' | ';' | '!' | 'i' | 'l' | '[' | ']' | '\'' | '|' => 2.8,
        ' ' | '-' | 'f' | 'j' => 3.4,
        '(' | ')' | '_' | 'r' | 's' | 't' | 'I' => 4.0,
        'c' | 'e' | 'z' => 4.5,
        '0'..='9' | 'a' | 'g' | 'o' | '/' | '–' | '†' => 5.0,
        'm' | '%' | '#' => 8.4,
        'M' | 'W' | '∞' | 'Æ' | 'Œ' => 10.3,
        '…' => 13.4,
        'w' => 7.3,
        'a'..='z' => 5.6,
        _ if is_foreign(c) => 45.0,
        _ => 7.9,
    }
}

pub fn widest_word(text: &str) -> f64 {
    text.split(' ').map(width).fold(0.0, f64::max)
}

/// Lines of at most `most` points. They end at a space, else after a separator, else anywhere.
pub fn wrap(text: &str, most: f64) -> Vec<String> {
    let text = printable(text);
    let (mut lines, mut rest) = (Vec::new(), text.trim());
    loop {
        let mut used = 0.0;
        let mut chars = rest.char_indices();
        let overflow = chars.find(|&(at, c)| {
            used += char_width(c);
            at > 0 && used > most + 0.01
        });
        let Some((end, next)) = overflow else {
            lines.push(rest.to_owned());
            return lines;
        };
        let space = if next == ' ' { Some(end) } else { rest[..end].rfind(' ') };
        let separator = || rest[..end].rfind(['/', '_', '-', '.', ',', '=']).map(|at| at + 1);
        let end = space.or_else(separator).unwrap_or(end);
        lines.push(rest[..end].trim_end().to_owned());
        rest = rest[end..].trim_start();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_end_at_spaces_before_separators() {
        assert_eq!(wrap("00 000 0", 20.0), ["00", "000", "0"]);
        assert_eq!(wrap("00/0000000", 20.0), ["00/", "0000", "000"]);
        assert_eq!(wrap("", 0.0), [""]);
        assert_eq!(wrap("é日", 0.0), ["é", "日"]);
    }
}
