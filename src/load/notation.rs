//! Recognises the notation: from the extension if that names a language, and else from the content.

use crate::error::{Error, ErrorKind, Result};
use crate::input::butcher;
use crate::input::document::{self, Node};
use crate::input::draft::{Draft, lines};
use crate::input::reading::{Effort, Reading};
use crate::source::files::{extension, refuse_other_languages};
use crate::source::{self, Language, glimpse};
use crate::tableau::part::Section;

/// Extensions of data and documents that may hold a tableau.
const DOCUMENTS: [&str; 9] = ["toml", "json", "txt", "csv", "tsv", "tex", "rst", "md", "ipynb"];

const NO_LAYOUT: &str =
    "in a layout that kutta does not know; declare it in kutta.toml, or probe its stepper";

pub(super) fn is_known(name: &str) -> bool {
    let extension = extension(name);
    DOCUMENTS.contains(&extension.as_str())
        || refuse_other_languages(name).is_err()
        || Language::of_extension(&extension, "").is_some()
}

/// Every method in the text; `name` is that of the file.
pub(super) fn read(text: &str, name: &str, effort: Effort) -> Result<Vec<Reading>> {
    if text.trim().is_empty() {
        let kind = if effort == Effort::Glance { ErrorKind::NoTableau } else { ErrorKind::Invalid };
        return Err(Error::new(kind, "the file is empty; a tableau needs at least A and b"));
    }
    let noted = |cause: &str| {
        glimpse::note(text, cause).map(|note| vec![Reading::new(String::new(), 1, Err(note))])
    };
    match refuse_other_languages(name) {
        Err(error) if effort == Effort::Glance => {
            let cause = format!("but {}", error.message());
            return noted(&cause).ok_or(error.with_kind(ErrorKind::NoTableau));
        }
        other => other?,
    }
    let Some(language) = Language::of_extension(&extension(name), text) else {
        return by_content(text, name, effort);
    };
    match source::read(text, language, name, effort) {
        // A table may be saved under any name.
        Err(error) if error.kind() == ErrorKind::NoTableau && effort == Effort::Thorough => {
            let is_read = |all: &Vec<Reading>| {
                all.iter()
                    .all(|reading| reading.draft.as_ref().is_ok_and(|draft| draft.names.is_empty()))
            };
            by_content(text, name, effort).ok().filter(is_read).ok_or(error)
        }
        Err(error) if error.kind() == ErrorKind::NoTableau => noted(NO_LAYOUT).ok_or(error),
        read => read,
    }
}

fn by_content(text: &str, name: &str, effort: Effort) -> Result<Vec<Reading>> {
    let extension = extension(name);
    let (title, body) = without_title(text);
    let body = without_leading_comments(body);
    let own = |root: Node, notation: &'static str| {
        let draft = document::draft(&body, root, notation == "JSON")?;
        Ok(vec![Reading::only(Draft {
            name: draft.name.clone().or(title.map(str::to_owned)),
            notation,
            ..draft
        })])
    };
    let start: String = body.chars().filter(|c| !c.is_whitespace()).take(3).collect();
    if start.starts_with('{') && body.contains("\":")
        || start == "{}"
        || start == "[{\""
        || extension == "json" && effort == Effort::Glance
    {
        let root = document::parse_json(&body).map_err(|error| {
            effort.excuse(error, body.contains("\"A\"") && body.contains("\"b\""))
        })?;
        return match document::is_ours(&root, effort) {
            true => own(root, "JSON"),
            false => source::read_data(&body, &root, effort),
        };
    }
    let is_toml = extension == "toml";
    let code = || source::read(text, Language::of_content(text), name, effort);
    let as_toml = match document::parse_toml(&body) {
        Ok(root) if is_toml && effort == Effort::Glance && !document::is_method(&root) => {
            return Err(butcher::no_array(text));
        }
        Ok(root)
            if document::has_tableau(&root) && (is_toml || document::is_ours(&root, effort)) =>
        {
            return own(root, "TOML");
        }
        Ok(root) => {
            return code().or_else(|error| {
                if error.kind() == ErrorKind::NoTableau && is_toml {
                    own(root, "TOML")
                } else {
                    Err(error)
                }
            });
        }
        Err(error) => error,
    };
    let starts = |heads: &[&str]| {
        lines(text).any(|(_, line)| {
            heads.iter().any(|head| line.replace(' ', "").to_lowercase().starts_with(head))
        })
    };
    let tables = Section::NAMED.map(Section::key).into_iter().chain(["expect", "constants"]);
    let has_table = tables.map(|key| format!("[{key}]")).any(|head| starts(&[&head]));
    if has_table || (is_toml && starts(&["a=["])) {
        return Err(effort.excuse(as_toml, starts(&["a=["])));
    } else if butcher::is_latex(text) {
        return butcher::read_latex(text, effort);
    } else if source::has_columns(text) {
        return source::read_columns(text, effort);
    }
    // Prose is no code, whatever a scan could make of it.
    let is_prose = effort == Effort::Glance && extension != "txt";
    let as_code = if text.contains(['=', '<', '#']) && !is_prose {
        code()
    } else {
        Err(butcher::no_array(text))
    };
    let is_code = match &as_code {
        Ok(_) => !butcher::has_bar_and_rule(text),
        Err(_) => {
            Language::of_content(text) != Language::Listing && !butcher::has_bar_and_rule(text)
        }
    };
    if is_code {
        return as_code.map_err(|error| effort.excuse(error, false));
    }
    match (butcher::read_text(text, effort), as_code) {
        (Ok(all), as_code)
            if all.iter().any(|reading| reading.draft.is_ok())
                || as_code.is_err() && !is_toml && !starts(&["a[", "a(", "b[", "b("]) =>
        {
            Ok(all)
        }
        (_, Err(_)) if is_toml && text.contains('=') => Err(effort.excuse(as_toml, false)),
        (Err(error), Err(_)) if error.kind() != ErrorKind::NoTableau => {
            Err(effort.excuse(error, false))
        }
        (_, as_code) => as_code.map_err(|error| effort.excuse(error, false)),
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
