//! The figures of one run: each histogram at fixed order, with partons and with hadrons.

use std::path::{Path, PathBuf};

use super::FIGURES;
use super::set::sharing;
use crate::analysis::{Histogram, Histograms};
use crate::campaign::folder::{Results, Total};
use crate::card::Card;
use crate::error::Result;
use crate::event::lhe::{Order, Sample};
use crate::report::Provenance;
use crate::report::figure::{Colour, Figure};
use crate::report::page::gallery;
use crate::report::plots::figure;
use crate::report::spectra::{Curve, Labels, Ratio, Shade, Sharing, Spectrum, overlay, process_title};
use crate::shower::Level;

/// The curves of the histogram with this index.
fn curves(results: &Results, order: Order, index: usize) -> Vec<Curve> {
    let name = if order == Order::Lo { "LO" } else { "NLO" };
    let spectrum = |all: &Histograms, sharing| Spectrum::new(&all.observables[index], sharing);
    let fixed_order = results.fixed_order.iter().map(|all| Curve {
        label: name.into(),
        colour: Colour::Black,
        spectrum: spectrum(all, Sharing::default()),
        parts: None,
        has_band: true,
    });
    let mut levels: Vec<_> = results.showered.iter().collect();
    levels.sort_by_key(|showered| showered.level == Level::Hadrons);
    let showered = levels.into_iter().enumerate().map(|(rank, showered)| {
        let (level, colour) =
            if showered.level == Level::Partons { ("partons", Colour::Red) } else { ("hadrons", Colour::Blue) };
        let own = |all| spectrum(all, sharing(showered));
        Curve {
            label: format!("{name} + shower, {level}"),
            colour,
            spectrum: own(&showered.all),
            parts: (rank == 0 && results.events.hard_events > 0).then(|| [&showered.standard, &showered.hard].map(own)),
            has_band: true,
        }
    });
    fixed_order.chain(showered).collect()
}

fn figures(card: &Card, order: Order, results: &Results) -> Vec<Figure> {
    let any = results.fixed_order.iter().chain(results.showered.iter().map(|showered| &showered.all)).next();
    let draw = |(index, histogram): (usize, &Histogram)| {
        let curves = curves(results, order, index);
        let (last, has_fixed_order) = (curves.len() - 1, results.fixed_order.is_some());
        let ratio = |label, denominator: usize, shade| Ratio {
            label,
            denominator,
            numerators: (denominator + 1..=last).collect(),
            shade,
            has_bars: true,
        };
        let to_fixed_order =
            (has_fixed_order && last > 0).then(|| ratio(format!("ratio to {}", curves[0].label), 0, Shade::Scales));
        let to_partons =
            (results.showered.len() > 1).then(|| ratio("hadrons / partons".into(), last - 1, Shade::Error));
        let ratios: Vec<_> = to_fixed_order.into_iter().chain(to_partons).collect();
        let caption = format!(
            "From a run of {} events. Bars are statistical errors. Bands vary the scale by a factor of two, but in a ratio to \
             the partons the band is their statistical error. A ratio is left out where its denominator is not clearly positive.",
            results.events.events
        );
        let plot = overlay(&Labels::new(&histogram.name, &histogram.unit), &curves, &ratios);
        figure(&histogram.name, &process_title(card), caption, 1, vec![plot])
    };
    any.iter().flat_map(|all| all.observables.iter().enumerate()).map(draw).collect()
}

/// Writes a figure for each histogram into `figures/` under `folder`, and gives the path of the page that shows them.
/// A run without histograms gets none, nor does one of S or H events alone, which are no prediction.
pub(crate) fn draw_run(total: &Total, folder: &Path, provenance: &Provenance) -> Result<Option<PathBuf>> {
    let (card, order) = match (total.showered.first(), &total.fixed_order) {
        (Some(outcome), _) if outcome.origin.sample == Sample::All => (&outcome.card, outcome.origin.order),
        (None, Some(fixed)) => (&fixed.card, fixed.result.order),
        _ => return Ok(None),
    };
    let (title, figures) = (format!("{} at {} GeV", card.process, card.sqrt_s), figures(card, order, &total.results()));
    (!figures.is_empty()).then(|| gallery::save(&title, &figures, &folder.join(FIGURES), provenance)).transpose()
}
