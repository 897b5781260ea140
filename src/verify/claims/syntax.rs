//! The formulas of a claim file as trees.

use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Iff,
    Or,
    And,
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Plus,
    Minus,
    Times,
    Over,
}

#[derive(Clone, Debug)]
pub(crate) struct Term {
    /// Where it begins and ends in its file, in bytes.
    pub(crate) at: usize,
    pub(crate) end: usize,
    pub(crate) form: Form,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Number(String),
    /// A name, with its arguments if it is a function.
    Name(String, Vec<Term>),
    Vector(Vec<Term>),
    Component(Box<Term>, usize),
    Parentheses(Box<Term>),
    Negative(Box<Term>),
    Not(Box<Term>),
    Power(Box<Term>, Box<Term>),
    /// Operators of one precedence, from left to right. Kept flat, so that a long sum is not a deep tree.
    Chain(Box<Term>, Vec<(Operator, Term)>),
}

impl Term {
    /// This term and all within it.
    pub(crate) fn parts(&self) -> Vec<&Self> {
        let inner: Vec<&Self> = match &self.form {
            Form::Number(_) => Vec::new(),
            Form::Name(_, terms) | Form::Vector(terms) => terms.iter().collect(),
            Form::Component(a, _) | Form::Parentheses(a) | Form::Negative(a) | Form::Not(a) => vec![a],
            Form::Power(a, b) => vec![a, b],
            Form::Chain(first, rest) => [&**first].into_iter().chain(rest.iter().map(|(_, term)| term)).collect(),
        };
        [self].into_iter().chain(inner.into_iter().flat_map(Self::parts)).collect()
    }

    /// The name, if it is one without arguments.
    pub(crate) fn plain_name(&self) -> Option<&str> {
        match &self.form {
            Form::Name(name, arguments) if arguments.is_empty() => Some(name),
            _ => None,
        }
    }

    /// Every name in this term, with its place.
    pub(crate) fn names(&self) -> impl Iterator<Item = (&str, usize)> {
        self.parts().into_iter().filter_map(|part| match &part.form {
            Form::Name(name, _) => Some((name.as_str(), part.at)),
            _ => None,
        })
    }
}

/// One thing that a claim asserts.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) text: String,
    /// An equation or a condition; or, in a limit, what tends to it.
    pub(crate) term: Term,
    pub(crate) limit: Option<Limit>,
    /// The condition after `if`.
    pub(crate) provided: Option<Term>,
}

#[derive(Clone, Debug)]
pub(crate) struct Limit {
    pub(crate) value: Term,
    pub(crate) path: Vec<Move<Term>>,
}

/// One variable on its way into a limit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Move<T> {
    pub(crate) variable: T,
    pub(crate) target: T,
    /// What its distance from the target stays in proportion to. Without it, it moves on a straight line.
    pub(crate) like: Option<T>,
}

impl<T> Move<T> {
    pub(crate) fn parts(&self) -> impl Iterator<Item = &T> {
        [&self.variable, &self.target].into_iter().chain(&self.like)
    }

    pub(crate) fn map<U>(&self, map: impl Fn(&T) -> U) -> Move<U> {
        Move { variable: map(&self.variable), target: map(&self.target), like: self.like.as_ref().map(map) }
    }
}

impl Statement {
    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
        let limit = self.limit.iter().flat_map(|limit| limit.path.iter().flat_map(Move::parts).chain([&limit.value]));
        [&self.term].into_iter().chain(limit).chain(&self.provided)
    }
}

/// What a `let` or `vars` table makes of a name.
#[derive(Clone, Debug)]
pub(crate) enum Definition {
    Formula {
        parameters: Vec<String>,
        body: Term,
    },
    /// A variable between two bounds, which may be infinite.
    Range(Term, Term),
    /// Four variables.
    Vector,
    /// Three variables, and the positive energy that gives them this mass, or none.
    OnShell(Option<Term>),
}

impl Definition {
    pub(crate) fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Formula { body, .. } => vec![body],
            Self::Range(lower, upper) => vec![lower, upper],
            Self::Vector => Vec::new(),
            Self::OnShell(mass) => mass.iter().collect(),
        }
    }

    /// The names that it uses, other than its parameters.
    pub(crate) fn names(&self) -> Vec<(&str, usize)> {
        let parameters: &[String] = if let Self::Formula { parameters, .. } = self { parameters } else { &[] };
        let names = self.terms().into_iter().flat_map(Term::names);
        names.filter(|(name, _)| !parameters.iter().any(|parameter| parameter == name)).collect()
    }
}

pub(crate) type Definitions = BTreeMap<String, Definition>;

/// Something wrong at this byte of a claim file.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) at: usize,
    pub(crate) cause: String,
}

pub(crate) fn fault<T>(at: usize, cause: impl Into<String>) -> Result<T, Fault> {
    Err(Fault { at, cause: cause.into() })
}
