//! The built-in matrix problems, one a file.

pub(super) mod grid;
pub(super) mod heat_dirichlet;
pub(super) mod heat_neumann;
pub(super) mod model;
pub(super) mod wave;
