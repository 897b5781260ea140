//! The figures of the verification layer, as data.

mod cancellation;
mod closure;
mod digits;
mod dijet;
mod formulas;
mod judge;
mod phase_space;
mod scan;
mod shower;

use super::figure::{Axis, Colour, Data, Figure, Line, Panel, Plot, Scale, Series};
use crate::verify::{Closures, Precision};

pub(crate) use formulas::{formulas, maps};
pub(crate) use phase_space::phase_space;
pub(crate) use scan::{ScanCurve, scan};
pub(crate) use shower::shower;

pub(crate) fn precision(precision: &Precision) -> Vec<Figure> {
    digits::figures(&precision.scans).into_iter().chain(cancellation::figures(precision)).collect()
}

pub(crate) fn closures(closures: &Closures) -> Vec<Figure> {
    let closure = [closure::of_dipoles(&closures.dipoles), closure::of_process(&closures.process, &closures.card)];
    dijet::figures(&closures.dijet).into_iter().chain(closure).collect()
}

const PALETTE: [Colour; 5] = [Colour::Blue, Colour::Red, Colour::Green, Colour::Orange, Colour::Purple];

pub(super) fn axis(label: &str, scale: Scale, range: Option<[f64; 2]>) -> Axis {
    Axis { label: label.into(), scale, range }
}

pub(super) fn series(label: &str, colour: Colour, line: Line, data: Data) -> Series {
    Series { label: label.into(), colour, line, data }
}

/// An entry of the legend for a kind of line, whatever its colour.
pub(super) fn key((label, line): (&str, Line)) -> Series {
    series(label, Colour::Black, line, Data::Curve(Vec::new()))
}

pub(super) fn panel(y: Axis, height: f64, series: Vec<Series>) -> Panel {
    Panel { y, height, series, notes: Vec::new() }
}

pub(crate) fn figure(name: &str, title: &str, caption: String, columns: usize, plots: Vec<Plot>) -> Figure {
    Figure { name: name.into(), title: title.into(), caption, columns, plots, shared_legend: true }
}

/// Particle names in the figures' markup: an antiparticle may be written with a tilde or with a bar.
pub(super) fn particles(names: &str) -> String {
    let mut markup = String::new();
    for c in names.chars() {
        match c {
            '~' | '\u{304}' => {
                let letter = markup.pop().unwrap_or_default();
                markup.extend(["\\bar{", letter.encode_utf8(&mut [0; 4]), "}"]);
            }
            '+' if markup.ends_with('W') => markup.push_str("^{+}"),
            '-' if markup.ends_with('W') => markup.push_str("^{−}"),
            _ => markup.push(c),
        }
    }
    markup
}
