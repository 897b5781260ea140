//! Processes in MadGraph's notation: e+ e- to at most three pairs of massless fermions, each from another weak doublet.
//!
//! Each quark line is then a colour singlet. All indices count the outgoing particles from 0, in the order given.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Fermion;
use crate::source::did_you_mean;

/// With more, a quark line could carry four currents, and its loops would need hexagons.
const MAX_FERMIONS: usize = 6;
/// In bytes: ample for any process.
const LONGEST: usize = 500;
/// Names that MadGraph knows and that no supported final state has.
const OTHER_NAMES: [&str; 10] = ["a", "z", "w+", "w-", "h", "p", "l+", "l-", "vl", "vl~"];

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum ProcessError {
    #[error("a process has one `>` between beams and final state, as in `e+ e- > mu+ vm j j b b~`")]
    Syntax,
    #[error("unknown particle `{name}`{hint}")]
    UnknownParticle { name: String, hint: String },
    #[error("the process breaks charge conservation: the final state has charge {}, the beams have 0", thirds(*.0))]
    Charge(i32),
    #[error("unsupported process: {0}")]
    Unsupported(String),
    #[error("the Born cross section diverges: {0}")]
    Divergent(String),
}

fn thirds(charge: i32) -> String {
    if charge % 3 == 0 { format!("{:+}", charge / 3) } else { format!("{charge:+}/3") }
}

fn unsupported<T>(reason: impl Into<String>) -> Result<T, ProcessError> {
    Err(ProcessError::Unsupported(reason.into()))
}

/// The two ends of a colour-singlet quark line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct QuarkLine {
    pub(crate) quark: usize,
    pub(crate) antiquark: usize,
}

/// The two daughters of a W boson.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WPair {
    /// +1 or -1.
    pub(crate) charge: i32,
    pub(crate) fermion: usize,
    pub(crate) antifermion: usize,
}

/// The daughters of a top quark (b, W+) or antiquark (b~, W-).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Top {
    pub(crate) bottom: usize,
    pub(crate) w: WPair,
}

/// A Born process. Parsing a string gives one that can be integrated; [`Reaction`] also takes the others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Process {
    outgoing: Vec<Fermion>,
    /// Where the string had `j`.
    jets: Vec<usize>,
}

impl Process {
    /// The outgoing particles. `j j` stands here as `d u~` or `u d~`.
    pub(crate) fn outgoing(&self) -> &[Fermion] {
        &self.outgoing
    }

    /// The number of flavour channels, all with the same matrix elements: 2 with `j j`, else 1.
    ///
    /// Amplitudes are those of one channel, so a cross section takes this factor.
    pub(crate) fn multiplicity(&self) -> u32 {
        if self.jets.is_empty() { 1 } else { 2 }
    }

    /// Every outgoing (fermion, antifermion) that a fermion line joins, in the order of the fermions.
    pub(crate) fn pairs(&self) -> Vec<(usize, usize)> {
        let particles = || self.outgoing.iter().enumerate();
        let other_end = |fermion: Fermion| particles().find(|(_, p)| p.is_anti() && p.doublet() == fermion.doublet());
        particles().filter(|(_, p)| !p.is_anti()).filter_map(|(i, &p)| Some((i, other_end(p)?.0))).collect()
    }

    /// The quark lines, in the order of their quarks.
    pub(crate) fn quark_lines(&self) -> Vec<QuarkLine> {
        let quark_pairs = self.pairs().into_iter().filter(|&(i, _)| self.outgoing[i].is_quark());
        quark_pairs.map(|(quark, antiquark)| QuarkLine { quark, antiquark }).collect()
    }

    /// The b b~ line, which the technical cut acts on.
    pub(crate) fn bottom_line(&self) -> Option<QuarkLine> {
        self.quark_lines().into_iter().find(|line| self.outgoing[line.quark] == Fermion::BOTTOM)
    }

