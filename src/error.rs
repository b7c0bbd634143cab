//! The one error type: a cause, and where in which file it lies.

use std::path::Path;
use std::{fmt, io};

/// The result of anything that can refuse its input.
pub type Result<T> = std::result::Result<T, Error>;

/// Why input was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// The input is malformed, ambiguous or mathematically meaningless.
    Invalid,
    /// The file is readable, but holds nothing like a tableau.
    NoTableau,
    /// The input is past a stated limit on size or nesting.
    Limit,
    /// A floating-point computation broke down.
    Numerical,
    /// The file holds a method of a form that kutta does not check, such as a Rosenbrock method.
    Unsupported,
    /// No method with the properties of a rounded table was found within its rounding.
    NoMethod,
    /// The method has a free parameter, and so is a [`Parametric`](crate::Parametric).
    FreeParameter,
    /// An [`Interrupt`](crate::Interrupt) was raised.
    Interrupted,
}

/// Refused input: the cause and, where known, the file and the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    file: Option<String>,
    place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    line: usize,
    column: usize,
    excerpt: String,
    caret: usize,
}

/// Characters shown on each side of the place; rows of 60-digit numbers are very long.
const CONTEXT: usize = 50;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), file: None, place: None }))
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    /// The message always says "limit", which scripts may rely on.
    pub(crate) fn limit(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Limit, format!("past a limit: {message}"))
    }

    /// A file that cannot be `done`: "read" or "written".
    pub fn io(path: &Path, done: &str, cause: &io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot be {done}: {cause}"))
            .in_file(path.display().to_string())
    }

    /// Names the file, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: impl Into<String>) -> Self {
        self.0.file.get_or_insert_with(|| file.into());
        self
    }

    /// Names this file in place of any other.
    pub(crate) fn moved_to(mut self, file: String) -> Self {
        self.0.file = Some(file);
        self
    }

    /// File, place and cause, without the excerpt.
    pub(crate) fn first_line(&self) -> String {
        self.to_string().lines().next().unwrap_or("").to_owned()
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Says what was being read, in front of the cause.
    pub(crate) fn about(mut self, subject: impl fmt::Display) -> Self {
        self.0.message = format!("{subject}: {}", self.0.message);
        self
    }

    /// Points at a byte offset of `text`, unless a place is set already.
    pub(crate) fn at(mut self, text: &str, offset: usize) -> Self {
        self.0.place.get_or_insert_with(|| Place::new(text, offset));
        self
    }

    /// For input that has no text.
    pub(crate) fn unplaced(mut self) -> Self {
        self.0.place = None;
        self
    }

    /// The kind of cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without file and place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    #[cfg(feature = "cli")]
    pub(crate) fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// Line and column, counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.place.as_ref().map(|place| (place.line, place.column))
    }
}

impl Place {
    fn new(text: &str, offset: usize) -> Self {
        let offset = (0..=offset.min(text.len())).rfind(|&i| text.is_char_boundary(i)).unwrap_or(0);
        let (before, after) = text.split_at(offset);
        let lead = before.rsplit('\n').next().unwrap_or("");
        let column = lead.chars().count();
        let caret = column.min(CONTEXT);
        let rest = after.chars().take_while(|&c| c != '\n').take(CONTEXT);
        let excerpt = lead.chars().skip(column - caret).chain(rest).collect();
        Self { line: before.matches('\n').count() + 1, column: column + 1, excerpt, caret }
    }
}

/// One line of text with no control characters, so that a file cannot steer the terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, file, place, .. } = &*self.0;
        match (file.as_deref().map(printable), place) {
            (Some(file), Some(p)) => write!(f, "{file}:{}:{}: ", p.line, p.column)?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(p)) => write!(f, "line {}, column {}: ", p.line, p.column)?,
            (None, None) => {}
        }
        f.write_str(&printable(message))?;
        match place {
            Some(p) if !p.excerpt.trim().is_empty() => {
                write!(f, "\n  | {}\n  | {}^", printable(&p.excerpt), " ".repeat(p.caret))
            }
            _ => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

/// An error for a name that is not among the `known`, with the nearest of them.
pub(crate) fn unknown(what: &str, name: &str, known: &[&str]) -> Error {
    let shown: String = name.chars().take(2 * CONTEXT).collect();
    let likeness = |other: &str| strsim::jaro_winkler(&shown.to_lowercase(), &other.to_lowercase());
    let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    Error::invalid(match nearest {
        Some(nearest) if likeness(nearest) > 0.7 => {
            format!("unknown {what} `{shown}`; did you mean `{nearest}`?")
        }
        Some(_) if known.len() <= 30 => {
            format!("unknown {what} `{shown}`; the known ones are {}", known.join(", "))
        }
        _ => format!("unknown {what} `{shown}`"),
    })
}
