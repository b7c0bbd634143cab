//! Jupyter notebooks, whose code cells are read as one program, from top to bottom.

use super::syntax::language::unknown_language;
use crate::error::{Error, Result};
use crate::input::document::{self, Node, Shape};
use crate::input::draft::Lines;

/// The code, and the extension of a file that would hold it. Each line keeps the number that it has
/// in the notebook's file, unless several share a line there.
pub(super) fn code(text: &str) -> Result<(String, &'static str)> {
    let root = document::parse_json(text)?;
    let Some(Shape::List(cells)) = member(&root, &["cells"]).map(|cells| &cells.shape) else {
        return Err(Error::invalid("a notebook has a list `cells`, and this file has none"));
    };
    let language = [["metadata", "kernelspec", "language"], ["metadata", "language_info", "name"]]
        .iter()
        .find_map(|path| string(member(&root, path)?))
        .unwrap_or("python");
    let extension = match language.to_lowercase().as_str() {
        "python" | "python3" | "sage" => "py",
        "julia" => "jl",
        "r" => "r",
        "octave" | "matlab" => "m",
        "c++" | "c++11" | "c++14" | "c++17" | "c++20" => "cpp",
        _ => return Err(unknown_language(language)),
    };
    let (lines, mut code, mut count) = (Lines::new(text), String::new(), 0);
    let is_code = |cell: &&Node| member(cell, &["cell_type"]).and_then(string) == Some("code");
    for source in cells.iter().filter(is_code).filter_map(|cell| member(cell, &["source"])) {
        let pieces = match &source.shape {
            Shape::List(pieces) => &pieces[..],
            _ => std::slice::from_ref(source),
        };
        let cell: String = pieces.iter().filter_map(string).collect();
        // A cell that starts with `%%` is for another program, unless that only times it.
        if cell.starts_with("%%") && !cell.starts_with("%%time") && extension == "py" {
            continue;
        }
        let first = pieces.first().map_or(0, |piece| lines.of(piece.offset));
        code.push_str(&"\n".repeat(first.saturating_sub(count + 1)));
        count = count.max(first.saturating_sub(1));
        for line in cell.lines() {
            let is_magic = extension == "py" && line.trim_start().starts_with(['%', '!']);
            code.push_str(if is_magic { without_magic(line) } else { line });
            code.push('\n');
            count += 1;
        }
    }
    Ok((code, extension))
}

/// `%time` runs the rest of its line, and the other commands of IPython are no Python.
fn without_magic(line: &str) -> &str {
    line.strip_prefix("%time ").map_or("", str::trim_start)
}

fn member<'n>(node: &'n Node, path: &[&str]) -> Option<&'n Node> {
    path.iter().try_fold(node, |node, name| match &node.shape {
        Shape::Table(members) => members.iter().find(|(key, _)| key.text == *name).map(|x| &x.1),
        _ => None,
    })
}

fn string(node: &Node) -> Option<&str> {
    if let Shape::Text(text) = &node.shape { Some(text) } else { None }
}
