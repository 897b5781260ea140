//! Beams against folds of the dijet's cross section in closed form, by quadrature.

use super::{Request, leading_order, next_to_leading_order};
use crate::amplitude::dijet::Dijet;
use crate::card::Card;
use crate::model::{Parameters, StructureFunction};
use crate::numeric::quadrature::integrate;
use crate::sampling::Estimate;
use crate::terms::Subtraction;

fn dijet(sqrt_s: f64, change: &str) -> Card {
    Card::parse(None, &["process=e+ e- > d d~", &format!("sqrt_s={sqrt_s}"), change]).unwrap()
}

fn born(sqrt_s: f64) -> f64 {
    Dijet::new(&Parameters::default(), sqrt_s).sigma_lo_fb()
}

#[track_caller]
fn assert_agrees(Estimate { value, error, not_finite, .. }: Estimate, exact: f64) {
    assert!((value - exact).abs() < 4.0 * error && not_finite == 0, "{value} +- {error} against {exact}");
}

/// On the Z peak, above it where most collisions return to it, and far above, where the photon's pole counts too.
#[test]
fn isr_is_the_fold_with_both_structure_functions_at_lo_and_at_nlo() {
    for sqrt_s in [91.0, 130.0, 365.0] {
        let (function, least, card) =
            (StructureFunction::new(sqrt_s), (10.0 / sqrt_s).powi(2), dijet(sqrt_s, "beams.isr=true"));
        let exact = function.fold(least, |x| function.fold(least / x, |y| born(sqrt_s * (x * y).sqrt())));
        let request = Request { precision: 5e-4, seed: 1 };
        assert_agrees(leading_order(&card, request, |_| ()).unwrap().total, exact);
        let k_factor = 1.0 + card.parameters.alpha_s(card.mu_r()) / std::f64::consts::PI;
        let nlo = next_to_leading_order(&card, Subtraction::Shower, Request { precision: 2e-3, ..request }, |_| ());
        assert_agrees(nlo.unwrap().total, k_factor * exact);
    }
}

#[test]
fn a_spread_is_the_fold_with_two_gaussians() {
    let (sqrt_s, spread) = (91.0, 0.02);
    let mean = |f: &dyn Fn(f64) -> f64| {
        integrate(|g| (-0.5 * g * g).exp() * f(1.0 + spread * g), -8.0, 8.0, 1e-8) / std::f64::consts::TAU.sqrt()
    };
    let exact = mean(&|x| mean(&|y| born(sqrt_s * (x * y).sqrt())));
    let card = dijet(sqrt_s, &format!("beams.spread={spread}"));
    assert_agrees(leading_order(&card, Request { precision: 5e-4, seed: 1 }, |_| ()).unwrap().total, exact);
    assert!(exact < 0.8 * born(sqrt_s));
}
