//! Turns a series into the lines, shades and markers that show it in a frame.

use plotters::element::{EmptyElement, ErrorBar, Polygon};
use plotters::series::{DashedLineSeries, LineSeries};

use super::area::{Drawn, pixels};
use super::axis::Range;
use super::chart::Chart;
use super::geometry::{Point, Rect, area};
use super::spec::{Colour, Data, Line, Series};
use super::style::{LINE_WIDTH, MARKER_RADIUS, Marker, THIN_LINE_WIDTH, dashes, pen, shade};

/// Half the length of the cap of an error bar.
const CAP: f64 = 1.8;
/// A line along the frame is drawn even if rounding puts it this far outside.
const SLACK: f64 = 0.01;

const DOT: Marker = Marker { corners: 12, turn: 0.0, radius: LINE_WIDTH, is_open: false };

/// The map from data to a frame whose top left corner is the origin.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) x: Range,
    pub(super) y: Range,
    pub(super) size: [f64; 2],
}

impl Frame {
    pub(super) fn rect(self) -> Rect {
        Rect::new([0.0, 0.0], self.size)
    }

    fn place(self, [x, y]: Point) -> Point {
        [self.x.share(x) * self.size[0], (1.0 - self.y.share(y)) * self.size[1]]
    }

    fn admits(self, [x, y]: Point) -> bool {
        self.x.admits(x) && self.y.admits(y)
    }

    /// The two corners of each bin, which are NaN if its value is.
    fn steps(self, edges: &[f64], values: impl Iterator<Item = f64>) -> Vec<Point> {
        edges.windows(2).zip(values).flat_map(|(bin, y)| [[bin[0], y], [bin[1], y]]).map(|p| self.place(p)).collect()
    }
}

pub(super) struct Marks {
    colour: Colour,
    line: Line,
    width: f64,
    shades: Vec<Vec<Point>>,
    lines: Vec<Vec<Point>>,
    error_bars: Vec<Bar>,
    markers: Vec<(Point, Marker)>,
}

/// An error bar. Plotters ends it at the frame.
struct Bar {
    centre: Point,
    ends: [f64; 2],
    has_caps: bool,
}

impl Marks {
    fn empty(series: &Series) -> Self {
        Self {
            colour: series.colour,
            line: series.line,
            width: line_width(series),
            shades: Vec::new(),
            lines: Vec::new(),
            error_bars: Vec::new(),
            markers: Vec::new(),
        }
    }

    /// `dodge` gives the shift to the right of a marker at some x, and `place_in_bin` the share of a bin left of its bar.
    pub(super) fn new(series: &Series, frame: Frame, dodge: impl Fn(f64) -> f64, place_in_bin: f64) -> Self {
        let mut marks = Self::empty(series);
        let inside = frame.rect().grown(SLACK);
        match &series.data {
            Data::Curve(points) => {
                for piece in points.split(|&point| !frame.admits(point)) {
                    let piece: Vec<_> = piece.iter().map(|&point| frame.place(point)).collect();
                    match piece[..] {
                        // A point between two gaps would otherwise not show.
                        [alone] if inside.contains(alone) => marks.markers.push((alone, DOT)),
                        _ => marks.lines.extend(inside.cut_line(&piece)),
                    }
                }
            }
            Data::Histogram { edges, values, band } => {
                marks.lines = inside.cut_line(&frame.steps(edges, values.iter().copied()));
                let [low, high] = [0, 1].map(|side| frame.steps(edges, band.iter().map(|bounds| bounds[side])));
                let sections: Vec<_> = low.into_iter().zip(high).collect();
                for piece in sections.split(|(low, high)| low[1].is_nan() || high[1].is_nan()) {
                    let outline =
                        piece.iter().map(|section| section.0).chain(piece.iter().rev().map(|section| section.1));
                    marks.shades.push(inside.cut_polygon(&outline.collect::<Vec<_>>()));
                }
            }
            Data::Points(points) => {
                for &[x, y, error] in points.iter().filter(|[x, y, _]| frame.x.shows(*x) && !y.is_nan()) {
                    let [centre, low, high] = [y, y - error, y + error].map(|y| frame.place([x, y]));
                    marks.add_point([centre[0] + dodge(x), centre[1]], [low[1], high[1]], inside);
                }
            }
            Data::Bars(bars) => {
                for &[from, to, y, error] in bars.iter().filter(|bar| bar.iter().all(|number| number.is_finite())) {
                    let x = from + (to - from) * place_in_bin;
                    let (centre, ends) = (frame.place([x, y]), [y - error, y + error].map(|y| frame.place([x, y])[1]));
                    marks.error_bars.extend(frame.x.shows(x).then_some(Bar { centre, ends, has_caps: false }));
                }
            }
            Data::Region(corners) => {
                let corners: Vec<_> = corners.iter().map(|&corner| frame.place(corner)).collect();
                marks.shades.push(inside.cut_polygon(&corners));
            }
            Data::Level(y) => {
                let y = frame.place([0.0, *y])[1];
                marks.lines = inside.cut_line(&[[0.0, y], [frame.size[0], y]]);
            }
        }
        marks.shades.retain(|shade| !shade.is_empty());
        marks
    }

