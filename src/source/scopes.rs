//! The names by which a declaration means a class, a function or a branch.

use super::syntax::tree::Span;

/// The scopes from the outermost on, parted by dots; and then the branch, if the title is one.
pub(super) fn address(text: &str, path: &[Span], title: Span) -> String {
    let mut names: Vec<String> = path.iter().map(|name| dotted(&name.quoted(text))).collect();
    if !path.contains(&title) {
        names.push(bare_title(&title.quoted(text)).to_owned());
    }
    names.retain(|name| !name.is_empty());
    names.join(".")
}

/// The `rk4` of `kind == Method::rk4`, or all of a string.
pub(super) fn bare_title(title: &str) -> &str {
    match title.starts_with(['"', '\'']) {
        true => title.trim_matches(['"', '\'']),
        false => title
            .rsplit(['=', '.', ':'])
            .next()
            .unwrap_or("")
            .trim_matches(['"', '\'', ' ', '(', ')']),
    }
}

fn dotted(name: &str) -> String {
    name.replace("::", ".")
}

/// Outer scopes may be left out.
pub(super) fn is_called(address: &str, wanted: &str, ignores_case: bool) -> bool {
    let plain = |name: &str| if ignores_case { name.to_lowercase() } else { dotted(name) };
    let (address, wanted) = (plain(address), plain(wanted));
    let outer = address.strip_suffix(&wanted);
    outer.is_some_and(|outer| outer.is_empty() || outer.ends_with('.') && !wanted.is_empty())
}
