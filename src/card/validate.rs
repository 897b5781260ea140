//! What several keys decide together: impossible cards, and possible ones that deserve a warning.

use std::f64::consts::PI;

use super::settings::Settings;
use super::{Card, CutPreset, PAPER_ALPHA, Unresolved};
use crate::analysis::{Content, Cuts, JetAlgorithm};
use crate::error::{Error, Result};
use crate::kinematics::ShowerModel;
use crate::matching::{Rise, ShowerCoupling};
use crate::model::{Parameters, Resonance, Unstable};
use crate::shower;

/// A default width that is off by more than this share gets a warning.
const USUAL_WIDTH_TOLERANCE: f64 = 0.002;

pub(super) fn lowest_cutoff(alpha_s_mz: f64) -> f64 {
    ShowerCoupling::new(alpha_s_mz).lowest_cutoff()
}

impl Card {
    pub(super) fn validate(&self, settings: &Settings) -> Result<()> {
        let refuse = |keys: &[&str], cause: String| Err(settings.blame(keys, cause));
        let Self { sqrt_s, min_mbb, parameters, .. } = *self;
        let alpha_s_mz = parameters.alpha_s_mz;
        for (name, resonance) in Unstable::ALL.map(|particle| (particle.name(), particle.of(&parameters))) {
            let (mass, width) = (format!("masses.{name}"), format!("widths.{name}"));
            if resonance.width >= resonance.mass {
                let cause = format!("`{width}` = {} must be below `{mass}` = {}", resonance.width, resonance.mass);
                return refuse(&[&mass, &width], cause);
            }
        }
        if parameters.w().mass >= parameters.z().mass {
            let cause = "`masses.w` must give a pole mass below that of `masses.z`, or alpha is not positive";
            return refuse(&["masses.w", "masses.z", "widths.w", "widths.z"], cause.into());
        }
        if self.process.bottom_line().is_some() {
            if min_mbb >= sqrt_s {
                let cause = format!("`min_mbb` = {min_mbb} must be below `sqrt_s` = {sqrt_s}");
                return refuse(&["min_mbb", "sqrt_s"], cause);
            }
            if min_mbb == 0.0 && self.process.outgoing().len() > 2 {
                let cause = "`min_mbb` must be above 0, or a photon that decays to b b~ makes the Born diverge; \
                             the default of 1 GeV has no effect once two b jets are required";
                return refuse(&["min_mbb"], cause.into());
            }
        }
        if parameters.alpha_s(self.mu_r() / 2.0) >= 1.0 {
            let cause = format!(
                "alpha_s exceeds 1 at half of `mu_r` = {}, where the scale variation needs it; raise `mu_r` or lower \
                 `couplings.alpha_s_mz`",
                self.mu_r()
            );
            return refuse(&["mu_r", "masses.top", "masses.z", "couplings.alpha_s_mz"], cause);
        }
        let (cutoff, floor) = (self.matching.cutoff, lowest_cutoff(alpha_s_mz));
        if cutoff < floor {
            let cause = format!(
                "`matching.cutoff` = {cutoff} is below Pythia's floor, {:.4} GeV for `couplings.alpha_s_mz` = \
                 {alpha_s_mz}; Pythia would raise it, and no longer match the counterterms",
                (floor * 1e4).ceil() / 1e4
            );
            return refuse(&["matching.cutoff", "couplings.alpha_s_mz"], cause);
        }
        if cutoff >= self.starting_scale() {
            let scale = if self.matching.starting_scale.is_some() { "matching.starting_scale" } else { "sqrt_s" };
            let cause = format!("`matching.cutoff` = {cutoff} must be below `{scale}` = {}", self.starting_scale());
            return refuse(&["matching.cutoff", scale], cause);
        }
        if self.matching.rise() == Rise::Step && self.matching.alpha.total_cmp(&PAPER_ALPHA).is_ne() {
            let cause = "`matching.alpha` has no effect on a step; set `matching.damping` to \"smooth\"";
            return refuse(&["matching.alpha", "matching.damping"], cause.into());
        }
        if self.is_positive() {
            self.validate_positive(settings)?;
        }
        self.validate_beams(settings)?;
        self.validate_weights(settings)?;
        self.validate_cuts(settings)
    }

