//! Finds slips from the conditions alone, for a table that is near to no known method.

mod candidates;
mod knobs;
mod moves;
mod pairs;
mod probes;
mod single;
mod trial;

pub(super) use pairs::two_slips;
pub(super) use probes::FEW_STAGES;
pub(super) use single::one_slip;
