//! Events through Pythia, with a histogram of the number of jets; then the stored events again with harder jets.

use resomatch::{AnalyseOptions, Analysis, Card, Cut, GenerateOptions, Generator, ShowerOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    resomatch::install_pythia()?;
    let folder = tempfile::tempdir()?;
    let (events, showered) = (folder.path().join("events.lhe"), folder.path().join("showered.hepmc"));
    let card = Card::builder().process("e+ e- > d d~").sqrt_s(91.1876).cut(Cut::MinJetPt(5.0)).build()?;
    Generator::new(&card, &GenerateOptions::new(2000))?.write(&events)?;

    let count = |event: resomatch::Reconstructed| Some(event.jets().map(|_| 1.0).sum());
    let analysis = Analysis::new().observable("jets", "", &[1.5, 2.5, 3.5, 4.5], count);
    let mut options = ShowerOptions::default();
    options.hepmc = Some(showered.clone());
    options.analyse.analysis = analysis.clone();
    let soft = resomatch::shower(&events, &options)?;

    let mut options = AnalyseOptions::default();
    options.set.push("cuts.min_jet_pt=15".into());
    options.analysis = analysis;
    let hard = resomatch::analyse(&showered, &options)?;

    let [soft, hard] = [soft, hard].map(|measurement| {
        let three_jets = &measurement.histograms.get("jets").expect("it is booked").bins[1];
        three_jets.sigma_fb[0] / measurement.inclusive_sigma_fb
    });
    println!("three jets above 5 GeV: {soft:.3} of the events; above 15 GeV: {hard:.3}");
    assert!(0.0 < hard && hard < soft);
    Ok(())
}
