//! Stops a long computation from another thread.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, ErrorKind, Result};

thread_local! {
    static WATCHED: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

struct Raised;

/// A flag that stops kutta's work. Its clones share it. It has no effect under `panic = "abort"`.
///
/// ```
/// let interrupt = kutta::Interrupt::default();
/// interrupt.clone().raise(); // usually from another thread
/// let outcome = interrupt.watch(|| kutta::verify(&kutta::load("gauss:60")?));
/// assert_eq!(outcome.unwrap_err().kind(), kutta::ErrorKind::Interrupted);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Stops every job that watches this flag.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Runs `job`. Exact arithmetic on this thread looks at the flag about once a millisecond.
    ///
    /// # Errors
    /// Those of `job`, and [`ErrorKind::Interrupted`].
    pub fn watch<T>(&self, job: impl FnOnce() -> Result<T>) -> Result<T> {
        let outer = WATCHED.replace(Some(self.clone()));
        let outcome = catch_unwind(AssertUnwindSafe(job));
        WATCHED.set(outer);
        outcome.unwrap_or_else(|payload| match payload.downcast::<Raised>() {
            Ok(_) => Err(Error::new(ErrorKind::Interrupted, "interrupted")),
            Err(panic) => resume_unwind(panic),
        })
    }

    /// Unwinds to [`Interrupt::watch`] if the flag is raised. A study stops if its `progress` calls this.
    pub fn check(&self) {
        if cfg!(panic = "unwind") && self.0.load(Ordering::Relaxed) {
            resume_unwind(Box::new(Raised));
        }
    }
}

#[cold]
pub(super) fn check() {
    WATCHED.with_borrow(Clone::clone).inspect(Interrupt::check);
}
