//! The samples, and the numbers and checks of a made-up set whose differences are known.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::numbers::Numbers;
use super::samples::{OBSERVABLES, finest_edges};
use super::{Layout, PaperSample, Set};
use crate::analysis::Histograms;
use crate::campaign::check::matched;
use crate::campaign::folder::{EventSummary, Results, Showered};
use crate::card::{Card, Unresolved};
use crate::verify::check::Status;

const EVENTS: u64 = 1_000_000;

fn empty() -> Histograms {
    PaperSample::Baseline.card().analysis().tally(&["central", "half", "double"]).estimate(0)
}

#[test]
fn each_variation_differs_from_the_baseline_in_its_own_choice_and_seed() {
    for sample in PaperSample::ALL.into_iter().filter(|&sample| sample != sample.reference()) {
        let [card, reference] = [sample, sample.reference()].map(|sample| sample.card().to_string());
        let changed: Vec<_> = card.lines().filter(|line| !reference.contains(line)).collect();
        let key = sample.name().rsplit('-').nth(1).unwrap();
        assert!(changed.len() == 1 && changed[0].starts_with(key), "{changed:?}");
    }
    assert_eq!(PaperSample::Merged.card().matching, Card::default().matching);
    assert_eq!(PaperSample::Baseline.card(), PaperSample::Merged.card().with_unresolved(Unresolved::Keep));
    let seeds = [1, 2].map(|seed| PaperSample::ALL.map(|sample| sample.job(1, seed).request.seed));
    assert_eq!(seeds.as_flattened().iter().collect::<HashSet<_>>().len(), 24);
}

#[test]
fn every_drawn_edge_is_a_stored_one() {
    let stored = empty().observables;
    for observable in OBSERVABLES {
        let edges = &stored.iter().find(|histogram| histogram.name == observable.name()).unwrap().edges;
        assert!(finest_edges(observable).iter().all(|edge| edges.contains(edge)), "{}", observable.name());
    }
}

/// Every distribution is a peak at 173 + `shift` on a plateau, times `factor`, without noise.
fn made_up(sample: PaperSample, shift: f64, factor: f64) -> (PaperSample, Results) {
    let mut all = empty();
    for histogram in &mut all.observables {
        for (bin, ends) in histogram.bins.iter_mut().zip(histogram.edges.windows(2)) {
            let sigma = factor * (0.01 + 0.5 * (-(ends[0].midpoint(ends[1]) - 173.0 - shift).powi(2) / 8.0).exp());
            (bin.sigma_fb, bin.error_fb) = (vec![sigma, 1.03 * sigma, 0.98 * sigma], vec![(2e-5 * sigma).sqrt(); 3]);
        }
    }
    (all.total.sigma_fb, all.total.error_fb) = ([20.0, 20.6, 19.6].map(|sigma| factor * sigma).to_vec(), vec![0.02; 3]);
    let showered = |&level| Showered {
        level,
        all: all.clone(),
        standard: all.clone(),
        hard: empty(),
        normalisation_error: 1e-3,
        events: EVENTS,
        lost_events: 0,
    };
    let events = EventSummary { events: EVENTS, ..EventSummary::default() };
    (sample, Results { showered: sample.levels().iter().map(showered).collect(), fixed_order: Some(all), events })
}

/// The printed model and alpha = 4 have their peaks moved by 0.2 GeV, and beta_h = 0.9 is 8% higher.
fn set() -> Set {
    let results = PaperSample::ALL.map(|sample| match sample {
        PaperSample::PaperModel | PaperSample::HighAlpha => made_up(sample, 0.2, 1.0),
        PaperSample::HighBeta => made_up(sample, 0.0, 1.08),
        _ => made_up(sample, 0.0, 1.0),
    });
    Set::new(results.into()).unwrap()
}

#[test]
fn the_numbers_find_the_differences_that_were_put_in() {
    let numbers = json!(Numbers::new(&set(), PaperSample::Baseline));
    let is = |found: &Value, expected: f64| assert!((found.as_f64().unwrap() - expected).abs() < 1e-6, "{found}");
    let effect = |sample: &str| &numbers["variations"][sample]["partons"]["observables"]["m_top_had"];
    is(&effect("model-paper")["peak_shifts"][0]["shift"]["value"], 0.2);
    is(&effect("model-paper")["peak_shifts"][0]["baseline"]["value"], 173.0);
    is(&effect("beta_h-0.9")["largest_significant"]["value"], 0.08);
    is(&effect("beta_h-0.9")["peak_bin"]["value"], 0.08);
    is(&numbers["variations"]["beta_h-0.9"]["partons"]["total"]["value"], 0.08);
    assert_eq!(effect("beta_h-0.9")["peak_bin"]["bin"], json!([172.0, 174.0]));
    is(&effect("beta_h-0.1")["chi2"], 0.0);
    assert_eq!(effect("beta_h-0.1")["largest_significant"], Value::Null);
    let baseline = &numbers["samples"]["baseline"]["hadrons"];
    is(&baseline["error_fb"], 0.02 * 2f64.sqrt());
    is(&baseline["scale_variation"][0], -0.02);
    is(&baseline["scale_variation"][1], 0.03);
    assert_eq!(numbers["hadronisation"]["observables"]["m_jj"]["chi2"], Value::Null);
}

#[test]
fn a_peak_that_moves_with_alpha_fails_its_check_and_no_other() {
    let checks = matched::checks(&set());
    let failed: Vec<_> =
        checks.iter().filter(|check| check.status == Status::Failed).map(|check| &check.name).collect();
    assert_eq!((checks.len(), failed), (4, vec![&"m_top_lep does not depend on alpha".to_owned()]));
}

#[test]
fn every_figure_has_nlo_the_parts_both_ratios_and_its_chi_squared() {
    let set = set();
    for figure in Layout::ALL.map(|layout| layout.draw(&set)) {
        for plot in &figure.plots {
            let labels: Vec<_> = plot.panels[0].series.iter().map(|series| series.label.as_str()).collect();
            assert!(["NLO", "S", "H"].iter().all(|label| labels.contains(label)), "{labels:?}");
            assert!(plot.panels.len() == 3 && plot.panels[0].notes[0].contains("χ^{2}/dof"), "{}", figure.name);
        }
    }
}
