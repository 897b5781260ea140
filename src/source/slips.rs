//! What was meant by a line that is not TOML or JSON: units, decimal commas, and the habits of Fortran and Python.

/// A longer line is no slip of the hand.
const LONGEST_LINE: usize = 200;
/// Each unit with its power of ten in GeV.
const UNITS: [(&str, i32); 4] = [("gev", 0), ("tev", 3), ("mev", -3), ("kev", -6)];

/// What a text that was copied from a page of Markdown begins with.
const FENCE: &str = "```";
const REMOVE_FENCE: &str = "remove the lines of backticks, which belong to Markdown";

/// An energy with its unit, such as `0.5 TeV`.
pub(crate) fn gigaelectronvolts(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let (number, power) = UNITS.into_iter().find_map(|(unit, power)| Some((text.strip_suffix(unit)?, power)))?;
    // Moving the exponent rounds once, where a product would round twice.
    let number = format!("{:e}", number.trim_end_matches([' ', '*']).parse::<f64>().ok()?);
    let (mantissa, exponent) = number.split_once('e')?;
    format!("{mantissa}e{}", exponent.parse::<i32>().ok()? + power).parse().ok()
}

/// The number that a text seems to stand for. A comma before three digits may set off thousands, and gives nothing.
pub(crate) fn meant_number(text: &str) -> Option<f64> {
    if text
        .split_once(',')
        .is_some_and(|(whole, rest)| whole != "0" && rest.chars().take_while(char::is_ascii_digit).count() == 3)
    {
        return None;
    }
    let text = text.trim().replace(',', ".");
    gigaelectronvolts(&text).or_else(|| text.replace(['d', 'D'], "e").parse().ok()).filter(|number| number.is_finite())
}

/// The end of the message for a line that is not TOML.
pub(super) fn in_toml(line: &str) -> Option<String> {
    if line.starts_with(FENCE) {
        return Some(format!("; {REMOVE_FENCE}"));
    }
    if line.len() > LONGEST_LINE || line.starts_with('[') || toml::de::DeTable::parse(line).is_ok() {
        return None;
    }
    if ["!", "//", "%", ";"].iter().any(|mark| line.starts_with(mark)) {
        return Some("; a comment begins with `#`".into());
    }
    let line = line.split(['#', '!']).next()?.split("//").next()?.trim_end_matches([' ', '\t', ';', ',']);
    let (key, value) = line.split_once('=').or_else(|| line.split_once([':', ' ', '\t']))?;
    let (key, value) = (key.trim(), value.trim());
    let value = match (meant_number(value), value.trim_matches('.').to_lowercase().as_str()) {
        (Some(number), _) => format!("{number:?}").trim_end_matches(".0").to_owned(),
        (_, truth @ ("true" | "false")) => truth.to_owned(),
        _ if value.contains(',') && value.chars().all(|c| c.is_ascii_digit() || ",.".contains(c)) => {
            return Some("; write a number with a decimal point, and with nothing between its thousands".into());
        }
        _ if value.is_empty() || value.contains(['{', '\\']) => return None,
        _ if value.starts_with(['"', '\'', '[']) => value.to_owned(),
        _ if value.starts_with(|c: char| c.is_ascii_digit()) && !value.contains('>') => {
            return Some("; write one plain number, with energies in GeV".into());
        }
        _ => format!("\"{value}\""),
    };
    let corrected = format!("{key} = {value}");
    toml::de::DeTable::parse(&corrected).is_ok().then(|| format!("; write `{corrected}`"))
}

/// The cause of a syntax error at this offset of a JSON text.
pub(super) fn in_json(text: &str, offset: usize) -> Option<String> {
    let is_in_word = |c: char| c.is_alphanumeric() || "+-._".contains(c);
    let start = text[..offset].trim_end_matches(is_in_word).len();
    let word = text[start..].split(|c| !is_in_word(c)).next()?;
    match word.trim_start_matches(['+', '-']).to_lowercase().as_str() {
        "nan" | "inf" | "infinity" => Some(format!("`{word}` is not a finite number")),
        "" if text[offset..].starts_with('\'') => Some("JSON has its strings in double quotes".into()),
        "" if text[offset..].starts_with(['/', '#']) => Some("JSON has no comments".into()),
        "" if text[offset..].starts_with(FENCE) => Some(REMOVE_FENCE.into()),
        "" if text[offset..].starts_with('(') => Some("JSON has its lists in square brackets".into()),
        "none" | "array" | "np.array" | "np.float64" => {
            Some(format!("`{word}` is Python; write the file with `json.dump`"))
        }
        _ if serde_json::from_str::<f64>(word).is_ok() => None,
        _ => meant_number(word).map(|number| format!("`{word}` is not a number of JSON; write `{number:?}`")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_in_toml_gets_the_line_to_write() {
        for (line, expected) in [
            ("sqrt_s = 365 GeV", "write `sqrt_s = 365`"),
            ("sqrt_s = 0.35TeV # near threshold", "write `sqrt_s = 350`"),
            ("higgs = 4.07 MeV", "write `higgs = 0.00407`"),
            ("cutoff = 0,5", "write `cutoff = 0.5`"),
            ("cutoff = .5;", "write `cutoff = 0.5`"),
            ("g_mu = 1.16638d-5 ! Fermi", "write `g_mu = 1.16638e-5`"),
            ("sqrt_s: 500", "write `sqrt_s = 500`"),
            ("sqrt_s 500.", "write `sqrt_s = 500`"),
            ("m_bb = True", "write `m_bb = true`"),
            ("process = e+ e- > d d~", "write `process = \"e+ e- > d d~\"`"),
            ("sqrt_s = 1,500", "nothing between its thousands"),
            ("sqrt_s = 2*182.5", "one plain number"),
            ("```toml", "remove the lines of backticks"),
            ("! beams", "a comment begins with `#`"),
        ] {
            let hint = in_toml(line).unwrap_or_default();
            assert!(hint.contains(expected), "{line}: {hint}");
        }
    }
}
