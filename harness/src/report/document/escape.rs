//! Keeps text as text in each output format.

/// `text` on one line, without the characters that XML forbids or that a terminal obeys.
pub fn printable(text: &str) -> String {
    let hidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(hidden, " ")
}

fn replace(text: &str, escape: impl Fn(char) -> Option<String>) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in printable(text).chars() {
        match escape(c) {
            Some(replacement) => escaped.push_str(&replacement),
            None => escaped.push(c),
        }
    }
    escaped
}

pub fn html(text: &str) -> String {
    replace(text, |c| {
        let entity = match c {
            '&' => "amp",
            '<' => "lt",
            '>' => "gt",
            '"' => "quot",
            _ => return None,
        };
        Some(format!("&{entity};"))
    })
}

pub fn markdown(text: &str) -> String {
    replace(text, |c| r"\`*_[]<>|&~$#".contains(c).then(|| format!("\\{c}")))
}

pub fn latex(text: &str) -> String {
    replace(text, |c| {
        let command = match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => return Some(format!("\\{c}")),
            // After the `\\` that ends a row, these would be read as its arguments.
            '[' | ']' | '*' => return Some(format!("{{{c}}}")),
            '\\' => r"\textbackslash{}",
            '~' => r"\textasciitilde{}",
            '^' => r"\textasciicircum{}",
            '<' => r"\textless{}",
            '>' => r"\textgreater{}",
            '|' => r"\textbar{}",
            '†' => r"\dag{}",
            '×' => r"$\times$",
            '±' => r"$\pm$",
            '²' => r"$^2$",
            '÷' => r"$\div$",
            '−' => r"$-$",
            '≥' => r"$\geq$",
            '∞' => r"$\infty$",
            '≤' => r"$\leq$",
            'µ' => r"$\mu$",
            'σ' => r"$\sigma$",
            'Σ' => r"$\Sigma$",
            '–' => "--",
            '…' => r"\dots{}",
            _ => return None,
        };
        Some(command.to_owned())
    })
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
pub fn spreadsheet(text: &str) -> String {
    crate::text::guard_cell(&printable(text)).into_owned()
}
