//! Several predictions for one observable in the layout of the paper's section 4: a main frame, and ratios under it.

use super::{Labels, Spectrum, envelope, scale_envelope};
use crate::report::figure::{Colour, Data, Line, Panel, Plot, Scale, Series};
use crate::report::plots::{axis, key, panel, series};

const RATIO_HEIGHT: f64 = 0.4;
/// A ratio is left out where its denominator is not this many standard deviations from zero.
const LEAST_DENOMINATOR: f64 = 2.0;
/// A ratio panel shows no more than this, so that a few wild bins do not flatten the others.
const RATIO_LIMITS: [f64; 2] = [0.0, 3.0];
/// It also ignores bins whose error is this many times the median one.
const NOISY: f64 = 4.0;
/// The share of a ratio panel above and below the data.
const RATIO_PADDING: f64 = 0.15;
/// A logarithmic frame reaches these factors below the lowest bin and above the highest, and spans at most `DEPTH`.
const LOG_MARGINS: [f64; 2] = [4.0, 1.6];
const DEPTH: f64 = 1e5;

pub(crate) struct Curve {
    /// In markup.
    pub(crate) label: String,
    pub(crate) colour: Colour,
    pub(crate) spectrum: Spectrum,
    /// S and H, if they are to be shown.
    pub(crate) parts: Option<[Spectrum; 2]>,
    /// Whether its scale variation is shown.
    pub(crate) has_band: bool,
}

/// What the bands of a ratio panel show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shade {
    /// The scale variation of each curve that has a band.
    Scales,
    /// The statistical error of the denominator.
    Error,
}

/// A panel with some of the curves over one of them, all by their indices.
pub(crate) struct Ratio {
    pub(crate) label: String,
    pub(crate) denominator: usize,
    pub(crate) numerators: Vec<usize>,
    pub(crate) shade: Shade,
    /// Whether each numerator gets bars for its own statistical error.
    pub(crate) has_bars: bool,
}

/// Each bin over its divisor. `band` is before the division, and may be empty.
fn steps(spectrum: &Spectrum, divisors: &[f64], band: &[[f64; 2]]) -> Data {
    Data::Histogram {
        edges: spectrum.edges.clone(),
        values: spectrum.bins().iter().zip(divisors).map(|(bin, divisor)| bin.value / divisor).collect(),
        band: band.iter().zip(divisors).map(|(band, divisor)| band.map(|side| side / divisor)).collect(),
    }
}

impl Curve {
    fn scale_band(&self) -> Vec<[f64; 2]> {
        let cells = self.spectrum.cells.iter().filter(|cell| self.has_band && cell.sigma.len() > 1);
        cells.map(|cell| scale_envelope(&cell.sigma)).collect()
    }

    fn bars(&self, divisors: &[f64]) -> Vec<[f64; 4]> {
        let bins = self.spectrum.edges.windows(2).zip(self.spectrum.bins()).zip(divisors);
        bins.map(|((edges, bin), by)| [edges[0], edges[1], bin.value / by, bin.error / by.abs()]).collect()
    }
}

fn extremes(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    let values: Vec<_> = values.filter(|value| value.is_finite()).collect();
    (!values.is_empty()).then(|| envelope(&values))
}

fn main_frame(labels: &Labels, curves: &[Curve], has_bars: bool) -> Panel {
    let widths: Vec<_> = curves[0].spectrum.edges.windows(2).map(|bin| bin[1] - bin[0]).collect();
    let mut all = Vec::new();
    for curve in curves {
        let Curve { label, colour, spectrum, parts, .. } = curve;
        all.push(series(label, *colour, Line::Solid, steps(spectrum, &widths, &curve.scale_band())));
        all.extend(has_bars.then(|| series("", *colour, Line::Solid, Data::Bars(curve.bars(&widths)))));
        let parts = parts.iter().flatten().zip([Line::Dotted, Line::Dashed]);
        all.extend(parts.map(|(part, line)| series("", *colour, line, steps(part, &widths, &[]))));
    }
    if curves.iter().any(|curve| curve.parts.is_some()) {
        all.extend([("S", Line::Dotted), ("H", Line::Dashed)].map(key));
    }
    let heights = curves.iter().flat_map(|curve| curve.bars(&widths)).map(|[.., height, _]| height);
    let y = match extremes(heights.filter(|&height| labels.is_logarithmic && height > 0.0)) {
        Some([low, high]) => {
            let top = high * LOG_MARGINS[1];
            axis(&labels.y(), Scale::Log, Some([(low / LOG_MARGINS[0]).max(top / DEPTH), top]))
        }
        None => axis(&labels.y(), Scale::Linear, None),
    };
    panel(y, 1.0, all)
}

impl Ratio {
    /// `bars` are those of all its curves, and `bands` the edges of its bands.
    fn range(&self, bars: &[[f64; 4]], bands: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
        let mut errors: Vec<_> = bars.iter().map(|bar| bar[3]).filter(|error| error.is_finite()).collect();
        errors.sort_by(f64::total_cmp);
        let most = NOISY * errors.get(errors.len() / 2)?;
        let reach = if self.has_bars { 1.0 } else { 0.0 };
        let quiet = bars.iter().filter(|bar| bar[3] <= most);
        let shown = quiet.flat_map(|&[.., y, error]| [y - reach * error, y + reach * error]).chain(bands).chain([1.0]);
        let [low, high] = extremes(shown)?.map(|end| end.clamp(RATIO_LIMITS[0], RATIO_LIMITS[1]));
        let padding = RATIO_PADDING * (high - low);
        Some([(low - padding).max(RATIO_LIMITS[0]), high + padding])
    }

    fn panel(&self, curves: &[Curve]) -> Panel {
        let denominator = &curves[self.denominator];
        let bins = denominator.spectrum.bins();
        let divisors: Vec<_> = (bins.iter())
            .map(|bin| if bin.value > LEAST_DENOMINATOR * bin.error { bin.value } else { f64::NAN })
            .collect();
        let line = |curve: &Curve, band: &[[f64; 2]]| {
            series("", curve.colour, Line::Solid, steps(&curve.spectrum, &divisors, band))
        };
        let band = match self.shade {
            Shade::Scales => denominator.scale_band(),
            Shade::Error => bins.iter().map(|bin| [bin.value - bin.error, bin.value + bin.error]).collect(),
        };
        let (mut all, mut bars): (Vec<Series>, _) = (vec![line(denominator, &band)], denominator.bars(&divisors));
        for curve in self.numerators.iter().map(|&index| &curves[index]) {
            all.push(line(curve, &if self.shade == Shade::Scales { curve.scale_band() } else { Vec::new() }));
            all.extend(self.has_bars.then(|| series("", curve.colour, Line::Solid, Data::Bars(curve.bars(&divisors)))));
            bars.extend(curve.bars(&divisors));
        }
        let scales = denominator.scale_band().into_iter().zip(&divisors).filter(|_| self.shade == Shade::Scales);
        let range = self.range(&bars, scales.flat_map(|(band, divisor)| band.map(|side| side / divisor)));
        panel(axis(&self.label, Scale::Linear, range), RATIO_HEIGHT, all)
    }
}

/// All curves have the same edges. Without a ratio, the main frame has the error bars.
pub(crate) fn overlay(labels: &Labels, curves: &[Curve], ratios: &[Ratio]) -> Plot {
    let main = main_frame(labels, curves, ratios.is_empty());
    let panels = [main].into_iter().chain(ratios.iter().map(|ratio| ratio.panel(curves))).collect();
    Plot { title: String::new(), x: axis(&labels.x(), Scale::Linear, None), panels }
}
