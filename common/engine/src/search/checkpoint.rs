//! A folder from which a local count resumes.
//!
//! The file `checkpoint` says, in JSON, what has been counted, and which blocks of the `.states` files beside it hold the
//! waiting states. Its first line is the XXH3-64 of the rest. It is replaced in one step, after the files
//! that it names are on disk, and only then do the old files go. So a crash or a full disk at any moment
//! leaves a checkpoint that is whole.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use shellcount_core::Direction;
use shellcount_core::problem::Problem;
use xxhash_rust::xxh3::xxh3_64;

use super::disk::sync_folder;
use super::sweep::{BlockFile, STATES_SUFFIX, Stored};
use super::{Fingerprint, Level, MAX_LETTERS, Pin, SearchError, Slice, Sweep, Tally};

const VERSION: u32 = 1;
const MANIFEST: &str = "checkpoint";

/// Why a folder cannot serve as the checkpoint of a count.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each has its message")]
pub enum CheckpointError {
    #[error("{} holds the checkpoint of another input; give this one a folder of its own", .0.display())]
    OtherInput(PathBuf),
    #[error("another count is using the checkpoint in {}", .0.display())]
    InUse(PathBuf),
    #[error("{} is damaged, so it was not used; restore it, or delete its folder to start again", .0.display())]
    Damaged(PathBuf),
    #[error("{} has format version {}, which needs a newer shellcount", .0.display(), .1)]
    Version(PathBuf, u32),
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    version: u32,
    input: String,
    pin: Option<Pin>,
    direction: Direction,
    /// In decimal.
    count: String,
    states: BTreeMap<Level, u64>,
    side_states: u64,
    audited: u64,
    blocks: Vec<Place>,
}

/// A [`Stored`], with its file by name.
#[derive(Serialize, Deserialize)]
struct Place {
    file: String,
    offset: u64,
    length: u32,
    level: Level,
    slice: Slice,
    states: u64,
    limbs: usize,
    wanted: Slice,
}

/// The files that hold the blocks of a checkpoint, by name.
type Files = FxHashMap<String, Arc<BlockFile>>;

/// An open checkpoint folder. No other count can use it meanwhile.
pub struct Checkpoint {
    folder: PathBuf,
    input: Fingerprint,
    pin: Option<Pin>,
    found: Option<Manifest>,
    _lock: File,
}

impl Checkpoint {
    /// Makes or opens the folder, and keeps other counts out of it.
    #[inline]
    pub fn open(folder: &Path, problem: &Problem, pin: Option<Pin>) -> Result<Self, SearchError> {
        fs::create_dir_all(folder).map_err(SearchError::disk("make the folder", folder))?;
        let lock = File::create(folder.join("lock")).map_err(SearchError::disk("write to", folder))?;
        // A file system that has no locks is no reason to refuse.
        if let Err(fs::TryLockError::WouldBlock) = lock.try_lock() {
            return Err(CheckpointError::InUse(folder.into()).into());
        }
        let input = Fingerprint::of_input(problem);
        let found = read_manifest(&folder.join(MANIFEST))?;
        if found.as_ref().is_some_and(|found| found.input != input.to_string() || found.pin != pin) {
            return Err(CheckpointError::OtherInput(folder.into()).into());
        }
        let is_sound = |place: &Place| {
            is_states_file(&place.file)
                && (1..=problem.letters()).contains(&place.level.letters())
                && place.limbs <= MAX_LETTERS
        };
        if !found.iter().flat_map(|found| &found.blocks).all(is_sound) {
            return Err(CheckpointError::Damaged(folder.join(MANIFEST)).into());
        }
        Ok(Self { folder: folder.into(), input, pin, found, _lock: lock })
    }