    /// The pairs that a W boson can decay to: none, or the W+ and then the W-.
    pub(crate) fn w_pairs(&self) -> Vec<WPair> {
        let with_charge = |(fermion, antifermion): (usize, usize)| {
            let charge =
                (self.outgoing[fermion].charge_in_thirds() + self.outgoing[antifermion].charge_in_thirds()) / 3;
            (charge != 0).then_some(WPair { charge, fermion, antifermion })
        };
        let mut pairs: Vec<_> = self.pairs().into_iter().filter_map(with_charge).collect();
        pairs.sort_by_key(|pair| -pair.charge);
        pairs
    }

    /// The triples that a top quark can decay to: none, or the top and then the antitop.
    pub(crate) fn tops(&self) -> Vec<Top> {
        let Some(line) = self.bottom_line() else { return Vec::new() };
        let top = |w: WPair| Top { bottom: if w.charge > 0 { line.quark } else { line.antiquark }, w };
        self.w_pairs().into_iter().map(top).collect()
    }

    /// Refuses a Born with a photon pole that the technical cut on m(b b~) does not remove.
    fn check_integrable(&self) -> Result<(), ProcessError> {
        if let Some(electron) = self.outgoing.iter().find(|p| p.flavour() == Fermion::ELECTRON) {
            return Err(ProcessError::Divergent(format!(
                "the outgoing `{electron}` can go forward, along the beam, where the photon that it radiates is on \
                 shell; use a muon or a tau"
            )));
        }
        for (i, j) in self.pairs() {
            let (fermion, antifermion) = (self.outgoing[i], self.outgoing[j]);
            let from_photon = antifermion == fermion.anti() && fermion.charge_in_thirds() != 0;
            if from_photon && fermion != Fermion::BOTTOM && self.outgoing.len() > 2 {
                return Err(ProcessError::Divergent(format!(
                    "a photon of vanishing mass can decay to `{fermion} {antifermion}`, and only `b b~` has a \
                     technical cut"
                )));
            }
        }
        Ok(())
    }

    /// Gives each `j`, which is `None`, its flavour, and checks the final state.
    fn new(particles: &[Option<Fermion>]) -> Result<Self, ProcessError> {
        let named = || particles.iter().flatten();
        let charge = named().map(|p| p.charge_in_thirds()).sum();
        let jets: Vec<_> = (0..particles.len()).filter(|&i| particles[i].is_none()).collect();
        let light = |p: &Fermion| [Fermion::DOWN, Fermion::STRANGE].contains(&p.doublet());
        let jet_flavours = match (jets.len(), charge) {
            (0, 0) => Vec::new(),
            (2, 3) if !named().any(light) => vec![Fermion::DOWN, Fermion::UP.anti()],
            (2, -3) if !named().any(light) => vec![Fermion::UP, Fermion::DOWN.anti()],
            (0, _) => return Err(ProcessError::Charge(charge)),
            _ => {
                return unsupported(
                    "`j` may only appear as the one pair `j j` of a W decay, with no other light quark; name the \
                     quarks, as in `u d~ s c~ b b~`",
                );
            }
        };
        let mut jet_flavours = jet_flavours.into_iter();
        let outgoing: Vec<_> = particles.iter().filter_map(|p| p.or_else(|| jet_flavours.next())).collect();

        if outgoing.is_empty() || outgoing.len() > MAX_FERMIONS {
            return unsupported(format!("the final state must have 2, 4 or 6 fermions, not {}", outgoing.len()));
        }
        for particle in &outgoing {
            if particle.flavour() == Fermion::TOP {
                return unsupported(
                    "top quarks are off shell here; name their decay products, as in `mu+ vm j j b b~`",
                );
            }
            let count =
                |anti| outgoing.iter().filter(|p| p.doublet() == particle.doublet() && p.is_anti() == anti).count();
            let (down, up) = (particle.doublet(), particle.doublet().partner());
            if count(false) != count(true) {
                return unsupported(format!(
                    "the doublet ({up}, {down}) has unequal numbers of fermions and antifermions; lepton numbers are \
                     conserved and the CKM matrix is 1"
                ));
            }
            if count(false) > 1 {
                return unsupported(format!(
                    "the doublet ({up}, {down}) gives more than one pair; flavours must differ"
                ));
            }
        }
        Ok(Self { outgoing, jets })
    }
}

