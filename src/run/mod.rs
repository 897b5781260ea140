//! Cards, and the calculations that they describe.

pub(crate) mod card;
pub(crate) mod check;
pub(crate) mod figures;
pub(crate) mod fixed_order;
pub(crate) mod folder;
pub(crate) mod generate;
pub(crate) mod judge;
pub(crate) mod merge;
pub(crate) mod record;
pub(crate) mod shower;
pub(crate) mod slurm;
