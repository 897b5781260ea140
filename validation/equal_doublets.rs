//! What the neutral-current diagrams add at LO where both W bosons decay to the same doublet.
//!
//! `cargo run --release --example equal_doublets`

use resomatch::bench::omitted::equal_doublets;

/// Of 2048 points each.
const BATCHES: u64 = 200;

fn main() {
    for sqrt_s in [365.0, 500.0] {
        for (name, are_quarks) in [("mu+ vm mu- vm~ b b~", false), ("u d~ d u~ b b~", true)] {
            let [(kept, _), squares, interference] = equal_doublets(are_quarks, sqrt_s, BATCHES);
            let [squares, interference] = [squares, interference]
                .map(|(sigma, error)| format!("{:+.4} +- {:.4}%", 100.0 * sigma / kept, 100.0 * error / kept));
            println!("{name} at {sqrt_s} GeV: {kept:.2} fb; neutral currents {squares}, interference {interference}");
        }
    }
}