    /// The direction of the count that it holds. Every other option may change on resuming.
    pub fn direction(&self) -> Option<Direction> {
        self.found.as_ref().map(|found| found.direction)
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    /// What had been counted and where the waiting states rest, unless the folder is new.
    pub(super) fn resume(&self) -> Result<Option<(Tally, Vec<Stored>)>, SearchError> {
        let Some(found) = &self.found else { return Ok(None) };
        let count = found.count.parse().map_err(|_| CheckpointError::Damaged(self.folder.join(MANIFEST)))?;
        let tally = Tally {
            count,
            states: found.states.clone(),
            side_states: found.side_states,
            audited: found.audited,
        };
        let (mut files, mut stored) = (Files::default(), Vec::new());
        for &Place { ref file, offset, length, level, slice, states, limbs, wanted } in &found.blocks {
            if !files.contains_key(file) {
                files.insert(file.clone(), BlockFile::open(self.folder.join(file))?);
            }
            stored.push(Stored {
                file: files[file].clone(),
                offset,
                length,
                level,
                slice,
                states,
                limbs,
                wanted,
            });
        }
        self.delete_all_but(&files);
        Ok(Some((tally, stored)))
    }

    /// Records that the count is `tally` plus what waits in `sweep`.
    pub(super) fn save(&self, direction: Direction, tally: &Tally, sweep: &Sweep) -> Result<(), SearchError> {
        let file = BlockFile::create_in(&self.folder)?;
        let saved = sweep.save(&file).inspect_err(|_| drop(fs::remove_file(&file.path)))?;
        let (mut files, mut blocks) = (Files::default(), Vec::new());
        for Stored { file, offset, length, level, slice, states, limbs, wanted } in saved {
            let name = file.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            files.insert(name.clone(), file);
            blocks.push(Place { file: name, offset, length, level, slice, states, limbs, wanted });
        }
        files.values().try_for_each(|file| file.sync())?;
        let manifest = Manifest {
            version: VERSION,
            input: self.input.to_string(),
            pin: self.pin,
            direction,
            count: tally.count.to_string(),
            states: tally.states.clone(),
            side_states: tally.side_states,
            audited: tally.audited,
            blocks,
        };
        self.write_manifest(&manifest).map_err(SearchError::disk("write", self.folder.join(MANIFEST)))?;
        self.delete_all_but(&files);
        Ok(())
    }

    fn write_manifest(&self, manifest: &Manifest) -> io::Result<()> {
        let body = serde_json::to_string(manifest)?;
        let draft = self.folder.join(MANIFEST).with_extension("new");
        let mut file = File::create(&draft)?;
        file.write_all(format!("{:016x}\n{body}", xxh3_64(body.as_bytes())).as_bytes())?;
        file.sync_all()?;
        fs::rename(draft, self.folder.join(MANIFEST))?;
        sync_folder(&self.folder)
    }

    /// A file that cannot be deleted now only wastes room, until the next try.
    fn delete_all_but(&self, needed: &Files) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            if entry
                .file_name()
                .to_str()
                .is_some_and(|name| is_states_file(name) && !needed.contains_key(name))
            {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

fn is_states_file(name: &str) -> bool {
    let middle = name.strip_prefix("shellcount-").and_then(|rest| rest.strip_suffix(STATES_SUFFIX));
    middle.is_some_and(|middle| middle.chars().all(|character| character.is_ascii_alphanumeric()))
}

// Inline here and in its caller, so that the JSON parser is compiled outside this crate, without optimisation.
#[inline]
fn read_manifest(path: &Path) -> Result<Option<Manifest>, SearchError> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        other => other.map_err(SearchError::disk("read", path))?,
    };
    let damaged = || CheckpointError::Damaged(path.into());
    let (checksum, body) =
        str::from_utf8(&bytes).ok().and_then(|text| text.split_once('\n')).ok_or_else(damaged)?;
    if checksum != format!("{:016x}", xxh3_64(body.as_bytes())) {
        return Err(damaged().into());
    }
    let Versioned { version } = serde_json::from_str(body).map_err(|_| damaged())?;
    if version != VERSION {
        return Err(CheckpointError::Version(path.into(), version).into());
    }
    Ok(Some(serde_json::from_str(body).map_err(|_| damaged())?))
}
