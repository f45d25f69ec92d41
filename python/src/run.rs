//! Running an operation on a thread of its own.
//!
//! Python handles signals only on its main thread, and only while that holds the GIL. So the caller's thread waits
//! without the GIL, and wakes now and then to look for Ctrl-C and to show the progress. No thread is kept between
//! calls, so a process can fork.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use shellcount_allocator::release_memory;
use shellcount_client::{Call, Cluster, progress_line};
use shellcount_common::{ErrorKind, Options, Stop};
use shellcount_core::stop::Stopped;
use shellcount_operations::count::LocalCounter;
use shellcount_operations::progress::reporting;
use shellcount_operations::{Environment, MAX_THREADS, parse_size};
use shellcount_proto::connect::Target;
use shellcount_proto::wire::JobStatus;

use crate::failure::Failure;
use crate::news::News;

const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// How long a task may keep the caller's own thread.
const MOMENT: Duration = Duration::from_millis(10);

/// The time that work with nothing to save gets to end by itself, once it is asked to stop. Searches look for that
/// request, but some steps do not, such as reading a file.
const GRACE: Duration = Duration::from_secs(2);

/// The readers recurse as deeply as the input nests.
const STACK_BYTES: usize = 16 << 20;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// The options of one call from Python. Its time limit starts when it is made.
#[pyclass(frozen, module = "shellcount._native")]
pub struct Run {
    work: Work,
    /// Has the methods `show(seconds, share, line)` and `warn(message)`.
    listener: Py<PyAny>,
}

/// What the working thread has of a [`Run`].
#[derive(Clone)]
pub struct Work {
    pub environment: Environment,
    checkpoint: Option<PathBuf>,
    access: Option<PathBuf>,
    news: Arc<News>,
    /// Whether anybody reads its progress, which takes a thread to follow.
    is_watched: bool,
}

#[pymethods]
impl Run {
    #[new]
    fn new(
        listener: Py<PyAny>,
        threads: Option<usize>,
        memory: Option<&str>,
        seed: u64,
        timeout: Option<f64>,
        checkpoint: Option<PathBuf>,
        access: Option<PathBuf>,
    ) -> Result<Self, Failure> {
        // Asking the system takes longer than deciding a small complex does.
        static DEFAULT: OnceLock<Environment> = OnceLock::new();
        let default = DEFAULT.get_or_init(Environment::default);
        let threads = threads.unwrap_or(default.threads);
        if !(1..=MAX_THREADS).contains(&threads) {
            return Err(Failure::bad_input(format!("threads must be from 1 to {MAX_THREADS}")));
        }
        let memory = memory.map_or(Some(default.memory), parse_size).ok_or_else(|| {
            Failure::bad_input("memory must be a number of bytes, or a size such as \"8G\"")
        })?;
        let stop =
            match timeout {
                None | Some(f64::INFINITY) => Stop::new(),
                Some(seconds) => Stop::new().after(Duration::try_from_secs_f64(seconds).map_err(|_| {
                    Failure::bad_input("timeout must be a number of seconds, such as 30 or 0.5")
                })?),
            };
        if checkpoint.is_some() && access.is_some() {
            return Err(Failure::bad_input(
                "a coordinator keeps its jobs by itself, so access takes no checkpoint",
            ));
        }
        let environment = Environment { threads, memory, seed, stop };
        Ok(Self {
            work: Work { environment, checkpoint, access, news: Arc::default(), is_watched: true },
            listener,
        })
    }
}

