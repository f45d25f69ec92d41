//! The simulated cluster: workers, their connections, the disk and the clients.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::path::Path;
use std::time::Duration;

use bytes::Bytes;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use shellcount_proto::wire::command::Verb;
use shellcount_proto::wire::failure::Kind;
use shellcount_proto::wire::report::Outcome;
use shellcount_proto::wire::worker_command::Verb as WorkerVerb;
use shellcount_proto::wire::{Failure, Goal, Heartbeat, JobKey, Report, Saved, ShardName, saved};

use super::model::{Model, States};
use super::worker::{Shards, Worker, perform};
use crate::id::{JobId, SessionId};
use crate::ledger::Ledger;
use crate::scheduler::{Effect, Flush, Retention, Scheduler, Time, Tuning};

const STORMY_STEPS: usize = 1500;
const MAX_STEPS: usize = 200_000;

const FAULTS: [&str; 14] = [
    "worker killed",
    "worker frozen",
    "connection lost",
    "report repeated",
    "unit failed",
    "coordinator killed",
    "power cut",
    "shard lost",
    "job paused",
    "worker left",
    "workers apart",
    "save cut short",
    "unit handed back",
    "worker drained",
];

struct Client {
    model: Model,
    job: Option<JobKey>,
    batches: Vec<Bytes>,
    satisfied: bool,
}

pub struct World {
    random: StdRng,
    tuning: Tuning,
    scheduler: Scheduler,
    ledger: Ledger,
    now: Time,
    workers: Vec<Worker>,
    clients: Vec<Client>,
    disk: Shards,
    /// No worker can read from another.
    are_apart: bool,
    /// Of this many chances for a fault, one is taken.
    calm_steps: u32,
    flushed: HashSet<ShardName>,
    flushes: VecDeque<Flush>,
    tidyings: VecDeque<Retention>,
    /// Every report ever made, any of which may turn up again.
    reports: Vec<Report>,
    faults: Vec<&'static str>,
    seen: BTreeMap<&'static str, u64>,
}

pub fn restored(ledger: &Ledger, tuning: &Tuning, seed: u64, now: Time) -> Scheduler {
    let (rows, next_job) = (ledger.rows().unwrap(), ledger.mark().unwrap().next_job);
    Scheduler::restore(rows, next_job, tuning.clone(), "store".into(), StdRng::seed_from_u64(seed), now)
        .unwrap()
}

impl World {
    pub fn new(seed: u64) -> Self {
        let mut random = StdRng::seed_from_u64(seed);
        let unit_states = random.random_bool(0.6).then(|| random.random_range(2..9));
        let (tuning, scale) = (Tuning { unit_states, ..Tuning::default() }, unit_states.map_or(2000, |_| 1));
        // Old workers may be none, some or all. Two new ones stay, to recheck a job that only they can finish.
        let first_old = [0, 2, 9, 9, 9][random.random_range(0..5)];
        let (fault_share, calm_steps) =
            (random.random_range(0.1..0.9), [1, 1, 4, 16][random.random_range(0..4)]);
        let ledger = Ledger::open(Path::new(":memory:")).unwrap();
        let client = |model| Client { model, job: None, batches: Vec::new(), satisfied: false };
        let others = [
            "late report counted",
            "report discarded",
            "rollback",
            "recheck",
            "straggler",
            "job stopped",
            "shard saved",
            "holder lost",
            "detour",
        ];
        Self {
            scheduler: restored(&ledger, &tuning, random.random(), Time::default()),
            workers: (0..random.random_range(2..6))
                .map(|process| Worker { process, is_old: process >= first_old, ..Worker::default() })
                .collect(),
            clients: (0..random.random_range(1..4))
                .map(|_| client(Model::random(&mut random, scale)))
                .collect(),
            faults: FAULTS.into_iter().filter(|_| random.random_bool(fault_share)).collect(),
            seen: FAULTS.into_iter().chain(others).map(|event| (event, 0)).collect(),
            random,
            tuning,
            ledger,
            now: Time::default(),
            disk: Shards::new(),
            are_apart: false,
            calm_steps,
            flushed: HashSet::new(),
            flushes: VecDeque::new(),
            tidyings: VecDeque::new(),
            reports: Vec::new(),
        }
    }

