//! Figures in the paper's style, described as data and drawn as SVG, PDF and PNG.
//!
//! `spec` is the description. `page` lays out `plot`s, which stack `panel`s, which hold `marks` and a `legend`.
//! Plotters draws them, on a `backend` of our own that typesets formulas and writes SVG.
//! Lengths are in points, with y downwards.

mod area;
mod axis;
mod backend;
mod chart;
mod export;
mod font;
mod geometry;
mod legend;
mod marks;
mod markup;
mod page;
mod panel;
mod plot;
mod spec;
mod style;
#[cfg(test)]
mod tests;
mod text;
mod ticks;

pub(crate) use font::{MATH_FONT, text_font_face};
pub(crate) use markup::{escape, literal, markup_to_html};
pub(crate) use spec::{Axis, Colour, Data, Figure, Line, Panel, Plot, Scale, Series};
