//! A figure as data: what is drawn, and the numbers that are saved beside it.
//!
//! All text is in a small markup: `_{...}` and `^{...}` give sub- and superscripts and may nest, `\bar{...}` a bar
//! over one letter, and `\` before `_`, `^`, `{`, `}` or `\` that character itself. Greek letters and signs are Unicode.

use serde::Serialize;

/// A grid of plots, filled row by row.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Figure {
    /// The stem of its file names.
    pub(crate) name: String,
    pub(crate) title: String,
    /// Not drawn: it goes into the data file and under the figure on a page.
    pub(crate) caption: String,
    pub(crate) columns: usize,
    pub(crate) plots: Vec<Plot>,
    /// If true, one legend under the title serves all plots; otherwise each panel has its own.
    pub(crate) shared_legend: bool,
}

/// Panels stacked on one x axis: a main frame, then any ratio panels.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Plot {
    pub(crate) title: String,
    pub(crate) x: Axis,
    pub(crate) panels: Vec<Panel>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Panel {
    pub(crate) y: Axis,
    /// In units of a main frame's height.
    pub(crate) height: f64,
    /// Drawn in order. Those with a label enter the legend.
    pub(crate) series: Vec<Series>,
    /// Lines of text inside the panel, such as a chi^2.
    pub(crate) notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Axis {
    pub(crate) label: String,
    pub(crate) scale: Scale,
    /// Left to right or bottom to top, so it may descend. If absent, the data set it, with room for legend and notes.
    pub(crate) range: Option<[f64; 2]>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Scale {
    Linear,
    Log,
    /// Named positions 0, 1, 2, ...
    Categories(Vec<String>),
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Series {
    pub(crate) label: String,
    pub(crate) colour: Colour,
    pub(crate) line: Line,
    pub(crate) data: Data,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Colour {
    Black,
    Grey,
    Blue,
    Red,
    Green,
    Orange,
    Purple,
    SkyBlue,
    Violet,
    Lime,
    Brown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Line {
    Solid,
    Dashed,
    Dotted,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Data {
    /// A line through the points, broken where one is not finite or is off a logarithmic axis.
    Curve(Vec<[f64; 2]>),
    /// Steps, with one more edge than values, and a shaded band from `band[i][0]` to `band[i][1]` unless it is empty.
    Histogram { edges: Vec<f64>, values: Vec<f64>, band: Vec<[f64; 2]> },
    /// Error bars without markers, for steps: the lower and the upper edge of the bin, y and the error of y.
    Bars(Vec<[f64; 4]>),
    /// Markers with error bars: x, y and the error of y.
    Points(Vec<[f64; 3]>),
    /// A shaded polygon with no outline.
    Region(Vec<[f64; 2]>),
    /// A horizontal line across the panel.
    Level(f64),
}
