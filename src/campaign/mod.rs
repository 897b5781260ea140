//! Jobs that fill a folder: the report of all checks, runs and their shards, merging, Slurm, and the paper's figures.

pub(crate) mod check;
pub(crate) mod figures;
pub(crate) mod folder;
pub(crate) mod merge;
pub(crate) mod record;
pub(crate) mod slurm;