    fn validate_positive(&self, settings: &Settings) -> Result<()> {
        let matching = &self.matching;
        for (key, is_set) in [
            ("matching.model", matching.model != ShowerModel::Pythia),
            ("matching.unresolved", matching.unresolved != Unresolved::Merge),
            ("matching.starting_scale", matching.starting_scale.is_some()),
            ("matching.alpha", matching.alpha.total_cmp(&PAPER_ALPHA).is_ne()),
        ] {
            if is_set {
                let cause =
                    format!("`{key}` is a choice of MC@NLO; leave it out, or set `matching.scheme` to \"mc@nlo\"");
                return Err(settings.blame(&[key, "matching.scheme"], cause));
            }
        }
        let floor = lowest_cutoff(self.shower_preset.alpha_s_mz(self.parameters.alpha_s_mz));
        if matching.cutoff < floor {
            let cause = format!(
                "`matching.cutoff` = {} is below {floor:.3} GeV, where the shower's coupling has its pole",
                matching.cutoff
            );
            return Err(settings.blame(&["matching.cutoff", "matching.scheme", "shower.preset"], cause));
        }
        Ok(())
    }

    fn validate_cuts(&self, settings: &Settings) -> Result<()> {
        let refuse = |keys: &[&str], cause: String| Err(settings.blame(keys, cause));
        let cuts = &self.cuts;
        if cuts.jets != JetAlgorithm::Durham && cuts.min_jet_pt.max(cuts.min_jet_energy) == 0.0 {
            let cause = "`cuts.min_jet_pt` must be a number of GeV above 0, unless `cuts.min_jet_energy` is; or else a \
                         soft gluon would count as a jet";
            return refuse(&["cuts.min_jet_pt", "cuts.min_jet_energy", "cuts.jets"], cause.into());
        }
        if cuts.jets == JetAlgorithm::GeneralisedKt && cuts.jet_radius > PI {
            let cause =
                format!("`cuts.jet_radius` = {} is an angle for \"ee_genkt\", and must be at most pi", cuts.jet_radius);
            return refuse(&["cuts.jet_radius", "cuts.jets"], cause);
        }
        let most = |count: fn(Content) -> usize| self.content().classes().map(count).max().unwrap_or_default();
        if cuts.min_leptons > cuts.max_leptons.min(most(|class| class.charged_leptons)) {
            let cause = format!(
                "`cuts.min_leptons` = {} exceeds `cuts.max_leptons` = {}, or the charged leptons of `{}`",
                cuts.min_leptons, cuts.max_leptons, self.process
            );
            return refuse(&["cuts.min_leptons", "cuts.max_leptons"], cause);
        }
        let content = self.content();
        for (key, is_set, present, need) in [
            ("cuts.min_missing_pt", cuts.min_missing_pt > 0.0, most(|class| class.neutrinos), "a neutrino"),
            ("cuts.min_b_jets", cuts.min_b_jets > 0, content.b_quarks, "b quarks"),
            ("cuts.min_light_jets", cuts.min_light_jets > 0, most(Content::quarks), "quarks"),
            ("cuts.min_m_ww", cuts.min_m_ww > 0.0, content.fermions() - content.b_quarks, "more than b quarks"),
        ] {
            if is_set && present == 0 {
                return refuse(&[key], format!("`{key}` needs {need}, unlike `{}`", self.process));
            }
        }
        Ok(())
    }

    /// Refuses what is outside the ranges of Pythia 8.315's own settings. Fixed order needs no such limits.
    pub(crate) fn check_showerable(&self) -> Result<()> {
        for (key, value, setting, [min, max]) in [
            ("matching.cutoff", self.matching.cutoff, "TimeShower:pTmin", [0.1, 2.0]),
            ("couplings.alpha_s_mz", self.parameters.alpha_s_mz, "TimeShower:alphaSvalue", [0.005, 0.25]),
        ] {
            if !(min..=max).contains(&value) {
                return Err(Error::SetUp(format!(
                    "`{key}` = {value} cannot be showered: {setting} = {value} is out of range for Pythia, which \
                     takes {min} to {max}"
                )));
            }
        }
        let floor = lowest_cutoff(self.shower_preset.alpha_s_mz(self.parameters.alpha_s_mz));
        if self.matching.cutoff < floor {
            return Err(Error::SetUp(format!(
                "`matching.cutoff` = {} cannot be showered with this `shower.preset`, whose alpha_s makes Pythia raise \
                 the cut-off to {floor:.3} GeV",
                self.matching.cutoff
            )));
        }
        Ok(())
    }

