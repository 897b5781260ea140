//! Real beams, sums over decays and weights for other parameters, in short runs. `validation/colliders.py` has long ones.

mod common;

use std::collections::HashMap;

use common::resomatch;
use resomatch::{
    Card, CardBuilder, Collider, CrossSection, Event, GenerateOptions, Generator, IntegrateOptions, Order, Resonance,
    integrate,
};

fn card(final_state: &str) -> CardBuilder {
    Card::builder().process(&format!("e+ e- > {final_state}")).no_cuts().set("min_mbb=10")
}

fn sigma(card: CardBuilder, order: Order, precision: f64) -> [f64; 2] {
    let CrossSection { sigma_fb, error_fb, not_finite, .. } =
        card.build().unwrap().cross_section(order, precision, 1).unwrap();
    assert_eq!(not_finite, 0);
    [sigma_fb, error_fb]
}

fn events(card: CardBuilder, order: Order, count: u64) -> (Vec<String>, Vec<Event>) {
    let mut options = GenerateOptions::new(count);
    options.order = order;
    let generator = Generator::new(&card.build().unwrap(), &options).unwrap();
    (generator.weight_names(), generator.events().map(Result::unwrap).collect())
}

fn mean(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let values: Vec<_> = values.collect();
    let (n, sum) = (values.len() as f64, values.iter().sum::<f64>());
    [sum / n, (values.iter().map(|value| (value - sum / n).powi(2)).sum::<f64>() / (n * (n - 1.0))).sqrt()]
}

#[track_caller]
fn assert_agree([a, a_error]: [f64; 2], [b, b_error]: [f64; 2]) {
    assert!((a - b).abs() < 4.0 * a_error.hypot(b_error), "{a} +- {a_error} against {b} +- {b_error}");
}

#[test]
fn isr_and_a_forward_positron_agree_with_sherpa() {
    let reference: serde_json::Value =
        serde_json::from_str(include_str!("../validation/reference/cross-sections.json")).unwrap();
    let sherpa = |key: &str| [0, 1].map(|index| reference[key]["sherpa"][index].as_f64().unwrap());
    assert_agree(sigma(card("mu+ vm d u~ b b~").isr(true), Order::Lo, 2e-3), sherpa("isr"));
    assert_agree(sigma(card("e+ ve d u~ b b~").set("min_electron_angle=5"), Order::Lo, 2e-3), sherpa("electron"));
}

/// Without b quarks one class has no QCD correction at all.
#[test]
fn a_sum_over_decays_is_the_sum_of_its_channels_in_total_and_in_its_events() {
    let classes = [
        ("mu+ vm ta- vt~", 9.0, Order::Lo),
        ("mu+ vm d u~", 6.0, Order::Nlo),
        ("u d~ mu- vm~", 6.0, Order::Nlo),
        ("u d~ s c~", 4.0, Order::Nlo),
    ];
    let parts = classes.map(|(state, _, order)| sigma(card(state).sqrt_s(240.0).polarisation(-0.8, 0.3), order, 4e-3));
    let total = classes
        .iter()
        .zip(parts)
        .fold([0.0; 2], |[sum, error], ((_, n, _), [own, own_error])| [sum + n * own, (n * own_error).hypot(error)]);
    let all = || card("W+ W-").sqrt_s(240.0).polarisation(-0.8, 0.3);
    assert_agree(sigma(all(), Order::Nlo, 3e-3), total);

    let (_, events) = events(all(), Order::Nlo, 20_000);
    let sum: f64 = events.iter().map(|event| event.weight).sum();
    let mut by_decay: HashMap<_, [f64; 2]> = HashMap::new();
    for event in &events {
        let has = |code| event.particles.iter().any(|particle| particle.pdg == code && particle.status == 1);
        let decay = [[-11, -13, -15, 2, 4], [11, 13, 15, -2, -4]].map(|codes| codes.into_iter().position(has).unwrap());
        let [share, error] = by_decay.entry(decay).or_default();
        (*share, *error) = (*share + event.weight / sum, error.hypot(event.weight / sum));
        for tau in event.particles.iter().filter(|particle| particle.pdg.abs() == 15) {
            assert!((tau.spin * f64::from(tau.pdg) + 15.0).abs() < 1e-9);
        }
    }
    assert_eq!(by_decay.len(), 25);
    for ([plus, minus], share) in by_decay {
        assert_agree(share, parts[2 * usize::from(plus > 2) + usize::from(minus > 2)].map(|fb| fb / total[0]));
    }
}

