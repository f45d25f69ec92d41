//! The folder of shard files. The coordinator always sees it; a worker may, on a shared file system.
//!
//! A shard file is the whole output of one breadth-first unit. It is written once, under a name that is
//! made from numbers alone, and means nothing until the ledger lists it: so it needs no rename, and a file
//! that a crash left half written is only garbage.

mod layout;

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use bytes::Bytes;

pub use self::layout::{Damage, ShardWriter};
use crate::wire::failure::Kind;
use crate::wire::{Failure, Input, ShardName, Slice};

#[derive(Clone, Debug)]
pub struct Store {
    folder: PathBuf,
}

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("the shard {} {damage}", path.display())]
    Damaged { name: ShardName, path: PathBuf, damage: Damage },
    #[error("the disk is full: cannot write {}: {source}", path.display())]
    Full { path: PathBuf, source: io::Error },
    #[error("cannot use {}: {source}", path.display())]
    Io { path: PathBuf, source: io::Error },
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Damaged { name, damage, .. } => Self::damaged(name, damage),
            StoreError::Full { .. } => Self::new(Kind::Fatal, error),
            StoreError::Io { .. } => Self::new(Kind::Error, error),
        }
    }
}

/// Whether a write failed for lack of room: on the disk, in a quota, or under a limit on the size of files.
pub fn is_disk_full(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge)
}

impl ShardName {
    pub fn file_name(&self) -> String {
        format!("{}-{}-{}-{:016x}.shard", self.job, self.unit, self.attempt, self.tag)
    }

    fn of_file(file_name: &str) -> Option<Self> {
        let mut fields = file_name.strip_suffix(".shard")?.split('-');
        let name = Self {
            job: fields.next()?.parse().ok()?,
            unit: fields.next()?.parse().ok()?,
            attempt: fields.next()?.parse().ok()?,
            tag: u64::from_str_radix(fields.next()?, 16).ok()?,
        };
        (name.file_name() == file_name).then_some(name)
    }
}

impl Store {
    /// The folder of one cluster under `root`, which several clusters can share.
    pub fn at(root: &Path, cluster: u64) -> Self {
        Self { folder: root.join(format!("{cluster:016x}")) }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn path(&self, name: ShardName) -> PathBuf {
        self.folder.join(name.file_name())
    }

    /// Never replaces a file.
    pub fn create(&self, name: ShardName) -> Result<File, StoreError> {
        File::create_new(self.path(name)).map_err(|source| self.abandon(name, source))
    }

    /// Names the failure of a write, and frees the room that it took.
    pub fn abandon(&self, name: ShardName, source: io::Error) -> StoreError {
        let path = self.path(name);
        if source.kind() != ErrorKind::AlreadyExists {
            self.remove(name);
        }
        if is_disk_full(&source) {
            StoreError::Full { path, source }
        } else {
            StoreError::Io { path, source }
        }
    }

    /// The blocks of one section that may hold states of `slice`. The engine verifies their checksums.
    pub fn blocks(
        &self,
        input: Input,
        slice: Slice,
    ) -> Result<impl Iterator<Item = Result<Bytes, StoreError>> + '_, StoreError> {
        let name = input.shard.unwrap_or_default();
        let open = || layout::Blocks::open(File::open(self.path(name))?, input, slice);
        let blocks = open().map_err(|error| self.unreadable(name, error))?;
        Ok(blocks.map(move |block| block.map_err(|error| self.unreadable(name, error))))
    }

    /// Forces shards to the disk.
    pub fn flush(&self, names: &[ShardName]) -> Result<(), StoreError> {
        for &name in names {
            let synced = File::open(self.path(name)).and_then(|file| file.sync_all());
            synced.map_err(|error| self.unreadable(name, error.into()))?;
        }
        match File::open(&self.folder).and_then(|folder| folder.sync_all()) {
            // Some network file systems cannot sync a folder, and do not need to.
            Err(source) if !matches!(source.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
                Err(StoreError::Io { path: self.folder.clone(), source })
            }
            _ => Ok(()),
        }
    }

    /// A file that stays behind is found again by the next [`list`](Self::list).
    pub fn remove(&self, name: ShardName) {
        let _ = fs::remove_file(self.path(name));
    }

