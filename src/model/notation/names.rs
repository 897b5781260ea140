//! The names of particles in MadGraph, Whizard, Sherpa, Pythia and print. Each is read as MadGraph's.

use crate::model::{Fermion, ProcessError};
use crate::source::did_you_mean;

/// What MadGraph knows beside the fermions, with PDG codes or Sherpa's where there are any.
const OTHERS: [(&str, i32); 12] = [
    ("j", 93),
    ("g", 21),
    ("a", 22),
    ("z", 23),
    ("w+", 24),
    ("w-", -24),
    ("h", 25),
    ("p", 2212),
    ("l+", 0),
    ("l-", 0),
    ("vl", 0),
    ("vl~", 0),
];

/// Other spellings, in lower case and without `_`. An antiparticle has `bar`, `b` or `~` after them.
const ALIASES: [(&str, &[&str]); 15] = [
    ("e-", &["electron"]),
    ("e+", &["positron"]),
    ("mu-", &["muon", "muon-"]),
    ("mu+", &["muon+"]),
    ("ta-", &["tau-"]),
    ("ta+", &["tau+"]),
    ("ve", &["nue"]),
    ("vm", &["numu", "vmu"]),
    ("vt", &["nutau", "vtau", "vta"]),
    ("t", &["top"]),
    ("b", &["bottom"]),
    ("j", &["jet"]),
    ("g", &["gl", "gluon"]),
    ("w+", &["wp"]),
    ("w-", &["wm"]),
];

/// Whizard's particles. Each has its antiparticle in capitals.
const WHIZARD: [(&str, &str); 12] = [
    ("d", "d"),
    ("u", "u"),
    ("s", "s"),
    ("c", "c"),
    ("b", "b"),
    ("t", "t"),
    ("e1", "e-"),
    ("n1", "ve"),
    ("e2", "mu-"),
    ("n2", "vm"),
    ("e3", "ta-"),
    ("n3", "vt"),
];

pub(super) fn fermion(name: &str) -> Option<Fermion> {
    Fermion::all().find(|&(_, known)| known == name).map(|(fermion, _)| fermion)
}

/// The name of the antiparticle of a fermion.
pub(super) fn conjugate(name: &str) -> Option<&'static str> {
    let anti = fermion(name)?.anti();
    Fermion::all().find(|&(fermion, _)| fermion == anti).map(|(_, name)| name)
}

fn with_codes() -> impl Iterator<Item = (&'static str, i32)> {
    Fermion::all().map(|(fermion, name)| (name, fermion.pdg())).chain(OTHERS)
}

/// Signs and letters as they are pasted from a paper, in ASCII.
pub(super) fn in_ascii(text: &str) -> String {
    let signs =
        [("⁺", "+"), ("⁻", "-"), ("−", "-"), ("–", "-"), ("→", "->"), ("\u{304}", "~"), ("\u{305}", "~"), ("ū", "u~")];
    let letters = [("μ", "mu"), ("µ", "mu"), ("τ", "tau"), ("ν~", "anti-nu"), ("ν", "nu")];
    signs.into_iter().chain(letters).fold(text.to_owned(), |text, (sign, ascii)| text.replace(sign, ascii))
}

/// The massless particles that `text` spells, whatever its spaces: `bb~` and `b b ~` are `b b~`.
fn spell_out(text: &str) -> Option<Vec<&'static str>> {
    let squeezed: String = text.to_lowercase().split_whitespace().collect();
    let (mut rest, mut names) = (squeezed.as_str(), Vec::new());
    while !rest.is_empty() {
        let known = Fermion::all().map(|(_, name)| name).chain(["j", "g"]);
        let name = known.filter(|name| rest.starts_with(name)).max_by_key(|name| name.len())?;
        rest = &rest[name.len()..];
        names.push(name);
    }
    Some(names)
}

fn look_up(word: &str, is_whizard: bool) -> Option<&'static str> {
    let lower = word.to_lowercase().replace('_', "");
    if let Some(&(own, name)) = WHIZARD.iter().find(|(own, _)| *own == lower && (is_whizard || own.len() > 1)) {
        return if own == word { Some(name) } else { conjugate(name) };
    }
    let code = word.parse::<i32>().ok().filter(|&code| code != 0);
    let plain = |word: &str| {
        let known = with_codes().find(|&(name, own)| name == word || Some(own) == code).map(|(name, _)| name);
        known.or_else(|| ALIASES.into_iter().find(|(_, aliases)| aliases.contains(&word)).map(|(name, _)| name))
    };
    // Sherpa writes `db` for `d~`. Its `bb` and `tb` would also be two particles, and are left out.
    let barred = ["bar", "~"].into_iter().find_map(|mark| lower.strip_suffix(mark));
    let barred = barred
        .or_else(|| lower.strip_prefix("anti-"))
        .or_else(|| lower.strip_suffix('b').filter(|rest| rest.len() > 1));
    plain(&lower).or_else(|| conjugate(plain(barred?)?))
}

/// The particles of one side of a process. In Whizard's notation a capital letter is an antiparticle.
pub(super) fn read(text: &str, is_whizard: bool) -> Result<Vec<&'static str>, ProcessError> {
    let text = text.replace([',', '"', '\''], " ");
    if let Some(names) = spell_out(&text).filter(|_| !is_whizard) {
        return Ok(names);
    }
    let unknown = |word: &str| ProcessError::UnknownParticle {
        name: word.to_owned(),
        hint: did_you_mean(word, Fermion::all().map(|(_, name)| name))
            .unwrap_or_else(|| "; names are MadGraph's, such as `mu+`, `vm`, `ta-`, `vt~`, `u`, `b~`, `j`".into()),
    };
    let mut names = Vec::new();
    for word in text.split_whitespace() {
        let is_one = look_up(word, is_whizard).is_some() || word.parse::<i64>().is_ok();
        let pieces: Vec<_> = if is_one { vec![word] } else { word.split_inclusive(['+', '-', '~']).collect() };
        for piece in pieces {
            let found =
                look_up(piece, is_whizard).map(|name| vec![name]).or_else(|| spell_out(piece).filter(|_| !is_whizard));
            names.extend(found.ok_or_else(|| unknown(piece))?);
        }
    }
    Ok(names)
}
