//! Methods that are written out stage by stage.

pub(super) mod extras;
pub(super) mod rows;
pub(super) mod stages;
pub(super) mod traces;
