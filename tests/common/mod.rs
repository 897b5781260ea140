//! Runs the program as a user does.

use std::process::Command;

pub struct Run {
    pub status: Option<i32>,
    pub output: String,
    pub errors: String,
}

impl Run {
    /// Standard output, which must be one JSON object and nothing else.
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.output).unwrap_or_else(|error| panic!("{error}: {}{}", self.output, self.errors))
    }
}

pub fn resomatch<'a>(arguments: impl IntoIterator<Item = &'a str>) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_resomatch"));
    command.env("RESOMATCH_HOME", concat!(env!("CARGO_TARGET_TMPDIR"), "/pythia"));
    let output = command.args(arguments).output().unwrap();
    let [output_text, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code(), output: output_text, errors }
}
