//! One frame with its data, y axis, legend and notes.
//!
//! Legend and notes go where no data are. If there is no such place, an automatic y range grows to make one; failing
//! that, they stand above the frame.

use super::area::{Area, Drawn};
use super::axis::Range;
use super::chart::{LABEL_GAP, Side, draw_frame, draw_labels, with_chart};
use super::geometry::{Point, Rect};
use super::legend::{Entry, Legend, SMALL_TEXT_SIZE, TEXT_SIZE};
use super::marks::{Frame, Marks};
use super::spec::{Data, Panel, Scale, Series};
use super::text::{Paragraph, Text, largest};
use super::ticks::{Direction, LABEL_SIZE, Ticks};

const AXIS_TITLE_SIZE: f64 = 11.5;
/// From the frame to a legend inside it, past the ticks.
const INSET: [f64; 2] = [10.0, 8.0];
/// Around a legend.
const CLEARANCE: f64 = 3.5;
/// What may be added to the top of an automatic range, in units of its span. The data keep over half of the frame.
const HEADROOM: [f64; 9] = [0.0, 0.08, 0.16, 0.25, 0.35, 0.45, 0.6, 0.75, 0.9];
/// The places tried for a legend, best first, as shares of the free width and height.
const PLACES: [Point; 8] =
    [[1.0, 0.0], [0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [0.5, 0.0], [0.5, 1.0], [1.0, 0.5], [0.0, 0.5]];

/// The ways to set one legend or one list of notes, narrowest first.
type Shapes<'a> = [Legend<'a>];

pub(super) struct PanelLayout<'a> {
    frame: Frame,
    marks: Vec<Marks>,
    /// Legend and notes with their top left corners, which are above the frame if y is negative.
    legends: Vec<(Point, Legend<'a>)>,
    ticks: Ticks,
    title: Paragraph,
}

impl<'a> PanelLayout<'a> {
    pub(super) fn new(panel: &'a Panel, x_scale: &Scale, x: Range, size: [f64; 2], own_legend: bool) -> Self {
        let width = size[0] - 2.0 * INSET[0];
        let legend = |size| Entry::of_series(panel.series.iter().filter(|_| own_legend), size, width);
        let notes = Legend::shapes(&Entry::of_notes(&panel.notes, width), width);
        let [large, small] = [TEXT_SIZE, SMALL_TEXT_SIZE].map(|size| Legend::shapes(&legend(size), width));

        let y = Range::vertical(panel, x);
        let headroom = if Range::given(&panel.y).is_some() { &HEADROOM[..1] } else { &HEADROOM };
        let fit = |tables: &[&Shapes<'a>]| {
            headroom.iter().find_map(|&headroom| {
                let frame = Frame { x, y: y.extended(0.0, headroom), size };
                place(tables, &marks(&panel.series, x_scale, frame), size).map(|legends| (frame, legends))
            })
        };
        // What goes inside and what above, best first.
        let choices: [(&[&Shapes], &[&Shapes]); 5] = [
            (&[&large, &notes], &[]),
            (&[&small, &notes], &[]),
            (&[&large], &[&notes]),
            (&[&small], &[&notes]),
            (&[&notes], &[&small]),
        ];
        let ((frame, mut legends), above) = choices
            .into_iter()
            .find_map(|(inside, above)| Some((fit(inside)?, above.to_vec())))
            .unwrap_or_else(|| ((Frame { x, y, size }, Vec::new()), vec![&notes, &small]));
        let mut top = -CLEARANCE;
        for flattest in above.into_iter().filter_map(<[Legend]>::last) {
            top -= flattest.size[1];
            legends.push(([(size[0] - flattest.size[0]) / 2.0, top], flattest.clone()));
        }
        let marks = marks(&panel.series, x_scale, frame);
        let ticks = Ticks::new(&panel.y.scale, frame.y, size[1], Direction::Vertical);
        Self { frame, marks, legends, ticks, title: axis_title(&panel.y.label, size[1] - CLEARANCE) }
    }

    pub(super) fn height(&self) -> f64 {
        self.frame.size[1]
    }

    /// The room needed above the frame.
    pub(super) fn header(&self) -> f64 {
        largest(self.legends.iter().filter(|([_, y], _)| *y < 0.0).map(|([_, y], _)| CLEARANCE - y))
    }

