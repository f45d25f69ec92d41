//! The two routes to the shards: the shared store if this machine sees it, and otherwise gRPC.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::time::Duration;

use bytes::Bytes;
use shellcount_proto::message::PIECE_BYTES;
use shellcount_proto::store::Store;
use shellcount_proto::wire::failure::Kind;
use shellcount_proto::wire::{Failure, Input, ShardName, ShardPiece, Slice, Uploaded, Wanted};
use tokio::sync::mpsc;
use tokio::task::JoinHandle;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Response, Status};

use crate::line::{Line, Link, failed_call, returned};

/// The coordinator flushes shards later, but on some shared file systems that does not reach this
/// machine's cache. So a unit that has taken this long, and can afford it, syncs its own.
const WORTH_A_SYNC: Duration = Duration::from_secs(2);

type Fetched = Result<(ShardName, Bytes), Failure>;

/// The blocks of `inputs` that overlap `slice`. A download starts at once.
pub(crate) fn blocks<'a>(
    line: &'a Line,
    link: &'a Link,
    inputs: Vec<Input>,
    slice: Slice,
) -> Box<dyn Iterator<Item = Fetched> + Send + 'a> {
    match &link.store {
        _ if inputs.is_empty() => Box::new(std::iter::empty()),
        Some(store) => Box::new(inputs.into_iter().flat_map(move |input| {
            let (blocks, error) = store
                .blocks(input, slice)
                .map_or_else(|error| (None, Some(Err(error))), |blocks| (Some(blocks), None));
            let blocks = blocks.into_iter().flatten().chain(error);
            blocks.map(move |block| Ok((input.shard.unwrap_or_default(), block?)))
        })),
        None => {
            let (mut client, wanted) = (link.client.clone(), Wanted { slice: Some(slice), inputs });
            let mut call = Some(line.runtime.spawn(async move { client.download(wanted).await }));
            let mut deliveries = None;
            let mut next = move || {
                if let Some(call) = call.take() {
                    deliveries = Some(answer(line, call)?);
                }
                let Some(stream) = &mut deliveries else { return Ok(None) };
                let Some(delivery) = line.call(stream.message())? else { return Ok(None) };
                delivery.failure.map_or(Ok(Some((delivery.shard.unwrap_or_default(), delivery.block))), Err)
            };
            Box::new(std::iter::from_fn(move || next().transpose()))
        }
    }
}

type Call<T> = JoinHandle<Result<Response<T>, Status>>;

fn answer<T>(line: &Line, call: impl Future<Output = <Call<T> as Future>::Output>) -> Result<T, Failure> {
    line.wait(call)?.map_err(|_| returned())?.map(Response::into_inner).map_err(failed_call)
}

/// Where the bytes of a new shard go.
pub(crate) enum Sink<'a> {
    Store { store: Store, name: ShardName, file: BufWriter<File> },
    Upload(Upload<'a>),
}

pub(crate) struct Upload<'a> {
    line: &'a Line,
    piece: ShardPiece,
    size: usize,
    pieces: mpsc::Sender<ShardPiece>,
    call: Call<Uploaded>,
}

impl<'a> Sink<'a> {
    pub(crate) fn open(line: &'a Line, name: ShardName) -> Result<Self, Failure> {
        let Link { mut client, store } = line.link()?;
        if let Some(store) = store {
            return Ok(Self::Store { file: BufWriter::new(store.create(name)?), store, name });
        }
        let (pieces, outgoing) = mpsc::channel(4);
        let call = line.runtime.spawn(async move { client.upload(ReceiverStream::new(outgoing)).await });
        Ok(Self::Upload(Upload {
            line,
            piece: ShardPiece { name: Some(name), data: Vec::new() },
            size: 0,
            pieces,
            call,
        }))
    }

    pub(crate) fn write(&mut self, data: impl IntoIterator<Item = Bytes>) -> Result<(), Failure> {
        data.into_iter().try_for_each(|data| match self {
            Self::Store { store, name, file } => {
                Ok(file.write_all(&data).map_err(|error| store.abandon(*name, error))?)
            }
            Self::Upload(upload) => {
                upload.size += data.len();
                upload.piece.data.push(data);
                if upload.size >= PIECE_BYTES / 2 { upload.send() } else { Ok(()) }
            }
        })
    }

    pub(crate) fn finish(self, unit_time: Duration) -> Result<(), Failure> {
        match self {
            Self::Store { store, name, mut file } => {
                let sync = |file: &File| if unit_time < WORTH_A_SYNC { Ok(()) } else { file.sync_all() };
                Ok(file
                    .flush()
                    .and_then(|()| sync(file.get_ref()))
                    .map_err(|error| store.abandon(name, error))?)
            }
            Self::Upload(mut upload) => {
                upload.send()?;
                drop(upload.pieces);
                answer(upload.line, upload.call)?.failure.map_or(Ok(()), Err)
            }
        }
    }
}

impl Upload<'_> {
    /// An answer that comes before the end of the shard is a refusal.
    fn send(&mut self) -> Result<(), Failure> {
        let piece = std::mem::take(&mut self.piece);
        self.size = 0;
        let early_answer = self.line.wait(async {
            tokio::select! {
                biased;
                answer = &mut self.call => Some(answer),
                Ok(()) = self.pieces.send(piece) => None,
            }
        })?;
        let Some(early_answer) = early_answer else { return Ok(()) };
        let failure = answer(self.line, std::future::ready(early_answer))?.failure;
        Err(failure.unwrap_or_else(|| Failure::new(Kind::Interrupted, "the upload ended too soon")))
    }
}
