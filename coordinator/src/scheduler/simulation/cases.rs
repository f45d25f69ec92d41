//! Schedules written out, for the rules that a right answer alone does not show.

use std::path::Path;
use std::time::Duration;

use shellcount_proto::wire::command::Verb;
use shellcount_proto::wire::failure::Kind;
use shellcount_proto::wire::report::Outcome;
use shellcount_proto::wire::{Assignment, Done, Failure, Goal, Heartbeat, Hello, JobKey, JobStatus, Report};

use super::model::{Disk, Model};
use super::world::{perform, restored};
use crate::id::{JobId, SessionId};
use crate::ledger::Ledger;
use crate::scheduler::{Effect, Scheduler, Time, Tuning};

/// One job, whose faults are all deliberate.
struct Bench {
    scheduler: Scheduler,
    model: Model,
    disk: Disk,
}

impl Bench {
    fn new(workers: &[&str], recheck: f64) -> Self {
        let tuning = Tuning { unit_states: Some(2), ..Tuning::default() };
        let mut scheduler =
            restored(&Ledger::open(Path::new(":memory:")).unwrap(), &tuning, 0, Time::default());
        for (process, &name) in (0..).zip(workers) {
            scheduler.on_hello(Hello { process, name: name.into(), ..Hello::default() });
        }
        let model = (0..)
            .map(|seed| Model::new(Goal::Count, true, recheck, seed))
            .find(|model| model.count() > 500)
            .unwrap();
        scheduler.on_submit(model.job(0));
        Self { scheduler, model, disk: Disk::new() }
    }

    fn assignments(&mut self) -> Vec<(SessionId, Assignment)> {
        let assignment =
            |effect| if let Effect::Assign(session, unit) = effect { Some((session, unit)) } else { None };
        self.scheduler.take_effects().into_iter().filter_map(assignment).collect()
    }

    /// Works until nothing is handed out. `meddle` may change each report, and the disk.
    fn work(&mut self, mut meddle: impl FnMut(SessionId, &mut Outcome, &mut Disk)) -> JobStatus {
        loop {
            let assignments = self.assignments();
            if assignments.is_empty() {
                return self.scheduler.job_status(JobId(1));
            }
            for (session, assignment) in assignments {
                let mut report = perform(&self.model, &assignment, &mut self.disk, session.0);
                meddle(session, report.outcome.as_mut().unwrap(), &mut self.disk);
                self.scheduler.on_report(session, report);
            }
        }
    }

    fn pass(&mut self, seconds: u64, beating: &[SessionId]) {
        for _ in 0..seconds {
            let steady = self.scheduler.now.steady + Duration::from_secs(1);
            self.scheduler.set_time(Time { steady, calendar: 0.0 });
            beating.iter().for_each(|&session| self.scheduler.on_heartbeat(session, Heartbeat::default()));
            self.scheduler.on_tick();
        }
    }

    fn stops_with(&mut self, words: &[&str], meddle: impl FnMut(SessionId, &mut Outcome, &mut Disk)) {
        let status = self.work(meddle);
        assert_eq!((status.state.as_str(), &status.count), ("stopped", &None));
        assert!(words.iter().all(|word| status.cause.as_ref().unwrap().contains(word)), "{:?}", status.cause);
    }

    fn resumes_to_the_right_count(&mut self) {
        self.scheduler.on_command(&JobKey { id: 1, ..JobKey::default() }, Verb::Resume).unwrap();
        assert_eq!(self.work(|_, _, _| {}).count, Some(self.model.count().to_string()));
    }
}

fn on_done(
    mut change: impl FnMut(SessionId, &mut Done, &mut Disk),
) -> impl FnMut(SessionId, &mut Outcome, &mut Disk) {
    move |session, outcome, disk| {
        if let Outcome::Done(done) = outcome {
            change(session, done, disk);
        }
    }
}

#[test]
fn a_silent_workers_unit_is_out_again_within_fifteen_seconds() {
    let mut bench = Bench::new(&["a", "b"], 0.0);
    bench.scheduler.jobs.values_mut().for_each(|job| job.typical = Duration::from_secs(100));
    let (silent, first) = bench.assignments().remove(0);
    let other = SessionId(3 - silent.0);
    bench.pass(10, &[other]);
    assert!(bench.assignments().is_empty());
    bench.pass(4, &[other]);
    let (session, second) = bench.assignments().remove(0);
    assert_eq!(
        (session, second.ticket.unwrap().unit, second.ticket.unwrap().attempt),
        (other, first.ticket.unwrap().unit, 2)
    );
}

