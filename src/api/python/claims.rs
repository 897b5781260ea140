//! The results of `derive` and `stress` as JSON and as HTML for a notebook, and the stress test of a caller's function.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::api::{Claims, DEFAULT_SEED, Derivation, Error, Language};
use crate::campaign::check;
use crate::report::page::notebook;
use crate::report::{Provenance, plots};
use crate::verify::claims::vocabulary::glossary;
use crate::verify::stress::formula::Stressed;
use crate::verify::stress::function;
pub use crate::verify::stress::function::Function;

/// The files of all, in their order.
#[must_use]
pub fn joined(all: Vec<Claims>) -> Claims {
    Claims(all.into_iter().flat_map(|claims| claims.0).collect())
}

/// Each built-in name with its meaning.
#[must_use]
pub fn names_in_claims() -> Vec<(String, &'static str)> {
    glossary()
}

/// With the keys of `resomatch stress --json`, its summary, and its figure as HTML.
fn stressed_json(formula: &Stressed) -> Value {
    let (mut json, alone) = (json!(formula), std::slice::from_ref(formula));
    json["summary"] = formula.summary().into();
    json["html"] = notebook::stress(alone, &plots::formulas(alone)).into();
    json
}

/// `claims`, `derived`, `formulas`, `proofs_not_run` and `passed`.
#[must_use]
pub fn derivation_json(found: &Derivation) -> String {
    let claim = |claim: crate::api::Claim| json!({ "id": claim.id, "verdict": claim.verdict, "method": claim.method, "reason": claim.reason });
    let derived = |formula: crate::api::Formula| {
        let print = |language| formula.print(language).ok();
        json!({
            "id": formula.id(),
            "text": print(Language::Claim),
            "latex": print(Language::Latex),
            "rust": print(Language::Rust),
            "c": print(Language::C),
            "python": print(Language::Python),
            "undecided": formula.print(Language::Claim).err(),
        })
    };
    let json = json!({
        "claims": found.claims().into_iter().map(claim).collect::<Value>(),
        "derived": found.formulas().map(derived).collect::<Value>(),
        "formulas": found.stressed.iter().map(stressed_json).collect::<Value>(),
        "proofs_not_run": found.proofs_not_run(),
        "passed": found.passed(),
    });
    json.to_string()
}

/// What its report shows, as a piece of a page.
///
/// # Errors
/// If the region of a map cannot be drawn.
pub fn derivation_html(found: &Derivation) -> Result<String, Error> {
    let figures = check::figures_of_claims(&found.engine, &found.stressed)?;
    Ok(notebook::derivation(&found.engine, &found.stressed, &figures))
}

/// As [`Derivation::write_report`].
///
/// # Errors
/// The same.
pub fn write_report(found: &Derivation, folder: &Path) -> Result<PathBuf, Error> {
    found.write_report_as(folder, &Provenance::new(DEFAULT_SEED, "resomatch.derive in Python".into()))
}

/// As [`stress`](crate::stress), as JSON with `formulas` and the `html` of all.
///
/// # Errors
/// The same.
pub fn stress_report(claims: &Claims) -> Result<String, Error> {
    let all = claims.stressed()?;
    let formulas: Value = all.iter().map(stressed_json).collect();
    Ok(json!({ "formulas": formulas, "html": notebook::stress(&all, &plots::formulas(&all)) }).to_string())
}

/// Follows a function into the limit of the first `[[stress]]`, against its formula. The result is one of `formulas`.
///
/// # Errors
/// If an argument or the formula has a fault, or the function ends the test.
pub fn stress_function(claims: &Claims, function: Function) -> Result<String, Error> {
    let first = claims.0.iter().find_map(|file| Some((file, file.stresses.first()?)));
    let (file, stress) = first.ok_or_else(|| Error::argument("formula", "is missing"))?;
    Ok(stressed_json(&function::follow(file, stress, function)?).to_string())
}
