//! Stops a long computation from outside.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result};

thread_local! {
    static WATCHED: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

struct Raised;

/// A condition on which kutta's work stops. It has no effect under `panic = "abort"`.
///
/// ```
/// let start = std::time::Instant::now();
/// let interrupt = kutta::Interrupt::when(move || start.elapsed().as_nanos() > 0);
/// let outcome = interrupt.watch(|| kutta::verify(&kutta::load("gauss:60")?));
/// assert_eq!(outcome.unwrap_err().kind(), kutta::ErrorKind::Interrupted);
/// ```
#[derive(Clone)]
pub struct Interrupt(Arc<dyn Fn() -> bool + Send + Sync>);

impl Interrupt {
    /// Stops a job once `is_raised` says so.
    pub fn when(is_raised: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Arc::new(is_raised))
    }

    /// Runs `job`. Exact arithmetic on this thread asks about once a millisecond.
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

    /// Unwinds to [`Interrupt::watch`] if it is raised. A study stops if its `progress` calls this.
    pub fn check(&self) {
        if cfg!(panic = "unwind") && (self.0)() {
            resume_unwind(Box::new(Raised));
        }
    }
}

#[cold]
pub(super) fn check() {
    WATCHED.with_borrow(Clone::clone).inspect(Interrupt::check);
}
