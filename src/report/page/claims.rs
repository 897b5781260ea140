//! The parts of the page that show the errata, the claims, and the account of every equation.

use std::collections::BTreeSet;

use super::html::{badge, details, join, table};
use super::mathml;
use crate::report::figure::{escape, markup_to_html};
use crate::verify::claims::paper::{Account, accounts};
use crate::verify::claims::syntax::{Statement, Term};
use crate::verify::claims::vocabulary::glossary;
use crate::verify::claims::{Claim, ClaimFile, Decision, Derivation, Finding, Method, Verdict, Wording};

pub(super) const METHODS: &str = "<p>Every statement is searched for a counterexample with rug, in <b>exact</b> rational \
    numbers or in <b>intervals</b>: on both sides of each threshold, pole and branch point, and through all decades of each \
    range. <b>Sampled</b> means that none was found, and <b>numerical</b> that an integral was computed by quadrature for \
    this. <b>Certified</b> means that interval arithmetic covers the whole region, and <b>proved</b> that Symbolica does. \
    Only poles and the boundaries of cases and equivalences are left out.</p>";

pub(super) fn counts(derivation: &Derivation) -> String {
    let [holds, errata, fails, undecided] =
        [Verdict::Holds, Verdict::Erratum, Verdict::Fails, Verdict::Undecided].map(|verdict| derivation.count(verdict));
    let [proved, certified] = [Method::Proved, Method::Certified].map(|method| derivation.shown(method));
    format!(
        "Claims: {}. Holding: {holds}. Errata: {errata}. Failing: {fails}. Undecided: {undecided}. Proved symbolically: \
         {proved}. Certified by intervals: {certified}.",
        derivation.outcomes.len()
    )
}

fn anchor(kind: &str, id: &str) -> String {
    format!("{kind}-{}", id.replace(|c: char| !c.is_ascii_alphanumeric(), "-"))
}

fn title(id: &str) -> String {
    let words = id.split(' ').map(|word| match word.trim_end_matches(',') {
        number if number.starts_with("2.") => format!("Eq.&nbsp;({}){}", escape(number), &word[number.len()..]),
        "text" => "Text".into(),
        "engine:" => "Engine:".into(),
        _ => escape(word),
    });
    words.collect::<Vec<_>>().join(" ")
}

fn verdict(outcome: &Decision) -> String {
    let kind = if outcome.method <= Method::Certified { "good" } else { "plain" };
    let method = |subject: &str| badge(kind, &format!("{subject}{}", outcome.method.name()));
    match outcome.verdict {
        Verdict::Holds => [badge("good", "holds"), method("")].concat(),
        Verdict::Erratum => [badge("warn", "erratum"), method("correction ")].concat(),
        Verdict::Fails => badge("bad", "fails"),
        Verdict::Undecided => badge("warn", "undecided"),
    }
}

/// The first counterexample, or how the statement was shown in all its settings.
fn evidence(findings: &[Finding], statement: usize) -> String {
    let findings = || findings.iter().filter(|finding| finding.number == statement);
    if let Some(counterexample) = findings().find_map(|finding| finding.counterexample.as_ref()) {
        return format!("<p class=\"counterexample\">Counterexample: {}.</p>", escape(&counterexample.to_string()));
    }
    if let Some(doubt) = findings().find_map(|finding| finding.undecided.as_ref()) {
        return format!("<p class=\"counterexample\">Undecided: {}.</p>", escape(&doubt.to_string()));
    }
    let Some(weakest) = findings().max_by_key(|finding| finding.method()) else { return String::new() };
    let evidence = || findings().filter_map(|finding| finding.evidence);
    let points: usize = evidence().map(|evidence| evidence.points).sum();
    let arithmetic = match evidence().filter_map(|evidence| evidence.digits).min() {
        Some(digits) => format!("to {digits} digits"),
        None => if evidence().all(|evidence| evidence.exact) { "exact" } else { "intervals" }.into(),
    };
    let parts = [
        Some(weakest.method()).filter(|method| *method <= Method::Certified).map(|method| method.name().to_owned()),
        weakest.along.map(str::to_owned),
        Some(format!("{points} {}, {arithmetic}", if points == 1 { "point" } else { "points" })),
        weakest
            .not_proved
            .as_ref()
            .filter(|_| weakest.method() == Method::Sampled)
            .map(|reason| format!("not proved: {reason}")),
    ];
    format!("<p class=\"how\">{}</p>", escape(&parts.into_iter().flatten().collect::<Vec<_>>().join("; ")))
}

