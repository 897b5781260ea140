//! From the TOML of a claim file to its claims, formulas and definitions.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::{Spanned, Value};

use super::engine::{DipoleKind, Setting};
use super::file::{Claim, Erratum, Formula, Stress, Typo, Unchecked, Wording};
use super::forms::MAX_ORDER;
use super::map::RawMap;
use super::parser;
use super::syntax::{Definition, Definitions, Fault, Form, Limit, Operator, Statement, Term, fault};
use crate::kinematics::ShowerModel;
use crate::source::did_you_mean;

/// What a formula must keep if its table does not say.
const DEFAULT_DIGITS: f64 = 12.0;
const MOST_DIGITS: f64 = 16.0;
/// A series is looked at from this power on.
pub(super) const LOWEST_ORDER: i32 = -6;

pub(super) type Text = Spanned<Value>;
pub(super) type Table = BTreeMap<Spanned<String>, Text>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RawFile {
    #[serde(rename = "version")]
    _version: Option<i64>,
    pub(super) title: Option<String>,
    #[serde(default, rename = "let")]
    pub(super) formulas: Table,
    #[serde(default)]
    pub(super) vars: Table,
    #[serde(default)]
    pub(super) claim: Vec<RawClaim>,
    #[serde(default)]
    pub(super) unchecked: Vec<Unchecked>,
    #[serde(default)]
    pub(super) typo: Vec<Typo>,
    #[serde(default)]
    pub(super) derive: Vec<RawFormula>,
    #[serde(default)]
    pub(super) stress: Vec<RawStress>,
    #[serde(default)]
    pub(super) map: Vec<RawMap>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RawClaim {
    id: Text,
    #[serde(default)]
    about: String,
    dipole: Option<Text>,
    model: Option<Text>,
    prove: Option<bool>,
    #[serde(default)]
    vars: Table,
    #[serde(default, rename = "let")]
    formulas: Table,
    lhs: Option<Text>,
    rhs: Option<Text>,
    holds: Option<Vec<Text>>,
    erratum: Option<RawErratum>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawErratum {
    #[serde(default)]
    note: String,
    #[serde(default, rename = "let")]
    formulas: Table,
    lhs: Option<Text>,
    rhs: Option<Text>,
    holds: Option<Vec<Text>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RawFormula {
    id: Text,
    #[serde(default)]
    about: String,
    dipole: Option<Text>,
    model: Option<Text>,
    #[serde(default)]
    vars: Table,
    #[serde(default, rename = "let")]
    formulas: Table,
    formula: Text,
    #[serde(rename = "as")]
    approach: Option<Text>,
    series: Option<Text>,
    order: Option<Spanned<i32>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RawStress {
    id: Text,
    #[serde(default)]
    about: String,
    dipole: Option<Text>,
    model: Option<Text>,
    #[serde(default)]
    vars: Table,
    #[serde(default, rename = "let")]
    formulas: Table,
    formula: Text,
    #[serde(rename = "as")]
    approach: Text,
    digits: Option<Spanned<f64>>,
}

/// Parses the formulas of the file that has this text.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a>(pub(super) &'a str);

impl Reader<'_> {
    /// The place in the file of each byte of `text`, and of its end, where `text` stands in quotes from `start` on.
    fn places(self, text: &str, start: usize) -> Vec<usize> {
        let raw = self.0.as_bytes();
        let is_escaping = raw.get(start) == Some(&b'"');
        let quotes = [&b"\"\"\"\n"[..], b"'''\n", b"\"\"\"", b"'''", b"\"", b"'"];
        let mut at = start + quotes.iter().find(|quote| raw[start..].starts_with(quote)).map_or(0, |quote| quote.len());
        let mut places = Vec::new();
        for c in text.chars().chain([' ']) {
            let after = |at: usize| raw.get(at + 1).copied().filter(|_| is_escaping && raw[at] == b'\\');
            while after(at).is_some_and(|next| next.is_ascii_whitespace()) {
                at += 1 + raw[at + 1..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
            }
            places.extend(std::iter::repeat_n(at, c.len_utf8()));
            at += match after(at) {
                Some(b'U') => 10,
                Some(b'u') => 6,
                Some(b'x') => 4,
                Some(_) => 2,
                None => c.len_utf8(),
            };
        }
        places
    }

    /// A formula may be a string or a bare number.
    pub(super) fn text(self, text: &Text) -> Result<String, Fault> {
        match text.get_ref() {
            Value::String(string) => Ok(string.clone()),
            Value::Integer(_) | Value::Float(_) => Ok(self.0[text.span()].to_owned()),
            other => fault(text.span().start, format!("expected a string in quotes, found {}", other.type_str())),
        }
    }

    pub(super) fn parse<T>(self, text: &Text, parse: fn(&str, &[usize]) -> Result<T, Fault>) -> Result<T, Fault> {
        let string = self.text(text)?;
        parse(&string, &self.places(&string, text.span().start))
    }

    pub(super) fn definitions(self, formulas: &Table, ranges: &Table) -> Result<Definitions, Fault> {
        let mut definitions = Definitions::new();
        let entries = formulas.iter().map(|entry| (entry, false)).chain(ranges.iter().map(|entry| (entry, true)));
        for ((key, text), is_range) in entries {
            let at = key.span().start;
            let head = parser::term(key.get_ref(), &self.places(key.get_ref(), at))?;
            let plain = |term: &Term| {
                term.plain_name().map_or_else(|| fault(term.at, "expected a plain name"), |name| Ok(name.to_owned()))
            };
            let (name, definition) = match &head.form {
                Form::Name(name, parameters) if !is_range => {
                    let parameters = parameters.iter().map(plain).collect::<Result<_, _>>()?;
                    (name.clone(), Definition::Formula { parameters, body: self.parse(text, parser::term)? })
                }
                _ => (plain(&head)?, self.range(text)?),
            };
            if definitions.insert(name.clone(), definition).is_some() {
                return fault(at, format!("`{name}` is defined twice"));
            }
        }
        Ok(definitions)
    }

    fn range(self, text: &Text) -> Result<Definition, Fault> {
        let term = self.parse(text, parser::term)?;
        match &term.form {
            Form::Vector(ends) if ends.len() == 2 => Ok(Definition::Range(ends[0].clone(), ends[1].clone())),
            Form::Name(name, _) if name == "vector" => Ok(Definition::Vector),
            Form::Name(name, mass) if name == "massless" && mass.is_empty() => Ok(Definition::OnShell(None)),
            Form::Name(name, mass) if name == "massive" && mass.len() == 1 => {
                Ok(Definition::OnShell(Some(mass[0].clone())))
            }
            _ => fault(
                term.at,
                "expected a range, such as \"[0, 1]\" or \"[0, inf]\", or \"vector\", \"massless\" or \"massive(m)\"",
            ),
        }
    }

    /// One of these names, or a list of them.
    fn choice<T: Copy>(self, text: &Text, what: &str, known: &[(&str, T)]) -> Result<Vec<T>, Fault> {
        let names = || known.iter().map(|(name, _)| *name);
        let look_up = |value: &Value| {
            let given = value.as_str().map_or_else(|| self.0[text.span()].to_owned(), str::to_lowercase);
            known.iter().find(|(name, _)| *name == given).map(|&(_, choice)| choice).ok_or_else(|| {
                let hint = did_you_mean(&given, names())
                    .unwrap_or_else(|| format!("; use one of `{}`", names().collect::<Vec<_>>().join("`, `")));
                Fault { at: text.span().start, cause: format!("unknown {what} `{given}`{hint}") }
            })
        };
        match text.get_ref() {
            Value::Array(values) if !values.is_empty() && values.len() <= known.len() => {
                values.iter().map(look_up).collect()
            }
            value => Ok(vec![look_up(value)?]),
        }
    }

    fn statements(self, sides: [Option<&Text>; 2], holds: &[Text], at: usize) -> Result<Vec<Statement>, Fault> {
        let equation = match sides {
            [Some(lhs), Some(rhs)] => {
                let (left, right) = (self.parse(lhs, parser::term)?, self.parse(rhs, parser::term)?);
                let term =
                    Term { at: left.at, end: left.end, form: Form::Chain(left.into(), vec![(Operator::Equal, right)]) };
                Some(Ok(Statement {
                    text: format!("{} == {}", self.text(lhs)?, self.text(rhs)?),
                    term,
                    limit: None,
                    provided: None,
                }))
            }
            [Some(lhs), None] => return fault(lhs.span().start, "this `lhs` has no `rhs`"),
            [None, Some(rhs)] => return fault(rhs.span().start, "this `rhs` has no `lhs`"),
            [None, None] if holds.is_empty() => {
                return fault(at, "the claim states nothing: give it `lhs` and `rhs`, or `holds`");
            }
            [None, None] => None,
        };
        equation.into_iter().chain(holds.iter().map(|text| self.parse(text, parser::statement))).collect()
    }

    fn settings(self, dipole: Option<&Text>, model: Option<&Text>) -> Result<Vec<Setting>, Fault> {
        let dipoles = match dipole {
            Some(text) => self.choice(text, "dipole", &DipoleKind::ALL.map(|kind| (kind.name(), Some(kind))))?,
            None => vec![None],
        };
        let models = match model {
            Some(text) => self.choice(text, "model", &ShowerModel::ALL.map(|model| (model.name(), model)))?,
            None => vec![ShowerModel::default()],
        };
        Ok(dipoles.iter().flat_map(|&dipole| models.iter().map(move |&model| Setting { dipole, model })).collect())
    }

    /// A formula, with its way into a limit if it has one.
    fn to_compute(self, formula: &Text, approach: Option<&Text>) -> Result<Statement, Fault> {
        let (term, text) = (self.parse(formula, parser::term)?, self.text(formula)?);
        let Some(approach) = approach else { return Ok(Statement { text, term, limit: None, provided: None }) };
        let (path, provided) = self.parse(approach, parser::approach)?;
        let limit = Limit { value: Term { at: term.at, end: term.at, form: Form::Number("0".into()) }, path };
        Ok(Statement { text: format!("{text} as {}", self.text(approach)?), term, limit: Some(limit), provided })
    }

    fn single(self, id: &Text, about: &str, settings: Vec<Setting>, printed: Wording) -> Result<Claim, Fault> {
        if settings.len() > 1 {
            return fault(id.span().start, "only a claim can have a list of dipoles or models");
        }
        Ok(Claim {
            id: self.text(id)?,
            at: id.span().start,
            about: about.into(),
            settings,
            prove: true,
            printed,
            erratum: None,
        })
    }

    pub(super) fn formula(self, raw: &RawFormula) -> Result<Formula, Fault> {
        let statement = self.to_compute(&raw.formula, raw.approach.as_ref())?;
        let series = raw.series.as_ref().map(|variable| self.parse(variable, parser::term)).transpose()?;
        let order = raw.order.as_ref().map_or((0, 0), |order| (*order.get_ref(), order.span().start));
        let statements = match &series {
            None if raw.order.is_some() => return fault(order.1, "`order` needs `series`, which names the variable"),
            None => vec![statement.clone()],
            Some(variable) if raw.approach.is_some() => {
                return fault(variable.at, "give either `as` for a limit or `series`");
            }
            Some(_) if !(LOWEST_ORDER + 1..=MAX_ORDER).contains(&order.0) => {
                return fault(order.1, format!("`order` must be from {} to {MAX_ORDER}", LOWEST_ORDER + 1));
            }
            Some(variable) => {
                let like = |form| Term { form, ..statement.term.clone() };
                let coefficient = |power: i32| {
                    let arguments =
                        vec![statement.term.clone(), variable.clone(), like(Form::Number(power.to_string()))];
                    Statement { term: like(Form::Name("coefficient".into(), arguments)), ..statement.clone() }
                };
                (LOWEST_ORDER..=order.0).map(coefficient).collect()
            }
        };
        let wording = Wording { statements, definitions: self.definitions(&raw.formulas, &raw.vars)? };
        let claim =
            self.single(&raw.id, &raw.about, self.settings(raw.dipole.as_ref(), raw.model.as_ref())?, wording)?;
        Ok(Formula { claim, written: statement, series: series.as_ref().and_then(Term::plain_name).map(str::to_owned) })
    }

    pub(super) fn stress(self, raw: &RawStress) -> Result<Stress, Fault> {
        if let Some(digits) = raw.digits.as_ref().filter(|digits| !(0.0..=MOST_DIGITS).contains(digits.get_ref())) {
            return fault(
                digits.span().start,
                format!("`digits` must be from 0 to {MOST_DIGITS}, which is all that f64 has"),
            );
        }
        let statements = vec![self.to_compute(&raw.formula, Some(&raw.approach))?];
        let wording = Wording { statements, definitions: self.definitions(&raw.formulas, &raw.vars)? };
        let claim =
            self.single(&raw.id, &raw.about, self.settings(raw.dipole.as_ref(), raw.model.as_ref())?, wording)?;
        Ok(Stress { claim, digits: Some(raw.digits.as_ref().map_or(DEFAULT_DIGITS, |digits| *digits.get_ref())) })
    }

    pub(super) fn claim(self, raw: &RawClaim) -> Result<Claim, Fault> {
        let (at, settings) = (raw.id.span().start, self.settings(raw.dipole.as_ref(), raw.model.as_ref())?);
        let holds = raw.holds.as_deref().unwrap_or_default();
        let printed = Wording {
            statements: self.statements([raw.lhs.as_ref(), raw.rhs.as_ref()], holds, at)?,
            definitions: self.definitions(&raw.formulas, &raw.vars)?,
        };
        let erratum = raw.erratum.as_ref().map(|erratum| {
            let changes = self.definitions(&erratum.formulas, &Table::new())?;
            let changed = changes.keys().cloned().collect();
            let sides = [erratum.lhs.as_ref().or(raw.lhs.as_ref()), erratum.rhs.as_ref().or(raw.rhs.as_ref())];
            let corrected = Wording {
                statements: self.statements(sides, erratum.holds.as_deref().unwrap_or(holds), at)?,
                definitions: printed.definitions.clone().into_iter().chain(changes).collect(),
            };
            Ok(Erratum { note: erratum.note.clone(), corrected, changed })
        });
        Ok(Claim {
            id: self.text(&raw.id)?,
            at,
            about: raw.about.clone(),
            settings,
            prove: raw.prove.unwrap_or(true),
            erratum: erratum.transpose()?,
            printed,
        })
    }
}