    /// A point beyond the frame becomes an open arrowhead on it: an outlier must not vanish.
    fn add_point(&mut self, [x, y]: Point, ends: [f64; 2], inside: Rect) {
        let is_inside = (inside.min[1]..=inside.max[1]).contains(&y);
        if (ends[0] - ends[1]).abs() > 2.0 * MARKER_RADIUS || (!is_inside && !ends.iter().any(|end| end.is_nan())) {
            self.error_bars.push(Bar { centre: [x, y], ends, has_caps: is_inside });
        }
        let radius = 1.5 * MARKER_RADIUS;
        let arrow = |turn| Marker { corners: 3, turn, radius, is_open: true };
        self.markers.push(match y {
            _ if is_inside => ([x, y], Marker::of(self.colour, self.line)),
            ..0.0 => ([x, radius], arrow(0.0)),
            _ => ([x, inside.max[1] - radius], arrow(0.5)),
        });
    }

    pub(super) fn touches(&self, rect: Rect) -> bool {
        let is_crossed = |line: &[Point]| !rect.cut_line(line).is_empty();
        self.lines.iter().any(|line| is_crossed(line))
            || self.error_bars.iter().any(|bar| is_crossed(&bar.ends.map(|y| [bar.centre[0], y])))
            || self.markers.iter().any(|(centre, marker)| rect.grown(marker.radius).contains(*centre))
            || self.shades.iter().any(|shade| area(&rect.cut_polygon(shade)) > SLACK)
    }

    /// All shades first, so that none tints a line.
    pub(super) fn draw_all(all: &[Self], chart: &mut Chart) -> Drawn {
        for marks in all {
            chart.draw_series(marks.shades.iter().map(|corners| Polygon::new(pairs(corners), shade(marks.colour))))?;
        }
        all.iter().try_for_each(|marks| marks.draw(chart))
    }

    fn draw(&self, chart: &mut Chart) -> Drawn {
        let style = pen(self.colour, self.width);
        for line in &self.lines {
            match dashes(self.line) {
                None => chart.draw_series(LineSeries::new(pairs(line), style))?,
                Some([dash, gap]) => chart.draw_series(DashedLineSeries::new(pairs(line), dash, gap, style))?,
            };
        }
        chart.draw_series(self.error_bars.iter().map(|&Bar { centre: [x, y], ends: [low, high], has_caps }| {
            let caps = if has_caps { pixels(2.0 * CAP).unsigned_abs() } else { 0 };
            ErrorBar::new_vertical(x, low, y, high, pen(self.colour, THIN_LINE_WIDTH).filled(), caps)
        }))?;
        chart.draw_series(self.markers.iter().map(|&([x, y], marker)| {
            let [outside, inside] = marker.polygons(self.colour);
            EmptyElement::at((x, y)) + outside + inside
        }))?;
        Ok(())
    }
}

fn pairs(points: &[Point]) -> Vec<(f64, f64)> {
    points.iter().map(|&[x, y]| (x, y)).collect()
}

pub(super) fn line_width(series: &Series) -> f64 {
    if matches!(series.data, Data::Level(_)) { THIN_LINE_WIDTH } else { LINE_WIDTH }
}
