//! The shards that a worker holds: in memory while they fit, and otherwise in nameless files in its scratch folder.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use bytes::Bytes;
use parking_lot::Mutex;
use shellcount_engine::search::disk::Booking;
use shellcount_engine::search::{Run, SearchError};
use shellcount_proto::message::Fetched;
use shellcount_proto::store::{Damage, Index};
use shellcount_proto::wire::{Failure, Input, Keep, Section, ShardName, Slice};

/// All the shards of one worker.
pub struct Holdings {
    /// Random. It names this process to the coordinator, which knows shards by their holder.
    pub process: u64,
    shards: Mutex<HashMap<ShardName, HeldShard>>,
    max_memory: u64,
    memory: Arc<AtomicU64>,
    scratch: PathBuf,
    /// One for each job and level, so that a file goes when its level is done.
    files: Mutex<HashMap<(u64, u32), Weak<ScratchFile>>>,
}

/// Its sections, by level.
pub type HeldShard = BTreeMap<u32, Arc<HeldSection>>;

/// The states of one level in a shard.
pub struct HeldSection {
    /// As the coordinator knows it.
    pub description: Section,
    /// Each is sorted by key.
    pub runs: Vec<HeldRun>,
}

/// Blocks that are sorted by key, and where they are kept.
pub struct HeldRun {
    /// The keys and the length of each block.
    pub index: Index,
    place: Place,
}

#[derive(Clone)]
enum Place {
    Memory(Bytes),
    /// From this position on.
    Disk(Arc<ScratchFile>, u64),
}

struct ScratchFile {
    file: File,
    booking: Booking,
}

/// Some neighbouring blocks of a run. They can be read even after the shard has been dropped.
pub struct Part {
    shard: ShardName,
    place: Place,
    span: Range<u64>,
}

/// Bytes that count against the memory for as long as they exist.
struct Metered(Vec<u8>, Arc<AtomicU64>);

impl AsRef<[u8]> for Metered {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl Drop for Metered {
    fn drop(&mut self) {
        self.1.fetch_sub(self.0.len() as u64, Relaxed);
    }
}

impl Holdings {
    /// Keeps up to `max_memory` bytes in memory, and the rest in the folder `scratch`.
    pub fn new(max_memory: u64, scratch: PathBuf) -> Self {
        Self {
            process: rand::random(),
            shards: Mutex::default(),
            max_memory,
            memory: Arc::default(),
            scratch,
            files: Mutex::default(),
        }
    }

    /// Finds a place for a run of this job.
    pub fn place(&self, job: u64, run: Run) -> Result<HeldRun, SearchError> {
        let index = Index(run.blocks.iter().map(|block| (block.keys, block.length)).collect());
        let length = run.bytes.len() as u64;
        let fits = self.memory.fetch_add(length, Relaxed) + length <= self.max_memory;
        let bytes = Bytes::from_owner(Metered(run.bytes, self.memory.clone()));
        let place = if fits { Ok(Place::Memory(bytes)) } else { self.write((job, run.level.0), &bytes) };
        let failed =
            |source| SearchError::Disk { action: "write a shard in", path: self.scratch.clone(), source };
        Ok(HeldRun { index, place: place.map_err(failed)? })
    }

    fn write(&self, key: (u64, u32), bytes: &[u8]) -> io::Result<Place> {
        let mut files = self.files.lock();
        files.retain(|_, file| file.strong_count() > 0);
        let scratch = match files.get(&key).and_then(Weak::upgrade) {
            Some(scratch) => scratch,
            None => Arc::new(ScratchFile {
                file: tempfile::tempfile_in(&self.scratch)?,
                booking: Booking::default(),
            }),
        };
        files.insert(key, Arc::downgrade(&scratch));
        scratch.booking.grow(bytes.len())?;
        let mut file = &scratch.file;
        let start = file.seek(SeekFrom::End(0))?;
        file.write_all(bytes)?;
        Ok(Place::Disk(scratch, start))
    }

    /// Holds a shard, whose runs have been placed.
    pub fn insert(&self, name: ShardName, shard: HeldShard) {
        self.shards.lock().insert(name, shard);
    }

    /// Whether it holds no shard.
    pub fn is_empty(&self) -> bool {
        self.shards.lock().is_empty()
    }

    /// The sections of a shard from `level` down.
    pub fn sections(&self, name: ShardName, level: u32) -> Result<HeldShard, Failure> {
        let mut shard =
            self.shards.lock().get(&name).cloned().ok_or(Failure::damaged(name, Damage::Missing))?;
        shard.retain(|&own, _| own <= level);
        Ok(shard)
    }

    /// The blocks of one section that may hold states of `slice`.
    pub fn parts(&self, input: &Input, slice: Slice) -> Result<Vec<Part>, Failure> {
        let name = input.name();
        let section = self.shards.lock().get(&name).and_then(|shard| shard.get(&input.level())).cloned();
        Ok(section.ok_or_else(|| Failure::damaged(name, Damage::Missing))?.parts(name, slice).collect())
    }

    /// Drops all that the coordinator knows of and no longer wants.
    pub fn keep(&self, keep: &Keep) {
        let levels: HashMap<_, _> = keep.shards.iter().map(|kept| (kept.name, kept.level)).collect();
        self.shards.lock().retain(|&name, shard| match levels.get(&Some(name)) {
            Some(highest) => {
                shard.retain(|level, _| level <= highest);
                true
            }
            None => keep.is_too_early_for(name),
        });
    }
}

impl HeldSection {
    /// Its blocks that may hold states of `slice`.
    pub fn parts(&self, shard: ShardName, slice: Slice) -> impl Iterator<Item = Part> {
        self.runs.iter().flat_map(move |run| {
            run.index.spans(slice).into_iter().map(move |span| Part { shard, place: run.place.clone(), span })
        })
    }
}

impl Part {
    pub(crate) fn is_in_memory(&self) -> bool {
        matches!(self.place, Place::Memory(_))
    }

    /// Its bytes.
    pub fn read(&self) -> Fetched {
        let Range { start, end } = self.span;
        let bytes = match &self.place {
            Place::Memory(bytes) => bytes.slice(start as usize..end as usize),
            Place::Disk(scratch, offset) => {
                let mut bytes = vec![0; (end - start) as usize];
                let unreadable = |error| Failure::damaged(self.shard, format!("cannot be read: {error}"));
                scratch.file.read_exact_at(&mut bytes, offset + start).map_err(unreadable)?;
                bytes.into()
            }
        };
        Ok((self.shard, bytes))
    }
}
