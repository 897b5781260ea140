//! One event, with the fields of the Les Houches accord (Boos et al., hep-ph/0109068).

use crate::kinematics::FourVector;

/// The values of ISTUP that we write.
pub(crate) mod status {
    pub(crate) const INCOMING: i32 = -1;
    pub(crate) const OUTGOING: i32 = 1;
    /// An intermediate particle whose mass the shower must keep.
    pub(crate) const RESONANCE: i32 = 2;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Particle {
    pub(crate) pdg: i32,
    pub(crate) status: i32,
    /// The first and the last mother, counted from 1; 0 for none.
    pub(crate) mothers: [usize; 2],
    /// The colour line and the anticolour line; 0 for none.
    pub(crate) colours: [i32; 2],
    pub(crate) momentum: FourVector<f64>,
    /// For a resonance, its virtuality.
    pub(crate) mass: f64,
    pub(crate) lifetime: f64,
    pub(crate) spin: f64,
    /// Where its shower starts, if not at the event's scale.
    pub(crate) scale: Option<f64>,
}

impl Particle {
    /// A massless, colourless particle without mothers and of unknown spin.
    pub(crate) fn new(pdg: i32, status: i32, momentum: FourVector<f64>) -> Self {
        Self {
            pdg,
            status,
            mothers: [0; 2],
            colours: [0; 2],
            momentum,
            mass: 0.0,
            lifetime: 0.0,
            spin: 9.0,
            scale: None,
        }
    }

    /// The mother, counted from 0, if there is exactly one.
    pub(crate) fn only_mother(&self) -> Option<usize> {
        let [first, last] = self.mothers;
        first.checked_sub(1).filter(|_| last == 0 || last == first)
    }
}

/// What an event of ours is. The number is its IDPRUP.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// An event at leading order.
    Born = 1,
    /// An S event: Eq. (2.2).
    Standard = 2,
    /// An H event: Eq. (2.3).
    Hard = 3,
    /// An event of the positive scheme.
    Positive = 4,
}

impl Kind {
    pub(crate) const ALL: [Self; 4] = [Self::Born, Self::Standard, Self::Hard, Self::Positive];

    /// The meaning of IDPRUP in a file of ours.
    pub(crate) fn of_process(process: i32) -> Option<Self> {
        Self::ALL.into_iter().find(|&kind| kind as i32 == process)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Born => "LO",
            Self::Standard => "S",
            Self::Hard => "H",
            Self::Positive => "P",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Event {
    /// IDPRUP: see [`Kind`].
    pub(crate) process: i32,
    /// XWGTUP.
    pub(crate) weight: f64,
    /// SCALUP, the shower's starting scale.
    pub(crate) scale: f64,
    pub(crate) alpha_qed: f64,
    pub(crate) alpha_s: f64,
    pub(crate) particles: Vec<Particle>,
    /// The named weights, in the order of the header's names. Empty if the event has none.
    pub(crate) weights: Vec<f64>,
    /// The number of trials behind this event, which Sherpa gives.
    pub(crate) trials: Option<f64>,
}

impl Event {
    /// PDG code and momentum of each outgoing particle.
    pub(crate) fn final_state(&self) -> impl Iterator<Item = (i32, FourVector<f64>)> {
        self.particles.iter().filter(|p| p.status == status::OUTGOING).map(|p| (p.pdg, p.momentum))
    }
}
