//! Amplitudes and dipole quantities on flat NumPy arrays. Python gives them their shapes.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use resomatch::ShowerModel;
use resomatch::python::{self, AmplitudeArrays, EMISSION_COLUMNS};

use crate::card::Card;
use crate::error::{bad_argument, choice, raise};
use crate::job::Job;

type Input<'py> = PyReadonlyArray1<'py, f64>;
type Output<'py> = Bound<'py, PyArray1<f64>>;

/// The four-vectors, and the number of points with so many each.
fn points<'a>(numbers: &'a Input, particles: usize) -> PyResult<(&'a [[f64; 4]], usize)> {
    let momenta = numbers.as_slice()?.as_chunks().0;
    Ok((momenta, momenta.len() / particles))
}

#[pyclass(frozen, module = "resomatch._native")]
pub(crate) struct Amplitudes(AmplitudeArrays);

#[pymethods]
impl Amplitudes {
    #[new]
    fn new(py: Python, card: &Card) -> Self {
        Self(py.detach(|| AmplitudeArrays::new(&card.0)))
    }

    fn particles(&self) -> usize {
        self.0.particles()
    }

    fn tree<'py>(&self, py: Python<'py>, job: Job, momenta: Input, has_gluon: bool) -> PyResult<Output<'py>> {
        let (momenta, count) = points(&momenta, self.0.particles() + usize::from(has_gluon))?;
        let (mut results, square) =
            (vec![0.0; count], if has_gluon { AmplitudeArrays::real } else { AmplitudeArrays::born });
        job.run_unless(count <= AmplitudeArrays::FEW_TREES, || square(&self.0, momenta, &mut results))?;
        Ok(results.into_pyarray(py))
    }

    fn one_loop<'py>(&self, py: Python<'py>, job: Job, momenta: Input, mu: Input) -> PyResult<Output<'py>> {
        let ((momenta, count), mu) = (points(&momenta, self.0.particles())?, mu.as_slice()?);
        let mut results = vec![[0.0; 3]; count];
        job.run_unless(count <= AmplitudeArrays::FEW_LOOPS, || self.0.one_loop(momenta, mu, &mut results))?;
        Ok(results.into_flattened().into_pyarray(py))
    }
}

#[pyclass(frozen, module = "resomatch._native")]
pub(crate) struct DipoleEnd(resomatch::DipoleEnd);

#[pymethods]
impl DipoleEnd {
    #[new]
    fn new(model: &str, cutoff: f64, m_dip: f64, m_rad: f64, m_rec: f64, top_decay: bool) -> PyResult<Self> {
        let model = choice("model", model, &[("pythia", ShowerModel::Pythia), ("paper", ShowerModel::Paper)])?;
        let end = match top_decay {
            false => resomatch::DipoleEnd::new(model, cutoff, m_dip, m_rad, m_rec),
            true if m_rad == 0.0 => resomatch::DipoleEnd::top_decay(model, cutoff, m_dip, m_rec),
            true => return Err(bad_argument("m_rad", "must be 0 in a top decay, whose radiator is the massless b")),
        };
        end.map(Self).map_err(raise)
    }

    fn y_max(&self) -> f64 {
        self.0.y_max()
    }

    fn emission_integral(&self) -> f64 {
        self.0.emission_integral()
    }

    fn emission<'py>(&self, py: Python<'py>, y: Input, zbar: Input) -> PyResult<Vec<(&'static str, Output<'py>)>> {
        let (y, zbar) = (y.as_slice()?, zbar.as_slice()?);
        let mut columns = EMISSION_COLUMNS.map(|_| vec![0.0; y.len()]);
        py.detach(|| python::emissions(&self.0, y, zbar, columns.each_mut().map(Vec::as_mut_slice)));
        Ok(EMISSION_COLUMNS.into_iter().zip(columns.map(|column| column.into_pyarray(py))).collect())
    }

    fn zbar_range<'py>(&self, py: Python<'py>, y: Input) -> PyResult<[Output<'py>; 2]> {
        let y = y.as_slice()?;
        let mut ends = [(); 2].map(|()| vec![0.0; y.len()]);
        py.detach(|| python::zbar_ranges(&self.0, y, ends.each_mut().map(Vec::as_mut_slice)));
        Ok(ends.map(|end| end.into_pyarray(py)))
    }
}
