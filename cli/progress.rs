//! The progress of a local count: a bar on a terminal, and log lines elsewhere.

use std::io::IsTerminal;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};
use shellcount_common::search::{Plan, Progress, Watch};

use crate::context::Context;
use crate::logging::LogFormat;

/// A count that is over sooner shows nothing.
const SILENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(200);

/// The time between log lines grows with the count's age, within these bounds.
const LOG_INTERVALS: (Duration, Duration) = (Duration::from_secs(3), Duration::from_secs(600));

/// Runs `count`, and meanwhile shows what `watch` sees.
pub fn with_progress<T>(plan: &Plan, watch: &Watch, context: &Context, count: impl FnOnce() -> T) -> T {
    if context.quiet {
        return count();
    }
    let is_terminal = std::io::stderr().is_terminal() && context.log_format == LogFormat::Plain;
    let (running, over) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let show = move || if is_terminal { draw(plan, watch, &over) } else { log(plan, watch, &over) };
        // A count can do without its progress.
        let _ = std::thread::Builder::new().spawn_scoped(scope, show);
        let result = count();
        drop(running);
        result
    })
}

/// Waits, and says whether the count still runs.
fn goes_on(over: &Receiver<()>, time: Duration) -> bool {
    over.recv_timeout(time) == Err(RecvTimeoutError::Timeout)
}

fn draw(plan: &Plan, watch: &Watch, over: &Receiver<()>) {
    let start = Instant::now();
    if !goes_on(over, SILENCE) {
        return;
    }
    let style =
        ProgressStyle::with_template("{elapsed_precise} {bar:24} {wide_msg}").expect("the template is valid");
    let letters = plan.problem().letters() as u64;
    let bar = ProgressBar::new(letters).with_style(style).with_elapsed(start.elapsed());
    loop {
        let progress = watch.progress();
        bar.set_position(progress.level.map_or(0, |level| letters - u64::from(level.0)));
        bar.set_message(describe(plan, progress));
        if !goes_on(over, REDRAW) {
            return bar.finish_and_clear();
        }
    }
}

fn log(plan: &Plan, watch: &Watch, over: &Receiver<()>) {
    let start = Instant::now();
    while goes_on(over, (start.elapsed() / 10).clamp(LOG_INTERVALS.0, LOG_INTERVALS.1)) {
        tracing::info!("{}", describe(plan, watch.progress()));
    }
}

fn describe(plan: &Plan, progress: Progress) -> String {
    let letters = plan.problem().letters() as u32;
    let place = progress
        .level
        .map_or("depth-first".into(), |level| format!("level {} of {letters}", letters - level.0));
    let mut line =
        format!("{place}, {} states, {} in memory", HumanCount(progress.states), HumanBytes(progress.memory));
    if progress.spilled > 0 {
        line += &format!(", {} spilled", HumanBytes(progress.spilled));
    }
    line
}
