//! The fermions of the Standard Model, with their PDG codes and MadGraph's names.

use std::fmt;

/// A quark or lepton, or its antiparticle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Fermion(i32);

/// PDG code, name, and name of the antiparticle.
const NAMES: [(i32, &str, &str); 12] = [
    (1, "d", "d~"),
    (2, "u", "u~"),
    (3, "s", "s~"),
    (4, "c", "c~"),
    (5, "b", "b~"),
    (6, "t", "t~"),
    (11, "e-", "e+"),
    (12, "ve", "ve~"),
    (13, "mu-", "mu+"),
    (14, "vm", "vm~"),
    (15, "ta-", "ta+"),
    (16, "vt", "vt~"),
];

impl Fermion {
    pub(crate) const DOWN: Self = Self(1);
    pub(crate) const STRANGE: Self = Self(3);
    pub(crate) const BOTTOM: Self = Self(5);
    pub(crate) const TOP: Self = Self(6);
    pub(crate) const ELECTRON: Self = Self(11);
    pub(crate) const MUON: Self = Self(13);
    pub(crate) const TAU: Self = Self(15);

    /// Every fermion and antifermion with its name.
    pub(super) fn all() -> impl Iterator<Item = (Self, &'static str)> {
        NAMES.into_iter().flat_map(|(code, name, anti_name)| [(Self(code), name), (Self(-code), anti_name)])
    }

    pub(crate) fn pdg(self) -> i32 {
        self.0
    }

    pub(crate) fn anti(self) -> Self {
        Self(-self.0)
    }

    pub(crate) fn is_anti(self) -> bool {
        self.0 < 0
    }

    /// The particle of this flavour: d for both d and d~.
    pub(crate) fn flavour(self) -> Self {
        Self(self.0.abs())
    }

    pub(crate) fn is_quark(self) -> bool {
        self.flavour() <= Self::TOP
    }

    /// Whether the flavour is u, c, t or a neutrino.
    pub(crate) fn is_up_type(self) -> bool {
        self.0 % 2 == 0
    }

    /// The fermion that this one becomes at a W vertex, with a unit CKM matrix.
    pub(crate) fn partner(self) -> Self {
        Self(self.0 + if self.is_up_type() { -self.0.signum() } else { self.0.signum() })
    }

    /// The down-type particle of this fermion's weak doublet.
    pub(crate) fn doublet(self) -> Self {
        if self.is_up_type() { self.partner().flavour() } else { self.flavour() }
    }

    pub(crate) fn charge_in_thirds(self) -> i32 {
        let down_type = if self.is_quark() { -1 } else { -3 };
        self.0.signum() * (down_type + 3 * i32::from(self.is_up_type()))
    }
}

impl fmt::Display for Fermion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::all().find(|(fermion, _)| fermion == self).map_or("?", |(_, name)| name))
    }
}
