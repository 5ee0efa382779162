//! Puts questions to the server, and remembers what it cannot do.

use std::time::Instant;

use serde_json::Value;

use super::PAUSE_AFTER_FAILURE;
use super::request::{Batch, Request};
use super::verdict::{self, Concept, Verdict};
use crate::checks::remote::Question;
use crate::net::http::{Client, Response};
use crate::net::{Error, ErrorKind};

const MOST_MIB_OF_AN_ANSWER: usize = 16;
const FHIR_JSON: &str = "application/fhir+json";

pub struct Connection {
    client: Client,
    /// The first way to ask in batches that the server has not refused.
    batch: Option<Batch>,
    /// Whether the last question met an internal error. One code may be to blame, but hardly two.
    has_just_crashed: bool,
    /// Whether the URL has been shown to be a FHIR server's.
    is_url_confirmed: bool,
    /// The last failure and its time. The server is then asked nothing for a while.
    outage: Option<(Error, Instant)>,
}

struct Reply {
    status: u16,
    /// `null` if the body is not JSON.
    resource: Value,
    /// What to report if it is of no use.
    failure: Error,
}

impl Connection {
    pub fn new(client: Client) -> Self {
        let batch = Some(Batch::Bundle);
        Self { client, batch, has_just_crashed: false, is_url_confirmed: false, outage: None }
    }

    /// Why some question has no verdict.
    pub fn outage(&self) -> Option<&Error> {
        self.outage.as_ref().map(|(error, _)| error)
    }

    /// A verdict for each question, except those that were left when the server failed. The
    /// questions are all about code systems, or all about value sets.
    pub fn ask(&mut self, questions: &[Question]) -> Vec<Option<Verdict>> {
        let mut verdicts = self.ask_as_they_are(questions);
        let (in_doubt, plainer): (Vec<_>, Vec<_>) = (verdicts.iter_mut().zip(questions))
            .filter_map(|(verdict, question)| {
                let plainer = plainer_question(question, verdict.as_ref()?)?;
                Some((verdict, plainer))
            })
            .unzip();
        for (first, second) in in_doubt.into_iter().zip(self.ask_as_they_are(&plainer)) {
            *first = match (first.take(), second) {
                (Some(Verdict::No), Some(Verdict::Yes(concept))) => {
                    Some(Verdict::Yes(Concept { rejects_display: true, ..concept }))
                }
                (_, second) => second,
            };
        }
        verdicts
    }

    fn ask_as_they_are(&mut self, questions: &[Question]) -> Vec<Option<Verdict>> {
        let mut verdicts = vec![None; questions.len()];
        if self.outage.as_ref().is_none_or(|(_, since)| since.elapsed() > PAUSE_AFTER_FAILURE) {
            let failure = self.fill_in(questions, &mut verdicts).err();
            self.outage = failure.map(|error| (error, Instant::now()));
        }
        verdicts
    }

    fn fill_in(
        &mut self,
        questions: &[Question],
        verdicts: &mut [Option<Verdict>],
    ) -> Result<(), Error> {
        let mut was_batch_in_vain = false;
        if let Some(answered) = self.ask_together(questions)? {
            was_batch_in_vain = answered.iter().all(Option::is_none);
            verdicts.clone_from_slice(&answered);
        }
        for (index, question) in questions.iter().enumerate() {
            if verdicts[index].is_some() {
                continue;
            }
            let verdict = verdicts[index].insert(self.ask_alone(question)?);
            // A batch that held only unknown systems does not show that such batches fail.
            if was_batch_in_vain && !verdict.may_be_a_lack() {
                self.batch = self.batch.and_then(Batch::next);
                return self.fill_in(&questions[index + 1..], &mut verdicts[index + 1..]);
            }
        }
        Ok(())
    }

    /// `None` if the server takes no batch, or none is needed.
    fn ask_together(
        &mut self,
        questions: &[Question],
    ) -> Result<Option<Vec<Option<Verdict>>>, Error> {
        while questions.len() > 1
            && let Some(batch) = self.batch
        {
            let resource = match self.post(&Request::batch(batch, questions)) {
                Ok(reply) if matches!(reply.status, 401 | 407) => return Err(reply.failure),
                Ok(reply) => reply.resource,
                Err(error) if error.kind == ErrorKind::Status(500) => Value::Null,
                Err(error) => return Err(error),
            };
            if let Some(verdicts) = verdict::read_batch(batch, &resource, questions) {
                return Ok(Some(verdicts));
            }
            log::debug!("the terminology server takes no batch of the form {batch:?}");
            self.batch = batch.next();
        }
        Ok(None)
    }

    fn ask_alone(&mut self, question: &Question) -> Result<Verdict, Error> {
        let reply = self.post(&Request::single(question));
        let has_crashed = reply.as_ref().is_err_and(|error| error.kind == ErrorKind::Status(500));
        let had_crashed_before = std::mem::replace(&mut self.has_just_crashed, has_crashed);
        if has_crashed && !had_crashed_before {
            return Ok(Verdict::Failed);
        }
        let Reply { status, resource, failure } = reply?;
        if matches!(status, 401 | 403 | 407) {
            return Err(failure);
        }
        let verdict = verdict::read(question, status, &resource).ok_or(failure)?;
        if verdict == Verdict::Declined(404) && !self.is_url_confirmed {
            self.confirm_url()?;
        }
        Ok(verdict)
    }

    /// Every FHIR server has `metadata` under its base.
    fn confirm_url(&mut self) -> Result<(), Error> {
        let metadata = self.client.base.child("metadata");
        if self.client.get(&metadata, FHIR_JSON, |response| Ok(response.status()))? == 404 {
            let base = &self.client.base;
            return Err(Error::other(format!(
                "{metadata} answered 404, so {base} is not the base URL of a FHIR server"
            )));
        }
        self.is_url_confirmed = true;
        Ok(())
    }

    fn post(&mut self, Request { path, resource }: &Request) -> Result<Reply, Error> {
        let base = &self.client.base;
        let address = path.as_ref().map_or_else(|| base.clone(), |path| base.child(path));
        self.client.post(&address, FHIR_JSON, resource.to_string().as_bytes(), read_reply)
    }
}

/// The question without what may have caused the verdict in the code's stead. Some servers say a
/// bare "no" to a wrong display, and some decline a request that brings its own value set.
fn plainer_question(question: &Question, verdict: &Verdict) -> Option<Question> {
    let plainer = match verdict {
        Verdict::No => Question { display: None, ..question.clone() },
        Verdict::Declined(400 | 422) => {
            Question { display: None, definitions: Vec::new(), ..question.clone() }
        }
        _ => return None,
    };
    if plainer == *question { None } else { Some(plainer) }
}

fn read_reply(mut response: Response) -> Result<Reply, Error> {
    let status = response.status();
    let failure = if status == 200 {
        Error::other(format!("{} did not answer as FHIR's $validate-code", response.address))
    } else {
        response.failure()
    };
    let resource = serde_json::from_slice(&response.bytes(MOST_MIB_OF_AN_ANSWER)?);
    Ok(Reply { status, resource: resource.unwrap_or_default(), failure })
}
