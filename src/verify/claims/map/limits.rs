//! Finds the edges and corners of a map's region at which the emission is soft or collinear.

use super::{Axis, Writer};
use crate::numeric::symbolic::{Evaluation, Expr};
use crate::verify::claims::goal::{Purpose, goals};
use crate::verify::claims::limit::Lowering;
use crate::verify::claims::syntax::Fault;

const BITS: u32 = 512;

/// Whether the emitted energy, the emitter's energy and the product of their momenta each vanish, from an ordinary point.
fn vanishing(writer: &mut Writer, [i, j]: [&str; 2], approach: &str) -> Result<[bool; 3], Fault> {
    let claim = writer.claim("", "", &[format!("[{j}[0], {i}[0], dot({i}, {j}), 0] -> 0 as {approach}")])?;
    let goal = goals(writer.file, &claim, &claim.printed, Purpose::Compute, &mut 0)?.swap_remove(0);
    Ok(Expr::in_new_record(|| {
        let found = Lowering::new(&goal, 1).map(|lowering| lowering.equation()).zip(goal.region.witnesses(1).next());
        let Some((equation, point)) = found else { return [false; 3] };
        let mut evaluation = Evaluation::new(&equation.program, &point.0, BITS).assuming_ties();
        let is_reached = evaluation.truth(equation.assertion.provided) == Ok(true);
        std::array::from_fn(|k| {
            let [value, zero] = equation.assertion.pairs[k];
            is_reached && evaluation.compare(value, zero).is_ok_and(std::cmp::Ordering::is_eq)
        })
    }))
}

/// Claims that the real momenta go over into the Born's in each such limit, and follows them there in f64.
pub(super) fn add(
    writer: &mut Writer,
    momenta: [&str; 5],
    [outer, inner]: &[&Axis; 2],
    is_massless: bool,
) -> Result<(), Fault> {
    let [parent, spectator, i, j, k] = momenta;
    let edges =
        [outer, inner].into_iter().flat_map(|axis| axis.ends.iter().map(|end| format!("{} -> {end}", axis.name)));
    let corner = |(first, second): (&String, &String)| {
        let depends = second.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').any(|word| word == outer.name);
        let second = if depends { format!("at({second}, {}, {first})", outer.name) } else { second.clone() };
        (!(depends && first.ends_with("inf"))).then(|| format!("{} -> {first}, {} -> {second}", outer.name, inner.name))
    };
    let corners =
        outer.ends.iter().flat_map(|first| inner.ends.iter().map(move |second| (first, second))).filter_map(corner);
    let (mut soft, mut collinear) = (Vec::new(), Vec::new());
    for approach in edges {
        match vanishing(writer, [i, j], &approach)? {
            [true, false, _] => soft.push(approach),
            [false, false, true] => collinear.push(approach),
            _ => {}
        }
    }
    for approach in corners.filter(|_| soft.is_empty()).collect::<Vec<_>>() {
        if let [true, false, _] = vanishing(writer, [i, j], &approach)? {
            soft.push(approach);
        }
    }

    let about = "The real momenta go over into the Born's.";
    for (name, approaches, is_expected) in
        [("soft", soft, writer.draft.masses[3].is_none()), ("collinear", collinear, is_massless)]
    {
        let differences = match name {
            "soft" => vec![j.to_owned(), format!("{i} - {parent}"), format!("{k} - {spectator}")],
            _ => vec![format!("{i} + {j} - {parent}"), format!("{k} - {spectator}")],
        };
        for approach in &approaches {
            let statements: Vec<_> =
                differences.iter().map(|difference| format!("{difference} -> [0, 0, 0, 0] as {approach}")).collect();
            writer.assert(&format!("{name} limit, {approach}"), about, &statements)?;
            for (role, formula) in
                [("emitter", i), ("emitted", j), ("recoiler", k), ("invariant", &format!("dot({i}, {j})"))]
            {
                writer.stress(&format!("{role}, {name}"), formula, approach)?;
            }
        }
        if approaches.is_empty() && is_expected {
            // The first edge stands for all, none of which will do.
            let small = if name == "soft" { format!("{j}[0]") } else { format!("dot({i}, {j})/({i}[0]*{j}[0])") };
            let about = format!("No edge or corner of the ranges is the {name} limit. The first is shown.");
            writer.assert(
                &format!("{name} limit"),
                &about,
                &[format!("{small} -> 0 as {} -> {}", outer.name, outer.ends[0])],
            )?;
        }
    }
    Ok(())
}
