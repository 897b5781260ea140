//! The two sides of each closure test.

use super::{axis, figure, panel, particles, series};
use crate::card::Card;
use crate::numeric::statistics::Measurement;
use crate::report::figure::{Colour, Data, Figure, Line, Plot, Scale, Series};
use crate::report::spectra::process_title;
use crate::verify::closure::{dipole, process};

/// Each ratio less one, in units of 1e-3, at its category.
fn deviations(label: &str, colour: Colour, ratios: impl Iterator<Item = Measurement>) -> Series {
    let points = ratios.zip(0..).map(|(ratio, i)| [f64::from(i), 1e3 * (ratio.value - 1.0), 1e3 * ratio.error]);
    series(label, colour, Line::Solid, Data::Points(points.collect()))
}

fn plot(names: impl Iterator<Item = String>, mut points: Vec<Series>) -> Vec<Plot> {
    points.insert(0, series("", Colour::Grey, Line::Solid, Data::Level(0.0)));
    vec![Plot {
        title: String::new(),
        x: axis("", Scale::Categories(names.map(|name| particles(&name)).collect()), None),
        panels: vec![panel(axis("(ratio − 1) × 10^{3}", Scale::Linear, None), 0.7, points)],
    }]
}

pub(super) fn of_dipoles(closures: &[dipole::Closure]) -> Figure {
    let shown = || closures.iter().filter(|closure| !closure.is_empty());
    let points = vec![
        deviations(
            "Born side / quadrature",
            Colour::Blue,
            shown().map(|c| c.born_side[0].over(Measurement::exact(c.quadrature))),
        ),
        deviations(
            "real side / quadrature",
            Colour::Red,
            shown().map(|c| c.real_side[0].over(Measurement::exact(c.quadrature))),
        ),
        deviations("real / Born side, weighted", Colour::Green, shown().map(|c| c.real_side[1].over(c.born_side[1]))),
    ];
    let caption = "Each counterterm, integrated three ways: by the quadrature that S events use, from Born momenta through \
                   the inverse map, and from real momenta, drawn as two decays in a row, through the direct map. The \
                   weighted integrals carry a function of the gluon's energy and direction. In the paper's model a top \
                   does not radiate at 365 GeV, so those two ends are zero all three ways and are not drawn.";
    figure(
        "closure-dipoles",
        "Closure of each dipole",
        caption.into(),
        1,
        plot(shown().map(dipole::Closure::name), points),
    )
}

pub(super) fn of_process(closures: &[process::Closure], card: &Card) -> Figure {
    let ratios = closures.iter().map(|closure| closure.real_side.over(closure.born_side));
    let points = vec![deviations("real side / Born side", Colour::Blue, ratios)];
    let caption = format!(
        "Each term of Eqs. (2.137) and (2.138) for {}, with the true Born matrix element and history weight. The Born \
         side has the radiation by quadrature. The real side is an independent integral over the real phase space.",
        process_title(card)
    );
    let plots = plot(closures.iter().map(process::Closure::name), points);
    figure("closure-process", "Closure of each dipole and history in the full process", caption, 1, plots)
}
