//! A drawing back end for plotters that writes SVG and typesets our markup. Its pixel is a hundredth of a point.

use std::cell::RefCell;
use std::convert::Infallible;
use std::fmt::{self, Display, Write};
use std::rc::Rc;

use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontTransform,
};

use super::markup::escape;
use super::text::{LEADING, MIDDLE, Text};

/// Finer than any print.
pub(super) const PIXELS_PER_POINT: f64 = 100.0;

pub(super) type Written = Result<(), DrawingErrorKind<Infallible>>;

#[derive(Default)]
struct Elements {
    text: String,
    /// The attributes of the last element, if it is a path that more lines of its style may join.
    open_path: Option<String>,
}

/// Clones write to the same picture.
#[derive(Clone)]
pub(super) struct Svg {
    size: (u32, u32),
    elements: Rc<RefCell<Elements>>,
}

/// A length in points, to the pixel.
pub(super) struct Short(pub(super) f64);

impl Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0 into 0.
        write!(f, "{}", (self.0 * PIXELS_PER_POINT).round() / PIXELS_PER_POINT + 0.0)
    }
}

fn points(pixels: impl Into<f64>) -> f64 {
    pixels.into() / PIXELS_PER_POINT
}

fn hex(BackendColor { rgb: (red, green, blue), .. }: BackendColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Nothing for a line without length.
fn path_data(corners: impl IntoIterator<Item = BackendCoord>) -> Option<String> {
    let mut corners: Vec<_> = corners.into_iter().collect();
    corners.dedup();
    let numbers: Vec<_> = corners.iter().map(|&(x, y)| format!("{} {}", points(x), points(y))).collect();
    (corners.len() > 1).then(|| format!("M{}", numbers.join(" ")))
}

impl Elements {
    fn write(&mut self, element: fmt::Arguments) {
        if self.open_path.take().is_some() {
            self.text.push_str("\"/>\n");
        }
        self.text.write_fmt(element).expect("a string takes any text");
    }

    fn stroke(&mut self, data: &str, colour: &str, width: f64) {
        let attributes = format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"{}\"", Short(width));
        if self.open_path.as_ref() != Some(&attributes) {
            self.write(format_args!("<path {attributes} d=\""));
            self.open_path = Some(attributes);
        }
        self.text.push_str(data);
    }

    /// The line begins at `left`, on the baseline `y`.
    fn typeset(&mut self, text: &Text, [left, y]: [f64; 2]) {
        self.write(format_args!("<text xml:space=\"preserve\">"));
        for run in &text.runs {
            let [x, y, size] = [left + run.x, y + run.y, run.size].map(Short);
            self.write(format_args!("<tspan x=\"{x}\" y=\"{y}\" font-size=\"{size}\">{}</tspan>", escape(&run.text)));
        }
        self.write(format_args!("</text>\n"));
        for rule in &text.rules {
            let [from, to] = rule.x.map(|x| Short(left + x));
            self.stroke(&format!("M{from} {}H{to}", Short(y + rule.y)), "#000000", rule.thickness);
        }
    }
}

impl Svg {
    pub(super) fn new(size: (u32, u32)) -> Self {
        Self { size, elements: Rc::default() }
    }

    /// The elements that were drawn, without the `<svg>` around them.
    pub(super) fn finish(self) -> String {
        let mut elements = self.elements.take();
        elements.write(format_args!(""));
        elements.text
    }

    /// Text that is turned anticlockwise by `degrees` about its anchor.
    pub(super) fn turned_text(&self, markup: &str, style: &impl BackendTextStyle, (x, y): BackendCoord, degrees: f64) {
        let size = points(style.size());
        let (text, mut elements) = (Text::new(markup, size), self.elements.borrow_mut());
        let left = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => -text.width / 2.0,
            HPos::Right => -text.width,
        };
        let baseline = match style.anchor().v_pos {
            VPos::Top => (MIDDLE + LEADING / 2.0) * size,
            VPos::Center => MIDDLE * size,
            VPos::Bottom => (MIDDLE - LEADING / 2.0) * size,
        };
        let [x, y] = [x, y].map(points);
        if text.runs.is_empty() {
            return;
        }
        if degrees == 0.0 {
            elements.typeset(&text, [x + left, y + baseline]);
        } else {
            elements.write(format_args!("<g transform=\"translate({x} {y}) rotate({})\">\n", -degrees));
            elements.typeset(&text, [left, baseline]);
            elements.write(format_args!("</g>\n"));
        }
    }
}

impl DrawingBackend for Svg {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Written {
        Ok(())
    }

    fn present(&mut self) -> Written {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Written {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S) -> Written {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(&mut self, a: BackendCoord, b: BackendCoord, style: &S, fill: bool) -> Written {
        let corners = [a, (b.0, a.1), b, (a.0, b.1)];
        // An outline has its first side twice, so that all four corners are joined.
        if fill {
            self.fill_polygon(corners, style)
        } else {
            self.draw_path(corners.into_iter().cycle().take(6), style)
        }
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, path: I, style: &S) -> Written {
        if let Some(data) = path_data(path).filter(|_| style.color().alpha > 0.0) {
            self.elements.borrow_mut().stroke(&data, &hex(style.color()), points(style.stroke_width()));
        }
        Ok(())
    }

    fn draw_circle<S: BackendStyle>(&mut self, (x, y): BackendCoord, radius: u32, style: &S, fill: bool) -> Written {
        if radius > 0 {
            let (x, y, radius, colour) = (points(x), points(y), points(radius), hex(style.color()));
            let outline =
                || format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"{}\"", points(style.stroke_width()));
            let paint = if fill { format!("fill=\"{colour}\"") } else { outline() };
            self.elements.borrow_mut().write(format_args!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" {paint}/>\n"));
        }
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Written {
        let (colour, alpha) = (hex(style.color()), style.color().alpha);
        if let Some(data) = path_data(corners).filter(|_| alpha > 0.0) {
            let opacity = if alpha < 1.0 { format!(" fill-opacity=\"{alpha}\"") } else { String::new() };
            self.elements.borrow_mut().write(format_args!("<path d=\"{data}Z\" fill=\"{colour}\"{opacity}/>\n"));
        }
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, markup: &str, style: &S, anchor: BackendCoord) -> Written {
        let degrees = match style.transform() {
            FontTransform::None => 0.0,
            FontTransform::Rotate90 => -90.0,
            FontTransform::Rotate180 => 180.0,
            FontTransform::Rotate270 => 90.0,
        };
        self.turned_text(markup, style, anchor, degrees);
        Ok(())
    }
}
