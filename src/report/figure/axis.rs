//! The range of an axis, given or found from the data, and the map from values to places along it.

use super::spec::{Axis, Data, Panel, Scale};

/// Values are held within this magnitude and spans above its inverse, so that no difference or quotient overflows.
const HUGE: f64 = 1e300;
/// Across a smaller share of their size, ticks could not be told apart in f64.
const NARROWEST: f64 = 1e-13;
/// How many axis lengths away a value may be placed: far enough to look infinite, near enough to cut lines precisely.
const FAR: f64 = 1e6;
/// The room between the data and the frame, as a share of the data's span.
const PADDING: f64 = 0.06;

#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    /// The first and the last value, or their decimal logarithms.
    pub(super) ends: [f64; 2],
    pub(super) log: bool,
}

impl Range {
    pub(super) fn horizontal(axis: &Axis, panels: &[Panel]) -> Self {
        Self::given(axis).unwrap_or_else(|| {
            let data = || panels.iter().flat_map(|panel| &panel.series).map(|series| &series.data);
            let tight = Self::around(axis, data().flat_map(abscissae));
            if data().any(|data| matches!(data, Data::Points(_))) { tight.extended(PADDING, PADDING) } else { tight }
        })
    }

    /// Only what lies within `x` counts.
    pub(super) fn vertical(panel: &Panel, x: Self) -> Self {
        Self::given(&panel.y).unwrap_or_else(|| {
            let tight = Self::around(&panel.y, panel.series.iter().flat_map(|series| ordinates(&series.data, x)));
            let mut padded = tight.extended(PADDING, PADDING);
            let has_steps = panel.series.iter().any(|series| matches!(series.data, Data::Histogram { .. }));
            if has_steps && !tight.log && tight.ends[0] >= 0.0 {
                padded.ends[0] = padded.ends[0].max(0.0);
            }
            padded
        })
    }

    /// None if the data must set the range, as they also do when an end has no place on the axis.
    pub(super) fn given(axis: &Axis) -> Option<Self> {
        let log = matches!(axis.scale, Scale::Log);
        let ends = match (axis.range, &axis.scale) {
            (Some(ends), _) => ends.map(|end| if log { end.log10() } else { end }),
            (None, Scale::Categories(names)) => [-0.5, names.len() as f64 - 0.5],
            (None, _) => return None,
        };
        ends.iter().all(|end| end.is_finite()).then(|| Self::new(ends, log))
    }

    fn around(axis: &Axis, values: impl Iterator<Item = f64>) -> Self {
        let log = matches!(axis.scale, Scale::Log);
        let finite = values.map(|value| if log { value.log10() } else { value }).filter(|value| value.is_finite());
        let ends = finite.map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        Self::new(ends.unwrap_or([0.0, 1.0]), log)
    }

    fn new(ends: [f64; 2], log: bool) -> Self {
        let [a, b] = ends.map(|end| end.clamp(-HUGE, HUGE));
        let size = if log { a.abs().max(1.0) } else { a.abs() };
        if (b - a).abs() > (NARROWEST * size).max(1.0 / HUGE) {
            return Self { ends: [a, b], log };
        }
        let half = if log || size < 1.0 / HUGE { 1.0 } else { 0.1 * size };
        Self { ends: [a - half, a + half], log }
    }

    /// Longer by these shares of its length at its start and its end.
    pub(super) fn extended(self, start: f64, end: f64) -> Self {
        let [a, b] = self.ends;
        Self { ends: [a - start * (b - a), b + end * (b - a)], ..self }
    }

    /// The place of `value`: 0 at the start and 1 at the end. On a logarithmic axis, zero and less lie far below all else.
    pub(super) fn share(self, value: f64) -> f64 {
        let coordinate = match value {
            _ if !self.log => value,
            ..0.0 => f64::NEG_INFINITY,
            _ => value.log10(),
        };
        ((coordinate - self.ends[0]) / (self.ends[1] - self.ends[0])).clamp(-FAR, FAR)
    }

    /// Whether `value` lies between the ends, give or take rounding.
    pub(super) fn shows(self, value: f64) -> bool {
        (self.share(value) - 0.5).abs() <= 0.5 + 1.0 / FAR
    }

    /// Whether some range on an axis of this kind could show `value`.
    pub(super) fn admits(self, value: f64) -> bool {
        value.is_finite() && (!self.log || value > 0.0)
    }
}

fn abscissae(data: &Data) -> Vec<f64> {
    match data {
        Data::Curve(points) | Data::Region(points) => points.iter().map(|point| point[0]).collect(),
        Data::Histogram { edges, .. } => edges.clone(),
        Data::Points(points) => points.iter().map(|point| point[0]).collect(),
        Data::Bars(bars) => bars.iter().flat_map(|&[from, to, ..]| [from, to]).collect(),
        Data::Level(_) => Vec::new(),
    }
}

fn ordinates(data: &Data, x: Range) -> Vec<f64> {
    match data {
        Data::Curve(points) => points.iter().filter(|point| x.shows(point[0])).map(|point| point[1]).collect(),
        Data::Region(corners) => corners.iter().map(|corner| corner[1]).collect(),
        Data::Histogram { edges, values, band } => {
            let shown = |bin: &[f64]| {
                let [a, b] = [x.share(bin[0]), x.share(bin[1])];
                a.max(b) > 0.0 && a.min(b) < 1.0
            };
            let bins = edges.windows(2).zip(values).enumerate().filter(|(_, (bin, _))| shown(bin));
            bins.flat_map(|(index, (_, value))| band.get(index).into_iter().flatten().chain([value])).copied().collect()
        }
        Data::Points(points) => points
            .iter()
            .filter(|point| x.shows(point[0]))
            .flat_map(|&[_, y, error]| [y - error, y, y + error])
            .collect(),
        Data::Bars(bars) => bars
            .iter()
            .filter(|bar| x.shows(bar[0].midpoint(bar[1])))
            .flat_map(|&[.., y, error]| [y - error, y + error])
            .collect(),
        Data::Level(y) => vec![*y],
    }
}
