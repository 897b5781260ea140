//! Claims about formulas: their verdicts, derived formulas, and the digits that a formula keeps.

use std::ffi::OsStr;
use std::fmt;
use std::path::{Path, PathBuf};

use super::{DEFAULT_SEED, Error, Language, Method, Proofs, Verdict};
use crate::campaign::check;
use crate::report::Provenance;
use crate::source::Source;
use crate::verify::claims::derived::Derived;
use crate::verify::claims::{self, ClaimFile, Decision, paper};
use crate::verify::stress::formula::{self, follow_all};

/// All of the paper's claims take a twentieth of this.
const MAX_MEBIBYTES: u64 = 1;

/// Claim files that have been read. `docs/claims.md` describes their language.
pub struct Claims(pub(crate) Vec<ClaimFile>);

/// What [`derive`](derive()) finds.
pub struct Derivation {
    pub(crate) engine: claims::Derivation,
    pub(crate) stressed: Vec<formula::Stressed>,
}

/// What became of one claim.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Claim {
    /// As in its file.
    pub id: String,
    /// Whether it holds.
    pub verdict: Verdict,
    /// How it was shown, if it holds or is an erratum.
    pub method: Option<Method>,
    /// The counterexample with both values, or why it is undecided.
    pub reason: Option<String>,
}

/// A formula that a `[[derive]]` or a `[[map]]` asks for.
#[derive(Clone, Copy)]
pub struct Formula<'a>(&'a Derived);

/// How a formula fares in `f64` on its way into a limit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stressed {
    /// As in its file.
    pub id: String,
    /// The least along the way.
    pub digits_kept: f64,
    /// Whether these are as many as the file asks for.
    pub passed: bool,
    /// Each distance from the limit, with the digits that are kept there.
    pub path: Vec<[f64; 2]>,
    /// The subexpression whose last operation loses most, if any loses a digit.
    pub culprit: Option<String>,
}

/// Lets this program do symbolic proofs. Call it first in `main`, before any thread starts.
///
/// Symbolica's licence asks for a process of its own with one thread. So [`derive`](derive()) starts this program again
/// with a hidden argument, and then this function does the proofs and exits. A program that does not call it gets its
/// proofs from the `resomatch` on the `PATH`, which must be of the same build. Without the feature `symbolica` it does
/// nothing.
pub fn init() {
    serve_proofs_if_asked(std::env::args_os().nth(1).as_deref());
}

#[cfg_attr(not(feature = "symbolica"), expect(unused_variables, reason = "this build has no proofs to serve"))]
pub(crate) fn serve_proofs_if_asked(first_argument: Option<&OsStr>) {
    #[cfg(feature = "symbolica")]
    if let Some(served) = claims::prover::serve_if_asked(first_argument) {
        std::process::exit(served.map_or_else(
            |error| {
                eprintln!("error: {error}");
                2
            },
            |()| 0,
        ));
    }
}

impl Claims {
    /// Reads claim files.
    ///
    /// # Errors
    /// If one cannot be read, or has a fault.
    pub fn load(paths: &[impl AsRef<Path>]) -> Result<Self, Error> {
        let read = |path: &Path| ClaimFile::parse(Source::read(path, MAX_MEBIBYTES)?);
        Ok(Self(paths.iter().map(|path| read(path.as_ref())).collect::<Result<_, _>>()?))
    }

    /// Reads the text of a claim file. Errors call it by `name`.
    ///
    /// # Errors
    /// If it has a fault.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        let source = Source::new(name, text);
        if text.len() as u64 > MAX_MEBIBYTES << 20 {
            return Err(source.error(format!("the text is longer than the limit of {MAX_MEBIBYTES} MiB")).into());
        }
        Ok(Self(vec![ClaimFile::parse(source)?]))
    }

    /// The claims of the paper, which are built in.
    ///
    /// # Errors
    /// Only if this build is faulty.
    pub fn of_the_paper() -> Result<Self, Error> {
        Ok(Self(paper::files()?))
    }

    pub(crate) fn stressed(&self) -> Result<Vec<formula::Stressed>, Error> {
        match self.0.iter().find(|file| file.stresses.is_empty()) {
            Some(idle) => Err(idle
                .source
                .error("the file has no `[[stress]]`, and no `[[map]]` with a soft or collinear limit")
                .into()),
            None => Ok(follow_all(&self.0)?),
        }
    }
}

