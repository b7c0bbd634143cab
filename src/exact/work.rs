//! A budget on big-number arithmetic, so that no input can make kutta hang.
//!
//! Work is counted in products of machine words, not in seconds: the same input meets the limit
//! on every machine or on none. Running out unwinds to [`within`] without a panic message, which
//! keeps `Result` out of every formula. Under `panic = "abort"` there is no budget.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::error::{Error, Result};

thread_local! {
    static REMAINING: Cell<u64> = const { Cell::new(u64::MAX) };
}

struct Exhausted;

/// What an operation costs before it touches a digit: mostly allocation.
const OVERHEAD: u64 = 120;
/// The work between two looks for an interrupt: about a millisecond.
const BETWEEN_CHECKS: u64 = 1 << 20;

/// Charges one operation of `word_products` to the enclosing budget.
pub(crate) fn spend(word_products: u64) {
    let before = REMAINING.get();
    match before.checked_sub(word_products.saturating_add(OVERHEAD)) {
        Some(rest) => {
            REMAINING.set(rest);
            if before / BETWEEN_CHECKS != rest / BETWEEN_CHECKS {
                super::interrupt::check();
            }
        }
        None if cfg!(panic = "unwind") => resume_unwind(Box::new(Exhausted)),
        None => {}
    }
}

/// Runs `step`, and gives up at once if `times` more of its cost would not fit the budget.
pub(crate) fn foreseeing<T>(times: u64, step: impl FnOnce() -> T) -> T {
    let before = REMAINING.get();
    let result = step();
    if (before - REMAINING.get()).saturating_mul(times) > REMAINING.get() {
        spend(u64::MAX);
    }
    result
}

/// Runs `job` on a budget of its own, and gives up on `task` when that is spent.
pub(crate) fn within<T>(budget: u64, task: &str, job: impl FnOnce() -> T) -> Result<T> {
    let outer = REMAINING.replace(budget);
    let outcome = catch_unwind(AssertUnwindSafe(job));
    REMAINING.set(outer);
    outcome.map_err(|payload| match payload.downcast::<Exhausted>() {
        Ok(_) => Error::limit(format!("{task} needs more than {budget:e} word operations")),
        Err(panic) => resume_unwind(panic),
    })
}

/// Runs `job` on what is left of `budget`. `None`, with nothing left, if that is not enough.
pub(crate) fn drawing_on<T>(budget: &mut u64, job: impl FnOnce() -> T) -> Option<T> {
    let outcome = within(*budget, "", || (job(), REMAINING.get())).ok();
    *budget = outcome.as_ref().map_or(0, |(_, rest)| *rest);
    outcome.map(|(result, _)| result)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn an_endless_job_is_stopped_and_the_next_starts_afresh() {
        let endless = within(10_000, "counting", || (0..u64::MAX).for_each(spend));
        assert_eq!(endless.unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(within(10_000, "counting", || foreseeing(3, || spend(1_000))), Ok(()));
        assert!(within(10_000, "counting", || foreseeing(30, || spend(1_000))).is_err());
    }
}
