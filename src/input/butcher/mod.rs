//! The Butcher array as it is printed: plain text, CSV, a Markdown table or LaTeX.
//!
//! Every character is used, is a known kind of decoration, or is an error.

mod definitions;
mod labels;
mod latex;
mod layout;
mod rows;
mod tex;
mod text;

pub(crate) use latex::{is_latex, read as read_latex};
pub(crate) use text::{has_bar_and_rule, no_array, read as read_text};
