//! The width that belongs to each mass. Widths are inputs; these estimates only tell whether one fits.

use std::f64::consts::{PI, SQRT_2};

use super::{Parameters, Resonance};

/// The points along each virtuality in a decay to two vector bosons.
const STEPS: u32 = 200;

/// A particle that has a mass and a width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unstable {
    /// The top quark, with its pole mass.
    Top,
    /// The Higgs boson, with its pole mass.
    Higgs,
    /// The W boson, with its on-shell mass.
    W,
    /// The Z boson, with its on-shell mass.
    Z,
}

impl Unstable {
    pub(crate) const ALL: [Self; 4] = [Self::Top, Self::Higgs, Self::W, Self::Z];

    /// Its key among masses and widths.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Top => "top",
            Self::Higgs => "higgs",
            Self::W => "w",
            Self::Z => "z",
        }
    }

    /// As it was given.
    pub(crate) fn of(self, parameters: &Parameters) -> Resonance {
        match self {
            Self::Top => parameters.top,
            Self::Higgs => parameters.higgs,
            Self::W => parameters.w_on_shell,
            Self::Z => parameters.z_on_shell,
        }
    }

    /// The Standard Model's width: the default one, changed as the leading order changes with masses and G_mu.
    pub(crate) fn expected_width(self, parameters: &Parameters) -> f64 {
        let (usual, ratio) =
            (Parameters::default(), |width: fn(&Parameters) -> f64| width(parameters) / width(&Parameters::default()));
        match self {
            Self::Top => usual.top.width * ratio(top),
            Self::W => usual.w_on_shell.width * ratio(|p| p.g_mu * p.w_on_shell.mass.powi(3)),
            Self::Z => usual.z_on_shell.width * ratio(z),
            Self::Higgs => {
                let to_light_pairs = usual.higgs.width - higgs_to_heavy_pairs(&usual);
                to_light_pairs * ratio(|p| p.g_mu * p.higgs.mass) + higgs_to_heavy_pairs(parameters)
            }
        }
    }
}

/// The mean of a function of the squared mass over a Breit-Wigner distribution, up to a largest squared mass.
fn smeared(Resonance { mass, width }: Resonance, largest: f64, function: impl Fn(f64) -> f64) -> f64 {
    // The cube spreads the points over both the peak and its tails.
    let [first, last] = [0.0, largest].map(|q2| (q2 - mass * mass).cbrt());
    let step = (last - first) / f64::from(STEPS);
    let term = |index: u32| {
        let root = first + (f64::from(index) + 0.5) * step;
        let offset = root.powi(3);
        function(mass * mass + offset) * 3.0 * root * root * mass * width / (offset * offset + (mass * width).powi(2))
    };
    (0..STEPS).map(term).sum::<f64>() * step / PI
}

/// t -> b W*, up to a constant: Jezabek and Kuhn, Nucl. Phys. B 314, 1.
fn top(parameters: &Parameters) -> f64 {
    let m2 = parameters.top.mass.powi(2);
    let shape = smeared(Parameters::with_usual_width(parameters.w_on_shell), m2, |q2| {
        (1.0 - q2 / m2).powi(2) * (1.0 + 2.0 * q2 / m2)
    });
    parameters.g_mu * parameters.top.mass.powi(3) * shape
}

/// The sum of v^2 + a^2 over the light fermions, up to a constant.
fn z(parameters: &Parameters) -> f64 {
    let sin2 = 1.0 - (parameters.w_on_shell.mass / parameters.z_on_shell.mass).powi(2);
    let fermions = [(3.0, 0.0), (3.0, 1.0), (6.0, 2.0 / 3.0), (9.0, 1.0 / 3.0)];
    let couplings: f64 =
        fermions.iter().map(|(count, charge)| count * (1.0 + (1.0 - 4.0 * charge * sin2).powi(2))).sum();
    parameters.g_mu * parameters.z_on_shell.mass.powi(3) * couplings
}

/// H -> W* W*, Z* Z* and t tbar: Djouadi, hep-ph/0503172, sections 2.1 and 2.2.
fn higgs_to_heavy_pairs(parameters: &Parameters) -> f64 {
    let (mass, top) = (parameters.higgs.mass, parameters.top.mass);
    let pair = |boson: Resonance| {
        let boson = Parameters::with_usual_width(boson);
        let with_first = |first: f64| {
            smeared(boson, (mass - first.max(0.0).sqrt()).powi(2), |second| {
                let (x, y) = (first / (mass * mass), second / (mass * mass));
                let lambda = ((1.0 - x - y).powi(2) - 4.0 * x * y).max(0.0);
                lambda.sqrt() * (lambda + 12.0 * x * y)
            })
        };
        smeared(boson, mass * mass, with_first)
    };
    let bosons = (2.0 * pair(parameters.w_on_shell) + pair(parameters.z_on_shell)) * mass * mass / 16.0;
    let tops = 0.75 * top * top * (1.0 - (2.0 * top / mass).powi(2)).max(0.0).powf(1.5);
    parameters.g_mu * mass * (bosons + tops) / (SQRT_2 * PI)
}

impl Parameters {
    /// A vector boson with the W's ratio of width to mass, which the Z's is near. So one wrong width gives one warning.
    fn with_usual_width(Resonance { mass, .. }: Resonance) -> Resonance {
        let usual = Self::default().w_on_shell;
        Resonance { mass, width: mass * usual.width / usual.mass }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    /// The total widths of the LHC Higgs Cross Section Working Group, arXiv:1101.0593, which have higher orders.
    #[test]
    fn the_higgs_width_follows_the_published_one_through_five_decades() {
        for (mass, width) in
            [(110.0, 2.8e-3), (140.0, 8.1e-3), (160.0, 0.083), (170.0, 0.38), (200.0, 1.4), (500.0, 68.0)]
        {
            let parameters = Parameters { higgs: Resonance { mass, width }, ..Parameters::default() };
            assert_relative_eq!(Unstable::Higgs.expected_width(&parameters), width, max_relative = 0.15);
        }
    }

    #[test]
    fn the_top_width_follows_that_of_a_narrow_w() {
        let narrow =
            |mass: f64| mass.powi(3) * (1.0 - (80.379 / mass).powi(2)).powi(2) * (1.0 + 2.0 * (80.379 / mass).powi(2));
        let parameters = Parameters { top: Resonance { mass: 160.0, width: 1.0 }, ..Parameters::default() };
        assert_relative_eq!(
            Unstable::Top.expected_width(&parameters),
            1.3448 * narrow(160.0) / narrow(173.0),
            max_relative = 3e-3
        );
    }
}
