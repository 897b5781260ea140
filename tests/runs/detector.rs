//! Events for detectors: decays, QED radiation, positions and colour reconnection, read from our HepMC3 files as text.

use std::collections::HashMap;
use std::process::Command;

use crate::{Place, bins, number};

const AT_Z: &str = "--set sqrt_s=91.2";
const DECAYS: &str = "--level hadrons --pythia HadronLevel:Decay=on";

struct Particle {
    pdg: i32,
    status: i32,
    /// x, y, z and energy.
    momentum: [f64; 4],
    mass: f64,
    /// Places in the event.
    mothers: Vec<usize>,
    /// x, y, z and ct in mm.
    origin: [f64; 4],
}

/// The weight and the particles of each event.
fn events(text: &str) -> Vec<(f64, Vec<Particle>)> {
    let event = |text: &str| {
        let (mut weight, mut particles, mut vertices) = (0.0, Vec::new(), HashMap::new());
        for words in text.lines().map(|line| line.split(' ').collect::<Vec<_>>()) {
            let real = |index: usize| words.get(index).map_or(0.0, |word| word.parse().unwrap());
            match words[0] {
                "W" => weight = real(1),
                "V" => {
                    let mothers =
                        words[3].trim_matches(['[', ']']).split(',').map(|id| id.parse::<usize>().unwrap() - 1);
                    vertices.insert(words[1], (mothers.collect::<Vec<_>>(), [5, 6, 7, 8].map(real)));
                }
                "P" => {
                    let (mothers, origin) = vertices.get(words[2]).cloned().unwrap_or_default();
                    let [pdg, status] = [3, 9].map(|index| words[index].parse().unwrap());
                    particles.push(Particle {
                        pdg,
                        status,
                        momentum: [4, 5, 6, 7].map(real),
                        mass: real(8),
                        mothers,
                        origin,
                    });
                }
                _ => {}
            }
        }
        (weight, particles)
    };
    text.split("\nE ").skip(1).map(event).collect()
}

