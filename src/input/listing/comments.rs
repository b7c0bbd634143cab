//! Blanks the comments of C, Fortran, Julia, Python and MATLAB, keeping every offset.

pub(super) fn blanked(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let closed_by = |open: &str, close: &str| {
            let inner = rest.strip_prefix(open)?;
            Some(inner.find(close).map_or(rest.len(), |end| open.len() + end + close.len()))
        };
        let to_line_end = matches!(c, '#' | '!' | '%')
            || (rest.starts_with("//") && !is_fraction(&code, &rest[2..]));
        // A Fortran component, as in rk%a(2,1).
        let is_component = c == '%'
            && code.ends_with(char::is_alphabetic)
            && rest[1..].starts_with(char::is_alphabetic);
        let block = closed_by("/*", "*/")
            .or_else(|| closed_by("#=", "=#"))
            .or_else(|| closed_by("\"\"\"", "\"\"\""));
        let length = match block.or_else(|| {
            (to_line_end && !is_component).then(|| rest.find('\n').unwrap_or(rest.len()))
        }) {
            Some(length) => {
                code.extend(
                    rest[..length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
                );
                length
            }
            None => {
                code.push(c);
                c.len_utf8()
            }
        };
        rest = &rest[length..];
    }
    code
}

/// Julia's `1//3` or `1 // 3`, as against C's `1; // third stage`.
fn is_fraction(before: &str, after: &str) -> bool {
    let numerator = before.strip_suffix(' ').unwrap_or(before);
    let denominator = after.strip_prefix(' ').unwrap_or(after);
    let whole = numerator.trim_end_matches(|c: char| c.is_ascii_digit());
    let ends_whole =
        (whole.len() < numerator.len() && !whole.ends_with('.')) || numerator.ends_with(')');
    let behind = denominator.trim_start_matches(|c: char| c.is_ascii_digit());
    let starts_whole = behind.len() < denominator.len()
        && !behind.trim_start_matches(' ').starts_with(char::is_alphabetic);
    let is_tight = before.len() == numerator.len() && after.len() == denominator.len();
    ends_whole
        && (starts_whole
            || (is_tight
                && denominator.starts_with(|c: char| c.is_ascii_digit() || "(bB".contains(c))))
}
