//! Opening a state folder, and making sure that it is the whole of what the last coordinator left.
//!
//! Every state that a ledger has been in leads to the exact counts, so going on from an older one is safe. But it
//! loses jobs, and so happens only with `--recover`.

mod archive;
mod lock;
mod witness;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use bytes::Bytes;
use shellcount_proto::access::write_private;
use shellcount_proto::store::Store;

pub(crate) use self::archive::Archive;
pub use self::archive::SavedJobs;
pub(crate) use self::lock::Lock;
pub(crate) use self::witness::Witness;
use crate::id::JobId;
use crate::ledger::{Ledger, LedgerError, Mark};
use crate::runtime::time_at;
use crate::scheduler::{Change, LedgerKey, Scheduler};
use crate::server::{Config, StartError, on};

/// All that a coordinator carries on from.
pub(crate) struct State {
    pub lock: Lock,
    pub ledger: Ledger,
    pub witness: Witness,
    pub cluster: u64,
    pub store: Store,
    pub archive: Archive,
    pub scheduler: Scheduler,
}

type Rows = Vec<(JobId, LedgerKey, Bytes)>;

impl State {
    pub(crate) fn open(config: &Config) -> Result<Self, StartError> {
        let (folder, archive) = (&config.state, Archive(config.state.clone()));
        fs::create_dir_all(folder).map_err(on(folder))?;
        let [path, lock, witness] = ["ledger.sqlite", "lock", "witness"].map(|name| folder.join(name));
        let lock = Lock::take(&lock).map_err(on(&lock))?.ok_or_else(|| StartError::InUse(folder.clone()))?;
        let (has_locks, witnessed) = (matches!(lock, Lock::System { .. }), Witness::read(&witness));
        let unusable = |source: LedgerError| match source.is_damage() {
            true => StartError::Damaged { path: path.clone(), source },
            false => StartError::Ledger { path: path.clone(), source },
        };

        let has_shards =
            fs::read_dir(folder.join("shards")).is_ok_and(|mut entries| entries.next().is_some());
        let is_new = !(witness.exists() || folder.join("access.json").exists() || has_shards)
            && archive.last_job().is_none();
        let mut was_damaged = false;
        let (ledger, rows) = match open_whole(&path, is_new, has_locks, witnessed) {
            Err(damage) if damage.is_damage() && config.recover => {
                tracing::warn!("recovering from the ledger {}: {damage}", path.display());
                let copy = copy_aside(&path).map_err(on(&path))?;
                tracing::warn!("what was left of it is kept as {}", copy.display());
                was_damaged = true;
                salvage(&path, has_locks, witnessed).map_err(unusable)?
            }
            opened => opened.map_err(unusable)?,
        };
        let mut mark = ledger.mark().map_err(unusable)?;
        // A backup that is copied over the folder leaves the later results in it, and their numbers stay taken.
        if let Some(last) = archive.last_job().filter(|&last| last >= mark.next_job) {
            mark.next_job = JobId(last.0.saturating_add(1));
            ledger.succeed(mark).map_err(unusable)?;
        }
        let witness = Witness::open(&witness, mark).map_err(on(&witness))?;

        let given =
            config.store.as_deref().map(|root| std::path::absolute(root).map_err(on(root))).transpose()?;
        let own = std::path::absolute(folder.join("shards")).map_err(on(folder))?;
        let (store, name) =
            (Store::at(given.as_ref().unwrap_or(&own), mark.cluster), given.unwrap_or_default());
        let before = ledger.store().map_err(unusable)?.map(PathBuf::from);
        if !store.folder().is_dir() && rows.iter().any(|(_, row, _)| matches!(row, LedgerKey::Shard(_))) {
            // A store outside the state folder may only be waiting to be mounted.
            let is_own = config.store.is_none() && before.as_ref() == Some(&name);
            if !is_own && !config.recover {
                return Err(StartError::StoreMoved { folder: store.folder().into(), before });
            }
            tracing::warn!(
                "{} is gone, so the shards that were in it must be made again",
                store.folder().display()
            );
        }
        fs::create_dir_all(store.folder()).map_err(on(store.folder()))?;
        if was_damaged {
            keep_unlisted_shards(&store, &rows).map_err(on(store.folder()))?;
        }
        ledger.set_store(&name.to_string_lossy()).map_err(unusable)?;

        let (tuning, random, now) = (config.tuning.clone(), rand::make_rng(), time_at(Duration::ZERO));
        let mut scheduler =
            Scheduler::restore(rows, mark.next_job, tuning, store.folder().into(), random, now)
                .map_err(|corrupt| unusable(corrupt.into()))?;
        for result in config.recover.then(|| archive.results()).into_iter().flatten() {
            if scheduler.result(JobId(result.job.id)).is_none() {
                tracing::info!(job = result.job.id, "a result is put back into the ledger");
                scheduler.reinstate(result);
            }
        }
        Ok(Self { lock, ledger, witness, cluster: mark.cluster, store, archive, scheduler })
    }
}