impl FromStr for Process {
    type Err = ProcessError;

    fn from_str(text: &str) -> Result<Self, ProcessError> {
        let Reaction { process, gluon, .. } = text.parse()?;
        if gluon.is_some() {
            return unsupported("give the Born process, without `g`; NLO adds the gluon");
        }
        process.check_integrable()?;
        Ok(process)
    }
}

impl fmt::Display for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("e+ e- >")?;
        self.outgoing.iter().enumerate().try_for_each(|(i, particle)| {
            if self.jets.contains(&i) { f.write_str(" j") } else { write!(f, " {particle}") }
        })
    }
}

/// A process that has a matrix element at each point, whether or not its integral is finite, with at most one gluon.
#[derive(Clone, Debug)]
pub(crate) struct Reaction {
    pub(crate) process: Process,
    /// Whether the string began `e- e+`.
    pub(crate) electron_first: bool,
    /// The gluon's place among the outgoing particles of the string.
    pub(crate) gluon: Option<usize>,
}

impl FromStr for Reaction {
    type Err = ProcessError;

    fn from_str(text: &str) -> Result<Self, ProcessError> {
        if text.len() > LONGEST {
            return unsupported(format!("it is longer than the limit of {LONGEST} characters"));
        }
        let text = text.to_lowercase();
        let [beams, outgoing] = text.split('>').collect::<Vec<_>>()[..] else { return Err(ProcessError::Syntax) };
        let electron_first = match split_names(beams)?[..] {
            ["e+", "e-"] => false,
            ["e-", "e+"] => true,
            _ => return unsupported("the beams must be `e+ e-`"),
        };
        let mut names = split_names(outgoing)?;
        let gluon = names.iter().position(|&name| name == "g");
        if let Some(gluon) = gluon {
            names.remove(gluon);
        }
        let particle = |&name: &&str| match Fermion::all().find(|&(_, known)| known == name) {
            Some((fermion, _)) => Ok(Some(fermion)),
            None if name == "j" => Ok(None),
            None if name == "g" => unsupported("at most one gluon can be radiated"),
            None => unsupported(format!("`{name}` cannot be in the final state; name massless quarks and leptons")),
        };
        let process = Process::new(&names.iter().map(particle).collect::<Result<Vec<_>, _>>()?)?;
        if gluon.is_some() && process.quark_lines().is_empty() {
            return unsupported("there is no quark to radiate the gluon");
        }
        Ok(Self { process, electron_first, gluon })
    }
}

/// The names of massless particles that `text` spells, whatever its spaces: `bb~` and `b b ~` are `b b~`.
fn spell_out(text: &str) -> Option<Vec<&'static str>> {
    let squeezed: String = text.split_whitespace().collect();
    let (mut rest, mut names) = (squeezed.as_str(), Vec::new());
    while !rest.is_empty() {
        let known = Fermion::all().map(|(_, name)| name).chain(["j", "g"]);
        let name = known.filter(|name| rest.starts_with(name)).max_by_key(|name| name.len())?;
        rest = &rest[name.len()..];
        names.push(name);
    }
    Some(names)
}