impl Run {
    /// Like [`Self::wait_for`], but a task that `may_be_quick` first gets a moment on the caller's thread, because
    /// starting another takes longer than many a task does. It must heed a stop at once, and be safe to repeat.
    pub fn attempt<T: Send + 'static>(
        &self,
        py: Python<'_>,
        may_be_quick: bool,
        task: impl Fn(&Work) -> Result<T, Failure> + Send + Sync + 'static,
    ) -> PyResult<T> {
        if may_be_quick && !self.work.is_kept() {
            let environment = self.work.environment.with_timeout(MOMENT);
            let work = Work { environment, is_watched: false, ..self.work.clone() };
            let result = py.detach(|| work.news.listen(|| task(&work)));
            if !work.environment.stop.is_raised() {
                self.warn(py)?;
                return Ok(result?);
            }
            work.news.warnings.lock().clear();
        }
        self.wait_for(py, task)
    }

    /// Runs `task`, and waits for it without the GIL. An exception of a signal handler or of the listener stops it.
    pub fn wait_for<T: Send + 'static>(
        &self,
        py: Python<'_>,
        task: impl FnOnce(&Work) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        let ((sender, mut receiver), work) = (mpsc::channel(), self.work.clone());
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let (start, stop) = (Instant::now(), &self.work.environment.stop);
        thread.spawn(move || {
            let result = work.news.listen(|| task(&work));
            // Quick tasks come in loops, and the next one will want the memory again.
            if start.elapsed() > POLL_INTERVAL {
                release_memory();
            }
            drop(sender.send(result));
        })?;
        let result = loop {
            if let Some(result) = poll(py, &mut receiver) {
                break result;
            }
            if let Err(interruption) = py.check_signals().and_then(|()| self.show(py, start.elapsed())) {
                stop.raise();
                // The message says where the work is kept, which the caller's own exception cannot.
                if let (Err(failure), true) = (self.wind_down(py, &mut receiver)?, self.work.is_kept()) {
                    self.work.news.warnings.lock().push(failure.message);
                }
                // A warning that a filter turns into an error must not take the place of Ctrl-C.
                let _ = self.warn(py);
                return Err(interruption);
            }
            if stop.is_raised() {
                break self.wind_down(py, &mut receiver)?;
            }
        };
        self.warn(py)?;
        Ok(result?)
    }

    /// Waits for work that was asked to stop. A checkpoint must be saved however long that takes, unless there is
    /// another Ctrl-C.
    fn wind_down<T: Send>(
        &self,
        py: Python<'_>,
        receiver: &mut Receiver<Result<T, Failure>>,
    ) -> PyResult<Result<T, Failure>> {
        let start = Instant::now();
        while self.work.is_kept() || start.elapsed() < GRACE {
            if let Some(result) = poll(py, receiver) {
                return Ok(result);
            }
            py.check_signals()?;
        }
        Ok(Err(Stopped.into()))
    }

    fn show(&self, py: Python<'_>, elapsed: Duration) -> PyResult<()> {
        self.warn(py)?;
        let (share, line) = self.work.news.progress.lock().clone();
        self.listener.call_method1(py, "show", (elapsed.as_secs_f64(), share, line)).map(drop)
    }

    fn warn(&self, py: Python<'_>) -> PyResult<()> {
        let warnings = std::mem::take(&mut *self.work.news.warnings.lock());
        warnings
            .into_iter()
            .try_for_each(|warning| self.listener.call_method1(py, "warn", (warning,)).map(drop))
    }
}

/// The result of the work, if it comes within a moment.
fn poll<T: Send>(py: Python<'_>, receiver: &mut Receiver<Result<T, Failure>>) -> Option<Result<T, Failure>> {
    match py.detach(move || receiver.recv_timeout(POLL_INTERVAL)) {
        Ok(result) => Some(result),
        Err(RecvTimeoutError::Timeout) => None,
        Err(RecvTimeoutError::Disconnected) => {
            Some(Err(Failure::new(ErrorKind::Failed, "the computation crashed. This is a bug in shellcount")))
        }
    }
}

impl Work {
    /// Whether it survives a stop, in a checkpoint or as a job.
    fn is_kept(&self) -> bool {
        self.checkpoint.is_some() || self.access.is_some()
    }

    pub fn options(&self) -> Options {
        let mut options = Options::from(self.environment.clone());
        if self.is_watched {
            let news = self.news.clone();
            options = options.on_progress(move |share, line| news.report(share, line));
        }
        self.checkpoint.iter().fold(options, Options::checkpoint)
    }

    pub fn counter(&self) -> LocalCounter<'_> {
        LocalCounter {
            checkpoint: self.checkpoint.clone(),
            observer: self.is_watched.then(|| reporting(|share, line| self.news.report(share, line))),
            ..LocalCounter::default()
        }
    }

    /// What `task` makes of the cluster, or `None` if the caller named no cluster.
    pub fn on_cluster<T>(
        &self,
        source: &str,
        command: &[String],
        task: impl FnOnce(&Cluster, Call) -> T,
    ) -> Option<T> {
        let cluster = Cluster {
            target: Target { access_file: Some(self.access.clone()?), ..Target::default() },
            connect_timeout: CONNECT_TIMEOUT,
            detach: false,
            recheck: 0.0,
            command: command.to_vec(),
        };
        let show =
            &mut |job: &JobStatus| self.news.report(0.0, &format!("job {}: {}", job.id, progress_line(job)));
        Some(task(&cluster, Call { name: source, source, environment: &self.environment, show }))
    }
}
