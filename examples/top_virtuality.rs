//! The mean virtuality of the top quarks in an event file: `cargo run --release --example top_virtuality FILE`.

use resomatch::{Error, EventFile};

fn main() -> Result<(), Error> {
    let path = std::env::args_os().nth(1).unwrap_or_else(|| "tests/samples/0.1.0/events.lhe".into());
    let (mut weights, mut masses) = (0.0, 0.0);
    for event in EventFile::open(path)? {
        // An error here means that the file is damaged or cut short: never skip it.
        let event = event?;
        for top in event.particles.iter().filter(|particle| particle.pdg.abs() == 6) {
            weights += event.weight;
            masses += event.weight * top.mass;
        }
    }
    println!("mean virtuality: {:.2} GeV", masses / weights);
    Ok(())
}