fn statements(wording: &Wording, findings: &[Finding]) -> String {
    let row = |(number, statement)| {
        format!("<div class=\"statement\">{}{}</div>", mathml::statement(statement), evidence(findings, number))
    };
    join(wording.statements.iter().enumerate().map(row))
}

fn definitions<'a>(file: &ClaimFile, wording: &Wording, names: impl IntoIterator<Item = &'a str>) -> String {
    let all =
        join(names.into_iter().filter_map(|name| Some(mathml::definition(name, file.definition(wording, name)?))));
    if all.is_empty() { all } else { format!("<div class=\"definitions\">{all}</div>") }
}

/// The defined names that a form of a claim uses, directly or through others.
fn used_names<'a>(file: &'a ClaimFile, wording: &'a Wording) -> BTreeSet<&'a str> {
    let terms = wording.statements.iter().flat_map(Statement::terms);
    let (mut pending, mut used): (Vec<_>, _) = (terms.flat_map(Term::names).collect(), BTreeSet::new());
    while let Some((name, _)) = pending.pop() {
        if let Some(definition) = file.definition(wording, name).filter(|_| used.insert(name)) {
            pending.extend(definition.names());
        }
    }
    used
}

fn settings(claim: &Claim) -> String {
    let distinct = |names: Vec<&str>| {
        names
            .iter()
            .enumerate()
            .filter(|(i, name)| !names[..*i].contains(name))
            .map(|(_, name)| *name)
            .collect::<Vec<_>>()
            .join(", ")
    };
    let dipoles = distinct(claim.settings.iter().filter_map(|setting| Some(setting.dipole?.name())).collect());
    let models = distinct(claim.settings.iter().map(|setting| setting.model.name()).collect());
    if dipoles.is_empty() { dipoles } else { format!("<span class=\"how\">Dipole: {dipoles}. Model: {models}.</span>") }
}

fn erratum(file: &ClaimFile, claim: &Claim, outcome: &Decision) -> Option<String> {
    let erratum = claim.erratum.as_ref().filter(|_| outcome.verdict == Verdict::Erratum)?;
    let changed = || erratum.changed.iter().map(String::as_str);
    let form = |class: &str, heading: &str, wording, findings| {
        let body = [definitions(file, wording, changed()), statements(wording, findings)].concat();
        format!("<div class=\"{class}\"><h4>{heading}</h4>{body}</div>")
    };
    let mut others = used_names(file, &claim.printed);
    others.extend(used_names(file, &erratum.corrected));
    let others = definitions(
        file,
        &erratum.corrected,
        others.into_iter().filter(|name| changed().all(|changed| changed != *name)),
    );
    Some(format!(
        "<article class=\"erratum\" id=\"{}\"><h3>{} {}</h3><p>{}</p><p class=\"how\">The test: {} {}</p>{}{}{}</article>\n",
        anchor("erratum", &claim.id),
        title(&claim.id),
        verdict(outcome),
        markup_to_html(&erratum.note),
        markup_to_html(&claim.about),
        settings(claim),
        form("printed", "As printed", &claim.printed, &outcome.printed),
        form("corrected", "Corrected", &erratum.corrected, &outcome.corrected),
        if others.is_empty() { others } else { details("Notation", &others) },
    ))
}

