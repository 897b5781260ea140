//! The loop amplitude times the conjugate Born, summed over helicities, in one number type.

use std::sync::Arc;

use num_traits::{One, Zero};

use super::diagrams::Diagrams;
use super::monomials::COUNT;
use super::numerator::{SpinorPolynomial, add_strand};
use super::reduction::{Kinematics, Reduction};
use crate::amplitude::graph::Value;
use crate::amplitude::legs::BEAMS;
use crate::amplitude::program::Program;
use crate::amplitude::scalar::{Laurent, Mass, ScalarIntegrals};
use crate::kinematics::FourVector;
use crate::model::{Couplings, Parameters};
use crate::numeric::lanes::vectorized;
use crate::numeric::special::{ComplexFunctions, Floating};
use crate::numeric::{Complex, ComplexExt};

/// The units of momentum of the two reductions, in GeV. Their ratio is no power of two, so they round differently.
const UNITS: [f64; 2] = [1.0, 1.37];

/// The finite part is taken to be this much less precise than the poles. If that leaves it this precise, per Born, the
/// second reduction is spared.
const POLE_MARGIN: f64 = 1e4;
const PRECISE_POLES: f64 = 1e-5;

/// Sums over helicities, without colour factors.
pub(super) struct Estimate {
    pub(super) born: f64,
    /// In units of alpha_s C_F/(4 pi).
    pub(super) interference: Laurent<f64>,
    /// The difference between two reductions. The imaginary parts and the poles count too, against a chance agreement.
    pub(super) error: f64,
}

#[derive(Clone)]
pub(super) struct Interference<T> {
    diagrams: Arc<Diagrams>,
    trees: Program<T>,
    top_mass2: Complex<T>,
    outgoing: Vec<FourVector<T>>,
    scratch: Box<SpinorPolynomial<T>>,
    numerators: Vec<Complex<T>>,
    reduction: Reduction<T>,
}

/// The momentum with the energy that makes it massless to all digits of `T`.
fn on_shell<T: Floating>(p: FourVector<f64>) -> FourVector<T> {
    let p = p.map(T::from_f64);
    FourVector { e: p.spatial_dot(p).sqrt(), ..p }
}

impl<T: Floating> Interference<T> {
    pub(super) fn new(diagrams: &Arc<Diagrams>, parameters: &Parameters) -> Self {
        let couplings = Couplings::new(parameters);
        Self {
            diagrams: Arc::clone(diagrams),
            trees: Program::new(&diagrams.graph, diagrams.outputs(), &couplings),
            top_mass2: couplings.top_mass2,
            outgoing: Vec::new(),
            scratch: Box::new([[Complex::zero(); 2]; COUNT]),
            numerators: vec![Complex::zero(); diagrams.coefficients],
            reduction: Reduction::new(diagrams),
        }
    }

    /// `poles` are the double and the single pole per Born, if they are known.
    pub(super) fn evaluate(
        &mut self,
        beams: [FourVector<f64>; BEAMS],
        outgoing: &[FourVector<f64>],
        mu: f64,
        poles: Option<[f64; 2]>,
    ) -> Estimate {
        let (beams, mu2) = (beams.map(on_shell), T::from_f64(mu).square());
        self.outgoing.clear();
        self.outgoing.extend(outgoing.iter().copied().map(on_shell));
        self.trees.run(&beams, &self.outgoing);
        vectorized(
            #[inline(always)]
            || self.build_numerators(),
        );
        let (born, tree_like) = self.tree_like_terms(mu2);

        let point = Kinematics { positron: beams[0], outgoing: &self.outgoing, top_mass2: self.top_mass2, mu2 };
        let mut integrate = |unit| self.reduction.integrate(&self.diagrams, &self.numerators, &point, unit);
        let first = integrate(UNITS[0]);
        let sum = first + tree_like;
        let off = |pole: Complex<T>, known: f64| (pole.re.to_f64() - known * born.to_f64()).abs();
        let of_poles =
            poles.map(|[double, single]| POLE_MARGIN * (off(sum.double_pole, double) + off(sum.single_pole, single)));
        let error = of_poles.filter(|&error| error < PRECISE_POLES * born.to_f64()).unwrap_or_else(|| {
            let Laurent { finite, single_pole, double_pole } = first - integrate(UNITS[1]);
            (finite.norm_sqr() + single_pole.norm_sqr() + double_pole.norm_sqr()).to_f64().sqrt()
        });
        Estimate {
            born: born.to_f64(),
            interference: Laurent {
                finite: sum.finite.through_f64(),
                single_pole: sum.single_pole.through_f64(),
                double_pole: sum.double_pole.through_f64(),
            },
            error,
        }
    }

    #[inline(always)]
    fn build_numerators(&mut self) {
        let Diagrams { chiral_terms, configurations, topologies, .. } = &*self.diagrams;
        self.numerators.fill(Complex::zero());
        for chiral_term in chiral_terms {
            let configuration = &configurations[chiral_term.configuration];
            let born = self.trees.output::<1>(configuration.born)[0] * T::from_f64(configuration.weight);
            let numerator = &mut self.numerators[topologies[chiral_term.topology].start..];
            add_strand(chiral_term, &self.trees, born.conj(), &mut self.scratch, numerator);
        }
    }

    /// The Born, and the rational terms with the counterterm of the top mass.
    ///
    /// On shell at the complex pole, -delta m/m = 3/eps + 4 - 3 ln(m^2/mu^2) = 1 + 3 A0/m^2, with no real part taken.
    fn tree_like_terms(&self, mu2: T) -> (T, Laurent<T>) {
        let value = |value: Value| value.map_or(Complex::zero(), |id| self.trees.output::<1>(id)[0]);
        let tadpole = ScalarIntegrals::new(mu2, self.top_mass2).a0(Mass::Top);
        let counterterm = Laurent::finite(Complex::one()) + tadpole * (self.top_mass2.inverse() * T::from_f64(3.0));
        self.diagrams.configurations.iter().fold((T::ZERO, Laurent::ZERO), |(square, sum), configuration| {
            let born = value(Some(configuration.born));
            let terms =
                Laurent::finite(value(configuration.rational)) + counterterm * value(configuration.mass_insertion);
            let weight = T::from_f64(configuration.weight);
            (square + born.norm_sqr() * weight, sum + terms * (born.conj() * weight))
        })
    }
}
