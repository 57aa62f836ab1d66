//! Taking the names of hosts and users, and absolute paths, out of text.

use std::collections::BTreeMap;
use std::ffi::CStr;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::places::is_device;

/// These tell nothing of anyone, and solvers use them as words.
const ANONYMOUS: [&str; 4] = ["", "root", "user", "localhost"];

pub struct Scrubber {
    /// Folders and programs, each with what takes its place. Inner ones come first.
    prefixes: Vec<(String, String)>,
    /// The same for the names of hosts and users.
    names: BTreeMap<String, String>,
}

impl Scrubber {
    /// The user is whoever runs this, and whoever's home holds one of the `prefixes`.
    pub fn new<'a>(
        prefixes: Vec<(PathBuf, PathBuf)>,
        hosts: impl Iterator<Item = &'a str>,
    ) -> Self {
        let mut names = BTreeMap::new();
        for host in hosts.filter(|host| !ANONYMOUS.contains(host)) {
            let alias = format!("host{}", names.len() + 1);
            let alias = names.entry(host.to_owned()).or_insert(alias).clone();
            names.entry(host.split('.').next().unwrap_or(host).to_owned()).or_insert(alias);
        }
        let owners =
            prefixes.iter().filter_map(|(path, _)| path.strip_prefix("/home").ok()?.iter().next());
        let variables = ["USER", "LOGNAME"].into_iter().flat_map(std::env::var);
        let users =
            owners.map(|name| name.display().to_string()).chain(variables).chain(login_name());
        names.extend(
            users.filter(|name| !ANONYMOUS.contains(&&**name)).map(|name| (name, "user".into())),
        );

        let home = std::env::home_dir().map(|home| (home, "~".into()));
        let prefixes = prefixes.into_iter().chain(home).filter(|(path, _)| path.parent().is_some());
        let texts =
            prefixes.map(|(old, new)| (old.display().to_string(), new.display().to_string()));
        // A command has its paths as a shell reads them.
        let both = |(old, new): (String, String)| {
            let quoted = old
                .contains('\'')
                .then(|| (old.replace('\'', r"'\''"), new.replace('\'', r"'\''")));
            quoted.into_iter().chain([(old, new)])
        };
        Self { prefixes: texts.flat_map(both).collect(), names }
    }

    /// Leads each path in a known folder to its new place. This keeps the meaning of a suite or a list.
    pub fn paths(&self, text: &str) -> String {
        self.paths_from(Path::new(""), text)
    }

    /// The same for paths that start in another folder, from which `way` leads to the suite's.
    pub fn paths_from(&self, way: &Path, text: &str) -> String {
        self.with_paths(way, text, |_| None)
    }

    /// The same, but any other path keeps only its last name, and hosts and users lose theirs.
    pub fn text(&self, text: &str) -> String {
        let text = self.with_paths(Path::new(""), text, |rest| {
            let path = &rest[..rest.find(ends_path).unwrap_or(rest.len())];
            let (top, _) = path[1..].split_once('/')?;
            let is_path = top.starts_with(char::is_alphabetic) && !is_device(Path::new(path));
            is_path.then(|| {
                (path.len(), path.trim_end_matches('/').rsplit('/').next().unwrap_or_default())
            })
        });
        self.names(&text)
    }

    /// `other` is shown the text from a slash on, and may say how much of it to replace, and by what.
    fn with_paths(
        &self,
        way: &Path,
        text: &str,
        other: impl Fn(&str) -> Option<(usize, &str)>,
    ) -> String {
        let (mut done, mut copied) = (String::new(), 0);
        for (at, _) in text.match_indices('/') {
            let (before, rest) = text.split_at(at);
            let known = self.prefixes.iter().find(|(old, _)| {
                rest.strip_prefix(old)
                    .is_some_and(|after| !after.trim_start_matches('.').starts_with(is_in_name))
            });
            if at >= copied
                && can_start_path(before)
                && let Some((length, new)) =
                    known.map(|(old, new)| (old.len(), &**new)).or_else(|| other(rest))
            {
                done += &text[copied..at];
                done += &way.join(new).to_string_lossy();
                copied = at + length;
            }
        }
        done + &text[copied..]
    }

    pub fn names(&self, text: &str) -> String {
        // From last to first, a host's full name comes before its short one.
        self.names.iter().rev().fold(text.to_owned(), |text, (name, alias)| {
            if !text.contains(name) {
                return text;
            }
            let (mut done, mut copied) = (String::new(), 0);
            for at in words_at(&text, name) {
                done += &text[copied..at];
                done += alias;
                copied = at + name.len();
            }
            done + &text[copied..]
        })
    }

    /// Every text in `json` but its keys.
    pub fn json(&self, json: Value) -> Value {
        match json {
            Value::String(text) => self.text(&text).into(),
            Value::Array(all) => all.into_iter().map(|own| self.json(own)).collect(),
            Value::Object(all) => all.into_iter().map(|(key, own)| (key, self.json(own))).collect(),
            other => other,
        }
    }

    /// A name or a folder that `text` gives away, if it does.
    pub fn find(&self, text: &str) -> Option<&str> {
        let folders = self.prefixes.iter().filter(|(_, new)| new.starts_with(['.', '~']));
        let mut all = self.names.keys().chain(folders.map(|(old, _)| old));
        all.find(|word| words_at(text, word).next().is_some()).map(String::as_str)
    }
}

