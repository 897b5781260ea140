//! `resomatch dipole`: one end of a shower dipole, as a whole or at one point.

use std::fmt::Write;

use serde::Serialize;
use serde_json::value::RawValue;

use super::{ModelArgs, Output};
use crate::api::DipoleEnd;
use crate::error::{Error, Result};
use crate::kinematics::{Origin, ShowerModel};
use crate::numeric::symbolic::parse_decimal;
use crate::verify::point::{self, PointInput};

/// Describe one end of a shower dipole: its emission integral, or the shower's variables at a point
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  resomatch dipole --m-dip 173 --m-rad 0 --m-rec 80.4 --top-decay
  resomatch dipole --m-dip 365 --m-rad 173 --m-rec 171 --y 1e-3 --zbar 1e-3 --bits 200"
)]
pub(super) struct Args {
    /// Mass of the dipole in GeV
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    m_dip: String,
    /// Mass of the radiator in GeV
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    m_rad: String,
    /// Mass of the recoiler in GeV
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    m_rec: String,
    /// The end is a b that recoils against the W of its top
    #[arg(long)]
    top_decay: bool,
    /// The shower's cut-off sqrt(t0) in GeV
    #[arg(long, default_value = "0.5", allow_hyphen_values = true)]
    cutoff: String,
    #[command(flatten)]
    model: ModelArgs,
    /// The CS variable y of a point
    #[arg(long, requires = "zbar", allow_hyphen_values = true)]
    y: Option<String>,
    /// 1 - z_CS of that point
    #[arg(long, requires = "y", allow_hyphen_values = true)]
    zbar: Option<String>,
    /// Take the decimal inputs as exact, and give the point's values to this many bits [default: f64]
    #[arg(long, requires = "y", value_parser = clap::value_parser!(u32).range(2..=100_000))]
    bits: Option<u32>,
}

#[derive(Serialize)]
struct Json {
    model: ShowerModel,
    emission_integral: f64,
    #[serde(flatten)]
    values: std::collections::BTreeMap<&'static str, Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    inside: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    emitted: Option<bool>,
}

fn refuse<T>(flag: &'static str, cause: impl Into<String>) -> Result<T> {
    Err(Error::Option { name: flag, cause: cause.into() })
}

/// The nearest f64, and the exact value.
fn number(flag: &'static str, text: &str) -> Result<(f64, rug::Rational)> {
    match (text.trim().parse::<f64>(), parse_decimal(text.trim())) {
        (Ok(nearest), Some(exact)) if nearest.is_normal() || exact == 0 => Ok((nearest + 0.0, exact)),
        (Ok(nearest), Some(_)) if nearest.is_finite() => {
            refuse(flag, format!("must be zero or within the range of f64, not {text}"))
        }
        _ => refuse(flag, format!("`{text}` is not a finite decimal number")),
    }
}

pub(super) fn run(args: &Args) -> Result<Output> {
    let (m_dip, m_rad) = (number("m_dip", &args.m_dip)?, number("m_rad", &args.m_rad)?);
    let (m_rec, cutoff) = (number("m_rec", &args.m_rec)?, number("cutoff", &args.cutoff)?);
    let model = args.model.get();
    let mut end = DipoleEnd::new(model.into(), cutoff.0, m_dip.0, m_rad.0, m_rec.0)?;
    if m_dip.1 <= m_rad.1.clone() + &m_rec.1 {
        return refuse("m_dip", "must exceed the sum of the other two masses, also before it is rounded");
    }
    if args.top_decay {
        if m_rad.0 > 0.0 {
            return refuse("top_decay", "the radiator of a top decay is the massless b; give --m-rad 0");
        }
        end = DipoleEnd::top_decay(model.into(), cutoff.0, m_dip.0, m_rec.0)?;
    }
    let (origin, integral) =
        (if args.top_decay { Origin::TopDecay } else { Origin::Production }, end.emission_integral());

    let (values, inside, emitted) = match args.y.as_ref().zip(args.zbar.as_ref()) {
        None => (vec![("y_max", format!("{:?}", end.y_max()))], None, None),
        Some((y, zbar)) => {
            let (y, zbar) = (number("y", y)?, number("zbar", zbar)?);
            if zbar.1 < 0 || zbar.1 > 1 {
                return refuse("zbar", "1 - z_CS must lie between 0 and 1");
            }
            let input = PointInput { model, origin, numbers: [m_dip, m_rad, m_rec, cutoff, y, zbar] };
            let Some(point) = point::evaluate(&input, args.bits) else {
                return refuse("y", format!("must lie above 0 and below this dipole's y_max, {}", end.y_max()));
            };
            (point.values, Some(point.inside), Some(point.emitted))
        }
    };

    let mut text = format!("{:<18} {}\n{:<18} {integral:.6}\n", "model", model.name(), "emission_integral");
    for (name, value) in &values {
        let _ = writeln!(text, "{name:<18} {value}");
    }
    text += match (inside, emitted) {
        (Some(false), _) => "The point is outside the phase space: zbar is not between its bounds.",
        (_, Some(false)) => "The shower makes no emission at this point.",
        _ => "",
    };
    let values = values.into_iter().filter_map(|(name, value)| Some((name, RawValue::from_string(value).ok()?)));
    Ok(Output::new(text, &Json { model, emission_integral: integral, values: values.collect(), inside, emitted }))
}
