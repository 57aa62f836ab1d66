//! How a run compares with what its benchmark's owner knows.

/// How a run's answer and search tree compare with a reference.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Solutions, objective, choices and failures are all equal.
    Same,
    /// The answer is equal, and the tree within the margin that its problem is allowed.
    Close,
    /// The answer is equal. The tree is not comparable: another search, threads, or other counting.
    SameAnswer,
    /// The run did not finish, or there are no figures for its problem.
    #[default]
    NotCompared,
    DifferentTree(String),
    WrongAnswer(String),
}

impl Verdict {
    /// What differs, when the run should fail the command.
    pub fn fault(&self) -> Option<&str> {
        match self {
            Self::DifferentTree(what) | Self::WrongAnswer(what) => Some(what),
            _ => None,
        }
    }
}
