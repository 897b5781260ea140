//! The NLO correction to two jets at the Z pole, against its exact value alpha_s/pi.

use std::f64::consts::PI;

use resomatch::{Card, Error, Order};

fn main() -> Result<(), Error> {
    let card = Card::new(&["process=e+ e- > d d~", "sqrt_s=91.1876", "mu_r=91.1876"])?;
    let (precision, seed) = (1e-3, 1);
    let lo = card.cross_section(Order::Lo, precision, seed)?;
    let nlo = card.cross_section(Order::Nlo, precision, seed)?;

    let (correction, exact) = (nlo.sigma_fb / lo.sigma_fb - 1.0, 0.118 / PI);
    let error = nlo.error_fb.hypot(lo.error_fb) / lo.sigma_fb;
    println!("NLO/LO - 1 = {correction:.4} +- {error:.4}, and alpha_s/pi = {exact:.4}");
    assert!((correction - exact).abs() < 4.0 * error);
    Ok(())
}
