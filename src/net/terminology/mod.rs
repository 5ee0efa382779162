//! A terminology server, behind a cache.

mod conversation;
mod protocol;
mod store;
mod wording;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, SystemTime};

use etcetera::BaseStrategy;

use self::conversation::{Conversation, MOST_IN_A_BATCH};
use self::store::Store;
use super::Error;
use super::http::{Client, Token};
use crate::checks::remote::{Answer, Question, Terminology};

const TOKEN_VARIABLE: &str = "EBM_VALIDATE_TX_TOKEN";
const PATIENCE: Duration = Duration::from_secs(20);
/// Anything longer is no code, but other text in a code's place.
const MOST_BYTES_OF_A_QUESTION: usize = 2048;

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
    store: OnceLock<Mutex<Store>>,
    /// The questions of all threads that wait for their turn, which can then share a batch.
    waiting: Mutex<BTreeSet<Question>>,
    /// Held while the server is asked, so that no two threads ask the same or wait for the same failure.
    conversation: Mutex<Conversation>,
}

impl TerminologyServer {
    /// Opens no socket.
    pub fn new(url: &str, named_by: NamedBy) -> Result<Self, Error> {
        let token = match named_by {
            NamedBy::User => Token::From(TOKEN_VARIABLE),
            NamedBy::Configuration => {
                Token::Withheld("a token is sent only to a server named by --tx or EBM_VALIDATE_TX")
            }
        };
        let client = Client::new(url, token, PATIENCE)
            .map_err(|error| Error::other(format!("cannot use the terminology server: {error}")))?;
        let cache = etcetera::choose_base_strategy().map(|it| it.cache_dir().join("ebm-validate"));
        Ok(Self {
            cache_file: cache.ok().map(|cache| store::file_in(&cache, &client.base.with_query())),
            store: OnceLock::new(),
            waiting: Mutex::default(),
            conversation: Mutex::new(Conversation::new(client)),
        })
    }

    fn store(&self) -> MutexGuard<'_, Store> {
        lock(self.store.get_or_init(|| Mutex::new(Store::open(self.cache_file.clone(), now()))))
    }

    /// The answer, if it can be given without the server.
    fn at_hand(&self, question: &Question) -> Option<Answer> {
        let Question { system, code, version, value_set, .. } = question;
        let parts = [Some(system), Some(code), version.as_ref(), value_set.as_ref()];
        if parts.into_iter().flatten().map(String::len).sum::<usize>() > MOST_BYTES_OF_A_QUESTION {
            return Some(Answer::Unknown("it is too long to ask the terminology server".into()));
        }
        self.store().get(question).map(|verdict| verdict.answer(question))
    }

    /// Asks what is waiting, and `own` in any case, unless it was answered in the meantime.
    fn ask_waiting(&self, conversation: &mut Conversation, own: &[&Question]) -> Vec<Answer> {
        let mut asked = std::mem::take(&mut *lock(&self.waiting));
        asked.extend(own.iter().copied().cloned());
        // The store may forget, so the answers are also kept here.
        let mut answers: BTreeMap<Question, Answer> = BTreeMap::new();
        let mut open = Vec::new();
        for question in asked {
            match self.at_hand(&question) {
                Some(answer) => drop(answers.insert(question, answer)),
                None => open.push(question),
            }
        }
        for batch in open.chunks(MOST_IN_A_BATCH) {
            let pairs = batch.iter().cloned().zip(conversation.ask(batch));
            let verdicts: Vec<_> = pairs.filter_map(|(it, verdict)| Some((it, verdict?))).collect();
            answers.extend(verdicts.iter().map(|(it, verdict)| (it.clone(), verdict.answer(it))));
            self.store().add(verdicts, now());
        }
        let cause = conversation.outage.as_ref().map(Error::to_string).unwrap_or_default();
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
            fresh = self.ask_waiting(&mut lock(&self.conversation), &open).into_iter();
        }
        at_hand.into_iter().filter_map(|answer| answer.or_else(|| fresh.next())).collect()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs())
}
