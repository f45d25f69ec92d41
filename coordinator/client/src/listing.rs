//! Listing words on a cluster.
//!
//! The ledger numbers each batch of words as it accepts the unit that made it, and the client asks for
//! batches by number. So no word is lost or repeated, whichever process dies.

use std::ops::ControlFlow;

use shellcount_core::Letter;
use shellcount_core::problem::Problem;
use shellcount_core::stop::Stop;
use shellcount_explore::Branch;
use shellcount_proto::message::encode;
use shellcount_proto::wire::command::Verb;
use shellcount_proto::wire::{Goal, JobKey, Submission, WordsWanted};
use shellcount_transport::listing::BatchReader;

use crate::connection::check;
use crate::{Client, Cluster, RemoteError};

/// A job that lists words, in no fixed order. Dropping it removes the job, which has no other reader.
pub struct RemoteListing {
    client: Client,
    job: JobKey,
    letters: usize,
    batches_read: u64,
    complete: bool,
}

impl Cluster {
    /// Starts to list the full words of `stack`.
    pub fn list(
        &self,
        name: &str,
        problem: &Problem,
        stack: &[Branch],
        stop: &Stop,
    ) -> Result<RemoteListing, RemoteError> {
        if self.detach {
            return Err(RemoteError::DetachedListing);
        }
        let (stack, mut client) = (stack.iter().map(encode).collect(), self.client(stop)?);
        let submission =
            Submission { stack, nonce: rand::random(), ..self.submission(Goal::List, name, problem) };
        let job = client.submit(&submission)?.key();
        Ok(RemoteListing { client, job, letters: problem.letters(), batches_read: 0, complete: false })
    }
}

impl RemoteListing {
    /// Whether there are no more words to read.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// Gives `emit` the words that come within a second or so. If it breaks, the listing is over.
    pub fn read(&mut self, emit: impl FnMut(&[Letter]) -> ControlFlow<()>) -> Result<(), RemoteError> {
        match self.read_batches(emit) {
            Ok(()) | Err(RemoteError::Interrupted) => Ok(()),
            Err(RemoteError::JobStopped { cause, .. }) => Err(RemoteError::ListingStopped(cause)),
            Err(error) => Err(error),
        }
    }

    fn read_batches(
        &mut self,
        mut emit: impl FnMut(&[Letter]) -> ControlFlow<()>,
    ) -> Result<(), RemoteError> {
        let wanted = WordsWanted { job: Some(self.job.clone()), read: self.batches_read };
        let words =
            self.client.call(async |client| Ok(client.read_words(wanted.clone()).await?.into_inner()))?;
        self.batches_read += words.batches.len() as u64;
        self.complete = words.complete;
        if words.batches.is_empty() && !words.complete {
            return check(&self.client.command(&self.job, Verb::Show)?);
        }
        for batch in &words.batches {
            let mut batch = BatchReader::new(batch, self.letters);
            while let Some(word) = batch.next_word().map_err(|_| RemoteError::Malformed)? {
                if emit(word).is_break() {
                    self.complete = true;
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

impl Drop for RemoteListing {
    fn drop(&mut self) {
        self.client.dismiss(&self.job, &[Verb::Cancel, Verb::Remove]);
    }
}
