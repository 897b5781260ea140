//! The drawing areas of plotters, measured in points, and paragraphs of text on them.

use std::convert::Infallible;

use plotters::coord::Shift;
use plotters::drawing::{DrawingArea, DrawingAreaErrorKind};
use plotters::element::{Drawable, PointCollection};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{FontTransform, IntoFont, TextStyle};
use plotters_backend::BackendCoord;

use super::backend::{PIXELS_PER_POINT, Svg, Written};
use super::geometry::{Point, Rect};
use super::text::{LEADING, Paragraph};

pub(super) type Area = DrawingArea<Svg, Shift>;
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<Infallible>>;

#[expect(clippy::cast_possible_truncation, reason = "a figure is far smaller than 2^31 pixels")]
pub(super) fn pixels(points: f64) -> i32 {
    (points * PIXELS_PER_POINT).round() as i32
}

pub(super) fn pixel([x, y]: Point) -> BackendCoord {
    (pixels(x), pixels(y))
}

/// The area of `rect` with its edges, measured from the corner of `area`. It may reach outside.
pub(super) fn within(area: &Area, rect: Rect) -> Area {
    let ((left, top), (right, bottom), (width, height)) = (pixel(rect.min), pixel(rect.max), area.dim_in_pixel());
    area.margin(top, height.cast_signed() - bottom - 1, left, width.cast_signed() - right - 1)
}

pub(super) fn font(size: f64, across: HPos, down: VPos) -> TextStyle<'static> {
    TextStyle::from(("serif", size * PIXELS_PER_POINT).into_font()).pos(Pos::new(across, down))
}

impl Paragraph {
    /// Centred on `x`.
    pub(super) fn draw(&self, area: &Area, [x, top]: Point) -> Drawn {
        let style = font(self.size, HPos::Center, VPos::Top);
        self.offsets().try_for_each(|(line, offset)| area.draw_text(line, &style, pixel([x, top + offset])))
    }

    /// To be read upwards, centred on `y`.
    pub(super) fn draw_upwards(&self, area: &Area, [left, y]: Point) -> Drawn {
        let style = font(self.size, HPos::Center, VPos::Top).transform(FontTransform::Rotate270);
        self.offsets().try_for_each(|(line, offset)| area.draw_text(line, &style, pixel([left + offset, y])))
    }

    fn offsets(&self) -> impl Iterator<Item = (&String, f64)> {
        self.lines.iter().enumerate().map(|(index, line)| (line, index as f64 * LEADING * self.size))
    }
}

/// A line of text that rises towards its end. Plotters itself turns text only by right angles.
pub(super) struct Slanted<'a> {
    pub(super) markup: &'a str,
    pub(super) size: f64,
    pub(super) degrees: f64,
    pub(super) end: BackendCoord,
}

impl<'a> PointCollection<'a, BackendCoord> for &'a Slanted<'_> {
    type Point = BackendCoord;
    type IntoIter = [BackendCoord; 1];

    fn point_iter(self) -> Self::IntoIter {
        [self.end]
    }
}

impl Drawable<Svg> for Slanted<'_> {
    fn draw<I: Iterator<Item = BackendCoord>>(&self, ends: I, svg: &mut Svg, _: (u32, u32)) -> Written {
        let style = font(self.size, HPos::Right, VPos::Center);
        ends.for_each(|end| svg.turned_text(self.markup, &style, end, self.degrees));
        Ok(())
    }
}
