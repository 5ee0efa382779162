//! Takes files through reading, validation and rendering, to the output.

use std::io::{self, Write};

use super::jobs::{Job, Passed, Reader};
use super::parallel;
use super::sink::{Digest, Digester, Sink, Verdict};
use crate::diagnostic::Report;
use crate::engine::{Engine, Input, Parsed};
use crate::project::Found;

pub struct Pipeline<'r> {
    pub engine: &'r Engine,
    pub reader: &'r Reader<'r>,
    pub digester: &'r Digester<'r>,
    pub threads: usize,
    pub keeps_inputs: bool,
}

/// What one job came to.
enum Done {
    Digested(Box<Digest>),
    /// To be digested in the order of the inputs.
    InTurn(Vec<Verdict>),
}

impl<'r> Pipeline<'r> {
    pub fn one_by_one(
        &self,
        files: &'r [Found],
        sink: &mut Sink<impl Write + Send>,
    ) -> io::Result<()> {
        let validate = |input: Input| {
            let parsed = input.parse();
            self.verdict(self.engine.validate(&parsed), parsed)
        };
        let work = |job: Job<'r>| {
            let verdicts =
                self.reader.inputs(job).map(|it| it.map_or_else(Verdict::from, validate));
            match self.digester.needs_order() {
                true => Done::InTurn(verdicts.collect()),
                false => Done::Digested(Box::new(self.digester.digest(verdicts))),
            }
        };
        let deliver = |done| match done {
            Done::Digested(digest) => sink.take(*digest),
            Done::InTurn(verdicts) => sink.take(self.digester.digest(verdicts)),
        };
        parallel::for_each_in_order(self.threads, self.reader.jobs(files), work, deliver)
    }

    /// All files are held at once, so that references can resolve from any to any.
    pub fn together(
        &self,
        files: &'r [Found],
        sink: &mut Sink<impl Write + Send>,
    ) -> io::Result<()> {
        let mut all = Vec::<Parsed>::new();
        let parse = |job| self.reader.inputs(job).map(|input| Ok(input?.parse())).collect();
        let gather = |inputs: Vec<Result<Parsed, Passed>>| {
            let mut passed = Vec::new();
            for input in inputs {
                match input {
                    Ok(parsed) => all.push(parsed),
                    Err(reason) => passed.push(Verdict::from(reason)),
                }
            }
            sink.take(self.digester.digest(passed))
        };
        parallel::for_each_in_order(self.threads, self.reader.jobs(files), parse, gather)?;
        let reports = self.engine.validate_together(&all);
        let mut verdicts =
            reports.into_iter().zip(all).map(|(report, it)| self.verdict(report, it));
        verdicts.try_for_each(|verdict| sink.take(self.digester.digest([verdict])))
    }

    fn verdict(&self, report: Option<Report>, parsed: Parsed) -> Verdict {
        match report {
            Some(report) => {
                Verdict::Checked(Box::new((report, self.keeps_inputs.then(|| parsed.into_input()))))
            }
            None => Verdict::NotFhir(parsed.source.place()),
        }
    }
}
