//! How much the b of a top decay radiates: the counterterm summed on a grid, against the emission integral.

use std::f64::consts::TAU;

use resomatch::{DipoleEnd, Error, ShowerModel};

const STEPS: u32 = 1000;
/// The grid goes down to exp(-14) in y and in 1 - z, which is beyond the shower's cut-off.
const DEPTH: f64 = 14.0;

fn main() -> Result<(), Error> {
    let step = DEPTH / f64::from(STEPS);
    let grid = || (0..STEPS).map(|i| (-step * (f64::from(i) + 0.5)).exp());
    for model in [ShowerModel::Pythia, ShowerModel::Paper] {
        let (cutoff, m_top, m_w) = (0.5, 173.0, 80.4);
        let end = DipoleEnd::top_decay(model, cutoff, m_top, m_w)?;
        let mut sum = 0.0;
        for (y, zbar) in grid().flat_map(|y| grid().map(move |zbar| (y, zbar))) {
            if let Some(emission) = end.emission(y, zbar) {
                sum += emission.counterterm * emission.j_cs * TAU * (y * step) * (zbar * step);
            }
        }
        println!("{model:?}: {sum:.3} on the grid, {:.3} by quadrature", end.emission_integral());
        assert!((sum / end.emission_integral() - 1.0).abs() < 0.01);
    }
    Ok(())
}
