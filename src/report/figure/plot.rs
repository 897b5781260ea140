//! A stack of panels with its title and x axis. The origin is the top left corner of the first frame.

use super::area::{Area, Drawn, Slanted, pixel, within};
use super::axis::Range;
use super::chart::{Side, draw_labels};
use super::geometry::Rect;
use super::panel::{PanelLayout, axis_title};
use super::spec::{Plot, Scale};
use super::text::{LEADING, Paragraph, largest};
use super::ticks::{Direction, LABEL_SIZE, Ticks};

const TITLE_SIZE: f64 = 11.5;
/// Between the frame and the text above and below it.
const GAP: f64 = 4.0;
/// The least height that holds two labels of ticks, and the most in units of a main frame.
const LOWEST_PANEL: f64 = 44.0;
const TALLEST_PANEL: f64 = 10.0;
/// Of names that are too long to stand level, in degrees.
const SLANT: f64 = 40.0;

pub(super) struct PlotLayout<'a> {
    width: f64,
    title: Paragraph,
    panels: Vec<PanelLayout<'a>>,
    ticks: Ticks,
    labels: Vec<Paragraph>,
    has_categories: bool,
    slanted: bool,
    x_title: Paragraph,
}

impl<'a> PlotLayout<'a> {
    /// `width` and `height` are those of a main frame.
    pub(super) fn new(plot: &'a Plot, [width, height]: [f64; 2], own_legends: bool) -> Self {
        let x = Range::horizontal(&plot.x, &plot.panels);
        let panels = plot.panels.iter().map(|panel| {
            let height = (panel.height * height).max(LOWEST_PANEL).min(TALLEST_PANEL * height);
            PanelLayout::new(panel, &plot.x.scale, x, [width, height], own_legends)
        });
        let ticks = Ticks::new(&plot.x.scale, x, width, Direction::Horizontal);
        let set = |size, width| ticks.major.iter().map(|(_, label)| Paragraph::new(label, size, width)).collect();
        let mut labels: Vec<Paragraph> = set(LABEL_SIZE, f64::INFINITY);
        let mut slanted = false;
        let has_categories = matches!(plot.x.scale, Scale::Categories(_));
        if has_categories {
            let slot = width / (x.ends[1] - x.ends[0]).abs();
            labels = set(LABEL_SIZE, (slot - GAP).max(1.0));
            slanted = labels.iter().any(|label| label.lines.len() > 3 || label.size < LABEL_SIZE);
            if slanted {
                labels = set(LABEL_SIZE.min(slot * SLANT.to_radians().sin() / 1.1), f64::INFINITY);
            }
        }
        Self {
            width,
            title: Paragraph::new(&plot.title, TITLE_SIZE, width),
            panels: panels.collect(),
            ticks,
            labels,
            has_categories,
            slanted,
            x_title: axis_title(&plot.x.label, width),
        }
    }

    /// The room needed left of the frames.
    pub(super) fn left(&self) -> f64 {
        let y_axis = self.y_labels_width() + largest(self.panels.iter().map(PanelLayout::title_width));
        let reach = if self.slanted { SLANT.to_radians().cos() } else { 0.5 };
        largest(self.placed_labels().map(|(x, label)| reach * label.width() - x)).max(y_axis)
    }

    /// The room needed right of the frames.
    pub(super) fn right(&self) -> f64 {
        let reach = if self.slanted { 0.0 } else { 0.5 };
        largest(self.placed_labels().map(|(x, label)| x + reach * label.width() - self.width))
    }

    /// The room needed above the first frame.
    pub(super) fn above(&self) -> f64 {
        self.title.height() + self.header()
    }

    /// From the top of the first frame to the bottom of the title of the x axis.
    pub(super) fn below(&self) -> f64 {
        let frames: f64 = self.panels.iter().map(PanelLayout::height).sum();
        let headers: f64 = self.panels.iter().skip(1).map(PanelLayout::header).sum();
        frames + headers + self.x_labels_height() + self.x_title.height()
    }

    fn header(&self) -> f64 {
        self.panels.first().map_or(0.0, PanelLayout::header).max(GAP)
    }

    fn y_labels_width(&self) -> f64 {
        largest(self.panels.iter().map(PanelLayout::labels_width))
    }

    fn x_labels_height(&self) -> f64 {
        let slope = if self.slanted { SLANT.to_radians().sin() } else { 0.0 };
        GAP + largest(self.labels.iter().map(|label| label.height() + slope * label.width()))
    }

    fn placed_labels(&self) -> impl Iterator<Item = (f64, &Paragraph)> {
        self.ticks.major.iter().map(|(share, _)| share * self.width).zip(&self.labels)
    }

    /// `area` begins at the top left corner of the first frame.
    pub(super) fn draw(&self, area: &Area) -> Drawn {
        self.title.draw(area, [self.width / 2.0, -self.above()])?;
        let mut y = 0.0;
        for (index, panel) in self.panels.iter().enumerate() {
            if index > 0 {
                y += panel.header();
            }
            let neighbours = [index > 0, index + 1 < self.panels.len()];
            let frame = within(area, Rect::new([0.0, y], [self.width, panel.height()]));
            panel.draw(&frame, &self.ticks, self.y_labels_width(), neighbours)?;
            y += panel.height();
        }
        if self.has_categories {
            self.draw_categories(area, y)?;
        } else {
            let ticks = self.ticks.major.iter().map(|(share, label)| (share * self.width, label.clone())).collect();
            draw_labels(area, Side { length: self.width, ticks }, Side { length: y, ticks: Vec::new() })?;
        }
        self.x_title.draw(area, [self.width / 2.0, y + self.x_labels_height()])
    }

    /// Their names may have several lines, or be slanted.
    fn draw_categories(&self, area: &Area, y: f64) -> Drawn {
        self.placed_labels().try_for_each(|(x, label)| match &label.lines[..] {
            [markup] if self.slanted => {
                let end = pixel([x, y + LEADING * label.size / 2.0]);
                area.draw(&Slanted { markup, size: label.size, degrees: SLANT, end })
            }
            _ => label.draw(area, [x, y + GAP]),
        })
    }
}
