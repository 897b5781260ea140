//! A claim file: its claims, the formulas to derive and to stress, and its momentum maps.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::compile::Origin;
use super::engine::Setting;
use super::map::{self, Map};
use super::reader::{RawFile, Reader};
use super::syntax::{Definition, Definitions, Fault, Form, Statement, Term, fault};
use super::vocabulary;
use crate::error::{Error, Place, Result};
use crate::source::{Source, did_you_mean};

/// A longer part of a formula is quoted without its middle.
const LONGEST_QUOTE: usize = 160;

/// The version of the format. A file without one is of version 1.
const VERSION: i64 = 1;

pub(crate) struct ClaimFile {
    pub(crate) source: Source,
    pub(crate) title: String,
    pub(crate) claims: Vec<Claim>,
    pub(crate) unchecked: Vec<Unchecked>,
    pub(crate) typos: Vec<Typo>,
    pub(crate) definitions: Definitions,
    pub(crate) formulas: Vec<Formula>,
    pub(crate) stresses: Vec<Stress>,
    pub(crate) maps: Vec<Map>,
    /// The names that an integral or a series binds, which need no range.
    pub(super) dummies: BTreeSet<String>,
    /// The statements that the maps have made. Their places follow those of the file's own text.
    pub(super) appendix: String,
    /// Where each map's part of that begins, and where the map stands.
    pub(super) appended: Vec<(usize, usize)>,
}

/// A formula, a limit or a series that is to be worked out and printed.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    /// It has one statement, or for a series one for each power.
    pub(crate) claim: Claim,
    pub(crate) written: Statement,
    /// The variable of a series.
    pub(crate) series: Option<String>,
}

/// A formula that is to be followed into a limit in f64.
#[derive(Clone, Debug)]
pub(crate) struct Stress {
    pub(crate) claim: Claim,
    /// What it must keep, if anything is asked of it.
    pub(crate) digits: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub(crate) id: String,
    pub(crate) at: usize,
    pub(crate) about: String,
    /// Each statement must hold in each of these.
    pub(crate) settings: Vec<Setting>,
    /// False if it is only to be sampled.
    #[cfg_attr(not(feature = "symbolica"), expect(dead_code, reason = "this build proves nothing"))]
    pub(crate) prove: bool,
    pub(crate) printed: Wording,
    pub(crate) erratum: Option<Erratum>,
}

/// One form of a claim.
#[derive(Clone, Debug)]
pub(crate) struct Wording {
    pub(crate) statements: Vec<Statement>,
    pub(crate) definitions: Definitions,
}

#[derive(Clone, Debug)]
pub(crate) struct Erratum {
    pub(crate) note: String,
    pub(crate) corrected: Wording,
    /// The definitions that the correction replaces or adds.
    pub(crate) changed: Vec<String>,
}

/// Equations that have no claim.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Unchecked {
    pub(crate) ids: Vec<String>,
    pub(crate) why: String,
}

/// A misprint that no formula can show.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Typo {
    pub(crate) id: String,
    pub(crate) printed: String,
    pub(crate) corrected: String,
    pub(crate) evidence: String,
}

impl ClaimFile {
    pub(crate) fn parse(source: Source) -> Result<Self> {
        // A later version may have keys that this one does not know, so the version is looked at first.
        #[derive(Deserialize)]
        struct Header {
            version: Option<Spanned<i64>>,
        }
        if let Some(version) = source.parse_toml::<Header>()?.version.filter(|version| *version.get_ref() != VERSION) {
            let cause = format!("this program reads version {VERSION} of claim files, not {}", version.get_ref());
            return Err(source.error_at(version.span().start, cause));
        }
        let raw: RawFile = source.parse_toml()?;
        if raw.claim.is_empty() && raw.derive.is_empty() && raw.stress.is_empty() && raw.map.is_empty() {
            return Err(source.error("the file has no `[[claim]]`, `[[derive]]`, `[[stress]]` or `[[map]]`"));
        }
        let mut file = Self {
            title: raw.title.clone().unwrap_or_else(|| source.name.clone()),
            source,
            claims: Vec::new(),
            unchecked: raw.unchecked.clone(),
            typos: raw.typo.clone(),
            definitions: Definitions::new(),
            formulas: Vec::new(),
            stresses: Vec::new(),
            maps: Vec::new(),
            dummies: BTreeSet::new(),
            appendix: String::new(),
            appended: Vec::new(),
        };
        file.read(&raw).map_err(|fault| file.error(fault))?;
        Ok(file)
    }

