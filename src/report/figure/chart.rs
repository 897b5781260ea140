//! A frame as a chart of plotters: its axes with ticks on all four sides, and their labels.

use std::ops::Range;

use plotters::chart::{ChartBuilder, ChartContext};
use plotters::coord::cartesian::Cartesian2d;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::element::Rectangle;
use plotters::style::TRANSPARENT;
use plotters::style::text_anchor::{HPos, VPos};

use super::area::{Area, Drawn, font, pixels, within};
use super::backend::Svg;
use super::geometry::Rect;
use super::spec::Colour;
use super::style::pen;
use super::ticks::{LABEL_SIZE, Ticks};

const MAJOR_TICK: f64 = 5.5;
const MINOR_TICK: f64 = 2.8;
/// From the frame to the labels of the ticks.
pub(super) const LABEL_GAP: f64 = 3.5;

/// Its coordinates are points from the top left corner. `axis` maps data to them, since the scales of plotters neither
/// descend in decades nor take every `f64`.
pub(super) type Chart = ChartContext<'static, Svg, Cartesian2d<Side, Side>>;

/// One side of a frame, with the places of its ticks and their labels.
#[derive(Clone)]
pub(super) struct Side {
    pub(super) length: f64,
    pub(super) ticks: Vec<(f64, String)>,
}

impl Ranged for Side {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, (first, last): (i32, i32)) -> i32 {
        first.min(last) + pixels(place.clamp(0.0, self.length))
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.iter().map(|(place, _)| *place).collect()
    }

    fn range(&self) -> Range<f64> {
        0.0..self.length
    }

    fn axis_pixel_range(&self, (first, last): (i32, i32)) -> Range<i32> {
        first.min(last)..first.min(last) + pixels(self.length)
    }
}

impl ValueFormatter<f64> for Side {
    fn format_ext(&self, place: &f64) -> String {
        let tick = self.ticks.iter().find(|(own, _)| own.total_cmp(place).is_eq());
        tick.map(|(_, label)| label.clone()).unwrap_or_default()
    }
}

fn unlabelled(length: f64, places: impl Iterator<Item = f64>) -> Side {
    Side { length, ticks: places.map(|place| (place, String::new())).collect() }
}

/// A chart of this size at the corner of `area`, to draw series in.
pub(super) fn with_chart(area: &Area, size: [f64; 2], draw: impl FnOnce(&mut Chart) -> Drawn) -> Drawn {
    let [x, y] = size.map(|length| Side { length, ticks: Vec::new() });
    draw(&mut ChartBuilder::on(&within(area, Rect::new([0.0, 0.0], size))).build_cartesian_2d(x, y)?)
}

/// The frame, with ticks that point inwards.
pub(super) fn draw_frame(area: &Area, [width, height]: [f64; 2], x: &Ticks, y: &Ticks) -> Drawn {
    let frame = within(area, Rect::new([0.0, 0.0], [width, height]));
    let major = |ticks: &Ticks| ticks.major.iter().map(|(share, _)| *share).collect::<Vec<_>>();
    for (length, x, y) in [(MAJOR_TICK, &major(x), &major(y)), (MINOR_TICK, &x.minor, &y.minor)] {
        let x = unlabelled(width, x.iter().map(|share| share * width));
        let y = unlabelled(height, y.iter().map(|share| (1.0 - share) * height));
        let inwards = -pixels(length);
        let mut chart = ChartBuilder::on(&frame).set_all_label_area_size(inwards).build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .disable_mesh()
            .axis_style(pen(Colour::Black, 0.55))
            .set_all_tick_mark_size(inwards)
            .draw()?;
    }
    frame.draw(&Rectangle::new([(0, 0), (pixels(width), pixels(height))], pen(Colour::Black, 0.8)))
}

/// The labels under the frame and left of it.
pub(super) fn draw_labels(area: &Area, x: Side, y: Side) -> Drawn {
    // Plotters sets labels two ticks away from the frame, in areas that need not hold them.
    let (gap, outside) =
        (pixels(LABEL_GAP), within(area, Rect { min: [-LABEL_GAP, 0.0], max: [x.length, y.length + LABEL_GAP] }));
    let mut chart = ChartBuilder::on(&outside).set_left_and_bottom_label_area_size(gap).build_cartesian_2d(x, y)?;
    let style = font(LABEL_SIZE, HPos::Center, VPos::Center);
    chart
        .configure_mesh()
        .disable_mesh()
        .axis_style(TRANSPARENT)
        .set_all_tick_mark_size(gap / 2)
        .label_style(style)
        .draw()
}