#[test]
fn events_hold_their_photons_which_have_a_transverse_momentum_only_for_detectors() {
    for (preset, has_recoil) in [("paper", false), ("detector", true)] {
        let card = Card::builder()
            .collider(Collider::FccEe)
            .process("e- e+ > l+ vl j j")
            .set(&format!("shower.preset={preset}"));
        let (_, events) = events(card, Order::Nlo, 3000);
        for event in &events {
            for axis in 0..4 {
                let balance = event
                    .particles
                    .iter()
                    .filter(|p| p.status.abs() == 1)
                    .map(|p| f64::from(p.status) * p.momentum[axis]);
                assert!(balance.sum::<f64>().abs() < 1e-9);
            }
            assert!(event.particles[0].pdg == 11 && event.particles[0].momentum[3] > 0.0);
            assert!(
                event.particles.iter().filter(|p| p.pdg == 22).all(|photon| (photon.momentum[1] != 0.0) == has_recoil)
            );
        }
        let pulls = events.iter().map(|event| ((event.particles[1].momentum[0] / 182.5 - 1.0) / 0.00221).powi(2));
        assert_agree(mean(pulls), [1.0, 0.0]);
        assert!(events.iter().any(|event| event.particles.iter().any(|p| p.pdg == 22 && p.momentum[0] > 50.0)));
    }
}

/// Just above the threshold the cross section falls by 4% with half a GeV of the top's mass, and NLO matters.
#[test]
fn weights_give_the_cross_sections_of_other_parameters() {
    let card = || card("mu+ vm ta- vt~ b b~").sqrt_s(357.0).set("mu_r=173");
    let (names, events) = events(
        card().top_mass_weights(&[173.5]).set("weights.top_width=1.5").set("weights.alpha_s_mz=[0.1]"),
        Order::Nlo,
        20_000,
    );
    assert_eq!(names[3..], ["MTOP=173.5__WTOP=1.35849", "WTOP=1.5", "ALPHAS=0.1"]);
    let own = sigma(card(), Order::Nlo, 3e-3);
    let others =
        [card().resonance(Resonance::Top, 173.5, 1.35849), card().set("widths.top=1.5"), card().alpha_s_mz(0.1)];
    let central = mean(events.iter().map(|event| event.weight))[0];
    for (index, other) in (3..).zip(others) {
        let [change, error] = mean(events.iter().map(|event| (event.named_weights[index] - event.weight) / central));
        let direct = sigma(other, Order::Nlo, 3e-3);
        assert_agree([change, error], [direct[0] / own[0] - 1.0, direct[1].hypot(own[1]) / own[0]]);
    }
}

/// A photon or Z leaves the pair in a spin triplet, so the three correlations add up to 1, and the asymmetry of the angle
/// between the leptons is -1/6. At the threshold the spins lie along the electron's, and the leptons follow them.
#[test]
fn spin_correlations_and_the_leptons_asymmetry_have_their_exact_limits() {
    let narrow = card("mu+ vm ta- vt~ b b~")
        .set("widths.top=0.002")
        .set("histograms=ee")
        .set("cuts.jets=durham")
        .set("cuts.min_jet_kt=0.01");
    let narrow = narrow.set("cuts.min_jet_pt=0").set("cuts.max_jet_eta=inf").set("cuts.min_jet_lepton_distance=0");
    let measure = |card: CardBuilder, name: &str, of: fn(f64) -> f64| {
        let mut options = IntegrateOptions::new(Order::Lo);
        options.precision = 2e-3;
        let card = card.set(&format!("histograms.{name}.bins=200")).build().unwrap();
        let histograms = integrate(&card, &options).unwrap().histograms;
        let histogram = histograms.get(name).unwrap();
        let bins = histogram.edges.windows(2).zip(&histogram.bins);
        bins.map(|(edges, bin)| of(edges[0].midpoint(edges[1])) * bin.sigma_fb[0]).sum::<f64>()
            / histograms.total.sigma_fb[0]
    };
    let at_500 = || narrow.clone().sqrt_s(500.0);
    assert!((measure(at_500(), "cos_leptons", f64::signum) + 1.0 / 6.0).abs() < 0.01);
    let [kk, nn, rr] = ["spin_kk", "spin_nn", "spin_rr"].map(|name| -9.0 * measure(at_500(), name, |x| x));
    assert!((kk + nn + rr - 1.0).abs() < 0.03 && nn < 0.0 && kk > rr, "{kk} {nn} {rr}");
    // A left-handed electron has its spin backward. The lepton follows the top's with the power 1, in the top's frame.
    for (process, electron) in [("e+ e-", -1.0), ("e- e+", 1.0)] {
        let at_rest =
            narrow.clone().process(&format!("{process} > mu+ vm j j b b~")).sqrt_s(346.02).polarisation(electron, 0.0);
        assert!((measure(at_rest, "cos_lepton", f64::signum) - electron / 2.0).abs() < 0.015);
    }
}