    /// What a user should know of these settings of the shower.
    pub(crate) fn shower_warnings(&self, settings: &shower::Settings) -> Vec<String> {
        let hadronic = |class: Content| if class.w_bosons > 0 { class.light_quarks / 2 } else { 0 };
        settings.warnings(self.content().classes().map(hadronic).max().unwrap_or_default())
    }

    /// What is wrong with the showered H events of this card, if anything.
    pub(crate) fn unresolved_warning(&self) -> Option<String> {
        (self.matching.unresolved == Unresolved::Keep).then(|| {
            "with `matching.unresolved = \"keep\"`, as in the paper and in every event of release 0.2.0 or earlier, H \
             events keep gluons below the cut-off, which stop Pythia's radiation: with the smooth damping, 10% to 30% \
             of the hard jets are missing after the shower; for predictions, generate events with \"merge\""
                .into()
        })
    }

    /// A width that is the default one must fit closely, and one that was chosen may be of another order in alpha_s.
    fn width_warning(&self, particle: Unstable) -> Option<String> {
        let (is_present, for_chosen) = match particle {
            Unstable::Top => (!self.process.tops().is_empty(), 0.15),
            Unstable::Higgs => (self.process.outgoing().len() == 6, 0.25),
            Unstable::W | Unstable::Z => (true, 0.05),
        };
        let (Resonance { mass, width }, usual) = (particle.of(&self.parameters), particle.of(&Parameters::default()));
        let is_usual = width.total_cmp(&usual.width).is_eq();
        let (name, expected) = (particle.name(), is_present.then(|| particle.expected_width(&self.parameters))?);
        let fault = if is_usual && mass.total_cmp(&usual.mass).is_ne() {
            format!("`widths.{name}` is still the value for a {name} of {} GeV", usual.mass)
        } else {
            format!("`widths.{name}` = {width} does not fit the masses")
        };
        ((width / expected - 1.0).abs() > if is_usual { USUAL_WIDTH_TOLERANCE } else { for_chosen }).then(|| {
            format!(
                "{fault}; with `masses.{name}` = {mass} the Standard Model has about {expected:.3e} GeV. Widths are \
                 inputs, and each resonance scales the cross section by 1/width"
            )
        })
    }

    /// What a user should know before trusting a result of this card.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let Self { sqrt_s, cuts, .. } = *self;
        let content = self.content();
        let mut warnings = Vec::from_iter(self.unresolved_warning());
        warnings.extend(self.beam_warnings().into_iter().chain(self.weight_warnings()));
        warnings.extend(Unstable::ALL.into_iter().filter_map(|particle| self.width_warning(particle)));
        if self.cut_preset == CutPreset::Paper && !content.is_top_pair() {
            warnings.push(format!(
                "the paper's cuts are made for top pairs; for `{}` they require a jet for each quark and cut on any \
                 leptons; set `cuts` to \"none\" for the total cross section",
                self.process
            ));
        }
        let jet_limits = |cuts: Cuts| {
            (cuts.min_jet_pt, cuts.max_jet_eta, cuts.min_jet_lepton_distance, cuts.min_jet_energy, cuts.min_jet_angle)
        };
        if cuts.min_light_jets + cuts.min_b_jets == 0
            && content.classes().any(|class| class.quarks() > 0)
            && jet_limits(cuts) != jet_limits(Cuts::NONE)
        {
            warnings.push(
                "no jet is required, so the limits on jets shape the histograms and reject no event; set \
                 `cuts.min_light_jets` or `cuts.min_b_jets`"
                    .into(),
            );
        }
        let all_but_b_jets = cuts.min_light_jets as f64 * cuts.min_jet_pt
            + content.charged_leptons as f64 * cuts.min_lepton_pt
            + cuts.min_missing_pt;
        let needed = all_but_b_jets.max(cuts.min_m_ww) + cuts.min_b_jets as f64 * cuts.min_jet_pt;
        if needed >= sqrt_s {
            warnings.push(format!("no event can pass the `cuts`: they need {needed} GeV, and `sqrt_s` is {sqrt_s}"));
        }
        warnings
    }
}
