//! Recognises the notation from the content.

use super::draft::{Draft, lines};
use super::{butcher, document, listing};
use crate::error::{Error, Result};

/// `is_toml` comes from the file name. It decides only whose error a broken file gets.
pub(super) fn read(text: &str, is_toml: bool) -> Result<Draft> {
    if text.trim().is_empty() {
        return Err(Error::invalid("the file is empty; a tableau needs at least A and b"));
    }
    let (title, body) = without_title(text);
    let body = without_leading_comments(body);
    let titled =
        |draft: Draft| Draft { name: draft.name.clone().or(title.map(str::to_owned)), ..draft };
    if body.trim_start().starts_with('{') && body.contains("\":") || body.trim() == "{}" {
        return document::read_json(&body).map(titled);
    }
    let as_toml = match document::parse_toml(&body) {
        Ok(root) if document::has_tableau(&root) || !listing::names_entries(&body) => {
            return document::draft(&body, root).map(titled);
        }
        Ok(_) => return listing::read(text),
        Err(error) => error,
    };
    let has_section = lines(text)
        .any(|(_, line)| matches!(line.trim().to_lowercase().as_str(), "[expect]" | "[constants]"));
    if has_section {
        Err(as_toml)
    } else if butcher::is_latex(text) {
        butcher::read_latex(text)
    } else if listing::names_entries(text) || (!is_toml && listing::names_arrays(text)) {
        listing::read(text)
    } else if is_toml && text.contains('=') {
        Err(as_toml)
    } else {
        butcher::read_text(text)
    }
}

/// A first line of plain words is a title. It is blanked, so that offsets stay true.
fn without_title(text: &str) -> (Option<&str>, String) {
    let first = lines(text).find(|(_, line)| !line.trim().is_empty());
    let is_title = |line: &str| {
        line.trim_start().starts_with(char::is_alphabetic) && !line.contains(['=', '{', '[', '|'])
    };
    match first {
        Some((at, line)) if is_title(line) && text[at + line.len()..].contains(['=', '{']) => (
            Some(line.trim()),
            format!("{}{}{}", &text[..at], " ".repeat(line.len()), &text[at + line.len()..]),
        ),
        _ => (None, text.to_owned()),
    }
}

/// JSON has no comments, but exported files often start with some.
fn without_leading_comments(text: String) -> String {
    let is_lead = |line: &str| line.trim().is_empty() || line.trim_start().starts_with("//");
    let start = lines(&text).find(|(_, line)| !is_lead(line)).map_or(0, |(at, _)| at);
    let blanked = text[..start].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' });
    blanked.collect::<String>() + &text[start..]
}
