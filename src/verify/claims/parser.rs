//! From the text of a formula to its tree.

use super::syntax::{Fault, Form, Limit, Move, Operator, Statement, Term, fault};

/// The deepest nesting of brackets, signs and powers. The paper needs six.
const MAX_DEPTH: usize = 40;

/// The operators of each precedence, loosest first.
const LEVELS: [&[(&str, Operator)]; 6] = [
    &[("iff", Operator::Iff)],
    &[("or", Operator::Or)],
    &[("and", Operator::And)],
    &[
        ("==", Operator::Equal),
        ("<=", Operator::LessOrEqual),
        (">=", Operator::GreaterOrEqual),
        ("<", Operator::Less),
        (">", Operator::Greater),
    ],
    &[("+", Operator::Plus), ("-", Operator::Minus)],
    &[("*", Operator::Times), ("/", Operator::Over)],
];
const COMPARISONS: usize = 3;
const SUMS: usize = 4;
const KEYWORDS: [&str; 6] = ["iff", "or", "and", "not", "if", "as"];

struct Parser<'a> {
    text: &'a str,
    /// The place in the file of each byte of the text, and of its end.
    places: &'a [usize],
    position: usize,
    /// Where the last token that was taken ends.
    taken: usize,
    depth: usize,
}

pub(super) fn term(text: &str, places: &[usize]) -> Result<Term, Fault> {
    let mut parser = Parser { text, places, position: 0, taken: 0, depth: 0 };
    let term = parser.level(0)?;
    parser.finish(term)
}

pub(super) fn statement(text: &str, places: &[usize]) -> Result<Statement, Fault> {
    let mut parser = Parser { text, places, position: 0, taken: 0, depth: 0 };
    let term = parser.level(0)?;
    let limit = if parser.take("->") { Some(parser.limit()?) } else { None };
    let provided = parser.after("if", 0)?;
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    parser.finish(Statement { text, term, limit, provided })
}

/// What follows `as`: the variables that move, and the condition after `if`.
pub(super) fn approach(text: &str, places: &[usize]) -> Result<(Vec<Move<Term>>, Option<Term>), Fault> {
    let mut parser = Parser { text, places, position: 0, taken: 0, depth: 0 };
    let parsed = (parser.path()?, parser.after("if", 0)?);
    parser.finish(parsed)
}

impl<'a> Parser<'a> {
    fn term(&self, at: usize, form: Form) -> Term {
        Term { at, end: self.places[self.taken], form }
    }

    /// The term that follows this word, if the word is next.
    fn after(&mut self, word: &str, level: usize) -> Result<Option<Term>, Fault> {
        self.take(word).then(|| self.level(level)).transpose()
    }

    fn finish<T>(mut self, parsed: T) -> Result<T, Fault> {
        match self.peek() {
            "" => Ok(parsed),
            "=" => fault(self.here(), "write `==` for an equation"),
            ")" | "]" => fault(self.here(), "this bracket closes nothing"),
            _ => self.expected("an operator, such as `*`, or the end of the formula"),
        }
    }

    fn limit(&mut self) -> Result<Limit, Fault> {
        let value = self.level(SUMS)?;
        self.require("as")?;
        Ok(Limit { value, path: self.path()? })
    }

    fn path(&mut self) -> Result<Vec<Move<Term>>, Fault> {
        let mut path = Vec::new();
        loop {
            let variable = self.primary()?;
            self.require("->")?;
            path.push(Move { variable, target: self.level(SUMS)?, like: self.after("like", SUMS)? });
            if !self.take(",") {
                return Ok(path);
            }
        }
    }

