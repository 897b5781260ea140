//! Legends and notes: tables of labels, filled column by column.

use plotters::chart::SeriesLabelPosition;
use plotters::element::{DashedPathElement, DynElement, EmptyElement, IntoDynElement, Rectangle};
use plotters::style::text_anchor::{HPos, VPos};
use plotters_backend::BackendCoord;

use super::area::{Area, Drawn, font, pixel, pixels, within};
use super::backend::Svg;
use super::chart::with_chart;
use super::geometry::{Point, Rect};
use super::marks::line_width;
use super::spec::{Colour, Data, Line, Series};
use super::style::{Marker, dashes, pen, shade};
use super::text::{LEADING, Paragraph, largest};

pub(super) const TEXT_SIZE: f64 = 10.0;
/// For a legend that would otherwise not fit into its frame.
pub(super) const SMALL_TEXT_SIZE: f64 = 8.5;
const SAMPLE: [f64; 2] = [18.0, 7.5];
/// From the start of a sample to its label.
const INDENT: f64 = SAMPLE[0] + 5.0;
const COLUMN_GAP: f64 = 11.0;

#[derive(Clone)]
pub(super) struct Entry<'a> {
    label: Paragraph,
    /// None for a note. Several share an entry if they look alike, or are a region and its boundary.
    series: Vec<&'a Series>,
}

impl<'a> Entry<'a> {
    /// Each is at most `width` wide.
    pub(super) fn of_series(all: impl IntoIterator<Item = &'a Series>, size: f64, width: f64) -> Vec<Self> {
        let mut entries: Vec<Self> = Vec::new();
        for series in all.into_iter().filter(|series| !series.label.trim().is_empty()) {
            let alike = |other: &Series| {
                (&other.label, other.colour, other.line) == (&series.label, series.colour, series.line)
            };
            let same_kind =
                |other: &&Series| std::mem::discriminant(&other.data) == std::mem::discriminant(&series.data);
            match entries.iter_mut().find(|entry| alike(entry.series[0])) {
                Some(entry) if entry.series.iter().any(same_kind) => {}
                Some(entry) => entry.series.push(series),
                None => entries
                    .push(Self { label: Paragraph::new(&series.label, size, width - INDENT), series: vec![series] }),
            }
        }
        entries
    }

    pub(super) fn of_notes(notes: &[String], width: f64) -> Vec<Self> {
        notes.iter().map(|note| Self { label: Paragraph::new(note, TEXT_SIZE, width), series: Vec::new() }).collect()
    }

    fn indent(&self) -> f64 {
        if self.series.is_empty() { 0.0 } else { INDENT }
    }
}

#[derive(Clone, Default)]
pub(super) struct Legend<'a> {
    entries: Vec<(Point, Entry<'a>)>,
    pub(super) size: [f64; 2],
}

impl<'a> Legend<'a> {
    fn new(entries: &[Entry<'a>], rows: usize) -> Self {
        let mut legend = Self::default();
        let mut x = 0.0;
        for column in entries.chunks(rows) {
            let mut y = 0.0;
            for entry in column {
                legend.entries.push(([x, y], entry.clone()));
                y += entry.label.height();
            }
            x += largest(column.iter().map(|entry| entry.indent() + entry.label.width()));
            legend.size = [x, y.max(legend.size[1])];
            x += COLUMN_GAP;
        }
        legend
    }

    /// One column, then ever more for as long as they fit into `width`. None if there are no entries.
    pub(super) fn shapes(entries: &[Entry<'a>], width: f64) -> Vec<Self> {
        let mut rows: Vec<_> = (1..=entries.len()).map(|columns| entries.len().div_ceil(columns)).collect();
        rows.dedup();
        let shapes = rows.into_iter().map(|rows| Self::new(entries, rows)).enumerate();
        shapes.take_while(|(index, shape)| *index == 0 || shape.size[0] <= width).map(|(_, shape)| shape).collect()
    }

    pub(super) fn flattest(entries: &[Entry<'a>], width: f64) -> Self {
        Self::shapes(entries, width).pop().unwrap_or_default()
    }

    /// Inside a frame, a box keeps the samples of markers from passing for data.
    pub(super) fn draw_box(&self, area: &Area, corner: Point) -> Drawn {
        let mut all = self.entries.iter().flat_map(|(_, entry)| &entry.series);
        let Rect { min, max } = Rect::new(corner, [self.size[0] + 2.0, self.size[1]]).grown(1.0);
        let has_markers = all.any(|series| matches!(series.data, Data::Points(_)));
        if has_markers { area.draw(&Rectangle::new([pixel(min), pixel(max)], pen(Colour::Grey, 0.4))) } else { Ok(()) }
    }

    /// A legend of plotters has one column and one size of type, so each entry is a legend of its own.
    pub(super) fn draw(&self, area: &Area, corner: Point) -> Drawn {
        self.entries.iter().try_for_each(|(offset, entry)| {
            entry.draw(&within(area, Rect::new([corner[0] + offset[0], corner[1] + offset[1]], self.size)), self.size)
        })
    }
}

/// What shows a series in a legend.
#[derive(Clone, Copy, Default)]
struct Swatch {
    has_shade: bool,
    has_marker: bool,
    line_width: Option<f64>,
}

impl Entry<'_> {
    fn sample(&self) -> Swatch {
        let mut sample = Swatch::default();
        for series in &self.series {
            match &series.data {
                Data::Points(_) => sample.has_marker = true,
                Data::Region(_) => sample.has_shade = true,
                Data::Histogram { band, .. } if !band.is_empty() => {
                    (sample.has_shade, sample.line_width) = (true, Some(line_width(series)));
                }
                _ => sample.line_width = Some(line_width(series)),
            }
        }
        sample
    }

    fn draw(&self, area: &Area, size: [f64; 2]) -> Drawn {
        let (sample, middle) = (self.sample(), pixels(LEADING * self.label.size / 2.0));
        with_chart(area, size, |chart| {
            for (index, markup) in self.label.lines.iter().enumerate() {
                let row = chart.draw_series(None::<Rectangle<(f64, f64)>>)?.label(markup);
                if let (0, Some(&&Series { colour, line, .. })) = (index, self.series.first()) {
                    row.legend(move |(x, _)| sample.element((x + pixels(SAMPLE[0] / 2.0), middle), colour, line));
                }
            }
            let mut legend = chart.configure_series_labels();
            legend.position(SeriesLabelPosition::Coordinate(0, 0)).margin(0).legend_area_size(pixels(self.indent()));
            legend.label_font(font(self.label.size, HPos::Left, VPos::Top)).draw()
        })
    }
}

impl Swatch {
    /// The parts that it lacks have no size.
    fn element(self, centre: BackendCoord, colour: Colour, line: Line) -> DynElement<'static, Svg, BackendCoord> {
        let half = |is_there: bool| if is_there { pixel(SAMPLE.map(|length| length / 2.0)) } else { (0, 0) };
        let ((x, y), (reach, _)) = (half(self.has_shade), half(self.line_width.is_some()));
        let [dash, gap] = dashes(line).unwrap_or([pixels(2.0 * SAMPLE[0]), 0]);
        let stroke =
            DashedPathElement::new([(-reach, 0), (reach, 0)], dash, gap, pen(colour, self.line_width.unwrap_or(0.0)));
        let marker = Marker::of(colour, line);
        let [outside, inside] = if self.has_marker { marker } else { Marker { corners: 0, ..marker } }.polygons(colour);
        (EmptyElement::at(centre) + Rectangle::new([(-x, -y), (x, y)], shade(colour)) + stroke + outside + inside)
            .into_dyn()
    }
}
