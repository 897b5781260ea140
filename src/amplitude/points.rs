//! Reads a JSON file of phase-space points, and refuses momenta that are off shell or not conserved.

use std::fmt;

use serde::{Deserialize, Deserializer, de};
use serde_json::value::RawValue;

use super::legs::BEAMS;
use crate::error::Result;
use crate::kinematics::FourVector;
use crate::model::{ProcessError, Reaction};
use crate::source::{Source, json_cause};

/// How far, relative to the energy, momenta may be off shell or not conserved. Ten printed digits meet it.
const ROUNDING: f64 = 1e-8;
/// More than the shortest points can be in a file of the largest size.
const MOST_POINTS: usize = 2_000_000;
/// In bytes. Nine momenta take about one KiB.
const LONGEST_POINT: usize = 1 << 20;

pub(crate) struct PointFile {
    pub(crate) reaction: Reaction,
    pub(crate) points: Vec<Point>,
}

/// Momenta in the order that the amplitudes take, whatever that of the file: the positron first, the gluon last.
pub(crate) struct Point {
    pub(crate) beams: [FourVector<f64>; BEAMS],
    pub(crate) outgoing: Vec<FourVector<f64>>,
    /// Where in the text the point begins.
    pub(crate) offset: usize,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `process` and `points`")]
struct RawFile<'a> {
    #[serde(borrow)]
    process: &'a RawValue,
    #[serde(borrow, deserialize_with = "limited_list")]
    points: Vec<&'a RawValue>,
}

fn limited_list<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Vec<&'a RawValue>, D::Error> {
    struct List;
    impl<'a> de::Visitor<'a> for List {
        type Value = Vec<&'a RawValue>;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a list of points")
        }

        fn visit_seq<S: de::SeqAccess<'a>>(self, mut list: S) -> Result<Self::Value, S::Error> {
            let mut points = Vec::new();
            while let Some(point) = list.next_element()? {
                if points.len() == MOST_POINTS {
                    return Err(de::Error::custom(format!("there are more points than the limit of {MOST_POINTS}")));
                }
                points.push(point);
            }
            Ok(points)
        }
    }
    deserializer.deserialize_seq(List)
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `momenta`")]
struct RawPoint {
    momenta: Vec<Vec<f64>>,
}

impl PointFile {
    pub(crate) fn parse(source: &Source) -> Result<Self> {
        let offset = |part: &RawValue| part.get().as_ptr().addr() - source.text.as_ptr().addr();
        let file: RawFile = source.parse_json()?;
        let reaction = serde_json::from_str::<String>(file.process.get())
            .map_err(|error| json_cause(&error))
            .and_then(|text| text.parse().map_err(|error: ProcessError| error.to_string()))
            .map_err(|cause| source.error_at(offset(file.process), cause))?;
        if file.points.is_empty() {
            return Err(source.error("`points` is empty"));
        }
        let point = |(index, raw): (usize, &&RawValue)| {
            Some(raw.get())
                .filter(|text| text.len() <= LONGEST_POINT)
                .ok_or_else(|| format!("it is longer than the limit of {} MiB", LONGEST_POINT >> 20))
                .and_then(|text| serde_json::from_str(text).map_err(|error| json_cause(&error)))
                .and_then(|RawPoint { momenta }| Point::new(&reaction, &momenta, offset(raw)))
                .map_err(|cause| source.error_at(offset(raw), format!("point {}: {cause}", index + 1)))
        };
        Ok(Self { points: file.points.iter().enumerate().map(point).collect::<Result<_>>()?, reaction })
    }
}

/// A quick test that lets only such points through as [`Point::new`] takes, and all but those at its limits.
#[inline]
pub(crate) fn is_plainly_physical(momenta: &[[f64; 4]]) -> bool {
    /// Energies in GeV whose squares are normal numbers.
    const ENERGIES: std::ops::Range<f64> = 1e-100..1e100;
    let (mut excess, mut is_on_shell) = (FourVector::ZERO, true);
    for (i, &[e, x, y, z]) in momenta.iter().enumerate() {
        let p = FourVector::new(e, x, y, z);
        is_on_shell &= ENERGIES.contains(&e) & (p.mass2().abs() < ROUNDING * e * e);
        excess = if i < BEAMS { excess - p } else { excess + p };
    }
    let most = 0.5 * ROUNDING * momenta.iter().take(BEAMS).map(|p| p[0]).sum::<f64>();
    is_on_shell && excess.components().iter().all(|component| component.abs() < most)
}

impl Point {
    pub(crate) fn new(reaction: &Reaction, momenta: &[impl AsRef<[f64]>], offset: usize) -> Result<Self, String> {
        let particles = BEAMS + reaction.process.outgoing().len() + usize::from(reaction.gluon.is_some());
        if momenta.len() != particles {
            return Err(format!("{} momenta, but the process has {particles} particles with the beams", momenta.len()));
        }
        let checked = |(i, p): (usize, &[f64])| on_shell(p).map_err(|cause| format!("momentum {} {cause}", i + 1));
        let mut outgoing = momenta.iter().map(AsRef::as_ref).enumerate().map(checked).collect::<Result<Vec<_>, _>>()?;
        let mut beams = [outgoing.remove(0), outgoing.remove(0)];

        let total = beams[0] + beams[1];
        let excess = outgoing.iter().fold(-total, |sum, &p| sum + p).components();
        if excess.iter().any(|component| component.abs() > ROUNDING * total.e) {
            let [e, x, y, z] = excess;
            return Err(format!(
                "momentum is not conserved: outgoing minus incoming is [{e:.3e}, {x:.3e}, {y:.3e}, {z:.3e}] GeV"
            ));
        }
        if reaction.electron_first {
            beams.reverse();
        }
        if let Some(gluon) = reaction.gluon {
            outgoing[gluon..].rotate_left(1);
        }
        Ok(Self { beams, outgoing, offset })
    }
}

fn on_shell(components: &[f64]) -> Result<FourVector<f64>, String> {
    let &[e, x, y, z] = components else {
        return Err(format!("has {} components; give [E, px, py, pz]", components.len()));
    };
    if !components.iter().all(|component| component.is_finite()) {
        return Err("is not finite".into());
    }
    let p = FourVector::new(e, x, y, z);
    if e <= 0.0 {
        return Err(format!("has the energy {e} GeV; all energies are positive, also those of the beams"));
    }
    if (x.hypot(y).hypot(z) - e).abs() > ROUNDING * e {
        return Err(format!(
            "is off shell: its squared mass is {:.3e} GeV^2, and all particles are massless",
            p.mass2()
        ));
    }
    Ok(p)
}
