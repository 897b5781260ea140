//! An observable and a cut of your own: the forward-backward asymmetry of muons, which is 0 for photon exchange.

use resomatch::{Analysis, Card, Error, IntegrateOptions, Order, Reconstructed, integrate};

fn cos_theta(event: Reconstructed) -> Option<f64> {
    let [energy, _, _, pz] = event.leptons().find(|lepton| lepton.charge < 0)?.momentum;
    Some(pz / energy)
}

fn main() -> Result<(), Error> {
    // At 1 GeV the Z hardly counts, and the distribution is 1 + cos^2.
    let card = Card::builder().process("e- e+ > mu- mu+").sqrt_s(1.0).set("min_mbb=0").build()?;
    let mut options = IntegrateOptions::new(Order::Lo);
    options.analysis = Analysis::new()
        .cut("in the detector", |event| cos_theta(event).is_some_and(|cos| cos.abs() < 0.9))
        .observable("cos_theta", "", &[-1.0, -0.5, 0.0, 0.5, 1.0], cos_theta);
    let histograms = integrate(&card, &options)?.histograms;

    let total = histograms.total.sigma_fb[0];
    let bins = &histograms.get("cos_theta").expect("it is booked").bins;
    let shares: Vec<_> = bins.iter().map(|bin| bin.sigma_fb[0] / total).collect();
    let (asymmetry, central) = (shares[2] + shares[3] - shares[0] - shares[1], shares[1] + shares[2]);
    let integral = |cos: f64| cos + cos.powi(3) / 3.0;
    let exact = integral(0.5) / integral(0.9);
    println!("A_FB = {asymmetry:.3}; {central:.3} of the muons have |cos theta| < 0.5, and 1 + cos^2 gives {exact:.3}");
    assert!(asymmetry.abs() < 0.02 && (central - exact).abs() < 0.01);
    Ok(())
}
