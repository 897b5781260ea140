//! From the library's errors to the exceptions of `resomatch._errors`.

use std::io;

use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use resomatch::{Error, ErrorKind};

fn exception<'py>(py: Python<'py>, class: &str, arguments: impl PyCallArgs<'py>) -> PyErr {
    let made = py.import("resomatch._errors").and_then(|errors| errors.getattr(class)?.call1(arguments));
    made.map_or_else(|error| error, PyErr::from_value)
}

pub(crate) fn raise(error: Error) -> PyErr {
    let message = error.to_string();
    Python::attach(|py| match (error.kind(), error.place()) {
        (_, Some(place)) => {
            let (line, column) = place.line_and_column.unzip();
            exception(py, "InputError", (message, &place.file, line, column))
        }
        (ErrorKind::Argument(name), _) => exception(py, "ArgumentError", (message, name)),
        (ErrorKind::Io(io::ErrorKind::NotFound), _) => exception(py, "MissingFileError", (message,)),
        (ErrorKind::Io(_), _) => exception(py, "FileError", (message,)),
        _ => exception(py, "SetUpError", (message,)),
    })
}

pub(crate) fn bad_argument(name: &str, cause: &str) -> PyErr {
    Python::attach(|py| exception(py, "ArgumentError", (format!("`{name}`: {cause}"), name)))
}

/// The choice that the argument `name` makes with this word.
pub(crate) fn choice<T: Copy>(name: &str, word: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|&(_, choice)| choice).ok_or_else(|| {
        let words: Vec<_> = choices.iter().map(|(known, _)| format!("\"{known}\"")).collect();
        bad_argument(name, &format!("must be {}, not \"{word}\"", words.join(" or ")))
    })
}
