//! Cards.

use std::path::PathBuf;

use pyo3::prelude::*;
use resomatch::{Collider, python};

use crate::error::{choice, raise};

#[pyclass(frozen, module = "resomatch._native")]
pub(crate) struct Card(pub(crate) resomatch::Card);

#[pymethods]
impl Card {
    #[new]
    fn new(file: Option<(String, String)>, changes: Vec<String>) -> PyResult<Self> {
        python::parse_card(file, &changes).map(Self).map_err(raise)
    }

    fn toml(&self) -> String {
        self.0.to_string()
    }

    fn json(&self) -> String {
        python::card_json(&self.0)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn mu_r(&self) -> f64 {
        self.0.mu_r()
    }

    fn alpha_s(&self, scale: f64) -> f64 {
        self.0.alpha_s(scale)
    }
}

#[pyfunction]
pub(crate) fn read_card(path: PathBuf) -> PyResult<(String, String)> {
    python::read_card(&path).map_err(raise)
}

#[pyfunction]
pub(crate) fn preset_changes(name: &str) -> PyResult<Vec<&'static str>> {
    choice("name", name, &[("fcc-ee", Collider::FccEe), ("ilc", Collider::Ilc)]).map(python::preset_changes)
}
