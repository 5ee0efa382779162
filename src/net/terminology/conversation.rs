//! Puts questions to the server, and remembers for the run what it cannot do.

use serde_json::Value;

use super::protocol::{self, Verdict};
use crate::checks::remote::Question;
use crate::net::http::{Address, Client, Response};
use crate::net::{Error, ErrorKind};

pub const MOST_IN_A_BATCH: usize = 100;
const MOST_MIB_OF_AN_ANSWER: usize = 16;
const FHIR_JSON: &str = "application/fhir+json";

pub struct Conversation {
    client: Client,
    takes_batches: bool,
    /// Whether the last question met an internal error. One code may be to blame, but hardly two.
    has_just_crashed: bool,
    /// Once the server has failed, it is asked nothing more.
    pub outage: Option<Error>,
}

struct Reply {
    status: u16,
    /// `null` if the body is not JSON.
    resource: Value,
    /// What to report if it is of no use.
    failure: Error,
}

impl Conversation {
    pub fn new(client: Client) -> Self {
        Self { client, takes_batches: true, has_just_crashed: false, outage: None }
    }

    /// A verdict for each question, except those that were left when the server failed.
    pub fn ask(&mut self, questions: &[Question]) -> Vec<Option<Verdict>> {
        let mut verdicts = vec![None; questions.len()];
        if self.outage.is_none() {
            self.outage = self.fill_in(questions, &mut verdicts).err();
        }
        verdicts
    }

    fn fill_in(
        &mut self,
        questions: &[Question],
        verdicts: &mut [Option<Verdict>],
    ) -> Result<(), Error> {
        let mut was_batch_in_vain = false;
        if self.takes_batches && questions.len() > 1 {
            let answered = self.ask_together(questions)?;
            self.takes_batches = answered.len() == questions.len();
            if self.takes_batches {
                verdicts.copy_from_slice(&answered);
                was_batch_in_vain = answered.iter().all(Option::is_none);
            }
        }
        for (question, verdict) in questions.iter().zip(verdicts).filter(|(_, it)| it.is_none()) {
            *verdict = Some(self.ask_alone(question)?);
            // A batch that held only unknown systems does not show that batches fail.
            if was_batch_in_vain && !verdict.is_some_and(Verdict::may_be_a_lack) {
                self.takes_batches = false;
            }
        }
        Ok(())
    }

    /// Nothing, if the server takes no batch.
    fn ask_together(&mut self, questions: &[Question]) -> Result<Vec<Option<Verdict>>, Error> {
        match self.post(&self.client.base.clone(), &protocol::batch(questions)) {
            Ok(reply) => Ok(protocol::read_batch(&reply.resource)),
            Err(error) if error.kind == ErrorKind::Status(500) => Ok(Vec::new()),
            Err(error) => Err(error),
        }
    }

    fn ask_alone(&mut self, question: &Question) -> Result<Verdict, Error> {
        let address = self.client.base.child(protocol::operation(question));
        let reply = self.post(&address, &protocol::parameters(question));
        let has_crashed = reply.as_ref().is_err_and(|error| error.kind == ErrorKind::Status(500));
        if !std::mem::replace(&mut self.has_just_crashed, has_crashed) && has_crashed {
            return Ok(Verdict::Failed);
        }
        let reply = reply?;
        let is_refusal = matches!(reply.status, 401 | 403 | 407);
        protocol::read(reply.status, &reply.resource).filter(|_| !is_refusal).ok_or(reply.failure)
    }

    fn post(&mut self, address: &Address, resource: &Value) -> Result<Reply, Error> {
        self.client.post(address, FHIR_JSON, resource.to_string().as_bytes(), read_reply)
    }
}

fn read_reply(mut response: Response) -> Result<Reply, Error> {
    let status = response.status();
    let failure = match status {
        200 => {
            Error::other(format!("{} did not answer as FHIR's $validate-code", response.address))
        }
        _ => response.failure(),
    };
    let resource = serde_json::from_slice(&response.bytes(MOST_MIB_OF_AN_ANSWER)?);
    Ok(Reply { status, resource: resource.unwrap_or_default(), failure })
}