    pub fn list(&self) -> io::Result<Vec<ShardName>> {
        let entries = fs::read_dir(&self.folder)?.flatten();
        Ok(entries.filter_map(|entry| ShardName::of_file(entry.file_name().to_str()?)).collect())
    }

    fn unreadable(&self, name: ShardName, error: layout::ReadError) -> StoreError {
        let path = self.path(name);
        let damage = match error {
            layout::ReadError::Damage(damage) => damage,
            layout::ReadError::Io(source) => match source.kind() {
                // A store that is not mounted says nothing about the files in it.
                ErrorKind::NotFound if self.folder.is_dir() => Damage::Missing,
                ErrorKind::UnexpectedEof => Damage::CutShort,
                _ => return StoreError::Io { path, source },
            },
        };
        StoreError::Damaged { name, path, damage }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    const NAME: ShardName = ShardName { job: 1, unit: 2, attempt: 3, tag: 4 };

    /// Like a real block, it can be told from any damaged one.
    fn block(level: u32, piece: u32) -> Bytes {
        format!("the block of level {level} and piece {piece}").into()
    }

    fn written(root: &Path) -> (Store, Vec<Input>) {
        let store = Store::at(root, 7);
        fs::create_dir(store.folder()).unwrap();
        let (mut file, mut writer) = (store.create(NAME).unwrap(), ShardWriter::new(NAME, 4));
        for (level, piece) in [(9, 0), (9, 1), (9, 3), (8, 2)] {
            let block = block(level, piece);
            file.write_all(&writer.frame(level, Slice::piece(piece, 4), 10, block.len())).unwrap();
            file.write_all(&block).unwrap();
        }
        let (end, shard) = writer.finish();
        file.write_all(&end).unwrap();
        (
            store,
            shard
                .sections
                .iter()
                .map(|&section| Input { shard: Some(NAME), section: Some(section) })
                .collect(),
        )
    }

    fn read(store: &Store, input: Input, slice: Slice) -> Result<Vec<Bytes>, StoreError> {
        store.blocks(input, slice)?.collect()
    }

    #[test]
    fn a_slice_gets_the_blocks_that_overlap_it() {
        let root = tempfile::tempdir().unwrap();
        let (store, inputs) = written(root.path());
        assert_eq!(read(&store, inputs[0], Slice::piece(0, 2)).unwrap(), [block(9, 0), block(9, 1)]);
        assert_eq!(read(&store, inputs[0], Slice::piece(1, 3)).unwrap(), [block(9, 1)]);
        assert_eq!(read(&store, inputs[1], Slice::piece(0, 1)).unwrap(), [block(8, 2)]);
        assert!(read(&store, inputs[1], Slice::piece(0, 2)).unwrap().is_empty());
        assert_eq!(store.list().unwrap(), [NAME]);
    }

    #[test]
    fn no_flipped_byte_or_cut_goes_unnoticed() {
        let root = tempfile::tempdir().unwrap();
        let (store, inputs) = written(root.path());
        let intact = fs::read(store.path(NAME)).unwrap();
        let all = || {
            inputs.iter().map(|&input| read(&store, input, Slice::piece(0, 1))).collect::<Result<Vec<_>, _>>()
        };
        let blocks = all().unwrap();
        for position in 0..intact.len() {
            let mut flipped = intact.clone();
            flipped[position] ^= 0x10;
            for damaged in [&flipped[..], &intact[..position]] {
                fs::write(store.path(NAME), damaged).unwrap();
                match all() {
                    Ok(read) => {
                        let mut changed =
                            read.concat().into_iter().filter(|block| !blocks.concat().contains(block));
                        assert!(changed.next().is_some(), "byte {position}");
                    }
                    Err(error) => assert!(matches!(error, StoreError::Damaged { .. }), "{error}"),
                }
            }
        }
    }

    #[test]
    fn a_sound_file_under_another_name_is_damaged() {
        let root = tempfile::tempdir().unwrap();
        let (store, inputs) = written(root.path());
        let other = ShardName { unit: 5, ..NAME };
        fs::rename(store.path(NAME), store.path(other)).unwrap();
        for name in [NAME, other] {
            let error =
                read(&store, Input { shard: Some(name), ..inputs[0] }, Slice::piece(0, 1)).unwrap_err();
            assert!(matches!(error, StoreError::Damaged { .. }));
            assert!(error.to_string().contains(&name.file_name()));
        }
    }
}
