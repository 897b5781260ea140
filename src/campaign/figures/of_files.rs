//! Figures from any files of histograms, one for each observable that they share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::analysis::{Histogram, Histograms};
use crate::error::{Error, Result};
use crate::report::figure::{Colour, Figure, literal};
use crate::report::plots::figure;
use crate::report::spectra::{Curve, Labels, Ratio, Shade, Sharing, Spectrum, overlay};
use crate::source::{Source, did_you_mean};

/// Fifteen histograms of the most bins that a card allows take half of this.
const MAX_MEBIBYTES: u64 = 64;
/// One for each file, which limits their number.
const COLOURS: [Colour; 10] = [
    Colour::Black,
    Colour::Red,
    Colour::Blue,
    Colour::Green,
    Colour::Orange,
    Colour::Purple,
    Colour::SkyBlue,
    Colour::Brown,
    Colour::Violet,
    Colour::Lime,
];
/// Edges of two files that differ by less than this share of the narrowest bin differ by rounding.
const SAME_EDGE: f64 = 1e-6;

pub(crate) struct Input {
    file: String,
    label: String,
    histograms: Histograms,
    sharing: Sharing,
}

/// What a file of showered events says about its errors.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Record {
    result: Errors,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Errors {
    normalisation_error: f64,
    events: Option<u64>,
}

impl Input {
    fn read(path: &Path, label: String) -> Result<Self> {
        let source = Source::read(path, MAX_MEBIBYTES)?;
        let histograms = Histograms::from_json(&source)?;
        // A name becomes that of a file.
        let is_plain =
            |name: &str| !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        for (index, Histogram { name, .. }) in histograms.observables.iter().enumerate() {
            if !is_plain(name) {
                return Err(
                    source.error(format!("the observable {name:?} needs a name of letters, digits, `_` and `-`"))
                );
            }
            if histograms.observables[..index].iter().any(|other| other.name == *name) {
                return Err(source.error(format!("two observables are named `{name}`")));
            }
        }
        let Record { result } = source.parse_json()?;
        let sharing =
            Sharing { normalisation_error: result.normalisation_error, is_included: true, events: result.events };
        Ok(Self { file: source.name, label, histograms, sharing })
    }

    /// Without labels, each is named by the stem of its file, or by its path if the stems do not tell them apart.
    pub(crate) fn read_all(files: &[PathBuf], labels: &[String]) -> Result<Vec<Self>> {
        if files.len() > COLOURS.len() {
            return Err(Error::SetUp(format!("a figure has colours for {} files, not {}", COLOURS.len(), files.len())));
        }
        if !labels.is_empty() && labels.len() != files.len() {
            let cause =
                format!("give it once for each file or not at all; there are {} for {}", labels.len(), files.len());
            return Err(Error::Option { name: "label", cause });
        }
        let is_clear =
            files.iter().all(|file| files.iter().filter(|other| other.file_stem() == file.file_stem()).count() == 1);
        let name = |file: &Path| {
            file.file_stem().filter(|_| is_clear).unwrap_or(file.as_os_str()).to_string_lossy().into_owned()
        };
        let read = |(index, file): (usize, &PathBuf)| {
            Self::read(file, labels.get(index).cloned().unwrap_or_else(|| name(file)))
        };
        files.iter().enumerate().map(read).collect()
    }

    fn histogram(&self, name: &str) -> Option<&Histogram> {
        self.histograms.observables.iter().find(|histogram| histogram.name == name)
    }
}

/// The edges that all have, of which every `rebin`th is kept, and the last.
fn shared_edges(histograms: &[&Histogram], rebin: NonZeroUsize) -> Vec<f64> {
    let widths = histograms.iter().flat_map(|histogram| histogram.edges.windows(2)).map(|bin| bin[1] - bin[0]);
    let slack = SAME_EDGE * widths.fold(f64::INFINITY, f64::min);
    let has = |edges: &[f64], edge: f64| {
        edges.get(edges.partition_point(|&own| own < edge - slack)).is_some_and(|&own| own <= edge + slack)
    };
    let shared = histograms[0].edges.iter().filter(|&&edge| histograms.iter().all(|other| has(&other.edges, edge)));
    let mut edges: Vec<_> = shared.clone().step_by(rebin.get()).chain(shared.rev().take(1)).copied().collect();
    edges.dedup();
    edges
}

