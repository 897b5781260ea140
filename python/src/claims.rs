//! `derive` and `stress`. Their results go to Python as JSON.

use std::path::PathBuf;

use pyo3::prelude::*;
use resomatch::python::{self, Function};
use resomatch::{Claims, Error, Proofs};

use crate::error::raise;
use crate::job::Job;

#[derive(FromPyObject)]
pub(crate) enum Source {
    /// With the name by which errors call it.
    Text((String, String)),
    File(PathBuf),
}

/// Those of the paper if there is no source.
fn read(sources: &[Source]) -> Result<Claims, Error> {
    let read = |source: &Source| match source {
        Source::Text((name, text)) => Claims::parse(name, text),
        Source::File(path) => Claims::load(&[path]),
    };
    if sources.is_empty() {
        Claims::of_the_paper()
    } else {
        sources.iter().map(read).collect::<Result<_, _>>().map(python::joined)
    }
}

#[pyclass(frozen, module = "resomatch._native")]
pub(crate) struct Derivation(resomatch::Derivation);

#[pymethods]
impl Derivation {
    fn json(&self, job: Job) -> PyResult<String> {
        job.run(|| Ok(python::derivation_json(&self.0)))
    }

    fn html(&self, job: Job) -> PyResult<String> {
        job.run(|| python::derivation_html(&self.0))
    }

    fn write_report(&self, job: Job, folder: PathBuf) -> PyResult<PathBuf> {
        job.run(|| python::write_report(&self.0, &folder))
    }
}

#[pyfunction]
pub(crate) fn derive(job: Job, sources: Vec<Source>, proofs: bool) -> PyResult<Derivation> {
    job.run(|| resomatch::derive(read(&sources)?, if proofs { Proofs::Try } else { Proofs::Skip })).map(Derivation)
}

#[pyfunction]
pub(crate) fn stress(job: Job, sources: Vec<Source>) -> PyResult<String> {
    job.run(|| python::stress_report(&read(&sources)?))
}

/// It stays on the caller's thread, where alone Ctrl-C can reach the function.
#[pyfunction]
pub(crate) fn stress_function(
    py: Python,
    source: Source,
    arguments: Vec<String>,
    function: Py<PyAny>,
) -> PyResult<String> {
    let mut raised = None;
    let mut call = |given: &[Vec<f64>]| {
        let values = Python::attach(|py| py.check_signals().and_then(|()| function.call1(py, (given,))?.extract(py)));
        values.map_err(|error| raised = Some(error)).ok()
    };
    let found =
        py.detach(|| python::stress_function(&read(&[source])?, Function { arguments: &arguments, call: &mut call }));
    raised.map_or_else(|| found.map_err(raise), Err)
}

#[pyfunction]
pub(crate) fn names_in_claims() -> Vec<(String, &'static str)> {
    python::names_in_claims()
}