/// Whether a slash after `before` is a root. A path may follow an option's letter, a colour or `file://`.
fn can_start_path(before: &str) -> bool {
    let option = before.strip_suffix(char::is_alphabetic).and_then(|rest| rest.strip_suffix('-'));
    !before.ends_with(|c| is_in_name(c) || "./~*?})]".contains(c))
        || option.is_some_and(|rest| rest.chars().next_back().is_none_or(ends_path))
        || before.ends_with("file://")
        || ends_with_colour(before)
}

fn ends_with_colour(text: &str) -> bool {
    let is_code = |c: char| c.is_ascii_digit() || c == ';';
    text.strip_suffix('m').is_some_and(|rest| rest.trim_end_matches(is_code).ends_with("\x1b["))
}

pub fn ends_path(c: char) -> bool {
    c.is_whitespace() || c.is_control() || "\"'`:;,()[]<>|".contains(c)
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_-".contains(c)
}

/// Where `word` stands in `text`, and not as a part of a longer one.
fn words_at<'a>(text: &'a str, word: &'a str) -> impl Iterator<Item = usize> {
    text.match_indices(word).map(|(at, _)| at).filter(|&at| {
        let (before, after) = (&text[..at], &text[at + word.len()..]);
        (ends_with_colour(before) || !before.ends_with(char::is_alphanumeric))
            && !after.starts_with(char::is_alphanumeric)
    })
}

fn login_name() -> Option<String> {
    // SAFETY: no other thread asks for a user meanwhile, and an entry's name is a C string.
    unsafe {
        Some(CStr::from_ptr(libc::getpwuid(libc::getuid()).as_ref()?.pw_name).to_str().ok()?.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_and_names_go_and_the_rest_stays() {
        let prefixes = vec![("/home/ada/my study".into(), ".".into())];
        let scrubber = Scrubber::new(prefixes, ["n7.uni.example"].into_iter());
        for (text, expected) in [
            ("c reading '/home/ada/my study/a/p.cnf'", "c reading './a/p.cnf'"),
            (
                "/usr/bin/cbc -I/scratch/7/x.h --out=/tmp/a/b /dev/stdout",
                "cbc -Ix.h --out=b /dev/stdout",
            ),
            ("\x1b[1m/data/p.cnf\x1b[1mada", "\x1b[1mp.cnf\x1b[1muser"),
            ("ada@n7.uni.example, n7 and ada-sat", "user@host1, host1 and user-sat"),
            ("cadaver n77 3/4 /s a/b/c 1 /2/3 https://x.example/a/b", ""),
        ] {
            assert_eq!(scrubber.text(text), if expected.is_empty() { text } else { expected });
        }
    }
}