    /// Returns how often each kind of event happened.
    pub fn run(mut self) -> BTreeMap<&'static str, u64> {
        for step in 0.. {
            assert!(step < MAX_STEPS, "the cluster is stuck");
            let worker = self.random.random_range(0..self.workers.len());
            match self.random.random_range(0..100) {
                0..70 => self.step_worker(worker),
                70..76 => self.tick(),
                76..80 => self.commit(),
                80..86 => self.do_chore(),
                86..91 => self.step_client(),
                _ if step < STORMY_STEPS && self.random.random_ratio(1, self.calm_steps) => {
                    self.strike(worker)
                }
                _ => {}
            }
            self.route_effects();
            self.scheduler.check_invariants();
            if self.clients.iter().all(|client| client.satisfied) {
                break;
            }
        }
        if self.seen["save cut short"] == 0 {
            assert!(
                self.scheduler.faults.iter().all(|fault| fault.kind != "save_failed"),
                "a sound save was refused"
            );
        }
        if self.seen["power cut"] + self.seen["shard lost"] == 0 {
            assert_eq!(self.seen["rollback"], 0, "a shard was deleted while it was needed");
        }
        let losses = [
            "worker killed",
            "worker frozen",
            "connection lost",
            "coordinator killed",
            "power cut",
            "save cut short",
        ];
        if losses.iter().all(|fault| self.seen[fault] == 0) {
            assert_eq!(self.seen["holder lost"], 0, "a worker left with a shard that was needed");
        }
        self.restart();
        self.workers.iter_mut().for_each(|worker| worker.connect(&mut self.scheduler, ""));
        self.commit();
        self.do_chore();
        for worker in &mut self.workers {
            std::mem::take(&mut worker.keeps).iter().for_each(|keep| worker.keep(keep));
        }
        let mut left = self.workers.iter().flat_map(|worker| worker.held.keys()).chain(self.disk.keys());
        assert!(left.all(|name| name.job >= self.scheduler.next_job.0), "shards are left behind");
        self.seen
    }

    fn note(&mut self, event: &'static str, times: u64) {
        *self.seen.get_mut(event).unwrap() += times;
    }

    fn route_effects(&mut self) {
        for effect in self.scheduler.take_effects() {
            let workers = self.workers.iter_mut();
            let at = |session| workers.into_iter().find(|worker| worker.session == Some(session));
            match effect {
                Effect::Assign(session, assignment) => {
                    if let Some(worker) = at(session) {
                        assert!(worker.running.is_none() && worker.inbox.replace(assignment).is_none());
                    }
                }
                Effect::Cancel(session, _) => {
                    at(session).into_iter().for_each(|worker| worker.cancelled = true)
                }
                Effect::Save(session, save) => {
                    at(session).into_iter().for_each(|worker| worker.saves.push_back(save))
                }
                Effect::Dismiss(session) => at(session).into_iter().for_each(Worker::hang_up),
                Effect::Flush(flush) => self.flushes.push_back(flush),
                Effect::Forecast(..)
                | Effect::Notify
                | Effect::Drain(..)
                | Effect::Stop(_)
                | Effect::Discard(_) => {}
            }
        }
    }

    fn step_worker(&mut self, index: usize) {
        let worker = &mut self.workers[index];
        if worker.frozen {
            worker.frozen = self.random.random_bool(0.97);
        } else if let Some(assignment) = worker.running.take_if(|_| self.random.random_bool(0.5)) {
            let returned = Some(Outcome::Failure(Failure::new(Kind::Returned, "")));
            let mut report = Report { ticket: assignment.ticket, outcome: returned };
            if !std::mem::take(&mut worker.cancelled) || self.random.random_bool(0.5) {
                let (model, tag) =
                    (&self.clients[assignment.plan_digest as usize].model, self.random.random());
                report = perform(
                    model,
                    &assignment,
                    (&mut self.workers, index),
                    &mut self.disk,
                    (tag, self.are_apart),
                );
            }
            self.reports.push(report.clone());
            let worker = &mut self.workers[index];
            worker.outbox = worker.session.and(Some(report.clone()));
            worker.last_report = Some(report);
        } else if let Some(session) = worker.session {
            if let Some(report) = worker.outbox.take() {
                self.scheduler.on_report(session, report);
            } else if let Some(keep) = worker.keeps.pop_front() {
                worker.keep(&keep);
            } else if let Some(assignment) = worker.inbox.take() {
                worker.running = Some(assignment);
            } else if let Some(saved) = self.save(index) {
                self.note("shard saved", 1);
                self.scheduler.on_saved(session, saved);
            }
        } else if worker.leaving {
            self.replace(index);
        } else {
            let accepted = self.scheduler.totals.units_accepted;
            worker.connect(&mut self.scheduler, &index.to_string());
            self.note("late report counted", self.scheduler.totals.units_accepted - accepted);
        }
    }

    /// Saves run side by side, so any may be the next to end.
    fn save(&mut self, index: usize) -> Option<Saved> {
        let worker = &mut self.workers[index];
        let save = worker.saves.remove(self.random.random_range(0..worker.saves.len().max(1)))?;
        let job = self.scheduler.jobs.get(&JobId(save.held?.job))?;
        Some(worker.save(&self.clients[job.head.spec.plan_digest as usize].model, save, &mut self.disk))
    }

    fn replace(&mut self, index: usize) {
        let is_old = self.workers[index].is_old;
        self.workers[index] = Worker { process: self.random.random(), is_old, ..Worker::default() };
    }

    fn tick(&mut self) {
        self.now.steady += Duration::from_millis(self.random.random_range(0..2500));
        self.scheduler.set_time(self.now);
        for session in self.workers.iter().filter(|worker| !worker.frozen).filter_map(|worker| worker.session)
        {
            self.scheduler.on_heartbeat(session, Heartbeat::default());
        }
        self.scheduler.on_tick();
    }

    fn commit(&mut self) {
        let (changes, retention) = self.scheduler.take_changes();
        self.ledger.commit(&changes).unwrap();
        for (session, keep) in retention.iter().flat_map(|retention| &retention.orders) {
            let worker = self.workers.iter_mut().find(|worker| worker.session == Some(*session));
            worker.into_iter().for_each(|worker| worker.keeps.push_back(keep.clone()));
        }
        self.tidyings.extend(retention);
    }

    fn do_chore(&mut self) {
        if let Some(retention) = self.tidyings.pop_front() {
            self.disk.retain(|&name, _| retention.keeps(name));
        }
        if let Some(flush) = self.flushes.pop_front() {
            let missing = flush.shards.iter().find(|name| !self.disk.contains_key(name));
            self.flushed.extend(&flush.shards);
            self.scheduler.on_flushed(&flush, missing.is_none());
            missing.map(|&name| self.scheduler.on_damage(name, "is missing"));
        }
    }

    /// A client hears an answer only after a commit, and one that is lost to a crash makes it ask again.
    fn step_client(&mut self) {
        let index = self.random.random_range(0..self.clients.len());
        let Some(key) = self.clients[index].job.clone() else {
            let id = self.scheduler.on_submit(self.clients[index].model.job(index));
            if self.random.random_bool(0.5) {
                self.commit();
                self.clients[index].job = Some(self.scheduler.job_status(id).key());
            }
            return;
        };
        let _ = self.scheduler.on_command(&key, Verb::Resume);
        let worker = self.random.random_range(0..self.workers.len());
        let _ = self.scheduler.on_worker_command(&worker.to_string(), WorkerVerb::Undrain);
        let words = self.scheduler.on_read_words(&key, self.clients[index].batches.len() as u64).unwrap();
        let status = self.scheduler.on_command(&key, Verb::Show).unwrap();
        self.commit();
        let (client, words) = (&mut self.clients[index], words.unwrap_or_default());
        client.batches.extend(words.batches);
        assert!(words.complete || !client.satisfied, "an answer was taken back");
        if words.complete {
            match client.model.goal {
                Goal::Count => assert_eq!(status.count, Some(client.model.count().to_string())),
                Goal::Find => assert_eq!(status.word.is_some(), client.model.count() > 0),
                Goal::List => assert_eq!(Model::sorted(&client.batches), client.model.paths()),
            }
            if !std::mem::replace(&mut client.satisfied, true) {
                let checks = status.checks.unwrap();
                let is_expected = |stop: &String| {
                    ["failed", "was lost", "is missing"].iter().any(|cause| stop.contains(cause))
                };
                assert!(checks.stops.iter().all(is_expected), "{:?}", checks.stops);
                self.note("rollback", checks.rollbacks);
                self.note("holder lost", checks.holders_lost);
                self.note("recheck", checks.units_rechecked);
                self.note("job stopped", checks.stops.len() as u64);
            }
        }
    }

    fn strike(&mut self, index: usize) {
        let Some(&fault) = self.faults.choose(&mut self.random) else { return };
        self.note(fault, 1);
        let worker = &mut self.workers[index];
        let session = worker.session.unwrap_or(SessionId(0));
        match fault {
            "worker killed" => {
                self.replace(index);
                // A machine that loses power closes no connection.
                if self.random.random_bool(0.7) {
                    self.scheduler.on_disconnect(session);
                }
            }
            "worker left" => {
                worker.leaving = true;
                self.scheduler.on_heartbeat(session, Heartbeat { leaving: true, ..Heartbeat::default() });
            }
            "workers apart" => self.are_apart ^= true,
            "save cut short" => {
                if let Some(Saved { file, .. }) = self.save(index) {
                    self.disk.insert(file.unwrap(), States::new());
                    let kind =
                        *[Kind::Error, Kind::Interrupted, Kind::Fatal].choose(&mut self.random).unwrap();
                    let outcome = Some(saved::Outcome::Failure(Failure::new(kind, "it failed")));
                    self.scheduler.on_saved(session, Saved { file, outcome });
                }
            }
            "worker frozen" => worker.frozen = true,
            "connection lost" => worker.hang_up(),
            "report repeated" => {
                let own = |report: &&Report| {
                    report.ticket != self.scheduler.workers.get(&session).and_then(|worker| worker.running)
                };
                if let Some(report) = self.reports.choose(&mut self.random).filter(own) {
                    self.scheduler.on_report(session, report.clone());
                }
            }
            "unit failed" => {
                if let Some(report) = &mut worker.outbox {
                    let kind =
                        *[Kind::Error, Kind::Interrupted, Kind::Fatal].choose(&mut self.random).unwrap();
                    let failure =
                        Failure { is_local: self.random.random(), ..Failure::new(kind, "simulated") };
                    report.outcome = Some(Outcome::Failure(failure));
                }
            }
            "unit handed back" => {
                if let Some(report) = &mut worker.outbox {
                    report.outcome = Some(Outcome::Failure(Failure::new(Kind::Returned, "")));
                }
            }
            "worker drained" => drop(self.scheduler.on_worker_command(&index.to_string(), WorkerVerb::Drain)),
            "coordinator killed" => self.restart(),
            "power cut" => {
                self.disk.retain(|name, _| self.flushed.contains(name) || name.tag % 2 == 0);
                self.restart();
            }
            "shard lost" => {
                let shards = if self.random.random() { &mut self.disk } else { &mut worker.held };
                let victim = shards.keys().copied().min_by_key(|name| name.tag);
                shards.retain(|&name, _| Some(name) != victim);
            }
            _ => drop(
                self.scheduler.on_command(&JobKey { id: index as u64, ..JobKey::default() }, Verb::Pause),
            ),
        }
    }

    fn restart(&mut self) {
        for (event, kind) in [("straggler", "straggler"), ("detour", "workers_unreachable")] {
            self.note(event, self.scheduler.faults.iter().filter(|fault| fault.kind == kind).count() as u64);
        }
        self.note("report discarded", self.scheduler.totals.reports_discarded);
        self.scheduler = restored(&self.ledger, &self.tuning, self.random.random(), self.now);
        self.workers.iter_mut().for_each(Worker::hang_up);
        (self.flushes, self.tidyings) = Default::default();
    }
}
