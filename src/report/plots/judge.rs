//! The judged distributions, each per event.

use super::figure;
use crate::analysis::Histogram;
use crate::report::figure::{Colour, Figure};
use crate::report::spectra::{Curve, Labels, Ratio, Shade, Sharing, Spectrum, overlay, process_title};
use crate::verify::judge::{Judgement, Showered};

impl Judgement {
    pub(crate) fn figure(&self, name: &str) -> Figure {
        let plot = |(index, histogram): (usize, &Histogram)| {
            let curve = |label: String, colour, Showered { histograms, events }: &Showered| {
                let spectrum = Spectrum::new(
                    &histograms.observables[index],
                    Sharing { events: Some(*events), ..Sharing::default() },
                );
                Curve {
                    label,
                    colour,
                    spectrum: spectrum.over(histograms.total.sigma_fb[0]),
                    parts: None,
                    has_band: false,
                }
            };
            let mut curves = vec![curve("judge: LO, Pythia's corrections".into(), Colour::Black, &self.judge)];
            for contender in &self.contenders {
                let (label, colour) = match (contender.scheme, contender.unresolved) {
                    ("positive", _) => ("positive scheme".into(), Colour::Green),
                    (_, unresolved) => (
                        format!("MC@NLO, {unresolved}"),
                        if unresolved == "merge" { Colour::Blue } else { Colour::Red },
                    ),
                };
                curves.push(curve(label, colour, &contender.sample));
            }
            let numerators = (1..curves.len()).collect();
            let ratio = Ratio {
                label: "ratio to judge".into(),
                denominator: 0,
                numerators,
                shade: Shade::Error,
                has_bars: true,
            };
            overlay(&Labels::new(&histogram.name, &histogram.unit).normalised(), &curves, &[ratio])
        };
        let plots: Vec<_> = self.judge.histograms.observables.iter().enumerate().map(plot).collect();
        let caption = format!(
            "Showered partons without cuts, from {} events a sample. The judge is LO events with Pythia's own matrix-element \
             corrections. MC@NLO events either merge their gluons below the cut-off or keep them, as the paper does. \
             k_{{T}} is the Durham resolution below which there is one more jet than the Born has quarks. Band and bars are \
             statistical errors.",
            self.events
        );
        figure(name, &process_title(&self.card), caption, plots.len().min(2), plots)
    }
}