    /// The next token, which is empty at the end.
    fn peek(&mut self) -> &'a str {
        let rest = self.text[self.position..].trim_start();
        self.position = self.text.len() - rest.len();
        let run = |from: usize, belongs: fn(char) -> bool| {
            rest[from..].find(|c| !belongs(c)).map_or(rest.len(), |n| from + n)
        };
        let length = match rest.chars().next() {
            None => 0,
            Some(c) if c.is_ascii_alphabetic() || c == '_' => run(0, |c| c.is_ascii_alphanumeric() || c == '_'),
            Some(c) if c.is_ascii_digit() || c == '.' => {
                let mantissa = run(0, |c| c.is_ascii_digit() || c == '.');
                match rest.as_bytes()[mantissa..] {
                    [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
                        run(mantissa + 2, |c| c.is_ascii_digit())
                    }
                    _ => mantissa,
                }
            }
            Some(_) if ["==", "<=", ">=", "->", "**"].iter().any(|pair| rest.starts_with(pair)) => 2,
            Some(c) => c.len_utf8(),
        };
        &rest[..length]
    }

    fn here(&mut self) -> usize {
        self.peek();
        self.places[self.position]
    }

    fn take(&mut self, token: &str) -> bool {
        let found = self.peek() == token;
        if found {
            self.position += token.len();
            self.taken = self.position;
        }
        found
    }

    fn require(&mut self, token: &str) -> Result<(), Fault> {
        if self.take(token) { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    fn expected<T>(&mut self, what: &str) -> Result<T, Fault> {
        let found = match self.peek() {
            "" => "the end of the formula".to_owned(),
            token if token.is_ascii() => format!("`{}`", token.escape_debug()),
            token => format!("`{token}`, which is not ASCII"),
        };
        fault(self.here(), format!("expected {what}, found {found}"))
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<T, Fault> {
        if self.depth == MAX_DEPTH {
            return fault(self.here(), format!("the formula is nested more than {MAX_DEPTH} deep"));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn level(&mut self, level: usize) -> Result<Term, Fault> {
        let at = self.here();
        let Some(operators) = LEVELS.get(level) else { return self.signed() };
        if level == COMPARISONS && self.take("not") {
            let inner = self.nested(|parser| parser.level(level))?;
            return Ok(self.term(at, Form::Not(inner.into())));
        }
        let first = self.level(level + 1)?;
        let mut rest = Vec::new();
        while let Some(&(_, operator)) = operators.iter().find(|(token, _)| self.take(token)) {
            rest.push((operator, self.level(level + 1)?));
        }
        Ok(if rest.is_empty() { first } else { self.term(at, Form::Chain(first.into(), rest)) })
    }

    /// A sign binds more loosely than a power, and powers bind from the right.
    fn signed(&mut self) -> Result<Term, Fault> {
        let at = self.here();
        if self.take("-") {
            let inner = self.nested(Self::signed)?;
            return Ok(self.term(at, Form::Negative(inner.into())));
        }
        if self.take("+") {
            return self.nested(Self::signed);
        }
        let mut base = self.primary()?;
        if self.take("[") {
            let Some(index) = ["0", "1", "2", "3"].iter().position(|digit| self.take(digit)) else {
                return self.expected("a component from 0 to 3");
            };
            self.require("]")?;
            base = self.term(at, Form::Component(base.into(), index));
        }
        if self.take("^") || self.take("**") {
            let exponent = self.nested(Self::signed)?;
            return Ok(self.term(at, Form::Power(base.into(), exponent.into())));
        }
        Ok(base)
    }

    fn primary(&mut self) -> Result<Term, Fault> {
        let (at, token) = (self.here(), self.peek());
        let form = match token.as_bytes() {
            [b'0'..=b'9' | b'.', ..] if self.take(token) => Form::Number(token.into()),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] if !KEYWORDS.contains(&token) && self.take(token) => {
                Form::Name(token.into(), if self.take("(") { self.list(")")? } else { Vec::new() })
            }
            b"(" if self.take(token) => {
                let inner = self.nested(|parser| parser.level(0))?;
                self.require(")")?;
                Form::Parentheses(inner.into())
            }
            b"[" if self.take(token) => Form::Vector(self.list("]")?),
            _ => return self.expected("a number, a name or `(`"),
        };
        Ok(self.term(at, form))
    }

    fn list(&mut self, close: &str) -> Result<Vec<Term>, Fault> {
        let mut terms = vec![self.nested(|parser| parser.level(0))?];
        while self.take(",") {
            terms.push(self.nested(|parser| parser.level(0))?);
        }
        self.require(close)?;
        Ok(terms)
    }
}
