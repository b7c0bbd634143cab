//! Runs the library beside the interpreter, and turns whatever goes wrong into an exception.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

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

fn fault() -> PyErr {
    PyRuntimeError::new_err("kutta has met a fault of its own; please report it")
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs exact arithmetic without the GIL, which it takes back now and then to look for Ctrl-C.
pub fn run<T: Send>(py: Python<'_>, job: impl FnOnce() -> kutta::Result<T> + Send) -> PyResult<T> {
    let signal = Arc::new(Mutex::new(None));
    let (caught, last_look) = (signal.clone(), Mutex::new(Instant::now()));
    let interrupt = Interrupt::when(move || {
        if locked(&last_look).elapsed() > PATIENCE {
            *locked(&caught) = Python::try_attach(|py| py.check_signals().err()).flatten();
            *locked(&last_look) = Instant::now();
        }
        locked(&caught).is_some()
    });
    let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(|| interrupt.watch(job))));
    locked(&signal).take().map_or_else(|| outcome.map_err(|_| fault())?.map_err(exception), Err)
}

/// For work that may go long without asking: it runs on other threads, while this one waits.
///
/// After Ctrl-C nobody waits, and the job ends when it next checks its [`Interrupt`]. The threads are
/// its own, since a pool that outlived the call would hang after a fork.
pub fn run_aside<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce(&Interrupt) -> kutta::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (flag, (sender, receiver)) = (Arc::new(AtomicBool::new(false)), channel());
    let (raised, receiver) = (flag.clone(), Mutex::new(receiver));
    let interrupt = Interrupt::when(move || raised.load(Ordering::Relaxed));
    // Without a handler a panic would abort. With one, it closes the channel.
    let pool = rayon::ThreadPoolBuilder::new().panic_handler(drop).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    pool.spawn(move || drop(sender.send(interrupt.watch(|| job(&interrupt)))));
    loop {
        match py.detach(|| locked(&receiver).recv_timeout(PATIENCE)) {
            Ok(outcome) => return outcome.map_err(exception),
            Err(RecvTimeoutError::Disconnected) => return Err(fault()),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| flag.store(true, Ordering::Relaxed))?;
            }
        }
    }
}
