//! The whole figure: title, shared legend and the grid of plots, whose frames line up in rows and columns.

use plotters::drawing::IntoDrawingArea;

use super::area::{Drawn, pixels, within};
use super::backend::{Short, Svg};
use super::font::TEXT_FONT_FAMILY;
use super::geometry::Rect;
use super::legend::{Entry, Legend, TEXT_SIZE};
use super::markup::{escape, parse, plain};
use super::plot::PlotLayout;
use super::spec::Figure;
use super::text::{Paragraph, largest};

const TITLE_SIZE: f64 = 13.0;
const MARGIN: f64 = 8.0;
/// Between plots, across and down.
const GUTTER: [f64; 2] = [12.0, 10.0];
/// Under the title and under the shared legend.
const GAP: f64 = 6.0;
/// CSS has 96 pixels and 72 points to the inch.
const CSS_PIXELS_PER_POINT: f64 = 96.0 / 72.0;

impl Figure {
    /// An `<svg>` element for a page that has [`text_font_face`](super::text_font_face) among its styles.
    pub(crate) fn svg(&self) -> String {
        self.svg_with("")
    }

    /// With `head` as its first children.
    pub(super) fn svg_with(&self, head: &str) -> String {
        let (size, elements) = self.draw();
        let [width, height] = size.map(Short);
        let [pixels_across, pixels_down] = size.map(|length| Short(length * CSS_PIXELS_PER_POINT));
        let label = escape(&plain(&parse(if self.title.is_empty() { &self.name } else { &self.title })));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{pixels_across}\" height=\"{pixels_down}\" \
             viewBox=\"0 0 {width} {height}\" style=\"max-width:100%;height:auto\" role=\"img\" aria-label=\"{label}\" \
             font-family=\"'{TEXT_FONT_FAMILY}','STIX Two Text','Times New Roman',serif\" \
             text-rendering=\"geometricPrecision\" stroke-miterlimit=\"2\">\n\
             {head}<rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{elements}</svg>\n"
        )
    }

    /// The size and the elements.
    fn draw(&self) -> ([f64; 2], String) {
        let columns = self.columns.min(self.plots.len()).max(1);
        let frame = match columns {
            1 => [360.0, 230.0],
            2 => [280.0, 195.0],
            _ => [220.0, 165.0],
        };
        let plots: Vec<_> = self.plots.iter().map(|plot| PlotLayout::new(plot, frame, !self.shared_legend)).collect();

        let mut lefts = Vec::new();
        let mut x = MARGIN;
        for column in 0..columns {
            let plots = || plots.iter().skip(column).step_by(columns);
            x += largest(plots().map(PlotLayout::left));
            lefts.push(x);
            x += frame[0] + largest(plots().map(PlotLayout::right)) + GUTTER[0];
        }
        let width = x - GUTTER[0] + MARGIN;

        // The heading is centred on the frames, not on the page.
        let span = lefts[columns - 1] + frame[0] - lefts[0];
        let centre = lefts[0] + span / 2.0;
        let title = Paragraph::new(&self.title, TITLE_SIZE, span);
        let series = self.plots.iter().flat_map(|plot| &plot.panels).flat_map(|panel| &panel.series);
        let legend = Legend::flattest(&Entry::of_series(series.filter(|_| self.shared_legend), TEXT_SIZE, span), span);
        let with_gap = |height: f64| if height > 0.0 { height + GAP } else { 0.0 };
        let legend_top = MARGIN + with_gap(title.height());
        let (mut y, mut corners) = (legend_top + with_gap(legend.size[1]), Vec::new());
        for row in plots.chunks(columns) {
            y += largest(row.iter().map(PlotLayout::above));
            corners.extend(lefts.iter().map(|&x| [x, y]));
            y += largest(row.iter().map(PlotLayout::below)) + GUTTER[1];
        }
        let size = [width, y.max(MARGIN + GUTTER[1]) - GUTTER[1] + MARGIN].map(f64::ceil);

        let svg = Svg::new(size.map(|length| pixels(length).unsigned_abs()).into());
        let page = svg.clone().into_drawing_area();
        let draw = || -> Drawn {
            title.draw(&page, [centre, MARGIN])?;
            legend.draw(&page, [centre - legend.size[0] / 2.0, legend_top])?;
            let mut placed = plots.iter().zip(corners);
            placed.try_for_each(|(plot, corner)| plot.draw(&within(&page, Rect::new(corner, [frame[0], plot.below()]))))
        };
        draw().expect("the back end writes to memory");
        (size, svg.finish())
    }
}
