//! Cuts source code into assignments.

use crate::input::draft::Cell;

/// No target is longer, which keeps the search backwards from each `=` short.
const LONGEST_HEAD: usize = 200;

pub(super) struct Statement {
    /// The name with its indices, such as `A[1][0]`.
    pub head: Cell,
    pub value: Cell,
    /// Where a line of bare digits follows, which is probably the rest of the value.
    pub stray_number: Option<usize>,
}

impl Statement {
    /// Whether the value is an array literal.
    pub fn is_list(&self) -> bool {
        list_start(&self.value.text).is_some()
    }
}

/// Where the opening bracket of an array literal stands, behind wrappers such as `np.array(`.
pub(super) fn list_start(value: &str) -> Option<usize> {
    let start = value.find(['[', '{']).into_iter().chain(value.find("(/")).min()?;
    let wrapper = &value[..start];
    let is_call = wrapper.ends_with('(')
        && wrapper.starts_with(char::is_alphabetic)
        && wrapper.matches('(').count() == 1;
    let is_index = value[start + 1..]
        .split(']')
        .next()
        .is_some_and(|inner| inner.split(',').all(|i| i.trim().parse::<usize>().is_ok()));
    (wrapper.is_empty()
        || wrapper == "&"
        || is_call
        || (wrapper.chars().all(char::is_alphanumeric) && !is_index))
        .then_some(start)
}

pub(super) fn statements(code: &str) -> Vec<Statement> {
    let is_assignment = |&at: &usize| {
        !code[..at].ends_with(['=', '<', '>', '+', '-', '/'])
            && !code[at + 1..].starts_with(['=', '>'])
    };
    let signs = code.match_indices('=').map(|(at, _)| at).filter(is_assignment);
    let mut heads: Vec<(Cell, usize)> =
        signs.filter_map(|at| Some((head(code, at)?, at + 1))).collect();
    // Named arguments, as in real(x, kind=wp), are part of a value.
    heads.retain(|(head, _)| !matches!(head.text.to_lowercase().as_str(), "kind" | "dtype"));
    let mut found: Vec<Statement> = Vec::new();
    for (k, (head, start)) in heads.iter().enumerate().rev() {
        let limit = heads.get(k + 1).map_or(code.len(), |(next, _)| next.offset.max(*start));
        let source = &code[*start..limit];
        let end = value_end(source);
        let mut value = Cell::new(&source[..end], *start);
        if value.text.contains('\n') && list_start(&value.text).is_none() {
            value.text = joined(&value.text);
        }
        // The full stop that ends a printed listing.
        if value.text.ends_with('.') && !value.text.ends_with("..") {
            value.text.pop();
        }
        // In x = y = 1/2, x gets the value of y.
        let owner = source.trim().strip_suffix("->").unwrap_or(source.trim());
        let is_chained = owner.is_empty()
            || (source.ends_with("->") && owner.chars().all(char::is_alphanumeric));
        if let (true, Some(next)) = (is_chained, found.last()) {
            value = next.value.clone();
        }
        let after = source[end..].trim_start_matches(|c: char| c.is_whitespace() || c == ',');
        let is_bare = after.lines().next().is_some_and(|line| {
            line.chars().all(|c| c.is_ascii_digit() || "./,;eE+- ".contains(c))
        });
        let stray_number = (is_bare && after.starts_with(|c: char| c.is_ascii_digit()))
            .then(|| limit - after.len());
        found.push(Statement { head: head.clone(), value, stray_number });
    }
    found.reverse();
    found
}

/// The target in front of the `=` at `sign`, without type, qualifiers or owner.
fn head(code: &str, sign: usize) -> Option<Cell> {
    let floor = (sign.saturating_sub(LONGEST_HEAD)..=sign).find(|&at| code.is_char_boundary(at))?;
    let line = floor + code[floor..sign].rfind('\n').map_or(0, |end| end + 1);
    let mut left = code[line..sign].trim_end().trim_end_matches(':').trim_end();
    // A type behind the name, as in `const B: [f64; 4]`.
    if let Some((name, _)) = left.rsplit_once(": ").filter(|(name, kind)| {
        !name.ends_with(':')
            && !kind.contains('=')
            && name.ends_with(|c: char| c.is_alphanumeric())
            && (kind.starts_with('[') || kind.starts_with('f'))
    }) {
        left = name;
    }
    let mut name = left;
    while let Some(open) = name
        .chars()
        .next_back()
        .and_then(|close| ")]}".find(close))
        .and_then(|k| name.rfind(['(', '[', '{'][k]))
    {
        name = name[..open].trim_end();
    }
    let word = name.trim_end_matches(['*', '\'', '^', '\u{302}']);
    let start = word.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
    word[start..].contains(char::is_alphabetic).then(|| Cell::new(&left[start..], line + start))
}

/// A value ends at `;`, `,` or a line end outside brackets, unless the line is continued.
fn value_end(source: &str) -> usize {
    let mut depth = 0;
    let end = source.char_indices().find(|&(at, c)| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        let continues = || {
            let (before, after) = (
                source[..at].trim_end_matches([' ', '\t']),
                source[at + 1..].trim_start_matches([' ', '\t']),
            );
            let resumes = after.starts_with(['+', '-', '*', '/'])
                && after
                    .lines()
                    .next()
                    .is_some_and(|line| line.contains(|c: char| c.is_ascii_digit()));
            before.is_empty()
                || before.ends_with(['+', '-', '*', '/', '\\', '&'])
                || before.ends_with("...")
                || resumes
        };
        depth < 0 || (depth == 0 && (c == ';' || c == ',' || (c == '\n' && !continues())))
    });
    end.map_or(source.len(), |(at, _)| at)
}

/// Joins continued lines. A mark of continuation may stand in the middle of a number.
fn joined(value: &str) -> String {
    let piece = |line: &str| {
        let line = line.trim().trim_start_matches('&');
        let unmarked = line.trim_end_matches(['\\', '&']).trim_end_matches("...");
        if unmarked.len() < line.len() { unmarked.to_owned() } else { format!("{line} ") }
    };
    value.lines().map(piece).collect()
}
