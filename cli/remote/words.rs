//! Finding and listing words on a cluster.

use std::ops::ControlFlow;
use std::time::Duration;

use shellcount_common::Letter;
use shellcount_common::problem::Problem;
use shellcount_common::stop::Stop;
use shellcount_common::words::Branch;
use shellcount_proto::listing::BatchReader;
use shellcount_proto::message::encode;
use shellcount_proto::wire::command::Verb;
use shellcount_proto::wire::{Goal, JobKey, Submission, WordsWanted};

use super::client::check;
use super::{Client, Remote, RemoteError, Remotely};
use crate::context::Context;
use crate::failure::Failure;

/// How long a client that is leaving tries to remove its listing.
const FAREWELL_TIME: Duration = Duration::from_secs(3);

pub struct Found {
    /// `None` if the search has proved that there is no full word.
    pub word: Option<Vec<Letter>>,
    pub states: u64,
}

#[derive(Debug, thiserror::Error)]
enum ListingError {
    #[error("a listing cannot be detached, because its words go to this command's output")]
    Detached,
    #[error("the listing has stopped: {0}")]
    Stopped(String),
}

impl Remote {
    /// Searches for one full word. The first that a worker finds ends the job.
    pub fn find(&self, name: &str, problem: &Problem, context: &Context) -> Result<Remotely<Found>, Failure> {
        let submission = Submission {
            stack: vec![encode(&Branch::default())],
            ..self.submission(Goal::Find, name, problem)
        };
        self.run([submission], context, |mut jobs| {
            let job = jobs.pop()?;
            let word = job.word.map(|word| word.letters.into_iter().map(|letter| letter as Letter).collect());
            Some(Found { word, states: job.states })
        })
    }

    /// Gives `emit` each full word of `stack` once, in no fixed order, until it breaks.
    pub fn list<T>(
        &self,
        name: &str,
        problem: &Problem,
        stack: &[Branch],
        context: &Context,
        emit: impl FnMut(&[Letter]) -> ControlFlow<T>,
    ) -> Result<ControlFlow<T>, Failure> {
        if self.detach {
            return Err(Failure::input(ListingError::Detached));
        }
        let (stack, mut client) = (stack.iter().map(encode).collect(), self.client(context)?);
        let submission =
            Submission { stack, nonce: rand::random(), ..self.submission(Goal::List, name, problem) };
        let job = client.submit(&submission)?.key();
        let listed = read(&mut client, &job, problem.letters(), context, emit);

        // Nobody else can use the job, since its words have been read.
        let mut client = Client::new(self.target.clone(), FAREWELL_TIME, &Stop::new().after(FAREWELL_TIME))?;
        let _ = client.command(&job, Verb::Cancel);
        if client.command(&job, Verb::Remove).is_err() {
            tracing::warn!(
                "job {0} is left on the coordinator. Cancel and remove it with `shellcount jobs`",
                job.id
            );
        }
        listed.map_err(|error| match error {
            RemoteError::JobStopped { cause, .. } => Failure::other(ListingError::Stopped(cause)),
            error => error.into(),
        })
    }
}

fn read<T>(
    client: &mut Client,
    job: &JobKey,
    letters: usize,
    context: &Context,
    mut emit: impl FnMut(&[Letter]) -> ControlFlow<T>,
) -> Result<ControlFlow<T>, RemoteError> {
    let mut wanted = WordsWanted { job: Some(job.clone()), read: 0 };
    loop {
        let words = client.call(async |client| Ok(client.read_words(wanted.clone()).await?.into_inner()))?;
        for batch in &words.batches {
            context.stop.check().map_err(|_| RemoteError::Interrupted)?;
            let mut batch = BatchReader::new(batch, letters);
            while let Some(word) = batch.next_word().map_err(|_| RemoteError::Malformed)? {
                if let ControlFlow::Break(reason) = emit(word) {
                    return Ok(ControlFlow::Break(reason));
                }
            }
        }
        wanted.read += words.batches.len() as u64;
        if words.complete {
            return Ok(ControlFlow::Continue(()));
        } else if words.batches.is_empty() {
            check(&client.command(job, Verb::Show)?)?;
        }
    }
}