/// The particle names in `text`. If it has others than [`spell_out`] knows, its words tell which.
fn split_names(text: &str) -> Result<Vec<&'static str>, ProcessError> {
    let known = || Fermion::all().map(|(_, name)| name).chain(["j", "g"]).chain(OTHER_NAMES);
    let look_up = |word: &str| {
        known().find(|&name| name == word).ok_or_else(|| ProcessError::UnknownParticle {
            name: word.to_owned(),
            hint: did_you_mean(word, known().filter(|name| !OTHER_NAMES.contains(name)))
                .unwrap_or_else(|| "; names are MadGraph's, such as `mu+`, `vm`, `ta-`, `vt~`, `u`, `b~`, `j`".into()),
        })
    };
    let words = text.split_whitespace().flat_map(|word| word.split_inclusive(['+', '-', '~']));
    spell_out(text).map_or_else(|| words.map(look_up).collect(), Ok)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn codes(process: &Process) -> Vec<i32> {
        process.outgoing().iter().map(|p| p.pdg()).collect()
    }

    #[test]
    fn the_papers_process_has_two_lines_two_tops_and_two_channels() {
        let process: Process = " E+e->MU+  vm\tj J b b~ ".parse().unwrap();
        assert_eq!(process.to_string(), "e+ e- > mu+ vm j j b b~");
        assert_eq!(codes(&process), [-13, 14, 1, -2, 5, -5]);
        assert_eq!(process.multiplicity(), 2);
        let lines = [QuarkLine { quark: 2, antiquark: 3 }, QuarkLine { quark: 4, antiquark: 5 }];
        assert_eq!(process.quark_lines(), lines);
        let w_plus = WPair { charge: 1, fermion: 1, antifermion: 0 };
        let w_minus = WPair { charge: -1, fermion: 2, antifermion: 3 };
        assert_eq!(process.tops(), [Top { bottom: 4, w: w_plus }, Top { bottom: 5, w: w_minus }]);
    }

    #[test]
    fn jets_take_the_charge_that_is_missing() {
        assert_eq!(codes(&"e+ e- > j mu- vm~ j b b~".parse().unwrap()), [2, 13, -14, -1, 5, -5]);
    }

    #[test]
    fn a_dijet_has_no_resonant_daughters() {
        let process: Process = "e+ e- > d~ d".parse().unwrap();
        assert_eq!(process.quark_lines(), [QuarkLine { quark: 1, antiquark: 0 }]);
        assert_eq!((process.w_pairs().len(), process.tops().len(), process.multiplicity()), (0, 0, 1));
    }

    #[test]
    fn a_reaction_may_have_a_gluon_and_a_forward_electron() {
        let reaction: Reaction = "e- e+ > e+ ve g d u~ b b~".parse().unwrap();
        assert_eq!((reaction.gluon, reaction.electron_first), (Some(2), true));
        assert_eq!(codes(&reaction.process), [-11, 12, 1, -2, 5, -5]);
    }

    #[test]
    fn each_refusal_gives_its_reason() {
        for (text, reason) in [
            ("e+ e- d d~", "one `>`"),
            ("e+ e- > z > d d~", "one `>`"),
            ("p p > d d~", "the beams must be `e+ e-`"),
            ("e+ e- > tau- ta+", "unknown particle `tau-`; did you mean `ta-`?"),
            ("e+ e- > squark d~", "unknown particle `squark`; names are MadGraph's"),
            ("e+ e- > mu+ vm u d~ b b~", "charge conservation: the final state has charge +2,"),
            ("e+ e- > d", "has charge -1/3,"),
            ("e+ e- >", "2, 4 or 6 fermions, not 0"),
            ("e+ e- > u d~ s c~ b b~ vm vm~", "2, 4 or 6 fermions, not 8"),
            ("e+ e- > t t~", "name their decay products"),
            ("e+ e- > w+ w-", "`w+` cannot be in the final state"),
            ("e+ e- > d s~", "the CKM matrix is 1"),
            ("e+ e- > u d~ d u~ b b~", "the doublet (u, d) gives more than one pair"),
            ("e+ e- > j j", "`j j` of a W decay"),
            ("e+ e- > u d~ j j b b~", "`j j` of a W decay"),
            ("e+ e- > d d~ g", "without `g`"),
            ("e+ e- > d d~ g g", "at most one gluon"),
            ("e+ e- > mu+ mu- g", "no quark to radiate"),
            ("e+ e- > e+ ve j j b b~", "diverges: the outgoing `e+` can go forward"),
            ("e+ e- > mu+ mu- b b~", "diverges: a photon of vanishing mass can decay to `mu- mu+`"),
        ] {
            let message = text.parse::<Process>().unwrap_err().to_string();
            assert!(message.contains(reason), "{text}: {message}");
        }
    }
}
