//! Keeps the names of HepMC3's standard attributes out of our own.
//!
//! Delphes takes any attribute line in which it finds such a name for that attribute, and then gives up on the file.
//! "damping" holds "mpi". TOML and JSON can both spell a letter by its code, which changes nothing for their readers.

const KEYWORDS: [&str; 7] =
    ["mpi", "signal_process_id", "event_scale", "alphaQCD", "alphaQED", "GenCrossSection", "GenPdfInfo"];

/// The same JSON, with no keyword in its text.
pub(crate) fn hide_in_json(text: &str) -> String {
    KEYWORDS.iter().fold(text.into(), |text: String, keyword| {
        text.replace(keyword, &format!("\\u{:04x}{}", keyword.as_bytes()[0], &keyword[1..]))
    })
}

/// The same TOML, with no keyword in its text. It must have one `key = value` in a line, and loses its comments.
pub(crate) fn hide_in_toml(text: &str) -> String {
    let line = |line: &str| {
        let line = line.split('#').next().unwrap_or_default().trim_end();
        match line.split_once(" = ") {
            // A bare key can hold no escape.
            Some((key, value)) if hide_in_json(key) != key => Some(hide_in_json(&format!("\"{key}\" = {value}\n"))),
            _ => (!line.is_empty()).then(|| hide_in_json(&format!("{line}\n"))),
        }
    };
    text.lines().filter_map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hidden_text_has_no_keyword_and_reads_the_same() {
        let toml = "# no mpi\n[matching]\ndamping = \"compile\" # damping\nevent_scale = 2\n";
        let json = r#"{"damping": ["GenPdfInfo", "alphaQED = on"]}"#;
        let (hidden_toml, hidden_json) = (hide_in_toml(toml), hide_in_json(json));
        assert!(KEYWORDS.iter().all(|keyword| !hidden_toml.contains(keyword) && !hidden_json.contains(keyword)));
        assert_eq!(hidden_toml.parse::<toml::Table>().unwrap(), toml.parse().unwrap());
        assert_eq!(hidden_json.parse::<serde_json::Value>().unwrap(), json.parse::<serde_json::Value>().unwrap());
    }
}