pub(crate) struct Comparison<'a> {
    /// At least one.
    pub(crate) inputs: &'a [Input],
    /// Plain text.
    pub(crate) title: &'a str,
    /// If empty, all that can be drawn.
    pub(crate) observables: &'a [String],
    pub(crate) rebin: NonZeroUsize,
}

impl Comparison<'_> {
    /// The figure, or why there is none.
    fn figure(&self, name: &str) -> Result<Figure, String> {
        let find = |input: &'_ Input| {
            let known = input.histograms.observables.iter().map(|histogram| histogram.name.as_str());
            format!(
                "{} has no `{name}`{}",
                input.file,
                did_you_mean(name, known).filter(|_| !self.observables.is_empty()).unwrap_or_default()
            )
        };
        let histograms = self.inputs.iter().map(|input| input.histogram(name).ok_or_else(|| find(input)));
        let histograms = histograms.collect::<Result<Vec<_>, _>>()?;
        if histograms.iter().any(|histogram| histogram.unit != histograms[0].unit) {
            return Err(format!("the files have `{name}` in different units"));
        }
        let edges = shared_edges(&histograms, self.rebin);
        if edges.len() < 2 {
            return Err(format!("the files' bins of `{name}` have fewer than two edges in common"));
        }
        let curve = |((input, histogram), colour): ((&Input, &&Histogram), _)| Curve {
            label: literal(&input.label),
            colour,
            spectrum: Spectrum::new(histogram, input.sharing).joined(&edges),
            parts: None,
            has_band: true,
        };
        let curves: Vec<_> = self.inputs.iter().zip(&histograms).zip(COLOURS).map(curve).collect();
        let ratio = |label: &str, shade| Ratio {
            label: label.into(),
            denominator: 0,
            numerators: (1..curves.len()).collect(),
            shade,
            has_bars: shade == Shade::Error,
        };
        let has_scales = self.inputs.iter().any(|input| input.histograms.weights.len() > 1);
        let ratios = [
            has_scales.then(|| ratio("ratio, with scale bands", Shade::Scales)),
            Some(ratio("ratio, with errors", Shade::Error)),
        ];
        let ratios: Vec<_> = ratios.into_iter().flatten().filter(|_| curves.len() > 1).collect();
        let caption = if ratios.is_empty() {
            "Bars are statistical errors, and a band is the envelope of the scales.".into()
        } else {
            format!(
                "Ratios are to {}, and left out where that is not clearly positive. In the lowest panel, band and bars are \
                 statistical errors; other bands are the envelope of the scales.",
                curves[0].label
            )
        };
        let plot = overlay(&Labels::new(name, &histograms[0].unit), &curves, &ratios);
        Ok(figure(name, &literal(self.title), caption, 1, vec![plot]))
    }

    /// The figures, and a warning for each observable that is left out though none was asked for by name.
    pub(crate) fn figures(&self) -> Result<(Vec<Figure>, Vec<String>)> {
        let mut names: Vec<&String> = self.observables.iter().collect();
        if names.is_empty() {
            names.extend(
                self.inputs.iter().flat_map(|input| &input.histograms.observables).map(|histogram| &histogram.name),
            );
        }
        let mut seen = std::collections::HashSet::new();
        let (mut figures, mut warnings) = (Vec::new(), Vec::new());
        for name in names.into_iter().filter(|name| seen.insert(*name)) {
            match self.figure(name) {
                Ok(figure) => figures.push(figure),
                Err(cause) if self.observables.is_empty() => warnings.push(format!("not drawn: {cause}")),
                Err(cause) => return Err(Error::Option { name: "observable", cause }),
            }
        }
        if figures.is_empty() {
            let cause = warnings
                .first()
                .map_or("the files have no histograms", |first| first.trim_start_matches("not drawn: "));
            return Err(Error::SetUp(format!("there is nothing to draw: {cause}")));
        }
        Ok((figures, warnings))
    }
}
