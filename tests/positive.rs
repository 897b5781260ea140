//! The matching scheme with positive weights, against exact results and fixed order. `validation/` has the long runs.

use std::f64::consts::PI;

use resomatch::{Card, CardBuilder, Event, GenerateOptions, Generator, Order};

fn card(final_state: &str) -> CardBuilder {
    Card::builder().process(&format!("e+ e- > {final_state}")).no_cuts().set("matching.scheme=positive")
}

fn events(card: CardBuilder, count: u64) -> Vec<Event> {
    Generator::new(&card.build().unwrap(), &GenerateOptions::new(count)).unwrap().events().map(Result::unwrap).collect()
}

/// From weights in pb to a cross section in fb, with its error.
fn mean(events: &[Event], weight: impl Fn(&Event) -> f64) -> [f64; 2] {
    let value = |event| 1e3 * weight(event);
    let n = events.len() as f64;
    let mean = events.iter().map(value).sum::<f64>() / n;
    [mean, (events.iter().map(|event| (value(event) - mean).powi(2)).sum::<f64>() / (n * (n - 1.0))).sqrt()]
}

#[test]
fn dijets_have_the_exact_correction_at_each_scale_and_the_exact_rate_of_hard_gluons() {
    const ALPHA_S: f64 = 0.02;
    let card = |alpha_s| card("d d~").sqrt_s(91.1876).set("mu_r=91.1876").alpha_s_mz(alpha_s);
    let born = card(0.118).build().unwrap().cross_section(Order::Lo, 2e-4, 1).unwrap().sigma_fb;
    let strong = events(card(0.118), 200_000);
    // The two-loop coupling at M_Z, half and twice that.
    for (index, alpha_s) in [0.118, 0.1317, 0.1069].into_iter().enumerate() {
        let [sigma, _] = mean(&strong, |event| event.named_weights[index]);
        assert!((sigma / born - 1.0 - alpha_s / PI).abs() < 3e-3, "{index}: {sigma} over {born}");
    }
    // A weak coupling leaves little to the Sudakov factor and to the running. Thrust is the largest energy share.
    let is_hard = |event: &Event| {
        let partons: Vec<_> = event.particles.iter().filter(|p| p.status == 1).collect();
        partons.iter().all(|parton| 2.0 * parton.momentum[0] / 91.1876 < 0.9)
    };
    let [rate, error] = mean(&events(card(ALPHA_S), 200_000), |event| if is_hard(event) { event.weight } else { 0.0 });
    // Ellis, Stirling and Webber, "QCD and Collider Physics", section 3.4.
    let density = |t: f64| {
        2.0 * (3.0 * t * t - 3.0 * t + 2.0) / (t * (1.0 - t)) * ((2.0 * t - 1.0) / (1.0 - t)).ln()
            - 3.0 * (3.0 * t - 2.0) * (2.0 - t) / (1.0 - t)
    };
    let step = (0.9 - 2.0 / 3.0) / 1000.0;
    let integral: f64 = (0..1000).map(|i| step * density(2.0 / 3.0 + (f64::from(i) + 0.5) * step)).sum();
    let exact = born * ALPHA_S / (2.0 * PI) * 4.0 / 3.0 * integral;
    assert!((rate - exact).abs() < 4.0 * error + 0.04 * exact, "{rate} +- {error} against {exact}");
}

#[test]
fn top_pairs_have_the_cross_section_of_fixed_order_and_hardly_a_negative_weight() {
    let card = || card("mu+ vm j j b b~").set("min_mbb=10");
    let (events, fixed) = (events(card(), 20_000), card().build().unwrap().cross_section(Order::Nlo, 4e-3, 1).unwrap());
    let [sigma, error] = mean(&events, |event| event.weight);
    // The header's cross section, which every weight shares, is as precise as the events at least.
    let error = fixed.error_fb.hypot(error.hypot(sigma / (events.len() as f64).sqrt()));
    assert!((sigma - fixed.sigma_fb).abs() < 4.0 * error, "{sigma} +- {error} against {}", fixed.sigma_fb);
    assert!(events.iter().filter(|event| event.weight < 0.0).count() < events.len() / 100);
    for event in &events {
        let gluons = event.particles.iter().filter(|particle| particle.pdg == 21).count();
        assert_eq!((event.process, gluons), (4, usize::from(event.scale > 0.5)));
    }
}

#[test]
fn the_detector_preset_gives_b_quarks_their_mass_and_keeps_each_resonance_whole() {
    for event in events(card("mu+ vm d u~ b b~").set("min_mbb=10").set("shower.preset=detector"), 2000) {
        for (index, particle) in event.particles.iter().enumerate() {
            let [e, x, y, z] = particle.momentum;
            assert!((e * e - x * x - y * y - z * z - particle.mass.powi(2)).abs() < 1e-7);
            assert!(particle.pdg.abs() != 5 || (particle.mass - 4.8).abs() < 1e-9, "{event:?}");
            for axis in (0..4).filter(|_| particle.status == 2) {
                let daughters = event.particles.iter().filter(|other| other.mothers[0] == index + 1);
                let sum: f64 = daughters.map(|daughter| daughter.momentum[axis]).sum();
                assert!((sum - particle.momentum[axis]).abs() < 1e-8);
            }
        }
    }
}

#[test]
fn keys_of_the_other_scheme_are_refused() {
    for setting in ["model=paper", "unresolved=keep", "starting_scale=10", "alpha=4"] {
        let error = card("d d~").set(&format!("matching.{setting}")).build().unwrap_err().to_string();
        assert!(error.contains(setting.split('=').next().unwrap()) && error.contains("matching.scheme"), "{error}");
    }
}
