//! The digits that `f64` and the lanes keep of each quantity of the dipole engine, against intervals from `rug`.
//!
//! Where a quantity is so sensitive that rounding its inputs costs digits, no formula can keep them. That bound is
//! measured too, and the engine is held to it.

pub(crate) mod cancellation;
pub(crate) mod formula;
pub(crate) mod function;
mod path;
pub(crate) mod quantities;

use rayon::prelude::*;
use rug::Float;
use serde::Serialize;

use super::check::Check;
use super::claims::{ClaimFile, DipoleKind, Setting, right_side};
use super::ends::{ENDS, TestEnd};
use crate::error::Result;
use crate::kinematics::ShowerModel;
use crate::numeric::random::stream;
use crate::numeric::symbolic::{Expr, Program, Value};
use crate::numeric::{LANES, Lanes, lanes};
use crate::source::Source;
pub(crate) use path::Path;
use quantities::{DRAWN, Inputs, NAMES, PROMISED};

pub(crate) const PROMISED_DIGITS: f64 = 12.0;
/// The digits that an ill-conditioned quantity may lose beyond what the rounding of its inputs costs: a formula makes
/// a few dozen roundings of its own.
const MARGIN_DIGITS: f64 = 1.0;
const ALL_DIGITS: f64 = 16.0;
const BITS: u32 = 320;
/// The distances to the limit are 10^0 to 10^-14.
pub(crate) const DECADES: u8 = 15;

/// The digits at each distance; the fewest of [`LANES`] random points.
pub(crate) type Digits = [f64; DECADES as usize];

/// One quantity along one path.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Track {
    pub(crate) quantity: &'static str,
    pub(crate) scalar: Digits,
    pub(crate) lanes: Digits,
    /// Of the formula as the paper prints it, if it does.
    pub(crate) printed: Option<Digits>,
    /// What the rounding of the inputs leaves.
    pub(crate) attainable: Digits,
    /// At all points the engine keeps the promised digits, or else nearly all that are attainable.
    pub(crate) is_stable: bool,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Scan {
    #[serde(skip)]
    pub(crate) kind: DipoleKind,
    pub(crate) dipole: &'static str,
    pub(crate) model: ShowerModel,
    pub(crate) path: Path,
    pub(crate) tracks: Vec<Track>,
}

pub(crate) fn fewest(digits: impl IntoIterator<Item = f64>) -> f64 {
    digits.into_iter().fold(ALL_DIGITS, f64::min)
}

impl Track {
    /// The fewest digits that either `f64` or the lanes keep.
    pub(crate) fn kept(&self) -> f64 {
        fewest(self.scalar.into_iter().chain(self.lanes))
    }
}

impl Scan {
    /// The quantities that fall short of the promised digits because the problem is ill conditioned.
    pub(crate) fn ill_conditioned(&self) -> impl Iterator<Item = &Track> {
        self.tracks.iter().filter(|track| track.is_stable && track.kept() < PROMISED_DIGITS)
    }

    pub(crate) fn check(&self) -> Check {
        let promised = fewest(self.tracks[..PROMISED].iter().map(Track::kept));
        let unstable: Vec<_> =
            self.tracks.iter().filter(|track| !track.is_stable).map(|track| track.quantity).collect();
        let passed = unstable.is_empty() && (promised >= PROMISED_DIGITS || !Path::LIMITS.contains(&self.path));
        let ill: Vec<_> = self.ill_conditioned().map(|track| track.quantity).collect();
        let mut parts = vec![format!("variables, Jacobian and bounds keep {promised:.1} digits")];
        parts.extend((!ill.is_empty()).then(|| format!("ill conditioned: {}", ill.join("; "))));
        parts.extend((!unstable.is_empty()).then(|| format!("unstable: {}", unstable.join("; "))));
        let name = format!("{}, model {}, {}", self.dipole, self.model.name(), self.path.name());
        Check::new("precision", name, passed, parts.join(". "))
    }
}

fn printed_formulas() -> Result<ClaimFile> {
    ClaimFile::parse(Source::new("printed.toml", include_str!("printed.toml")))
}

/// Every end, in the models that differ for it, along every path that it has.
pub(crate) fn scan_all(seed: u64) -> Result<Vec<Scan>> {
    let printed = printed_formulas()?;
    let mut jobs = Vec::new();
    for end in &ENDS {
        let masses = Path::MASSES.into_iter().filter(|_| end.kind != DipoleKind::Massless);
        for path in Path::LIMITS.into_iter().chain(Path::EDGES).chain(masses) {
            jobs.extend(end.models().iter().map(|&model| (end, model, path)));
        }
    }
    Ok(jobs.into_par_iter().map(|(end, model, path)| scan(end, model, path, &printed, seed)).collect())
}

/// Minus the decimal logarithm of a relative error; zero if there is no number.
fn digits(value: f64, truth: &Value) -> f64 {
    let Some([low, high]) = truth.ends(BITS) else { return 0.0 };
    if low <= value && value <= high {
        return ALL_DIGITS;
    }
    let error = (Float::with_val(BITS, &low - value) / low).abs().to_f64();
    if error.is_nan() { 0.0 } else { (-error.log10()).clamp(0.0, ALL_DIGITS) }
}

