//! The terminal and the file system.

use std::io::{self, Write};
use std::path::Path;

use super::UNUSABLE;

/// Writes to standard output. Colours are dropped unless it is a terminal that wants them.
pub fn print(text: &str) {
    let mut out = anstream::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        // A reader such as `head` has seen enough; the exit code still tells the verdict.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            complain(&format!("standard output cannot be written: {error}"));
            std::process::exit(UNUSABLE.into());
        }
        _ => {}
    }
}

fn to_stderr(colour: u8, label: &str, message: &str) {
    // Messages quote files, which must not steer the terminal.
    let message = message.replace(|c: char| c.is_control() && c != '\n', " ");
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "\x1b[1;{colour}m{label}:\x1b[0m {message}");
}

pub fn note(message: &str) {
    to_stderr(36, "methods", message);
}

pub fn warn(message: &str) {
    to_stderr(33, "warning", message);
}

pub fn complain(message: &str) {
    to_stderr(31, "error", message);
}

/// Writes the whole file or nothing: the bytes go to a neighbour, which then takes its name.
pub fn write_file(path: &Path, bytes: &[u8]) -> kutta::Result<()> {
    replace(path, bytes).map_err(|cause| kutta::Error::io(path, "written", &cause))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = path.metadata().ok();
    // A device or a pipe must stay what it is, and a link must keep pointing at its file.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return std::fs::write(path, bytes);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    folder.metadata()?;
    let mut file =
        tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
    file.write_all(bytes)?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.persist(&path).map(drop).map_err(|error| error.error)
}