pub(super) fn errata(derivation: &Derivation) -> String {
    let mut cards: Vec<_> = derivation
        .claims()
        .filter_map(|(file, claim, outcome)| Some((claim, erratum(file, claim, outcome)?)))
        .collect();
    // Equations first, then the prose.
    cards.sort_by_key(|(claim, _)| claim.id.starts_with("text"));
    let links = cards
        .iter()
        .map(|(claim, _)| format!("<a href=\"#{}\">{}</a>", anchor("erratum", &claim.id), title(&claim.id)));
    let typos = derivation.files.iter().flat_map(|file| &file.typos);
    let typos =
        typos.map(|typo| [title(&typo.id), escape(&typo.printed), escape(&typo.corrected), escape(&typo.evidence)]);
    let (links, typos): (Vec<_>, Vec<_>) = (links.collect(), typos.collect());
    let refuted = format!(
        "<p>Each of these fails as printed, with a counterexample, and holds once it is corrected: {}.</p>\n{}",
        links.join("; "),
        join(cards.iter().map(|(_, card)| card.clone())),
    );
    let read = format!(
        "<h3>Misprints found by reading</h3><p>No formula can show these, so the program has not checked them.</p>{}",
        table(["Where", "As printed", "Corrected", "Evidence"], typos.clone()),
    );
    join([(!links.is_empty()).then_some(refuted), (!typos.is_empty()).then_some(read)].into_iter().flatten())
}

fn claim_card(file: &ClaimFile, claim: &Claim, outcome: &Decision) -> String {
    let body = if outcome.verdict == Verdict::Erratum {
        format!("<p><a href=\"#{}\">See the erratum.</a></p>", anchor("erratum", &claim.id))
    } else {
        let used =
            used_names(file, &claim.printed).into_iter().filter(|name| claim.printed.definitions.contains_key(*name));
        let own = definitions(file, &claim.printed, used);
        let corrected = claim
            .erratum
            .iter()
            .map(|erratum| format!("<h4>Corrected</h4>{}", statements(&erratum.corrected, &outcome.corrected)));
        format!("{}{own}{}", statements(&claim.printed, &outcome.printed), join(corrected))
    };
    let failure = if outcome.verdict == Verdict::Fails { escape(&outcome.note) } else { String::new() };
    format!(
        "<article class=\"claim\" id=\"{}\"><h4>{} {}</h4><p>{} {failure} {}</p>{body}</article>\n",
        anchor("claim", &claim.id),
        title(&claim.id),
        verdict(outcome),
        markup_to_html(&claim.about),
        settings(claim),
    )
}

pub(super) fn claims(derivation: &Derivation) -> String {
    let section = |file: &ClaimFile| {
        let claims: Vec<_> = derivation.claims().filter(|(other, ..)| std::ptr::eq(*other, file)).collect();
        let notation = file.definitions.iter().map(|(name, definition)| mathml::definition(name, definition));
        let has_failure = claims.iter().any(|(.., outcome)| !outcome.verdict.stands());
        format!(
            "<details class=\"section\"{}><summary>{} <span class=\"how\">{} claims</span></summary>\
             <p class=\"how\">From <code>{}</code>. Its notation:</p><div class=\"definitions\">{}</div>\n{}</details>\n",
            if has_failure || file.title == derivation.files[0].title { " open" } else { "" },
            escape(&file.title),
            claims.len(),
            escape(&file.source.name),
            join(notation),
            join(claims.iter().map(|(file, claim, outcome)| claim_card(file, claim, outcome))),
        )
    };
    let name = |(name, meaning): (String, &str)| [format!("<code>{name}</code>"), escape(meaning)];
    let names = details("The built-in names", &table(["Name", "Meaning"], glossary().into_iter().map(name)));
    join([names].into_iter().chain(derivation.files.iter().filter(|file| !file.claims.is_empty()).map(section)))
}

/// The account of the paper's equations.
pub(super) fn equations(derivation: &Derivation) -> String {
    let account = |(id, account): (String, Account)| match account {
        Account::Claimed(outcome) => [
            format!("<a href=\"#{}\">({id})</a>", anchor("claim", &id)),
            verdict(outcome),
            markup_to_html(&outcome.about),
        ],
        Account::Unchecked(why) => [format!("({id})"), badge("plain", "no claim"), markup_to_html(why)],
        Account::Missing => [format!("({id})"), badge("bad", "missing"), String::new()],
    };
    let accounts = table(
        ["Equation", "Decision", "What is checked, or why nothing is"],
        accounts(derivation).into_iter().map(account),
    );
    format!(
        "<details class=\"section\" id=\"equations\"><summary>Every numbered equation of section 2</summary>{accounts}</details>"
    )
}
