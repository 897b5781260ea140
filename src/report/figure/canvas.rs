//! Writes the elements of an SVG.

use std::fmt::{self, Display, Write};

use super::geometry::Point;
use super::markup::escape;
use super::spec::{Colour, Line};
use super::text::{LEADING, MIDDLE, Paragraph, Text};

/// Which share of a text's width lies before its anchor.
pub(super) const LEFT: f64 = 0.0;
pub(super) const CENTRE: f64 = 0.5;
pub(super) const RIGHT: f64 = 1.0;

#[derive(Default)]
pub(super) struct Canvas {
    pub(super) svg: String,
}

impl Canvas {
    fn write(&mut self, element: fmt::Arguments) {
        self.svg.write_fmt(element).expect("a string takes any text");
    }

    /// Draws with the origin moved to `origin`, and turned anticlockwise by `degrees`.
    pub(super) fn at(&mut self, origin: Point, degrees: f64, draw: impl FnOnce(&mut Self)) {
        let [x, y] = origin.map(Short);
        let turn = if degrees == 0.0 { String::new() } else { format!(" rotate({})", -degrees) };
        self.write(format_args!("<g transform=\"translate({x} {y}){turn}\">\n"));
        draw(self);
        self.svg.push_str("</g>\n");
    }

    pub(super) fn stroke(&mut self, lines: &[Vec<Point>], colour: Colour, line: Line, width: f64) {
        if lines.is_empty() {
            return;
        }
        let dashes = match line {
            Line::Solid => "",
            Line::Dashed => " stroke-dasharray=\"4.5 2.2\"",
            Line::Dotted => " stroke-dasharray=\"1.2 1.6\"",
        };
        let (path, colour, width) = (path(lines, ""), rgb(colour), Short(width));
        self.write(format_args!(
            "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"{dashes}/>\n"
        ));
    }

    /// Translucent, so that overlapping bands all show.
    pub(super) fn shade(&mut self, polygons: &[Vec<Point>], colour: Colour) {
        if !polygons.is_empty() {
            let (path, colour) = (path(polygons, "Z"), rgb(colour));
            self.write(format_args!("<path d=\"{path}\" fill=\"{colour}\" fill-opacity=\"0.22\"/>\n"));
        }
    }

    /// Outlined polygons, white inside unless `filled`.
    pub(super) fn symbols(&mut self, polygons: &[Vec<Point>], colour: Colour, filled: bool) {
        if !polygons.is_empty() {
            let (path, colour) = (path(polygons, "Z"), rgb(colour));
            let fill = if filled { colour } else { "#fff" };
            self.write(format_args!("<path d=\"{path}\" fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"0.8\"/>\n"));
        }
    }

    /// `y` is the baseline.
    pub(super) fn text(&mut self, text: &Text, [x, y]: Point, anchor: f64) {
        let left = x - anchor * text.width;
        self.svg.push_str("<text xml:space=\"preserve\">");
        for run in &text.runs {
            let [x, y, size] = [left + run.x, y + run.y, run.size].map(Short);
            self.write(format_args!("<tspan x=\"{x}\" y=\"{y}\" font-size=\"{size}\">{}</tspan>", escape(&run.text)));
        }
        self.svg.push_str("</text>\n");
        for rule in &text.rules {
            self.stroke(&[rule.x.map(|x| [left + x, y + rule.y]).to_vec()], Colour::Black, Line::Solid, rule.thickness);
        }
    }

    pub(super) fn paragraph(&mut self, paragraph: &Paragraph, [x, top]: Point, anchor: f64) {
        for (index, line) in paragraph.lines.iter().enumerate() {
            self.text(line, [x, top + ((index as f64 + 0.5) * LEADING + MIDDLE) * paragraph.size], anchor);
        }
    }
}

/// The palette of Okabe and Ito, which stays distinct under the common kinds of colour blindness. The last three are
/// added for the paper's figures, and differ in lightness from the colours that they stand beside.
fn rgb(colour: Colour) -> &'static str {
    match colour {
        Colour::Black => "#000",
        Colour::Grey => "#808080",
        Colour::Blue => "#0072b2",
        Colour::Red => "#d55e00",
        Colour::Green => "#009e73",
        Colour::Orange => "#e69f00",
        Colour::Purple => "#cc79a7",
        Colour::SkyBlue => "#56b4e9",
        Colour::Violet => "#5d2a9c",
        Colour::Lime => "#94c11f",
        Colour::Brown => "#6b3a12",
    }
}

fn path(lines: &[Vec<Point>], closing: &str) -> String {
    let piece = |line: &Vec<Point>| {
        let mut points: Vec<_> = line.iter().map(|&[x, y]| format!("{} {}", Short(x), Short(y))).collect();
        points.dedup();
        format!("M{}{closing}", points.join(" "))
    };
    lines.iter().map(piece).collect()
}

/// A length to a hundredth of a point, which is finer than any print.
pub(super) struct Short(pub(super) f64);

impl Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0 into 0.
        write!(f, "{}", (self.0 * 100.0).round() / 100.0 + 0.0)
    }
}
