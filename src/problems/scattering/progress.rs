//! Counts finished pieces of work from many threads.

use std::sync::atomic::{AtomicUsize, Ordering};

pub(super) struct Progress<'a> {
    done: AtomicUsize,
    total: usize,
    report: &'a (dyn Fn(f64) + Sync),
}

impl<'a> Progress<'a> {
    /// `report` hears the share of the `total` that is done.
    pub fn new(total: usize, report: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { done: AtomicUsize::new(0), total, report }
    }

    pub fn advance(&self) {
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        (self.report)(done as f64 / self.total as f64);
    }
}
