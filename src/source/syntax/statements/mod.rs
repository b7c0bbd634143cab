//! From tokens to statements, in each style of block.

pub(super) mod braces;
pub(super) mod declarations;
pub(super) mod fortran;
pub(super) mod lines;
pub(super) mod simple;
mod specifications;
mod types;
