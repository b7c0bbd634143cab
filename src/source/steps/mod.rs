//! Methods that a step of the file computes, stage by stage.

mod extras;
mod rows;
mod stages;
mod traces;

pub(super) use traces::{add_traces, reconcile};
