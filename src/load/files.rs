//! The methods of one file, which may be a file of declarations.

use std::path::Path;

use super::declarations::Declarations;
use super::methods::Methods;
use super::notation;
use crate::error::{ErrorKind, Result};
use crate::input::read_text;
use crate::input::reading::Effort;

pub(super) fn of_file(path: &Path, effort: Effort) -> Result<Methods> {
    let text = read_text(path).map_err(|error| {
        if error.kind() == ErrorKind::Invalid { effort.excuse(error, false) } else { error }
    })?;
    match (Declarations::of_text(&text, path), effort) {
        (None, _) => Methods::read(&text, Some(&path.display().to_string()), effort),
        (Some(declarations), Effort::Thorough) => declarations?.methods(),
        // A scan checks declared methods in their own files.
        (Some(_), Effort::Glance) => Ok(Methods::default()),
    }
}

pub(super) fn glance(path: &Path) -> Result<Methods> {
    if !notation::is_known(&path.to_string_lossy()) {
        return Ok(Methods::default());
    }
    match of_file(path, Effort::Glance) {
        Err(error) if error.kind() == ErrorKind::NoTableau => Ok(Methods::default()),
        read => read,
    }
}
