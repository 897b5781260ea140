//! From what the search and the prover found for each statement to the verdict on a claim.

use serde::Serialize;

use super::file::{Claim, ClaimFile};
use super::goal::Goal;
use super::search::{Conclusion, Counterexample, Doubt, Evidence};
use super::syntax::{Limit, Statement};
use super::task::Answer;

/// What became of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// It is true, as far as its [`Method`] can show.
    Holds,
    /// It has a counterexample.
    Fails,
    /// The printed form fails and the corrected one holds.
    Erratum,
    /// It was neither shown nor refuted.
    Undecided,
}

/// How a claim was shown, from the strongest way to the weakest. A claim has that of its weakest statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// With Symbolica.
    Proved,
    /// By interval arithmetic on the whole region.
    Certified,
    /// By a search for a counterexample.
    Sampled,
    /// The same, with an integral that is computed by quadrature.
    Numerical,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::Erratum => "erratum",
            Self::Undecided => "undecided",
        }
    }

    pub(crate) fn stands(self) -> bool {
        matches!(self, Self::Holds | Self::Erratum)
    }
}

impl Method {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Certified => "certified",
            Self::Sampled => "sampled",
            Self::Numerical => "numerical",
        }
    }
}

/// What became of one statement in one setting. It holds unless it has a counterexample or is undecided.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Finding {
    #[serde(skip)]
    pub(crate) number: usize,
    pub(crate) statement: String,
    pub(crate) setting: String,
    /// Whether the setting can have mattered.
    #[serde(skip)]
    pub(crate) has_setting: bool,
    pub(crate) proved: bool,
    /// Why Symbolica did not prove a statement that holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) not_proved: Option<String>,
    /// For a limit, the ways into it that the verdict is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) along: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) evidence: Option<Evidence>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) counterexample: Option<Counterexample>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) undecided: Option<Doubt>,
}

impl Finding {
    /// `answer` is absent if Symbolica did not run.
    pub(super) fn new(
        claim: &Claim,
        statement: &Statement,
        goal: &Goal,
        conclusion: Conclusion,
        answer: Option<&Answer>,
    ) -> Self {
        let is_proved = matches!(answer, Some(Answer::Proved));
        let (mut evidence, mut counterexample, mut undecided) = (None, None, None);
        match conclusion {
            Conclusion::Holds(found) => evidence = Some(found),
            Conclusion::Fails(example) if is_proved => {
                let reason =
                    format!("it is proved, yet {example}; that is a fault of this program, so please report it");
                undecided = Some(Doubt::new(reason, Vec::new()));
            }
            Conclusion::Fails(example) => counterexample = Some(example),
            Conclusion::Undecided(doubt) if is_proved && !doubt.is_certain => {}
            Conclusion::Undecided(doubt) => undecided = Some(doubt),
        }
        let along = |limit: &Limit| match &limit.path[..] {
            [_] => {
                (goal.region.0.len() > 1).then_some("with the other variables fixed, or carried along by their ranges")
            }
            path if path.iter().any(|one| one.like.is_some()) => Some("with the scalings given"),
            _ => Some("along straight lines"),
        };
        Self {
            number: goal.statement,
            statement: statement.text.clone(),
            setting: goal.setting.to_string(),
            has_setting: goal.setting.dipole.is_some() || claim.settings.len() > 1,
            proved: is_proved && undecided.is_none(),
            not_proved: if let (Some(Answer::Open(reason)), Some(_)) = (answer, evidence) {
                Some(reason.clone())
            } else {
                None
            },
            along: statement.limit.as_ref().and_then(along),
            evidence,
            counterexample,
            undecided,
        }
    }

    pub(crate) fn method(&self) -> Method {
        match self.evidence {
            _ if self.proved => Method::Proved,
            Some(Evidence { certified: true, .. }) => Method::Certified,
            Some(Evidence { digits: Some(_), .. }) => Method::Numerical,
            _ if self.counterexample.as_ref().is_some_and(|example| example.numerical) => Method::Numerical,
            _ => Method::Sampled,
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Decision {
    pub(crate) id: String,
    pub(crate) verdict: Verdict,
    /// For an erratum, how its corrected form was shown.
    pub(crate) method: Method,
    pub(crate) about: String,
    pub(crate) place: String,
    /// Why it fails or is undecided, or what the erratum corrects.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) note: String,
    pub(crate) printed: Vec<Finding>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) corrected: Vec<Finding>,
}

fn verdict_of(findings: &[Finding]) -> Verdict {
    match () {
        () if findings.iter().any(|finding| finding.counterexample.is_some()) => Verdict::Fails,
        () if findings.iter().any(|finding| finding.undecided.is_some()) => Verdict::Undecided,
        () => Verdict::Holds,
    }
}

impl Decision {
    pub(super) fn new(file: &ClaimFile, claim: &Claim, printed: Vec<Finding>, corrected: Vec<Finding>) -> Self {
        let (verdict, note) = match (&claim.erratum, verdict_of(&printed), verdict_of(&corrected)) {
            (Some(_), Verdict::Holds, _) => (Verdict::Fails, "The printed form holds, so its erratum is wrong.".into()),
            (Some(_), _, Verdict::Fails) => (Verdict::Fails, "The corrected form fails too.".into()),
            (Some(erratum), Verdict::Fails, Verdict::Holds) => (Verdict::Erratum, erratum.note.clone()),
            (None, verdict @ (Verdict::Holds | Verdict::Fails), _) => (verdict, String::new()),
            _ => {
                let doubt = printed.iter().chain(&corrected).find_map(|finding| finding.undecided.as_ref());
                (Verdict::Undecided, doubt.map(Doubt::to_string).unwrap_or_default())
            }
        };
        let standing = if verdict == Verdict::Erratum { &corrected } else { &printed };
        let weakest = standing.iter().map(Finding::method).max().unwrap_or(Method::Sampled);
        Self {
            id: claim.id.clone(),
            verdict,
            method: if verdict.stands() { weakest } else { weakest.max(Method::Sampled) },
            about: claim.about.clone(),
            place: file.place(claim.at).to_string(),
            note,
            printed,
            corrected,
        }
    }
}