#[test]
fn a_preset_prints_a_card_that_reads_back_without_a_warning() {
    for (name, collider) in [("fcc-ee", Collider::FccEe), ("ilc", Collider::Ilc)] {
        let (run, card) = (resomatch(["card", "--preset", name]), Card::builder().collider(collider).build().unwrap());
        assert_eq!((run.status, run.errors.as_str(), run.output), (Some(0), "", card.to_string()));
        assert_eq!(card.to_builder().build().unwrap(), card);
    }
}

#[test]
fn a_scan_gives_what_integrate_gives_and_a_figure() {
    let folder = tempfile::tempdir().unwrap();
    let flags = ["--json", "--set=process=e+ e- > d d~", "--set=beams.isr=true", "--precision=0.01"];
    let scan = resomatch(
        ["scan", "--energies=92,90:91:0.5", "--bare", "--out", folder.path().to_str().unwrap()]
            .into_iter()
            .chain(flags),
    )
    .json();
    let curves = scan["curves"].as_array().unwrap();
    assert!(curves.len() == 4 && curves[1]["order"] == "nlo" && curves[2]["bare"] == true);
    let alone = resomatch(["integrate", "--order=nlo", "--set=sqrt_s=92", "--seed=4"].into_iter().chain(flags)).json();
    assert_eq!(curves[1]["points"][3]["sigma_fb"], alone["sigma_fb"]);
    assert!(folder.path().join("figures/scan.png").is_file());
}

#[test]
fn impossible_values_are_refused_with_their_key() {
    for (command, changes, words) in [
        ("card", "beams.electron_polarisation=-80", "from -1 to 1"),
        ("card", "beams.positron_polarisation=nan", "`beams.positron_polarisation`"),
        ("card", "beams.spread=0.221", "0.00221 for 0.221%"),
        ("card", "beams.isr=1", "true or false"),
        ("card", "beams.isr=true;sqrt_s=9;min_mbb=1", "`beams.min_energy`"),
        ("card", "process=e+ e- > e+ ve j j b b~", "set `min_electron_angle`"),
        ("card", "min_electron_angle=90", "degrees"),
        ("card", "weights.top_mass=[172, 172]", "different numbers"),
        ("card", "weights.top_width=[-1]", "`weights.top_width` has an entry"),
        ("card", "weights.top_width=200", "below its mass"),
        ("card", "weights.alpha_s_mz=0.9;mu_r=20", "exceeds 1"),
        ("card", "process=e+ e- > d d~;weights.top_mass=170", "need top quarks"),
        ("card", "cuts.jets=ee_genkt;cuts.jet_radius=4", "at most pi"),
        ("card", "cuts.min_leptons=2", "charged leptons"),
        ("card", "polbeam1=80", "`beams.electron_polarisation`"),
        ("integrate --order=lo", "beams.electron_polarisation=1;beams.positron_polarisation=1", "same helicity"),
        ("scan --energies=5,365", "min_mbb=10", "at 5 GeV"),
        ("scan --energies=370:340:5", "min_mbb=10", "FIRST:LAST:STEP"),
    ] {
        let run = resomatch(command.split(' ').chain(changes.split(';').flat_map(|change| ["--set", change])));
        assert!(run.status == Some(2) && run.errors.contains(words), "{changes}: {}", run.errors);
    }
}
