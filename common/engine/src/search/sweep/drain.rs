//! Handing out the states that still wait in a sweep, for other sweeps to load.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;

use super::Sweep;
use super::pack::pack;
use super::table::{CHUNK, Table};
use crate::block::{BLOCK_BYTES, MAX_RUN_STATES, Records};
use crate::search::{Block, Level, Run, SearchError, Slice};

/// A level is worth a further thread, and so a further run, for each so many records.
const RECORDS_PER_THREAD: usize = 1 << 15;

/// A short run is sorted in the cache. But each reader also gets two blocks of it that are partly another's, and
/// with this many states for each, that waste is a few per cent.
const STATES_PER_READER: usize = 1 << 12;

impl Sweep<'_> {
    /// Hands out all the states that wait, each once, as runs in order of level. Each run is cut for about
    /// this many readers.
    pub fn drain_by_key(
        self,
        readers: usize,
        emit: &mut (dyn FnMut(Run) -> Result<(), SearchError> + Send),
    ) -> Result<(), SearchError> {
        let (emit, wanted_states) =
            (Mutex::new(emit), (STATES_PER_READER * readers.max(4)).min(MAX_RUN_STATES - CHUNK));
        for level in self.levels.occupied() {
            let records = self.levels.records(level);
            let threads = (records / RECORDS_PER_THREAD).clamp(1, self.pool.threads);
            let next_partition = AtomicUsize::new(0);
            let drain = || {
                let partitions = std::iter::repeat_with(|| next_partition.fetch_add(1, Relaxed));
                let claims = partitions.take_while(|&index| index < self.levels.of(level).len());
                let tables = claims.flat_map(|partition| self.claims(level, partition));
                self.gather_runs(tables, wanted_states.min(records / threads + 1), |records| {
                    let run = self.levels.codec.write_run(level, records, readers);
                    emit.lock()(run)
                })
            };
            self.pool.run(threads, drain).into_iter().collect::<Result<(), SearchError>>()?;
        }
        Ok(())
    }

    /// Passes on the records of `claims`, `wanted_states` at a time if there is room to sort so many.
    fn gather_runs(
        &self,
        claims: impl Iterator<Item = Result<(Slice, Table), SearchError>>,
        wanted_states: usize,
        mut take: impl FnMut(&Records) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        let (words, mut run) = (self.levels.words, Records::default());
        let room = self.resources.for_sorting() / self.pool.threads;
        for claim in claims {
            let (_, table) = claim?;
            // A record is held as it is and encoded, and the sort takes two more words for it.
            let max_states = (room / (2 * table.entry_bytes() + 16)).clamp(1, wanted_states);
            if run.words.capacity() == 0 {
                run.words.reserve((max_states + CHUNK) * (words + table.limbs()));
            }
            let mut taken = Ok(());
            table.for_each_chunk(|records| {
                run.append(words, records, table.limbs());
                if run.words.len() >= max_states * (words + run.limbs) {
                    taken = std::mem::replace(&mut taken, Ok(())).and_then(|()| take(&run));
                    run.words.clear();
                }
            });
            taken?;
        }
        if run.words.is_empty() { Ok(()) } else { take(&run) }
    }

    /// Hands out all the states that wait, each once, in order of level and then of hash. No block crosses a
    /// border of the `pieces` equal slices.
    pub fn drain_by_hash<E: From<SearchError>>(
        self,
        pieces: u64,
        mut emit: impl FnMut(Block) -> Result<(), E>,
    ) -> Result<(), E> {
        let levels = &self.levels;
        for level in levels.occupied() {
            // A small level goes out whole, and a large one as many tables at a time as there are threads.
            let is_small = 8 * (levels.words + 1) * levels.records(level) <= BLOCK_BYTES;
            let (at_a_time, together) =
                if is_small { (usize::MAX, usize::MAX) } else { (self.pool.threads, 1) };
            let mut claims = (0..levels.of(level).len()).flat_map(|partition| self.claims(level, partition));
            while let claimed = claims.by_ref().take(at_a_time).collect::<Result<Vec<_>, _>>()?
                && !claimed.is_empty()
            {
                self.pack_all(level, &claimed, together, pieces).into_iter().try_for_each(&mut emit)?;
            }
        }
        Ok(())
    }

    /// One thread packs each group of `together` claims.
    fn pack_all(&self, level: Level, claims: &[(Slice, Table)], together: usize, pieces: u64) -> Vec<Block> {
        let pack_group = |group: &[(Slice, Table)]| {
            let slice = group.iter().map(|claim| claim.0).fold(group[0].0, Slice::span);
            let tables: Vec<_> = group.iter().map(|claim| &claim.1).collect();
            pack(self.levels.codec, level, slice, &tables, pieces.max(1))
        };
        self.pool.map(claims.chunks(together).collect(), pack_group).into_iter().flatten().collect()
    }

    /// Empties a partition, as much at a time as fits in memory.
    fn claims(
        &self,
        level: Level,
        partition: usize,
    ) -> impl Iterator<Item = Result<(Slice, Table), SearchError>> {
        std::iter::from_fn(move || self.levels.claim(level, partition).transpose())
    }
}
