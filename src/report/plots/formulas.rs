//! The figures of a user's claim file: the digits that its formulas keep, and the regions of its maps.

use super::{axis, figure, panel, series};
use crate::report::figure::{Colour, Data, Figure, Line, Plot, Scale, literal};
use crate::verify::claims::map::region::Dalitz;
use crate::verify::stress::formula::Stressed;

const PLOTS_A_FIGURE: usize = 8;
const COLUMNS: usize = 2;

/// The first has the name itself, and the others a number after it.
fn numbered(name: &str, index: usize) -> String {
    if index == 0 { name.into() } else { format!("{name}-{}", index + 1) }
}

fn digits(formula: &Stressed) -> Plot {
    let colour = if formula.passed { Colour::Blue } else { Colour::Red };
    let wanted = formula.digits.map(|digits| series("wanted", Colour::Grey, Line::Dotted, Data::Level(digits)));
    let all = wanted.into_iter().chain([series("", colour, Line::Solid, Data::Curve(formula.path.clone()))]);
    let mut frame = panel(axis("digits kept", Scale::Linear, Some([0.0, 17.0])), 0.7, all.collect());
    frame
        .notes
        .extend(formula.loss.as_ref().map(|loss| format!("{} loses {:.0} digits", loss.operation, loss.digits_lost)));
    Plot {
        title: literal(&formula.id),
        x: axis(&literal(&formula.distance), Scale::Log, Some([1.0, 1e-14])),
        panels: vec![frame],
    }
}

pub(crate) fn formulas(all: &[Stressed]) -> Vec<Figure> {
    let subject = if all.iter().any(|formula| formula.is_of_function) {
        "the function, against its formula in"
    } else {
        "each formula in f64, evaluated as it is written, against"
    };
    let caption = format!(
        "Correct digits of {subject} rug at the same rounded point. \
         Each curve has the fewest of twelve ways into the limit, and of the components of a vector."
    );
    let page = |(index, own): (usize, &[Stressed])| {
        figure(
            &numbered("formulas", index),
            "Precision in f64",
            caption.clone(),
            own.len().min(COLUMNS),
            own.iter().map(digits).collect(),
        )
    };
    all.chunks(PLOTS_A_FIGURE).enumerate().map(page).collect()
}

pub(crate) fn maps(all: &[Dalitz]) -> Vec<Figure> {
    let draw = |(index, map): (usize, &Dalitz)| {
        let mut layers =
            vec![series("exact phase space", Colour::Grey, Line::Solid, Data::Region(map.outline.clone()))];
        for ((name, lines), colour) in map.lines.iter().zip([Colour::Blue, Colour::Red]) {
            let label = format!("{} fixed", literal(name));
            layers.extend(lines.iter().map(|line| series(&label, colour, Line::Solid, Data::Curve(line.clone()))));
        }
        let unit = |label| axis(label, Scale::Linear, None);
        let values: Vec<_> = map.at.iter().map(|(name, value)| format!("{} = {value}", literal(name))).collect();
        let plot =
            Plot { title: values.join(", "), x: unit("s_{ij}/s"), panels: vec![panel(unit("s_{jk}/s"), 1.2, layers)] };
        let caption = "The region of the map in the Dalitz plane of emitter i, emitted particle j and recoiler k. On each line, \
                       one variable stays at the same share of its range; the outermost lines are the ends of the ranges.";
        figure(&numbered("map", index), &literal(&map.id), caption.into(), 1, vec![plot])
    };
    all.iter().enumerate().map(draw).collect()
}