/// Decides every claim, works out every formula and follows every stress test, as `resomatch derive` does.
///
/// Proofs need [`init`]. If they cannot be run, every claim is still decided, and [`Derivation::proofs_not_run`] says why.
///
/// # Errors
/// If a statement has a fault, or is beyond the limits on size.
pub fn derive(claims: Claims, proofs: Proofs) -> Result<Derivation, Error> {
    Ok(Derivation { stressed: follow_all(&claims.0)?, engine: claims::derive(claims.0, proofs)? })
}

/// Follows formulas in `f64` into their limits, against arbitrary precision, as `resomatch stress FILE` does.
///
/// # Errors
/// If a file has no formula to follow, or one has no value on its way.
pub fn stress(claims: &Claims) -> Result<Vec<Stressed>, Error> {
    Ok(claims.stressed()?.iter().map(Stressed::new).collect())
}

impl Stressed {
    fn new(formula: &formula::Stressed) -> Self {
        let formula::Stressed { id, digits_kept, passed, path, loss, .. } = formula.clone();
        Self { id, digits_kept, passed, path, culprit: loss.map(|loss| loss.subexpression) }
    }
}

impl Claim {
    fn new(outcome: &Decision) -> Self {
        let findings = || outcome.printed.iter().chain(&outcome.corrected);
        let refutation = findings().find_map(|finding| Some(finding.counterexample.as_ref()?.to_string()));
        let doubt = || findings().find_map(|finding| Some(finding.undecided.as_ref()?.to_string()));
        let method = outcome.verdict.stands().then_some(outcome.method);
        Self { id: outcome.id.clone(), verdict: outcome.verdict, method, reason: refutation.or_else(doubt) }
    }
}

impl Derivation {
    /// In the order of the files.
    #[must_use]
    pub fn claims(&self) -> Vec<Claim> {
        self.engine.outcomes.iter().map(Claim::new).collect()
    }

    /// In the order of the files.
    pub fn formulas(&self) -> impl Iterator<Item = Formula<'_>> {
        self.engine.derived.iter().map(Formula)
    }

    /// In the order of the files.
    #[must_use]
    pub fn stressed(&self) -> Vec<Stressed> {
        self.stressed.iter().map(Stressed::new).collect()
    }

    /// Why there are no symbolic proofs, if there are none.
    #[must_use]
    pub fn proofs_not_run(&self) -> Option<&str> {
        self.engine.proofs_not_run.as_deref()
    }

    /// Whether every claim holds or is an erratum, every formula was found, and every stress test has its digits.
    #[must_use]
    pub fn passed(&self) -> bool {
        self.engine.is_complete() && self.stressed.iter().all(|formula| formula.passed)
    }

    /// Writes `report.html` and `figures/` into a folder, in place of earlier ones, and gives the page's path.
    ///
    /// # Errors
    /// If they cannot be written.
    pub fn write_report(&self, folder: impl AsRef<Path>) -> Result<PathBuf, Error> {
        self.write_report_as(folder.as_ref(), &Provenance::new(DEFAULT_SEED, "resomatch::derive".into()))
    }

    pub(crate) fn write_report_as(&self, folder: &Path, provenance: &Provenance) -> Result<PathBuf, Error> {
        Ok(check::report_claims(&self.engine, &self.stressed, folder, provenance)?)
    }
}

impl<'a> Formula<'a> {
    /// As in its file.
    #[must_use]
    pub fn id(self) -> &'a str {
        &self.0.id
    }

    /// The formula, with the order of what a series leaves out.
    ///
    /// # Errors
    /// The reason, if it was not found.
    pub fn print(self, language: Language) -> Result<String, &'a str> {
        let form = self.0.result.as_ref().map_err(String::as_str)?;
        Ok(self.0.with_rest(form.print(&self.0.id, language), language))
    }
}

impl fmt::Debug for Claims {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.iter().map(|file| &file.source.name)).finish()
    }
}

impl fmt::Debug for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Derivation").field("claims", &self.claims()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Formula<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Formula({})", self.id())
    }
}
