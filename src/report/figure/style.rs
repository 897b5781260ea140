//! How a series looks: its colour, its dashes and its marker.

use std::f64::consts::{PI, TAU};

use plotters::element::Polygon;
use plotters::style::{Color, RGBColor, ShapeStyle, TRANSPARENT, WHITE};
use plotters_backend::BackendCoord;

use super::area::{pixel, pixels};
use super::spec::{Colour, Line};

pub(super) const LINE_WIDTH: f64 = 1.15;
pub(super) const THIN_LINE_WIDTH: f64 = 0.75;
/// To the middle of a marker's outline.
pub(super) const MARKER_RADIUS: f64 = 2.2;
const OUTLINE_WIDTH: f64 = 0.8;

/// The palette of Okabe and Ito, which stays distinct under the common kinds of colour blindness. The last three are
/// added for the paper's figures, and differ in lightness from the colours that they stand beside.
fn rgb(colour: Colour) -> RGBColor {
    match colour {
        Colour::Black => RGBColor(0x00, 0x00, 0x00),
        Colour::Grey => RGBColor(0x80, 0x80, 0x80),
        Colour::Blue => RGBColor(0x00, 0x72, 0xb2),
        Colour::Red => RGBColor(0xd5, 0x5e, 0x00),
        Colour::Green => RGBColor(0x00, 0x9e, 0x73),
        Colour::Orange => RGBColor(0xe6, 0x9f, 0x00),
        Colour::Purple => RGBColor(0xcc, 0x79, 0xa7),
        Colour::SkyBlue => RGBColor(0x56, 0xb4, 0xe9),
        Colour::Violet => RGBColor(0x5d, 0x2a, 0x9c),
        Colour::Lime => RGBColor(0x94, 0xc1, 0x1f),
        Colour::Brown => RGBColor(0x6b, 0x3a, 0x12),
    }
}

pub(super) fn pen(colour: Colour, width: f64) -> ShapeStyle {
    rgb(colour).stroke_width(pixels(width).unsigned_abs())
}

/// Translucent, so that overlapping bands all show.
pub(super) fn shade(colour: Colour) -> ShapeStyle {
    rgb(colour).mix(0.22).filled()
}

/// The lengths of a dash and of a gap, in pixels.
pub(super) fn dashes(line: Line) -> Option<[i32; 2]> {
    match line {
        Line::Solid => None,
        Line::Dashed => Some([4.5, 2.2].map(pixels)),
        Line::Dotted => Some([1.2, 1.6].map(pixels)),
    }
}

/// A regular polygon, with its first corner `turn` of a full turn from the top.
#[derive(Clone, Copy)]
pub(super) struct Marker {
    pub(super) corners: u8,
    pub(super) turn: f64,
    pub(super) radius: f64,
    pub(super) is_open: bool,
}

impl Marker {
    /// Shapes go with colours, so that points can be told apart in grey print. Triangles are kept for the arrowheads.
    pub(super) fn of(colour: Colour, line: Line) -> Self {
        let (corners, turn, size) = match colour {
            Colour::Black | Colour::Blue | Colour::SkyBlue => (16, 0.0, 1.0),
            Colour::Red | Colour::Grey | Colour::Purple | Colour::Violet => (4, 0.125, 1.2),
            Colour::Green | Colour::Orange | Colour::Lime | Colour::Brown => (4, 0.0, 1.2),
        };
        Self { corners, turn, radius: size * MARKER_RADIUS, is_open: line != Line::Solid }
    }

    /// Its outside and its inside, around the origin.
    pub(super) fn polygons(self, colour: Colour) -> [Polygon<BackendCoord>; 2] {
        let corners = f64::from(self.corners);
        let polygon = |side: f64, paint: ShapeStyle| {
            let radius = self.radius + side * OUTLINE_WIDTH / 2.0 / (PI / corners).cos();
            let angles = (0..self.corners).map(|corner| TAU * (self.turn + f64::from(corner) / corners));
            Polygon::new(
                angles.map(|angle| pixel([radius * angle.sin(), -radius * angle.cos()])).collect::<Vec<_>>(),
                paint,
            )
        };
        [
            polygon(1.0, rgb(colour).filled()),
            polygon(-1.0, if self.is_open { WHITE.filled() } else { TRANSPARENT.filled() }),
        ]
    }
}
