//! What the search for a counterexample ends with.

use std::fmt;

use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Counterexample {
    pub(crate) reason: String,
    /// Always true: what is not certain is a [`Doubt`].
    pub(crate) certain: bool,
    /// Each variable's name and exact value. For a limit, where the way into it starts.
    pub(crate) point: Vec<(String, String)>,
    /// For a limit, where the variables that move end.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) towards: Vec<(String, String)>,
    pub(crate) left: String,
    pub(crate) right: String,
    /// Whether one of the two values is a numerical integral, whose error is an estimate.
    pub(crate) numerical: bool,
}

/// Why a statement can be neither upheld nor refuted.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Doubt {
    pub(crate) reason: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) subexpression: String,
    /// Of the subexpression.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) place: String,
    pub(crate) point: Vec<(String, String)>,
    /// Whether it is certain that the statement has no value at the point, or that its region is empty.
    #[serde(skip)]
    pub(crate) is_certain: bool,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Evidence {
    pub(crate) points: usize,
    /// Whether no step needed an interval.
    pub(crate) exact: bool,
    /// Whether interval arithmetic has shown it for the whole region.
    pub(crate) certified: bool,
    /// If an integral was numerical, the digits to which it was computed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) digits: Option<i64>,
}

#[derive(Clone, Debug)]
pub(crate) enum Conclusion {
    Holds(Evidence),
    Fails(Counterexample),
    Undecided(Doubt),
}

impl Doubt {
    /// About the statement as a whole.
    pub(crate) fn new(reason: String, point: Vec<(String, String)>) -> Self {
        Self { reason, subexpression: String::new(), place: String::new(), point, is_certain: false }
    }
}

fn list(point: &[(String, String)]) -> String {
    point.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.point.is_empty(), self.towards.is_empty()) {
            (true, _) => f.write_str(&self.reason),
            (_, true) => write!(f, "at {}, {}", list(&self.point), self.reason),
            _ => write!(f, "on the way to {} from {}, {}", list(&self.towards), list(&self.point), self.reason),
        }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.point.is_empty() {
            write!(f, "at {}, ", list(&self.point))?;
        }
        if !self.subexpression.is_empty() {
            write!(f, "`{}` ({}) ", self.subexpression, self.place)?;
        }
        f.write_str(&self.reason)
    }
}