/// Generates the process, showers it, and gives the HepMC3 file.
fn showered(place: &Place, final_state: &str, generation: &str, shower: &str) -> String {
    std::fs::write(place.path("card.toml"), format!("process = 'e+ e- > {final_state}'")).unwrap();
    place.done(&format!("generate card.toml {generation} --out a.lhe --force"));
    assert_eq!(place.done(&format!("shower a.lhe {shower} --hepmc a.hepmc --force"))["lost_events"], 0);
    place.read("a.hepmc")
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn b_hadrons_fly_along_their_momenta_for_their_lifetime_and_delphes_finds_only_the_attributes_it_knows() {
    let text = showered(&Place::new(), "b b~", &format!("{AT_Z} --events 1000"), DECAYS);
    let (header, body) = text.split_once("\nE ").unwrap();
    assert!(header.contains("A resomatch_card") && !header.contains("mpi"));
    assert!(
        ["A 0 signal_process_id 2\n", "A 0 signal_process_id 3\n", "A 0 event_scale 9.12e1\n"]
            .iter()
            .all(|line| body.contains(line))
    );
    let mut lifetimes = Vec::new();
    for (_, particles) in events(&text) {
        for (index, b) in particles.iter().enumerate().filter(|(_, particle)| particle.pdg.abs() == 521) {
            let end = particles.iter().find(|particle| particle.mothers == [index]).unwrap().origin;
            let lifetime = (end[3] - b.origin[3]) * b.mass / b.momentum[3];
            assert!(
                (0..3).all(|axis| (end[axis] - b.origin[axis] - lifetime * b.momentum[axis] / b.mass).abs() < 1e-9)
            );
            lifetimes.push(lifetime);
        }
    }
    // The B+ has c tau = 0.491 mm.
    assert!(lifetimes.len() > 500 && (mean(&lifetimes) / 0.491 - 1.0).abs() < 0.15, "{}", mean(&lifetimes));
}

/// In tau -> pi nu the pion's mean share of the energy is 1/2 + P/6, with the polarisation P of a tau-.
fn tau_polarisation(text: &str) -> [f64; 2] {
    let mut shares = Vec::new();
    for (_, particles) in events(text) {
        assert!(particles.iter().all(|particle| particle.pdg.abs() != 15 || particle.status != 1));
        for (index, tau) in particles.iter().enumerate().filter(|(_, tau)| tau.pdg.abs() == 15 && tau.status == 2) {
            assert!((tau.mass - 1.777).abs() < 1e-3);
            let products: Vec<_> = particles.iter().filter(|particle| particle.mothers == [index]).collect();
            let pion = products.iter().find(|product| product.pdg.abs() == 211).filter(|_| products.len() == 2);
            shares.extend(pion.map(|pion| pion.momentum[3] / tau.momentum[3]));
        }
    }
    // Both taus of an event have one chirality, so they are not independent.
    [6.0 * mean(&shares) - 3.0, 2.0 / (shares.len() as f64).sqrt()]
}

#[test]
fn taus_have_their_mass_and_decay_with_their_polarisation() {
    let place = Place::new();
    let [at_z, error] =
        tau_polarisation(&showered(&place, "ta+ ta-", &format!("{AT_Z} --order lo --events 6e4"), DECAYS));
    // -2 v/(1 + v^2) with v = 1 - 4 sin^2, and the pion's mass adds 3 m_pi^2/m_tau^2.
    let v: f64 = 1.0 - 4.0 * (1.0 - (80.352_f64 / 91.1535).powi(2));
    let expected = -2.0 * v / (1.0 + v * v) + 3.0 * (0.1396_f64 / 1.777).powi(2);
    assert!((at_z - expected).abs() < 3.5 * error && error < 0.02, "{at_z} +- {error} against {expected}");
    for final_state in ["ta+ vt j j", "ta- vt~ j j"] {
        let [from_w, error] = tau_polarisation(&showered(&place, final_state, "--events 3000", DECAYS));
        // The W's flight turns some spins away from the tau's direction.
        assert!((from_w + 0.98).abs() < 3.5 * error && error < 0.15, "{final_state}: {from_w} +- {error}");
    }
}

#[test]
fn a_muon_radiates_as_its_mass_allows_and_dressing_gives_it_back_its_photons() {
    let place = Place::new();
    let text = showered(&place, "mu+ vm j j b b~", "--order lo --events 1e4", "--pythia TimeShower:QEDshowerByL=on");
    let loss = |(_, particles): &(f64, Vec<Particle>)| {
        let muons: Vec<_> = particles.iter().filter(|particle| particle.pdg == -13).collect();
        let photons = particles.iter().filter(|photon| photon.pdg == 22 && particles[photon.mothers[0]].pdg == -13);
        let radiated: f64 = photons.map(|photon| photon.momentum[3]).sum();
        assert!((muons[muons.len() - 1].mass - 0.10566).abs() < 1e-4);
        radiated / (radiated + muons[muons.len() - 1].momentum[3])
    };
    // (2 alpha/3 pi)(ln(m_W^2/m_mu^2) - 1) = 1.9%, where a massless muon would lose 5%.
    let lost = mean(&events(&text).iter().map(loss).collect::<Vec<_>>());
    assert!((0.016..0.024).contains(&lost), "{lost}");

    let hard_leptons = |file: &str, radius: f64| {
        let cuts = format!("--set cuts=none --set cuts.min_lepton_pt=60 --set cuts.dressing_radius={radius}");
        number(&place.done(&format!("analyse {file} {cuts}"))["sigma_fb"])
    };
    let [born, dressed, bare] =
        [hard_leptons("a.lhe", 0.1), hard_leptons("a.hepmc", 0.1), hard_leptons("a.hepmc", 0.0)];
    assert!(bare < 0.985 * dressed && dressed < born, "{bare}, {dressed}, {born}");
}

#[test]
fn colour_reconnection_joins_the_partons_of_different_decays() {
    let place = Place::new();
    let share_joined = |final_state, shower| {
        let events = events(&showered(&place, final_state, "--order lo --events 300", shower));
        let is_joined = |particles: &[Particle]| {
            let w_of = |parton: usize| {
                let mut ancestors =
                    std::iter::successors(Some(parton), |&child| particles[child].mothers.first().copied());
                ancestors.find(|&ancestor| particles[ancestor].pdg.abs() == 24)
            };
            let mut strings =
                particles.iter().filter(|particle| particle.pdg.abs() > 100).map(|hadron| &hadron.mothers);
            strings.any(|partons| partons.len() > 2 && partons.iter().any(|&parton| w_of(parton) != w_of(partons[0])))
        };
        mean(&events.iter().map(|(_, particles)| f64::from(is_joined(particles))).collect::<Vec<_>>())
    };
    assert!(share_joined("mu+ vm j j b b~", "--level hadrons") < 0.01);
    assert!(share_joined("mu+ vm j j b b~", "--set shower.preset=detector") > 0.05);
    assert!(share_joined("mu+ vm j j b b~", "--level hadrons --pythia ColourReconnection:mode=2") > 0.05);
    assert!(share_joined("u d~ s c~ b b~", "--level hadrons --pythia ColourReconnection:mode=3") > 0.05);
}

#[test]
fn the_detector_preset_gives_as_many_charged_particles_as_pythias_own_z_decays() {
    let place = Place::new();
    let events =
        events(&showered(&place, "d d~", &format!("{AT_Z} --set shower.preset=detector --events 8000"), "--seed 1"));
    let is_charged =
        |particle: &&Particle| particle.status == 1 && [11, 13, 211, 321, 2212].contains(&particle.pdg.abs());
    let charged = events.iter().map(|(weight, particles)| weight * particles.iter().filter(is_charged).count() as f64);
    let ours = charged.sum::<f64>() / events.iter().map(|(weight, _)| weight).sum::<f64>();
    let program = "import sys, pythia8mc\n\
        p = pythia8mc.Pythia(sys.prefix + '/share/Pythia8/xmldoc', False)\n\
        for line in sys.argv[1:]: p.readString(line)\n\
        p.init()\n\
        print(sum(p.next() and p.event.nFinal(True) for _ in range(8000)) / 8000)";
    let own = "Print:quiet=on Beams:idA=11 Beams:idB=-11 Beams:eCM=91.2 PDF:lepton=off WeakSingleBoson:ffbar2gmZ=on \
               23:onMode=off 23:onIfAny=1";
    let mut python = Command::new(place.done("setup")["python"].as_str().unwrap());
    let output =
        String::from_utf8(python.args(["-I", "-c", program]).args(own.split(' ')).output().unwrap().stdout).unwrap();
    let pythias: f64 = output.lines().last().unwrap().parse().unwrap();
    assert!((ours / pythias - 1.0).abs() < 0.03, "{ours} against {pythias}");
}

#[test]
fn a_run_with_decays_has_histograms_that_its_saved_events_give_again() {
    let place = Place::new();
    let flags = "--order lo --events 1500 --level hadrons --hepmc --no-fixed-order";
    let sigma = |name: &str, more: &str| {
        let run = place.done(&format!("run {flags} {more} --out {name}"));
        place.done(&format!("analyse {name}/hadrons/00000.hepmc.gz --out {name}.json"));
        assert_eq!(bins(&place.json(&format!("{name}.json"))), bins(&place.json(&format!("{name}/hadrons.json"))));
        number(&run["showered"][0]["sigma_fb"])
    };
    let (stable, decayed) = (sigma("stable", "--seed 1"), sigma("decayed", "--pythia HadronLevel:Decay=on"));
    // Decays spread jets and take neutrinos from them, but leave them their tags.
    assert!((0.75..1.0).contains(&(decayed / stable)), "{decayed} against {stable}");
    assert!((0.6..1.0).contains(&(sigma("detector", "--set shower.preset=detector") / stable)));
}

#[test]
fn a_value_for_pythia_must_have_the_type_and_the_range_of_its_setting() {
    let place = Place::new();
    place.done("generate DIJET --order lo --events 5 --out a.lhe");
    for (setting, cause) in [
        ("StringZ:aLund=0,7", "write `StringZ:aLund = 0.7`"),
        ("HadronLevel:Decay=onn", "on or off"),
        ("HadronLevel:Decay=2", "it must be on or off"),
        ("StringZ:aLund=on", "it must be a number"),
        ("ColourReconnection:mode=1.5", "it must be a whole number"),
        ("StringZ:aLund=7", "it must be at least 0.0 and at most 2.0"),
        ("511:9999:onMode=0", "does not accept"),
        ("511:onIfAny=99999", "no particle has the code 99999"),
    ] {
        for command in ["shower a.lhe", "shower a.lhe --cmnd a.cmnd", "run DIJET"] {
            place.refused(&format!("{command} --pythia {setting}"), cause);
        }
    }
    let result = place.done("shower a.lhe --pythia StringZ:aLund=0.7 --pythia Tune:ee=3");
    let settings = result["shower"]["settings"].to_string();
    assert!(settings.find("Tune:ee") < settings.find("StringZ:aLund"), "{settings}");
}

#[test]
fn showered_events_of_swapped_beams_stream_to_standard_output() {
    let place = Place::new();
    place.done("generate --set process=e-e+>dd~ --events 20 --out a.lhe");
    let events = place.read("a.lhe");
    let filtered = [&events[..events.rfind("<event>").unwrap()], "</LesHouchesEvents>\n"].concat();
    std::fs::write(place.path("a.lhe"), filtered).unwrap();
    let output = place.command("shower a.lhe --hepmc -").output().unwrap();
    let (listing, errors) = (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
    assert!(listing.starts_with("HepMC::") && listing.trim_end().ends_with("END_EVENT_LISTING"), "{errors}");
    assert!(listing.contains("\nP 1 0 11 0e0 0e0 1.82") && listing.contains("\nA resomatch_build "));
    std::fs::write(place.path("a.hepmc"), listing).unwrap();
    for said in [errors, place.done("analyse a.hepmc")["warnings"].to_string()] {
        assert!(said.contains("made with 20 events, and now has 19"), "{said}");
    }
}
