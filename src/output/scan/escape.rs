//! Keeps a user's text as text in annotations and in SARIF.

use crate::error::printable;

/// As [`printable`], but with its line breaks.
fn printable_lines(text: &str) -> String {
    text.lines().map(printable).collect::<Vec<_>>().join("\n")
}

/// The message of a workflow command of GitHub Actions.
pub(super) fn workflow_message(text: &str) -> String {
    percent_encoded(&printable_lines(text), |c| "%\n".contains(c))
}

/// The value of a property of such a command. It must stay the name of its file.
pub(super) fn workflow_property(text: &str) -> String {
    percent_encoded(text, |c| c.is_control() || "%:,".contains(c))
}

/// A path with slashes as a URI, which is relative if the path is.
pub(super) fn uri(path: &str) -> String {
    let scheme = match std::path::Path::new(path).is_absolute() {
        true if path.starts_with('/') => "file://",
        true => "file:///",
        false => "",
    };
    let is_special = |c: char| !c.is_ascii_alphanumeric() && !"-._~/".contains(c);
    format!("{scheme}{}", percent_encoded(path, is_special))
}

fn percent_encoded(text: &str, is_special: impl Fn(char) -> bool) -> String {
    let spelled = |c: char| match is_special(c) {
        true => c.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
        false => c.to_string(),
    };
    text.chars().map(spelled).collect()
}

/// A message of SARIF, where braces hold arguments and brackets make links.
pub(super) fn sarif(text: &str) -> String {
    let mut out = String::new();
    for c in printable_lines(text).chars() {
        match c {
            '{' | '}' => out.extend([c, c]),
            '[' | ']' | '\\' => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    out
}