fn exact(inputs: Inputs<f64>) -> Inputs<Value> {
    inputs.map(|input| Value::Interval([0, 1].map(|_| Float::with_val(BITS, input))))
}

/// For each quantity, the digits that are left if each input is off by half a unit in its last place.
fn attainable(program: &Program, inputs: Inputs<f64>, truth: &[Value]) -> Vec<f64> {
    // A shift this much smaller than that half unit stays inside the phase space, and is still far above the intervals.
    const FINER_BITS: u32 = 30;
    let mut errors = vec![0.0; truth.len()];
    for shifted in (0..inputs.len()).filter(|&i| inputs[i] > 0.0) {
        let mut point = exact(inputs);
        let input = Float::with_val(BITS, inputs[shifted]);
        let moved = (input.clone() >> (f64::MANTISSA_DIGITS + FINER_BITS)) + input;
        point[shifted] = Value::Interval([moved.clone(), moved]);
        for ((error, value), truth) in errors.iter_mut().zip(program.evaluate(&point, BITS)).zip(truth) {
            let change = value.middle(BITS).zip(truth.middle(BITS).filter(|truth| *truth != 0));
            *error += change.map_or(0.0, |(value, truth)| (((value - &truth) / truth).abs() << FINER_BITS).to_f64());
        }
    }
    errors.into_iter().map(|error| (-error.log10()).clamp(0.0, ALL_DIGITS)).collect()
}

fn scan(end: &TestEnd, model: ShowerModel, path: Path, printed: &ClaimFile, seed: u64) -> Scan {
    let origin = end.origin();
    let is_massless = |input: usize| input < 2 && end.masses[2 - input] == 0.0;
    let variables = std::array::from_fn(|i| if is_massless(i) { Expr::number(0) } else { Expr::variable(i) });
    let program = Program::new(&quantities::evaluate(model, origin, variables));
    let setting = Setting { dipole: Some(end.kind), model };
    let printed: Vec<_> = NAMES[..DRAWN].iter().map(|name| right_side(printed, name, setting)).collect();

    let full = [ALL_DIGITS; DECADES as usize];
    let track = |(i, quantity): (usize, &'static str)| {
        let printed = printed.get(i).and_then(Option::as_ref).map(|_| full);
        Track { quantity, scalar: full, lanes: full, printed, attainable: full, is_stable: true }
    };
    let mut tracks: Vec<Track> = NAMES.into_iter().enumerate().map(track).collect();
    for decade in 0..DECADES {
        let mut rng = stream(seed, &format!("stress {} {}", end.name, path.name()), decade.into());
        let points: [_; LANES] =
            std::array::from_fn(|_| path.point(end.masses, 10f64.powi(-i32::from(decade)), &mut rng));
        let packed = std::array::from_fn(|input| Lanes::from_fn(|lane| points[lane][input]));
        let on_lanes = lanes::vectorized(
            #[inline(always)]
            || quantities::evaluate(model, origin, packed),
        );
        for (lane, inputs) in points.into_iter().enumerate() {
            let (truth, scalar) = (program.evaluate(&exact(inputs), BITS), quantities::evaluate(model, origin, inputs));
            let kept: Vec<_> =
                (0..NAMES.len()).map(|i| [scalar[i], on_lanes[i].0[lane]].map(|v| digits(v, &truth[i]))).collect();
            let falls_short = kept.iter().flatten().any(|&digits| digits < PROMISED_DIGITS);
            let bounds = (lane == 0 || falls_short).then(|| attainable(&program, inputs, &truth));
            // The paper's formulas take z itself.
            let with_z = [inputs[0], inputs[1], inputs[2], inputs[3], 1.0 - inputs[4]];
            for (i, track) in tracks.iter_mut().enumerate() {
                let lower = |curve: &mut Digits, digits: f64| {
                    curve[usize::from(decade)] = digits.min(curve[usize::from(decade)]);
                };
                let bound = bounds.as_ref().map_or(ALL_DIGITS, |bounds| bounds[i]);
                lower(&mut track.scalar, kept[i][0]);
                lower(&mut track.lanes, kept[i][1]);
                lower(&mut track.attainable, bound);
                track.is_stable &= fewest(kept[i]) >= PROMISED_DIGITS.min(bound - MARGIN_DIGITS);
                if let Some((curve, Some(formula))) = track.printed.as_mut().zip(printed.get(i)) {
                    lower(curve, digits(formula.evaluate_f64(&with_z)[0], &truth[i]));
                }
            }
        }
    }
    Scan { kind: end.kind, dipole: end.name, model, path, tracks }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::claims::{Proofs, Verdict, derive};

    #[test]
    fn the_printed_formulas_are_the_engines_quantities() {
        let derivation = derive(vec![printed_formulas().unwrap()], Proofs::Skip).unwrap();
        assert_eq!(derivation.count(Verdict::Holds), derivation.outcomes.len());
    }

    #[test]
    fn in_the_soft_limit_the_engine_keeps_the_digits_that_the_printed_formulas_lose() {
        let scan = scan(&ENDS[1], ShowerModel::Pythia, Path::Soft, &printed_formulas().unwrap(), 1);
        for track in &scan.tracks[..4] {
            assert!(track.kept() > 14.0 && fewest(track.printed.unwrap()) < 3.0, "{track:?}");
        }
    }
}
