//! Source code and listings.
//!
//! ```text
//! text → syntax → machine → values of a scope ─┬─ declared ─┬─ table → draft
//!                         └ traces ── steps ───┼────────────┤
//!                                              └─ proposals ┘
//! ```
//!
//! `docs/source-files.md` gives the rules and their reasons.

mod arrays;
mod cells;
mod columns;
mod data;
pub(crate) mod declaration;
pub(crate) mod files;
mod found;
pub(crate) mod glimpse;
mod machine;
mod names;
mod notebook;
mod proposals;
mod read;
mod scopes;
mod spelling;
mod steps;
mod sums;
mod survey;
mod syntax;
mod table;
mod values;

pub(crate) use columns::{has_columns, read as read_columns};
pub(crate) use data::read as read_data;
pub(crate) use read::read;
pub(crate) use syntax::language::Language;
