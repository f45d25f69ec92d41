//! Threads that share one piece of work with the caller. They are started when first needed, and stay for the next.

use std::sync::OnceLock;

use parking_lot::Mutex;
use rayon_core::{ThreadPool, ThreadPoolBuilder};

/// Runs closures that borrow from the caller, on threads that outlive each call.
pub struct ScopedPool {
    /// With the caller's own.
    pub threads: usize,
    /// None if the system refused them. The caller then works alone.
    others: OnceLock<Option<ThreadPool>>,
}

impl ScopedPool {
    /// With this many threads, the caller's among them.
    pub fn new(threads: usize) -> Self {
        Self { threads: threads.max(1), others: OnceLock::new() }
    }

    /// Runs `work` on up to `threads` threads at once. It must get everything done on however many.
    pub fn run<T: Send>(&self, threads: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
        let results = Mutex::new(Vec::new());
        self.share(threads, &|| {
            let result = work();
            results.lock().push(result);
        });
        results.into_inner()
    }

    /// Does `work` on each of `items`, and returns the results in their order.
    pub fn map<I: Send, T: Send>(&self, items: Vec<I>, work: impl Fn(I) -> T + Sync) -> Vec<T> {
        let mut results: Vec<Option<T>> = items.iter().map(|_| None).collect();
        let (count, waiting) = (items.len(), Mutex::new(items.into_iter().zip(&mut results)));
        let next = || waiting.lock().next();
        self.share(count, &|| {
            while let Some((item, result)) = next() {
                *result = Some(work(item));
            }
        });
        results.into_iter().flatten().collect()
    }

    fn share(&self, threads: usize, work: &(dyn Fn() + Sync)) {
        let threads = threads.min(self.threads);
        let start = || ThreadPoolBuilder::new().num_threads(self.threads - 1).build().ok();
        let Some(others) = (threads > 1).then(|| self.others.get_or_init(start).as_ref()).flatten() else {
            return work();
        };
        others.in_place_scope(|scope| {
            (1..threads).for_each(|_| scope.spawn(|_| work()));
            work();
        });
    }
}
