//! Processes: e+ e- to at most three pairs of massless fermions, each from another weak doublet.
//!
//! Each quark line is then a colour singlet. All indices count the outgoing particles from 0, in the order given.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Fermion;
use super::decays::{self, Slot};

/// With more, a quark line could carry four currents, and its loops would need hexagons.
const MAX_FERMIONS: usize = 6;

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
    /// With processes that are supported and may be what was meant.
    #[error("{cause}; write `{}`", lines.join("` or `"))]
    Rewrite { cause: String, lines: Vec<String> },
}

pub(super) fn thirds(charge: i32) -> String {
    if charge % 3 == 0 { format!("{:+}", charge / 3) } else { format!("{charge:+}/3") }
}

pub(super) fn unsupported<T>(reason: impl Into<String>) -> Result<T, ProcessError> {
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
///
/// It may be a sum over the decays of W bosons. If those fall into several [classes](Self::classes), all that is said
/// here of its particles is of the first class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Process {
    outgoing: Vec<Fermion>,
    /// The final state as the string had it.
    written: Vec<Slot>,
    /// Whether the electron runs along +z.
    electron_first: bool,
}

impl Process {
    /// The beam along +z, and the other.
    pub(crate) fn beams(&self) -> [Fermion; 2] {
        let (electron, positron) = (Fermion::ELECTRON, Fermion::ELECTRON.anti());
        if self.electron_first { [electron, positron] } else { [positron, electron] }
    }

    /// The outgoing particles. Of a sum over flavours, those whose amplitude stands for all.
    pub(crate) fn outgoing(&self) -> &[Fermion] {
        &self.outgoing
    }

    /// The parts of the sum that have one amplitude each: every `W+` and `W-` decays to leptons or to quarks.
    pub(crate) fn classes(&self) -> Vec<Self> {
        let class = |slots: Vec<Slot>| Self::new(&slots, self.electron_first).expect("it was checked with the sum");
        decays::classes(&self.written).into_iter().map(class).collect()
    }

    /// The outgoing particles of each flavour channel of a class. All have the amplitude of [`Self::outgoing`].
    pub(crate) fn flavours(&self) -> Vec<Vec<Fermion>> {
        decays::flavours(&decays::classes(&self.written)[0], &self.outgoing)
    }

    /// The number of flavour channels of a class. Amplitudes are those of one, so a cross section takes this factor.
    pub(crate) fn multiplicity(&self) -> f64 {
        self.flavours().len() as f64
    }

    /// The place of an outgoing electron or positron, which can go forward.
    pub(crate) fn electron(&self) -> Option<usize> {
        self.outgoing.iter().position(|fermion| fermion.flavour() == Fermion::ELECTRON)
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

    /// Refuses a Born with a photon pole that the technical cuts do not remove.
    pub(super) fn check_integrable(&self) -> Result<(), ProcessError> {
        if self.outgoing.contains(&Fermion::ELECTRON) && self.outgoing.contains(&Fermion::ELECTRON.anti()) {
            return Err(ProcessError::Divergent(
                "the outgoing `e+` and `e-` can go forward, along the beams, where the photon between them is on \
                 shell; use muons or taus"
                    .into(),
            ));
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

    /// Gives each sum its flavours, and checks the final state.
    pub(super) fn new(written: &[Slot], electron_first: bool) -> Result<Self, ProcessError> {
        if written.len() > MAX_FERMIONS {
            return unsupported(format!("the final state must have 2, 4 or 6 fermions, not {}", written.len()));
        }
        let mut classes = decays::classes(written).into_iter().map(|slots| Self::fermions(&slots));
        let outgoing = classes.next().expect("there is a class")?;
        classes.try_for_each(|other| other.map(drop))?;
        Ok(Self { outgoing, written: written.to_vec(), electron_first })
    }

    fn fermions(class: &[Slot]) -> Result<Vec<Fermion>, ProcessError> {
        let outgoing = decays::representatives(class)?;
        if outgoing.is_empty() || outgoing.len() > MAX_FERMIONS {
            return unsupported(format!("the final state must have 2, 4 or 6 fermions, not {}", outgoing.len()));
        }
        for particle in &outgoing {
            if particle.flavour() == Fermion::TOP {
                return unsupported("top quarks are off shell here; name their decay products");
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
        Ok(outgoing)
    }
}

impl fmt::Display for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = self.beams();
        write!(f, "{first} {second} >")?;
        self.written.iter().try_for_each(|slot| write!(f, " {slot}"))
    }
}

/// A process that has a matrix element at each point, whether or not its integral is finite, with at most one gluon.
#[derive(Clone, Debug)]
pub(crate) struct Reaction {
    pub(crate) process: Process,
    /// Whether the electron's momentum is listed first.
    pub(crate) electron_first: bool,
    /// The gluon's place among the outgoing particles of the string.
    pub(crate) gluon: Option<usize>,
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
        assert_eq!(process.flavours().len(), 2);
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
        assert_eq!((process.w_pairs().len(), process.tops().len(), process.flavours().len()), (0, 0, 1));
    }

    #[test]
    fn a_reaction_may_have_a_gluon_and_a_forward_electron() {
        let reaction: Reaction = "e- e+ > e+ ve g d u~ b b~".parse().unwrap();
        assert_eq!((reaction.gluon, reaction.electron_first), (Some(2), true));
        assert_eq!(codes(&reaction.process), [-11, 12, 1, -2, 5, -5]);
    }
}