#[test]
fn a_straggler_is_run_twice_and_counted_once() {
    let mut bench = Bench::new(&["a", "b"], 0.0);
    let mut attempts = bench.assignments();
    bench.pass(5, &[SessionId(1), SessionId(2)]);
    attempts.extend(bench.assignments());
    assert_eq!(attempts.len(), 2);
    for (session, assignment) in attempts {
        bench.scheduler.on_report(session, perform(&bench.model, &assignment, &mut bench.disk, session.0));
    }
    assert_eq!((bench.scheduler.totals.units_accepted, bench.scheduler.totals.reports_discarded), (1, 1));
    bench.resumes_to_the_right_count();
}

#[test]
fn a_unit_that_keeps_failing_stops_its_job_with_the_cause() {
    let mut bench = Bench::new(&["a", "b"], 0.0);
    bench.stops_with(&["out of luck"], |_, outcome, _| {
        *outcome = Outcome::Failure(Failure::new(Kind::Error, "out of luck"))
    });
    bench.resumes_to_the_right_count();
}

#[test]
fn one_broken_worker_does_not_stop_a_job() {
    let mut bench = Bench::new(&["a", "b"], 0.0);
    let status = bench.work(|session, outcome, _| {
        if session == SessionId(2) {
            *outcome = Outcome::Failure(Failure::new(Kind::Error, "broken"));
        }
    });
    assert_eq!(status.count, Some(bench.model.count().to_string()));
}

#[test]
fn a_unit_that_kills_every_worker_stops_its_job() {
    let mut bench = Bench::new(&["a"], 0.0);
    while let Some((session, _)) = bench.assignments().pop() {
        bench.scheduler.on_disconnect(session);
        bench.scheduler.on_hello(Hello { process: session.0, ..Hello::default() });
    }
    bench.stops_with(&["lost 12 times"], |_, _, _| {});
    bench.resumes_to_the_right_count();
}

#[test]
fn a_disagreement_stops_the_job_and_names_both_workers() {
    let mut bench = Bench::new(&["sound", "faulty"], 1.0);
    bench.stops_with(&["sound", "faulty", "disagree"], on_done(|session, done, _| done.digest ^= session.0));
    bench.resumes_to_the_right_count();
}

#[test]
fn workers_of_different_releases_are_not_called_faulty() {
    let mut bench = Bench::new(&["old", "new"], 1.0);
    for worker in bench.scheduler.workers.values_mut() {
        worker.identity.version = format!("1.{}", worker.identity.name);
    }
    bench.stops_with(
        &["1.old", "1.new", "same release"],
        on_done(|session, done, _| done.digest ^= session.0),
    );
    bench.resumes_to_the_right_count();
}

#[test]
fn a_worker_never_rechecks_itself() {
    let status = Bench::new(&["a"], 1.0).work(|_, _, _| {});
    assert_eq!((status.units_done, status.cause.unwrap().contains("second worker")), (0, true));
}

#[test]
fn a_round_that_misses_a_stored_state_stops_the_job() {
    let mut bench = Bench::new(&["a", "b"], 0.0);
    bench.stops_with(
        &["were stored"],
        on_done(|_, done, _| done.states_read = done.states_read.saturating_sub(1)),
    );
    bench.resumes_to_the_right_count();
}

#[test]
fn a_count_that_the_symmetries_do_not_divide_is_never_given() {
    let mut bench = Bench::new(&["a"], 0.0);
    bench
        .scheduler
        .jobs
        .values_mut()
        .for_each(|job| job.head.spec.divisor = (bench.model.count() + 1).into());
    bench.stops_with(&["not a multiple"], |_, _, _| {});
    let record = bench.scheduler.job_status(JobId(1)).checks;
    for verb in [Verb::Resume, Verb::Pause, Verb::Resume] {
        bench.scheduler.on_command(&JobKey { id: 1, ..JobKey::default() }, verb).unwrap();
    }
    bench.scheduler.on_submit(bench.model.job(0));
    bench.stops_with(&["resuming does not help"], |_, _, _| {});
    assert_eq!(bench.scheduler.job_status(JobId(1)).checks, record);
}

#[test]
fn a_disk_that_keeps_losing_shards_stops_the_job_and_names_a_file() {
    let mut bench = Bench::new(&["a", "b"], 0.0);
    bench.stops_with(&["store/1-", ".shard is missing"], |_, _, disk| disk.clear());
    bench.resumes_to_the_right_count();
}

#[test]
fn a_report_that_does_not_fit_its_unit_is_never_counted() {
    let flaws: [fn(&mut Done); 4] = [
        |done| done.reached = u32::MAX,
        |done| done.side_states = u64::MAX,
        |done| done.core_seconds = f64::NAN,
        |done| done.shard.as_mut().unwrap().name = None,
    ];
    for flaw in flaws {
        let mut bench = Bench::new(&["a"], 0.0);
        bench.scheduler.on_report(SessionId(1), Report::default());
        bench.stops_with(&["does not fit"], on_done(|_, done, _| flaw(done)));
        bench.resumes_to_the_right_count();
    }
}