    /// The room needed left of the frame for the labels of the ticks.
    pub(super) fn labels_width(&self) -> f64 {
        largest(self.ticks.major.iter().map(|(_, label)| Text::new(label, LABEL_SIZE).width)) + 2.0 * LABEL_GAP
    }

    pub(super) fn title_width(&self) -> f64 {
        self.title.height()
    }

    /// `neighbours` says whether other panels touch it above and below. The axis title is `labels_width` from the frame.
    pub(super) fn draw(&self, area: &Area, x_ticks: &Ticks, labels_width: f64, neighbours: [bool; 2]) -> Drawn {
        let [width, height] = self.frame.size;
        with_chart(area, self.frame.size, |chart| Marks::draw_all(&self.marks, chart))?;
        draw_frame(area, self.frame.size, x_ticks, &self.ticks)?;
        for (corner, legend) in &self.legends {
            if corner[1] > 0.0 {
                legend.draw_box(area, *corner)?;
            }
            legend.draw(area, *corner)?;
        }
        // A label at an edge that two panels share moves into its own.
        let [top, bottom] = neighbours.map(|shared| if shared { 0.5 * LABEL_SIZE } else { 0.0 });
        let place =
            |(share, label): &(f64, String)| (((1.0 - share) * height).clamp(top, height - bottom), label.clone());
        let y = Side { length: height, ticks: self.ticks.major.iter().map(place).collect() };
        draw_labels(area, Side { length: width, ticks: Vec::new() }, y)?;
        self.title.draw_upwards(area, [-labels_width - self.title_width(), height / 2.0])
    }
}

/// A little smaller if that saves a line.
pub(super) fn axis_title(label: &str, length: f64) -> Paragraph {
    let choices = [1.0, 0.92, 0.84].map(|factor| Paragraph::new(label, factor * AXIS_TITLE_SIZE, length));
    choices.into_iter().min_by_key(|title| title.lines.len()).unwrap_or_default()
}

fn marks(all: &[Series], x_scale: &Scale, frame: Frame) -> Vec<Marks> {
    // Points of several series in one category stand side by side.
    let dodge = |index: usize, x: f64| {
        let Scale::Categories(names) = x_scale else { return 0.0 };
        let here = |series: &&Series| matches!(&series.data, Data::Points(points) if points.iter().any(|p| p[0].total_cmp(&x).is_eq()));
        let [before, total] = [&all[..index], all].map(|series| series.iter().filter(here).count() as f64);
        let step = (0.7 * frame.size[0] / names.len() as f64 / total).min(7.0);
        (before - (total - 1.0) / 2.0) * step
    };
    // So do their error bars in one bin.
    let bars = |series: &[Series]| series.iter().filter(|series| matches!(series.data, Data::Bars(_))).count() as f64;
    let place_in_bin = |index: usize| (bars(&all[..index]) + 1.0) / (bars(all) + 1.0);
    let one = |(index, series)| Marks::new(series, frame, |x| dodge(index, x), place_in_bin(index));
    all.iter().enumerate().map(one).collect()
}

/// Finds for each table one of its shapes and a free place in the frame.
fn place<'a>(tables: &[&Shapes<'a>], marks: &[Marks], size: [f64; 2]) -> Option<Vec<(Point, Legend<'a>)>> {
    let mut placed: Vec<(Point, Legend)> = Vec::new();
    for shapes in tables.iter().filter(|shapes| !shapes.is_empty()) {
        let slack = |shape: &Legend| [0, 1].map(|k| size[k] - 2.0 * INSET[k] - shape.size[k]);
        let mut candidates = shapes
            .iter()
            .filter(|shape| slack(shape)[1] >= 0.0)
            .flat_map(|shape| PLACES.map(|place| ([0, 1].map(|k| INSET[k] + place[k] * slack(shape)[k]), shape)));
        let (corner, shape) = candidates.find(|(corner, shape)| {
            let rect = Rect::new(*corner, shape.size).grown(CLEARANCE);
            !placed.iter().any(|(corner, other)| rect.overlaps(Rect::new(*corner, other.size).grown(CLEARANCE)))
                && !marks.iter().any(|marks| marks.touches(rect))
        })?;
        placed.push((corner, shape.clone()));
    }
    Some(placed)
}
