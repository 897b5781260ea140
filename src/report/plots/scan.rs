//! The cross section against the collision energy.

use super::{axis, figure, panel, series};
use crate::card::{Card, THRESHOLD_REGION};
use crate::report::figure::{Colour, Data, Figure, Line, Plot, Scale};
use crate::report::spectra::process_name;

/// An axis is logarithmic if its values span more than this factor.
const WIDE_RANGE: f64 = 50.0;

/// One order with one kind of beams.
pub(crate) struct ScanCurve {
    pub(crate) label: String,
    pub(crate) is_nlo: bool,
    /// Whether it leaves out the card's ISR and spread.
    pub(crate) is_bare: bool,
    /// The energy, the cross section and its error; and the cross sections at the other two scales.
    pub(crate) points: Vec<([f64; 3], [f64; 2])>,
}

pub(crate) fn scan(card: &Card, curves: &[ScanCurve]) -> Figure {
    let span = |column: usize| {
        let values = curves.iter().flat_map(|curve| &curve.points).map(|(point, _)| point[column]);
        values.fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], value| [least.min(value), most.max(value)])
    };
    let scale =
        |[least, most]: [f64; 2]| if least > 0.0 && most > WIDE_RANGE * least { Scale::Log } else { Scale::Linear };
    let ([first, last], [least, most]) = (span(0), span(1));
    let mut all = Vec::new();
    let region =
        card.threshold_region().map(|[from, to]| [from.max(first), to.min(last)]).filter(|[from, to]| from < to);
    if let Some([from, to]) = region {
        let corners = vec![[from, least], [to, least], [to, most], [from, most]];
        all.push(series("threshold region", Colour::Grey, Line::Solid, Data::Region(corners)));
    }
    for ScanCurve { label, is_nlo, is_bare, points } in curves {
        let (colour, line) =
            (if *is_nlo { Colour::Red } else { Colour::Blue }, if *is_bare { Line::Dashed } else { Line::Solid });
        let edge = |extreme: fn(f64, f64) -> f64| {
            points.iter().map(move |&([x, y, _], [a, b])| [x, extreme(extreme(a, b), y)])
        };
        if *is_nlo {
            all.push(series("", colour, line, Data::Region(edge(f64::min).chain(edge(f64::max).rev()).collect())));
        }
        all.push(series(label, colour, line, Data::Curve(points.iter().map(|&([x, y, _], _)| [x, y]).collect())));
        all.push(series("", colour, line, Data::Points(points.iter().map(|&(point, _)| point).collect())));
    }
    let plot = Plot {
        title: String::new(),
        x: axis("√s [GeV]", scale([first, last]), None),
        panels: vec![panel(axis("σ [fb]", scale([least, most]), None), 1.0, all)],
    };
    let mut caption = "The cross section within the card's cuts, against the nominal collision energy. Lines join the \
                       points, bars are the errors of the integration, and bands vary the scale by a factor of two."
        .to_owned();
    caption.extend(region.map(|_| {
        format!(
            " Within {THRESHOLD_REGION} GeV of the threshold, fixed order lacks the Coulomb effects, which are large."
        )
    }));
    let title = format!("{}{}", process_name(&card.process), card.beam_remarks().replace('-', "−"));
    figure("scan", &title, caption, 1, vec![plot])
}
