//! Turns a series into the lines, shades and markers that show it in a frame.

use std::f64::consts::TAU;

use super::axis::Range;
use super::canvas::Canvas;
use super::geometry::{Point, Rect, area};
use super::spec::{Colour, Data, Line, Series};

const LINE_WIDTH: f64 = 1.15;
const THIN_LINE_WIDTH: f64 = 0.75;
const MARKER_RADIUS: f64 = 2.2;
/// Half the length of the cap of an error bar.
const CAP: f64 = 1.8;
/// A line along the frame is drawn even if rounding puts it this far outside.
const SLACK: f64 = 0.01;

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
    error_bars: Vec<Vec<Point>>,
    markers: Vec<Vec<Point>>,
    /// Open arrowheads at the frame, for points beyond it: an outlier must not vanish.
    arrows: Vec<Vec<Point>>,
}

impl Marks {
    fn empty(series: &Series) -> Self {
        Self {
            colour: series.colour,
            line: series.line,
            width: if matches!(series.data, Data::Level(_)) { THIN_LINE_WIDTH } else { LINE_WIDTH },
            shades: Vec::new(),
            lines: Vec::new(),
            error_bars: Vec::new(),
            markers: Vec::new(),
            arrows: Vec::new(),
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
                        [alone] if inside.contains(alone) => marks.markers.push(polygon(alone, 12, 0.0, LINE_WIDTH)),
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
                    marks.error_bars.extend(inside.cut_line(&[y - error, y + error].map(|y| frame.place([x, y]))));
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

    fn add_point(&mut self, [x, y]: Point, bar: [f64; 2], inside: Rect) {
        if (bar[0] - bar[1]).abs() > 2.0 * MARKER_RADIUS || !inside.contains([x, y]) {
            self.error_bars.extend(inside.cut_line(&bar.map(|y| [x, y])));
            self.error_bars.extend(bar.iter().flat_map(|&y| inside.cut_line(&[[x - CAP, y], [x + CAP, y]])));
        }
        let radius = 1.5 * MARKER_RADIUS;
        if y < inside.min[1] {
            self.arrows.push(polygon([x, radius], 3, 0.0, radius));
        } else if y > inside.max[1] {
            self.arrows.push(polygon([x, inside.max[1] - radius], 3, 0.5, radius));
        } else {
            self.markers.push(marker([x, y], self.colour));
        }
    }

    /// The sample of a series in a legend, filling `space`.
    pub(super) fn sample(series: &Series, space: Rect) -> Self {
        let mut marks = Self::empty(series);
        let [x, y] = [0, 1].map(|k| f64::midpoint(space.min[k], space.max[k]));
        match &series.data {
            Data::Points(_) => marks.markers.push(marker([x, y], series.colour)),
            Data::Region(_) => marks.shades.push(space.corners()),
            _ => marks.lines.push(vec![[space.min[0], y], [space.max[0], y]]),
        }
        if matches!(&series.data, Data::Histogram { band, .. } if !band.is_empty()) {
            marks.shades.push(space.corners());
        }
        marks
    }

    pub(super) fn touches(&self, rect: Rect) -> bool {
        let mut outlines = [&self.lines, &self.error_bars, &self.markers, &self.arrows].into_iter().flatten();
        outlines.any(|line| !rect.cut_line(line).is_empty())
            || self.shades.iter().any(|shade| area(&rect.cut_polygon(shade)) > SLACK)
    }

    /// All shades first, so that none tints a line.
    pub(super) fn draw_all(all: &[Self], canvas: &mut Canvas) {
        for marks in all {
            canvas.shade(&marks.shades, marks.colour);
        }
        for marks in all {
            canvas.stroke(&marks.lines, marks.colour, marks.line, marks.width);
            canvas.stroke(&marks.error_bars, marks.colour, Line::Solid, THIN_LINE_WIDTH);
            canvas.symbols(&marks.markers, marks.colour, marks.line == Line::Solid);
            canvas.symbols(&marks.arrows, marks.colour, false);
        }
    }
}

/// Shapes go with colours, so that points can be told apart in grey print. Triangles are kept for the arrowheads.
fn marker(centre: Point, colour: Colour) -> Vec<Point> {
    match colour {
        Colour::Black | Colour::Blue | Colour::SkyBlue => polygon(centre, 16, 0.0, MARKER_RADIUS),
        Colour::Red | Colour::Grey | Colour::Purple | Colour::Violet => polygon(centre, 4, 0.125, 1.2 * MARKER_RADIUS),
        Colour::Green | Colour::Orange | Colour::Lime | Colour::Brown => polygon(centre, 4, 0.0, 1.2 * MARKER_RADIUS),
    }
}

/// A regular polygon, with its first corner `turn` of a full turn from the top.
fn polygon([x, y]: Point, corners: u8, turn: f64, radius: f64) -> Vec<Point> {
    let angles = (0..corners).map(|corner| TAU * (turn + f64::from(corner) / f64::from(corners)));
    angles.map(|angle| [x + radius * angle.sin(), y - radius * angle.cos()]).collect()
}
