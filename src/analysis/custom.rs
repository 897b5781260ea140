//! Cuts and observables that a program brings as functions, beside those that a card names.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::event::Event;

type Function<T> = dyn Fn(&Event) -> T + Send + Sync;

/// A function of an event, with its name. Two are equal if one is a clone of the other.
pub(crate) struct Named<T> {
    pub(crate) name: String,
    function: AssertUnwindSafe<Arc<Function<T>>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CustomObservable {
    pub(crate) measure: Named<Option<f64>>,
    pub(crate) unit: String,
    pub(crate) edges: Vec<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Custom {
    pub(crate) cuts: Vec<Named<bool>>,
    pub(crate) observables: Vec<CustomObservable>,
}

impl<T> Named<T> {
    pub(crate) fn new(name: &str, function: impl Fn(&Event) -> T + Send + Sync + 'static) -> Self {
        Self { name: name.into(), function: AssertUnwindSafe(Arc::new(function)) }
    }
}

impl<T> Clone for Named<T> {
    fn clone(&self) -> Self {
        Self { name: self.name.clone(), function: AssertUnwindSafe(self.function.0.clone()) }
    }
}

impl<T> PartialEq for Named<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.function, &other.function)
    }
}

impl<T> fmt::Debug for Named<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}

impl Custom {
    pub(super) fn is_empty(&self) -> bool {
        self.cuts.is_empty() && self.observables.is_empty()
    }

    pub(crate) fn cut_names(&self) -> Vec<&str> {
        self.cuts.iter().map(|cut| cut.name.as_str()).collect()
    }

    pub(super) fn accepts(&self, event: &Event) -> bool {
        self.cuts.iter().all(|cut| (cut.function.0)(event))
    }

    /// A value that is not a number belongs to no bin.
    pub(super) fn measure(&self, event: &Event) -> Vec<Option<f64>> {
        self.observables.iter().map(|own| (own.measure.function.0)(event).filter(|value| !value.is_nan())).collect()
    }
}
