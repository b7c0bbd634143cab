//! The Butcher array as it is printed: plain text, CSV, a Markdown table or LaTeX.

mod latex;
mod layout;
mod text;

pub(super) use latex::{is_latex, read as read_latex};
pub(super) use text::read as read_text;
