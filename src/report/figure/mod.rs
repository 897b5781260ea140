//! Figures in the paper's style, described as data and drawn as SVG, PDF and PNG.
//!
//! `spec` is the description. `page` lays out `plot`s, which stack `panel`s, which hold `marks` and a `legend`.
//! Lengths are in points, with y downwards.

mod axis;
mod canvas;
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
#[cfg(test)]
mod tests;
mod text;
mod ticks;

pub(crate) use font::{MATH_FONT, text_font_face};
pub(crate) use markup::{escape, literal, markup_to_html};
pub(crate) use spec::{Axis, Colour, Data, Figure, Line, Panel, Plot, Scale, Series};
