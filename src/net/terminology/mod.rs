//! A terminology server, behind a cache.

mod cache;
mod connection;
mod prose;
mod request;
mod verdict;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, SystemTime};

use etcetera::BaseStrategy;

use self::cache::Cache;
use self::connection::Connection;
use super::Error;
use super::http::{Client, Token};
use crate::checks::remote::{Answer, Question, Terminology};

const TOKEN_VARIABLE: &str = "EBM_VALIDATE_TX_TOKEN";
const TIMEOUT: Duration = Duration::from_secs(20);
/// What has failed is tried again after this, since an editor or a server can run for days.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_mins(5);
/// Anything longer is no code, but other text in a code's place.
const MOST_BYTES_OF_A_CODE: usize = 2048;
const MOST_IN_A_BATCH: usize = 100;
/// Each question of a batch carries its own value sets, and servers limit the size of a request.
const MOST_BYTES_OF_DEFINITIONS: usize = 1 << 20;

/// Who chose the server. A configuration comes with a repository, and may be anyone's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NamedBy {
    /// On the command line or in the environment.
    User,
    Configuration,
}

pub struct TerminologyServer {
    cache_file: Option<PathBuf>,
    /// Read for the first question.
    cache: OnceLock<Mutex<Cache>>,
    /// The questions of all threads that wait for their turn, which can then share a batch.
    waiting: Mutex<BTreeSet<Question>>,
    /// Held while the server is asked, so that no two threads ask the same or wait for the same failure.
    connection: Mutex<Connection>,
}

impl TerminologyServer {
    /// Opens no socket.
    pub fn new(url: &str, named_by: NamedBy) -> Result<Self, Error> {
        let token = match named_by {
            NamedBy::User => Token::From(TOKEN_VARIABLE),
            NamedBy::Configuration => {
                Token::Withheld("no token is sent to a server that only the configuration names")
            }
        };
        let client = Client::new(url, token, TIMEOUT)
            .map_err(|error| Error::other(format!("cannot use the terminology server: {error}")))?;
        let folder = etcetera::choose_base_strategy().map(|it| it.cache_dir().join("ebm-validate"));
        Ok(Self {
            cache_file: folder.ok().map(|it| cache::file_in(&it, &client.base.with_query())),
            cache: OnceLock::new(),
            waiting: Mutex::default(),
            connection: Mutex::new(Connection::new(client)),
        })
    }

    fn cache(&self) -> MutexGuard<'_, Cache> {
        lock(self.cache.get_or_init(|| Mutex::new(Cache::open(self.cache_file.clone(), now()))))
    }

    /// The answer, if it can be given without the server.
    fn at_hand(&self, question: &Question) -> Option<Answer> {
        let Question { system, code, version, value_set, .. } = question;
        let parts = [Some(system), Some(code), version.as_ref(), value_set.as_ref()];
        if parts.into_iter().flatten().map(String::len).sum::<usize>() > MOST_BYTES_OF_A_CODE {
            return Some(Answer::Unknown("it is too long to ask the terminology server".into()));
        }
        self.cache().get(question, now()).map(|verdict| verdict.answer(question))
    }

    /// Asks what is waiting, and `own` in any case, unless it was answered in the meantime.
    fn ask_waiting(&self, connection: &mut Connection, own: &[&Question]) -> Vec<Answer> {
        let mut asked = std::mem::take(&mut *lock(&self.waiting));
        asked.extend(own.iter().copied().cloned());
        // The cache may forget, so the answers are also kept here.
        let mut answers: BTreeMap<Question, Answer> = BTreeMap::new();
        let mut open = Vec::new();
        for question in asked {
            match self.at_hand(&question) {
                Some(answer) => drop(answers.insert(question, answer)),
                None => open.push(question),
            }
        }
        open.sort_by_key(|question| question.value_set.is_some());
        for batch in batches(&open) {
            let pairs = batch.iter().zip(connection.ask(batch));
            let verdicts: Vec<_> = pairs.filter_map(|(it, verdict)| Some((it, verdict?))).collect();
            for (question, verdict) in &verdicts {
                answers.insert(Question::clone(question), verdict.answer(question));
            }
            self.cache().add(verdicts, now());
        }
        let cause = connection.outage().map(Error::to_string).unwrap_or_default();
        let failed = || Answer::Unknown(format!("the terminology server failed: {cause}"));
        own.iter().map(|question| answers.get(*question).cloned().unwrap_or_else(failed)).collect()
    }
}

impl Terminology for TerminologyServer {
    fn answer(&self, questions: &[Question]) -> Vec<Answer> {
        let at_hand: Vec<Option<Answer>> = questions.iter().map(|it| self.at_hand(it)).collect();
        let pairs = questions.iter().zip(&at_hand);
        let open: Vec<&Question> = pairs.filter(|(_, it)| it.is_none()).map(|(it, _)| it).collect();
        let mut fresh = Vec::new().into_iter();
        if !open.is_empty() {
            lock(&self.waiting).extend(open.iter().copied().cloned());
            fresh = self.ask_waiting(&mut lock(&self.connection), &open).into_iter();
        }
        at_hand.into_iter().filter_map(|answer| answer.or_else(|| fresh.next())).collect()
    }
}

/// Each is about code systems alone, or about value sets alone.
fn batches(questions: &[Question]) -> impl Iterator<Item = &[Question]> {
    let size = |question: &Question| question.definitions.iter().map(|it| it.len()).sum::<usize>();
    let alike = questions.chunk_by(|a, b| a.value_set.is_some() == b.value_set.is_some());
    alike.flat_map(move |questions| {
        let largest = questions.iter().map(size).fold(1, usize::max);
        questions.chunks((MOST_BYTES_OF_DEFINITIONS / largest).clamp(1, MOST_IN_A_BATCH))
    })
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs())
}
