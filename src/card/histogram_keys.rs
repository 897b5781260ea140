//! The keys under `histograms`.

use crate::analysis::Observable;

pub(super) fn table(observable: Observable) -> String {
    format!("histograms.{}", observable.name())
}

/// The keys that take `true` or `false` in place of a table.
pub(super) fn switches() -> impl Iterator<Item = String> {
    Observable::ALL.into_iter().map(table)
}

pub(super) fn keys() -> impl Iterator<Item = String> {
    switches().flat_map(|table| ["bins", "min", "max", "edges"].map(|key| format!("{table}.{key}")))
}

/// Whether one key gives a histogram's edges, and the other its uniform bins.
pub(super) fn exclude_each_other(a: &str, b: &str) -> bool {
    matches!((a.rsplit_once('.'), b.rsplit_once('.')),
        (Some((table, a)), Some((other, b))) if table == other && (a == "edges") != (b == "edges"))
}
