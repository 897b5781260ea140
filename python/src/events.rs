//! Events in batches of columns. A thread fills the next batch while Python works on the last.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex};
use std::thread;

use numpy::IntoPyArray;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use resomatch::python::{self, Watch};
use resomatch::{Error, Event, EventFile, GenerateOptions, Maximum, Sample};

use crate::card::Card;
use crate::error::{choice, raise};
use crate::histograms::order;
use crate::job::{Job, receive};

/// One entry for each event, and then one for each particle. Pairs and four-vectors have a column for each member.
#[derive(Default)]
struct Columns {
    weight_names: Vec<String>,
    process: Vec<i32>,
    weight: Vec<f64>,
    /// For each name.
    named_weights: Vec<Vec<f64>>,
    scale: Vec<f64>,
    counts: Vec<usize>,
    pdg: Vec<i32>,
    status: Vec<i32>,
    mothers: [Vec<i64>; 2],
    colours: [Vec<i32>; 2],
    momentum: [Vec<f64>; 4],
    mass: Vec<f64>,
    spin: Vec<f64>,
}

fn push_each<T>(columns: &mut [Vec<T>], values: impl IntoIterator<Item = T>) {
    columns.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
}

impl Columns {
    fn new(weight_names: &[String]) -> Self {
        Self {
            weight_names: weight_names.into(),
            named_weights: vec![Vec::new(); weight_names.len()],
            ..Self::default()
        }
    }

    fn push(&mut self, event: Event) {
        self.process.push(event.process);
        self.weight.push(event.weight);
        push_each(&mut self.named_weights, event.named_weights);
        self.scale.push(event.scale);
        self.counts.push(event.particles.len());
        for particle in event.particles {
            self.pdg.push(particle.pdg);
            self.status.push(particle.status);
            push_each(&mut self.mothers, particle.mothers.map(|mother| i64::try_from(mother).unwrap_or(i64::MAX)));
            push_each(&mut self.colours, particle.colours);
            push_each(&mut self.momentum, particle.momentum);
            self.mass.push(particle.mass);
            self.spin.push(particle.spin);
        }
    }

    /// No number is copied.
    fn into_dict(self, py: Python) -> PyResult<Bound<PyDict>> {
        let (dict, weights) = (PyDict::new(py), PyDict::new(py));
        for (name, column) in self.weight_names.into_iter().zip(self.named_weights) {
            weights.set_item(name, column.into_pyarray(py))?;
        }
        dict.set_item("weights", weights)?;
        dict.set_item("process", self.process.into_pyarray(py))?;
        dict.set_item("weight", self.weight.into_pyarray(py))?;
        dict.set_item("scale", self.scale.into_pyarray(py))?;
        dict.set_item("counts", self.counts.into_pyarray(py))?;
        dict.set_item("pdg", self.pdg.into_pyarray(py))?;
        dict.set_item("status", self.status.into_pyarray(py))?;
        dict.set_item("mothers", self.mothers.map(|column| column.into_pyarray(py)))?;
        dict.set_item("colours", self.colours.map(|column| column.into_pyarray(py)))?;
        dict.set_item("momentum", self.momentum.map(|column| column.into_pyarray(py)))?;
        dict.set_item("mass", self.mass.into_pyarray(py))?;
        dict.set_item("spin", self.spin.into_pyarray(py))?;
        Ok(dict)
    }
}

enum Message {
    Batch(Box<Columns>),
    End(Result<(), Error>),
}

/// Takes the names of the weights, and the events.
type Sink<'a> = dyn Fn(&[String], &mut dyn Iterator<Item = Result<Event, Error>>) -> Result<(), Error> + Sync + 'a;

#[pyclass(frozen, module = "resomatch._native")]
pub(crate) struct Batches {
    watch: Watch,
    receiver: Mutex<Receiver<Message>>,
}

impl Batches {
    /// The events before a fault are handed over before its error.
    fn start(
        size: usize,
        threads: usize,
        source: impl FnOnce(&Sink) -> Result<(), Error> + Send + 'static,
    ) -> PyResult<Self> {
        let ((sender, receiver), watch) = (mpsc::sync_channel(0), Watch::default());
        let own = watch.clone();
        thread::Builder::new().spawn(move || {
            let sink = |names: &[String], events: &mut dyn Iterator<Item = Result<Event, Error>>| loop {
                let mut batch = Columns::new(names);
                let outcome = events.take(size).try_for_each(|event| {
                    python::checkpoint();
                    event.map(|event| batch.push(event))
                });
                let is_last = batch.counts.len() < size;
                if sender.send(Message::Batch(Box::new(batch))).is_err() || is_last {
                    return outcome;
                }
            };
            let _ = sender.send(Message::End(python::run(&own, threads, || source(&sink)).map(drop)));
        })?;
        Ok(Self { watch, receiver: Mutex::new(receiver) })
    }
}

#[pymethods]
impl Batches {
    /// The last batch is not full, and may be empty. After it comes nothing, and then this must not be called again.
    fn next<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        match receive(py, &self.receiver, || Ok(()))? {
            Some(Message::Batch(batch)) => batch.into_dict(py).map(Some),
            Some(Message::End(outcome)) => outcome.map(|()| None).map_err(raise),
            None => Err(PyRuntimeError::new_err("the thread that fills the batches was lost; this is a bug")),
        }
    }
}

impl Drop for Batches {
    fn drop(&mut self) {
        self.watch.stop();
    }
}

#[pyfunction]
pub(crate) fn read_events(path: PathBuf, size: usize) -> PyResult<Batches> {
    Batches::start(size, 1, move |sink| {
        let mut file = EventFile::open(path)?;
        let names = file.weight_names().to_vec();
        sink(&names, &mut std::iter::from_fn(|| python::next_event(&mut file)))
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct GenerateArguments {
    events: u64,
    order: String,
    sample: String,
    maximum: String,
    quantile: f64,
    precision: Option<f64>,
    seed: u64,
}

#[pyclass(frozen, module = "resomatch._native")]
pub(crate) struct Generator(Arc<resomatch::Generator>);

#[pymethods]
impl Generator {
    #[new]
    fn new(job: Job, card: &Card, arguments: GenerateArguments) -> PyResult<Self> {
        let samples = [("all", Sample::All), ("standard", Sample::Standard), ("hard", Sample::Hard)];
        let maxima = [
            ("share", Maximum::Share),
            ("median", Maximum::Median),
            ("quantile", Maximum::Quantile(arguments.quantile)),
        ];
        let mut options = GenerateOptions::new(arguments.events);
        options.order = order(&arguments.order)?;
        options.sample = choice("sample", &arguments.sample, &samples)?;
        options.maximum = choice("maximum", &arguments.maximum, &maxima)?;
        (options.precision, options.seed) = (arguments.precision, arguments.seed);
        job.run(|| resomatch::Generator::new(&card.0, &options)).map(Arc::new).map(Self)
    }

    fn cross_section_fb(&self) -> (f64, f64) {
        self.0.cross_section_fb()
    }

    fn batches(&self, size: usize, threads: usize) -> PyResult<Batches> {
        let generator = Arc::clone(&self.0);
        Batches::start(size, threads, move |sink| sink(&generator.weight_names(), &mut generator.events()))
    }

    fn write(&self, job: Job, path: PathBuf, force: bool) -> PyResult<()> {
        job.run(|| python::write_events(&self.0, &path, force))
    }
}
