//! The threads of a sweep. They are started when first needed, and stay from level to level.

use std::sync::OnceLock;

use parking_lot::Mutex;
use rayon_core::{ThreadPool, ThreadPoolBuilder};

pub(super) struct Crew {
    /// With the caller's own.
    pub(super) threads: usize,
    /// None if the system refused them. The caller then works alone.
    others: OnceLock<Option<ThreadPool>>,
}

impl Crew {
    pub(super) fn new(threads: usize) -> Self {
        Self { threads: threads.max(1), others: OnceLock::new() }
    }

    /// Runs `work` on up to `threads` threads at once. It must get everything done on however many.
    pub(super) fn run<T: Send>(&self, threads: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
        let threads = threads.min(self.threads);
        let start = || ThreadPoolBuilder::new().num_threads(self.threads - 1).build().ok();
        let Some(others) = (threads > 1).then(|| self.others.get_or_init(start).as_ref()).flatten() else {
            return vec![work()];
        };
        let results = Mutex::new(Vec::new());
        let work = || {
            let result = work();
            results.lock().push(result);
        };
        others.in_place_scope(|scope| {
            (1..threads).for_each(|_| scope.spawn(|_| work()));
            work();
        });
        results.into_inner()
    }
}