    fn read(&mut self, raw: &RawFile) -> Result<(), Fault> {
        let reader = Reader(&self.source.text);
        self.definitions = reader.definitions(&raw.formulas, &raw.vars)?;
        self.claims = raw.claim.iter().map(|claim| reader.claim(claim)).collect::<Result<_, _>>()?;
        self.formulas = raw.derive.iter().map(|formula| reader.formula(formula)).collect::<Result<_, _>>()?;
        self.stresses = raw.stress.iter().map(|stress| reader.stress(stress)).collect::<Result<_, _>>()?;
        let drafts = raw.map.iter().map(|map| map.read(reader)).collect::<Result<Vec<_>, _>>()?;
        self.dummies = self.bound_names();
        for draft in drafts {
            map::add(self, &draft)?;
        }
        self.check_names()
    }

    /// A place in a statement that a map has made counts as that of the map.
    fn offset(&self, at: usize) -> usize {
        self.appended.iter().rfind(|(start, _)| *start <= at).map_or(at, |(_, map)| *map)
    }

    pub(crate) fn place(&self, at: usize) -> Place {
        self.source.place(self.offset(at))
    }

    pub(crate) fn error(&self, Fault { at, cause }: Fault) -> Error {
        self.source.error_at(self.offset(at), cause)
    }

    /// The text of a part of a formula, on one line.
    pub(crate) fn quote(&self, Origin { at, end, .. }: Origin) -> String {
        let start = self.source.text.len() + 1;
        let text = if at < start { self.source.text.get(at..end) } else { self.appendix.get(at - start..end - start) };
        let text =
            text.unwrap_or_default().split_whitespace().filter(|word| *word != "\\").collect::<Vec<_>>().join(" ");
        if text.len() <= LONGEST_QUOTE {
            return text;
        }
        let (head, tail) =
            (text.floor_char_boundary(LONGEST_QUOTE / 2), text.ceil_char_boundary(text.len() - LONGEST_QUOTE / 2));
        format!("{} ... {}", &text[..head], &text[tail..])
    }

    pub(crate) fn quote_term(&self, term: &Term) -> String {
        self.quote(Origin::of(term))
    }

    fn wordings(&self) -> impl Iterator<Item = &Wording> {
        let others =
            self.formulas.iter().map(|formula| &formula.claim).chain(self.stresses.iter().map(|stress| &stress.claim));
        self.claims.iter().chain(others).flat_map(Claim::wordings)
    }

    fn all_definitions(&self) -> impl Iterator<Item = (&String, &Definition)> {
        self.wordings().flat_map(|wording| &wording.definitions).chain(&self.definitions)
    }

    pub(super) fn bound_names(&self) -> BTreeSet<String> {
        let statements = self.wordings().flat_map(|wording| &wording.statements).flat_map(Statement::terms);
        let terms = statements.chain(self.all_definitions().flat_map(|(_, definition)| definition.terms()));
        let bound = terms.flat_map(|term| term.parts()).filter_map(|part| match &part.form {
            Form::Name(name, arguments) if name == "integral" || name == "coefficient" => {
                arguments.get(1)?.plain_name()
            }
            _ => None,
        });
        bound.map(str::to_owned).collect()
    }

    /// What a name means in one form of a claim, if the file says.
    pub(crate) fn definition<'a>(&'a self, wording: &'a Wording, name: &str) -> Option<&'a Definition> {
        wording.definitions.get(name).or_else(|| self.definitions.get(name))
    }

    /// The names that one form of a claim can use.
    pub(super) fn known_names<'a>(&'a self, wording: &'a Wording) -> impl Iterator<Item = &'a str> {
        let own = wording.definitions.keys().chain(self.definitions.keys());
        own.map(String::as_str).chain(vocabulary::names().map(|name| -> &'a str { name }))
    }

    /// Finds an unknown name even in a definition that no claim uses.
    fn check_names(&self) -> Result<(), Fault> {
        let defined = self.all_definitions().map(|(name, _)| name).chain(&self.dummies).map(String::as_str);
        let known: BTreeSet<&str> = defined.chain(vocabulary::names().map(|name| -> &str { name })).collect();
        match self
            .all_definitions()
            .flat_map(|(_, definition)| definition.names())
            .find(|(name, _)| !known.contains(name))
        {
            Some((name, at)) => unknown_name(name, at, known.iter().copied()),
            None => Ok(()),
        }
    }
}

impl Claim {
    /// The printed form, then the corrected one if there is one.
    pub(crate) fn wordings(&self) -> impl Iterator<Item = &Wording> {
        [&self.printed].into_iter().chain(self.erratum.iter().map(|erratum| &erratum.corrected))
    }
}

pub(super) fn unknown_name<'a, T>(name: &str, at: usize, known: impl Iterator<Item = &'a str>) -> Result<T, Fault> {
    let hint =
        did_you_mean(name, known).unwrap_or_else(|| "; the option `names` of `derive` lists the known ones".into());
    fault(at, format!("unknown name `{name}`{hint}"))
}
