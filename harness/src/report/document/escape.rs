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

/// Letters beyond ASCII that pdfLaTeX sets in its default fonts.
const ACCENTED: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
    ĀāĂăĆćČčĎďĒēĖėĚěĞğĪīİıĹĺĽľŁłŃńŇňŌōŐőŒœŔŕŘřŚśŞşŠšŢţŤťŪūŮůŰűŸŹźŻżŽž";

const GREEK: [&str; 25] = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "mathit{o}",
    "pi",
    "rho",
    "varsigma",
    "sigma",
    "tau",
    "upsilon",
    "varphi",
    "chi",
    "psi",
    "omega",
];

/// Any engine can set the result. A character that pdfLaTeX lacks is its code there, as `U+65E5`.
pub fn latex(text: &str) -> String {
    let escaped = replace(text, |c| match latex_command(c) {
        None if is_foreign(c) => {
            Some(format!(r"\ifdefined\Umathcode{{}}{c}\else{{}}U+{:04X}\fi{{}}", u32::from(c)))
        }
        command => command,
    });
    // TeX would join these into dashes and quotation marks. The second pass parts a run of three.
    let parted = |text: String| text.replace("--", "-{}-").replace("''", "'{}'");
    parted(parted(escaped)).replace('–', "--")
}

/// Whether pdfLaTeX shows `c` as its code.
pub fn is_foreign(c: char) -> bool {
    !c.is_ascii() && c != '–' && !ACCENTED.contains(c) && latex_command(c).is_none()
}

fn latex_command(c: char) -> Option<String> {
    let command = match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => return Some(format!("\\{c}")),
        // After the `\\` that ends a row, these would be read as its arguments.
        '[' | ']' | '*' => return Some(format!("{{{c}}}")),
        'α'..='ω' => return Some(format!("$\\{}$", GREEK[c as usize - 'α' as usize])),
        '\\' => r"\textbackslash{}",
        '~' => r"\textasciitilde{}",
        '^' => r"\textasciicircum{}",
        '<' => r"\textless{}",
        '>' => r"\textgreater{}",
        '|' => r"\textbar{}",
        '"' => r"\texttt{\char34}",
        '`' => r"\`{}",
        '†' => r"$\dagger$",
        '×' => r"$\times$",
        '±' => r"$\pm$",
        '²' => r"$^2$",
        '÷' => r"$\div$",
        '·' => r"$\cdot$",
        '−' => r"$-$",
        '≥' => r"$\geq$",
        '∞' => r"$\infty$",
        '≤' => r"$\leq$",
        'µ' => r"$\mu$",
        'Δ' => r"$\Delta$",
        'Σ' => r"$\Sigma$",
        '’' => "{'}",
        '“' => r"\textquotedblleft{}",
        '”' => r"\textquotedblright{}",
        '…' => r"\dots{}",
        char::REPLACEMENT_CHARACTER => "?",
        _ => return None,
    };
    Some(command.to_owned())
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
pub fn spreadsheet(text: &str) -> String {
    crate::text::guard_cell(&printable(text)).into_owned()
}
