//! Runs the library beside the interpreter, and turns whatever goes wrong into an exception.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use kutta::{ErrorKind, Interrupt};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

pyo3::import_exception!(kutta._errors, KuttaError);
pyo3::import_exception!(kutta._errors, FileError);
pyo3::import_exception!(kutta._errors, LimitError);
pyo3::import_exception!(kutta._errors, NoMethodError);
pyo3::import_exception!(kutta._errors, UnsupportedError);

/// Between two looks for Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(30);
/// The limits on nesting suit the stack of a main thread, which Python's other threads may lack.
const STACK: usize = 16 << 20;

pub fn exception(error: kutta::Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Io => FileError::new_err(message),
        ErrorKind::Limit => LimitError::new_err(message),
        ErrorKind::NoMethod => NoMethodError::new_err(message),
        ErrorKind::Unsupported => UnsupportedError::new_err(message),
        _ => KuttaError::new_err(message),
    }
}

/// Runs `job` on a thread of its own, while this one waits without the GIL.
///
/// After Ctrl-C nobody waits: the job ends by itself when it next looks at its [`Interrupt`].
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce(&Interrupt) -> kutta::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (interrupt, (sender, receiver)) = (Interrupt::default(), channel());
    let (watched, receiver) = (interrupt.clone(), Mutex::new(receiver));
    let work = move || drop(sender.send(watched.watch(|| job(&watched))));
    std::thread::Builder::new().stack_size(STACK).spawn(work)?;
    let wait = || receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(PATIENCE);
    loop {
        match py.detach(wait) {
            Ok(outcome) => return outcome.map_err(exception),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| interrupt.raise())?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "kutta has met a fault of its own; please report it",
                ));
            }
        }
    }
}

/// As [`run`], with threads for parallel work. A pool that outlived the call would hang after a fork.
pub fn run_in_parallel<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce(&Interrupt) -> kutta::Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    run(py, move |interrupt| pool.install(|| interrupt.watch(|| job(interrupt))))
}