fn open_whole(
    path: &Path,
    is_new: bool,
    has_locks: bool,
    witnessed: Option<Mark>,
) -> Result<(Ledger, Rows), LedgerError> {
    let ledger = Ledger::open_with(path, is_new, has_locks)?;
    let mark = ledger.mark()?;
    match witnessed {
        Some(seen) if seen.cluster != mark.cluster => Err(LedgerError::Foreign),
        Some(seen) if seen.commits > mark.commits => Err(LedgerError::Behind(seen.commits - mark.commits)),
        _ => ledger.rows().map(|rows| (ledger, rows)),
    }
}

fn log_of(ledger: &Path) -> PathBuf {
    let mut name = ledger.as_os_str().to_owned();
    name.push("-wal");
    name.into()
}

fn copy_aside(ledger: &Path) -> io::Result<PathBuf> {
    let copy = ledger.with_file_name(format!("damaged-{}.sqlite", time_at(Duration::ZERO).calendar as u64));
    for (from, to) in [(ledger.into(), copy.clone()), (log_of(ledger), log_of(&copy))] {
        if from.exists() {
            fs::copy(from, to)?;
        }
    }
    Ok(copy)
}

/// Moves the shards of jobs that the ledger has lost out of the janitor's reach, since a backup may list them.
fn keep_unlisted_shards(store: &Store, rows: &Rows) -> io::Result<()> {
    let jobs: BTreeSet<_> = rows.iter().map(|(job, ..)| job.0).collect();
    let unlisted: Vec<_> = store.list()?.into_iter().filter(|name| !jobs.contains(&name.job)).collect();
    if unlisted.is_empty() {
        return Ok(());
    }
    let kept = store.folder().join("unlisted");
    fs::create_dir_all(&kept)?;
    tracing::warn!(
        "the shards of the lost jobs are kept in {}. Delete them if you have no backup",
        kept.display()
    );
    unlisted.into_iter().try_for_each(|name| fs::rename(store.path(name), kept.join(name.file_name())))
}

/// The ledger without its damaged jobs, or else an empty one. No job's number is used again.
fn salvage(path: &Path, has_locks: bool, witnessed: Option<Mark>) -> Result<(Ledger, Rows), LedgerError> {
    let read = || {
        let mut ledger = Ledger::open_with(path, true, has_locks)?;
        let own = ledger.mark()?;
        // A ledger that has never been written to is new, and takes over the old one's shards and workers.
        let cluster =
            witnessed.filter(|_| own.commits == 0 && own.next_job == JobId(1)).unwrap_or(own).cluster;
        ledger.succeed(Mark { cluster, ..witnessed.unwrap_or(own) })?;
        loop {
            match ledger.rows() {
                Err(LedgerError::Damaged(job)) => {
                    tracing::warn!(job, "a damaged job is dropped from the ledger");
                    ledger.commit(&[Change::DeleteJob(JobId(job))])?;
                }
                rows => return rows.map(|rows| (ledger, rows)),
            }
        }
    };
    match read() {
        Err(error) if error.is_damage() => {
            // If they stay, the second try fails as the first did.
            let _ = [path, &log_of(path)].map(fs::remove_file);
            read()
        }
        read => read,
    }
}

/// The text of a private file of the folder, which is made if it is not there.
pub(crate) fn secret(
    path: &Path,
    make: impl FnOnce() -> Result<String, StartError>,
) -> Result<String, StartError> {
    match fs::read_to_string(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let text = make()?;
            write_private(path, &text).map(|()| text)
        }
        read => read,
    }
    .map_err(on(path))
}
