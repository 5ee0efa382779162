//! Validates resources that are at hand: one, or a few among others.

use super::conclusion::{Gathering, Tally};
use super::inputs::parse;
use super::panics::{Panic, catch_panic};
use super::settings::Run;
use crate::diagnostic::Report;
use crate::engine::{Across, Input, Parsed};

impl Run {
    /// Validates a resource that must be FHIR.
    pub fn validate_one(&self, input: Input) -> Report {
        let resource = parse(input);
        let mut report = or_empty(self.check(&resource), &resource);
        self.settle([(&mut report, &resource)]);
        report
    }

    /// Validates resources that must be FHIR as one collection, with the references between them.
    pub fn validate_collection(&self, inputs: impl Iterator<Item = Input>) -> Vec<Report> {
        let resources: Vec<Parsed> = inputs.map(parse).collect();
        let all: Vec<&Parsed> = resources.iter().collect();
        let reports = self.check_together(&all, &[], Across::References).into_iter().zip(all);
        let mut reports: Vec<Report> = reports.map(|(report, it)| or_empty(report, it)).collect();
        self.settle(reports.iter_mut().zip(&resources));
        reports
    }

    /// A report on each of `own`, or `None` if it is passed over as not FHIR. If the run checks
    /// references, they can lead to `others`.
    pub fn validate_among(&self, own: &[Parsed], others: &[&Parsed]) -> Vec<Option<Report>> {
        let mut reports = if self.project.check_references {
            self.check_together(&own.iter().collect::<Vec<_>>(), others, Across::References)
        } else {
            own.iter().map(|resource| self.check(resource)).collect()
        };
        self.settle(
            reports.iter_mut().zip(own).filter_map(|(report, it)| Some((report.as_mut()?, it))),
        );
        reports
    }

    fn settle<'r>(&self, reports: impl IntoIterator<Item = (&'r mut Report, &'r Parsed)>) {
        let mut tally = Tally::new(self, Gathering::default());
        for (report, resource) in reports {
            tally.settle(report, &resource.source);
        }
    }

    /// The engine's report on one resource.
    pub(super) fn check(&self, resource: &Parsed) -> Option<Report> {
        catch_panic(|| self.engine().validate_without_fitting_releases(resource))
            .unwrap_or_else(|panic| Some(report_of(&panic, resource)))
    }

    /// As [`Self::check`], with the releases that the resource fits. That loads them all, which a
    /// run of one resource is spared.
    pub(super) fn check_one_of_many(&self, resource: &Parsed) -> Option<Report> {
        catch_panic(|| self.engine().validate(resource))
            .unwrap_or_else(|panic| Some(report_of(&panic, resource)))
    }

    /// The engine's reports on `own`, in one collection with `others`.
    pub(super) fn check_together(
        &self,
        own: &[&Parsed],
        others: &[&Parsed],
        across: Across,
    ) -> Vec<Option<Report>> {
        if let Ok(reports) = self.try_together(own, others, across) {
            return reports;
        }
        // A resource that meets a bug on its own is left out, so that it takes no other along.
        let panic_of = |resource: &Parsed| {
            catch_panic(|| self.engine().validate_without_fitting_releases(resource)).err()
        };
        let panics: Vec<Option<Panic>> = own.iter().map(|resource| panic_of(resource)).collect();
        let sound = own.iter().zip(&panics).filter(|(_, panic)| panic.is_none());
        let sound: Vec<&Parsed> = sound.map(|(resource, _)| *resource).collect();
        let others: Vec<&Parsed> =
            others.iter().copied().filter(|it| panic_of(it).is_none()).collect();
        let mut reports = self.check_by_halves(&sound, &others, across).into_iter();
        let report_on = |(resource, panic): (&&Parsed, Option<Panic>)| match panic {
            Some(panic) => Some(report_of(&panic, resource)),
            None => reports.next().flatten(),
        };
        own.iter().zip(panics).map(report_on).collect()
    }

    /// Narrows a panic down to the resources whose checks meet it.
    fn check_by_halves(
        &self,
        own: &[&Parsed],
        others: &[&Parsed],
        across: Across,
    ) -> Vec<Option<Report>> {
        match self.try_together(own, others, across) {
            Ok(reports) => reports,
            Err(panic) if own.len() <= 1 => {
                own.iter().map(|it| Some(report_of(&panic, it))).collect()
            }
            Err(_) => {
                let (first, second) = own.split_at(own.len() / 2);
                let mut reports = self.check_by_halves(first, &[second, others].concat(), across);
                reports.extend(self.check_by_halves(second, &[first, others].concat(), across));
                reports
            }
        }
    }

    fn try_together(
        &self,
        own: &[&Parsed],
        others: &[&Parsed],
        across: Across,
    ) -> Result<Vec<Option<Report>>, Panic> {
        catch_panic(|| self.engine().validate_first(&[own, others].concat(), own.len(), across))
    }
}

fn report_of(panic: &Panic, resource: &Parsed) -> Report {
    panic.report(&resource.source.name, resource.source.stream_line)
}

/// A resource that must be FHIR is never passed over, so there always is a report.
fn or_empty(report: Option<Report>, resource: &Parsed) -> Report {
    report.unwrap_or_else(|| Report::new(&resource.source, Vec::new()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::checks::remote::{Answer, Question, Terminology};
    use crate::diagnostic::Applicability;
    use crate::engine::{Ignore, Setup};
    use crate::run::{File, Options};

    const PLAIN: &str = r#"{"resourceType":"Patient","active":"true"}"#;
    /// Only this one raises a question for the terminology server.
    const CODED: &str = r#"{"resourceType":"Basic","code":{"coding":[{"system":"http://snomed.info/sct","code":"38341003"}]}}"#;

    struct Buggy;

    impl Terminology for Buggy {
        fn answer(&self, _: &[Question]) -> Vec<Answer> {
            unreachable!("a planted bug")
        }
    }

    fn buggy_run(setup: Setup, check_references: bool) -> Run {
        let mut run = Run::without_configuration(setup, check_references).unwrap();
        run.project.engine.server = Some(Box::new(Buggy));
        run
    }

    #[test]
    fn a_panic_is_an_error_on_its_resource_and_the_run_goes_on() {
        for (check_references, threads) in [(false, 1), (false, 3), (true, 1)] {
            let text = [PLAIN, CODED, PLAIN].join("\n");
            let files = vec![File::in_memory("a.ndjson", text.as_bytes(), true)];
            let run = buggy_run(Setup::default(), check_references);
            let (reports, _) = run.reports(files, &Options { threads, ..Options::default() });
            let issues: Vec<_> = reports.iter().flat_map(|report| &report.issues).collect();
            let found: Vec<_> = issues.iter().map(|it| (it.line, it.rule.as_str())).collect();
            assert_eq!(found, [(1, "type"), (2, "internal-error"), (3, "type")]);
            assert!(issues[1].message.contains("a planted bug"));
        }
    }

    #[test]
    fn no_setting_hides_a_panic() {
        let mut setup = Setup::default();
        setup.policy.ignores.push(Ignore { rule: Some("*".into()), ..Ignore::default() });
        assert!(!buggy_run(setup, false).validate_one(Input::named("a", CODED.into())).is_valid());
    }

    #[test]
    fn a_panic_does_not_stop_the_fixes_of_other_lines() {
        let (file, text) = (File::in_memory("a.ndjson", [], true), [CODED, PLAIN].join("\n"));
        let fixed = buggy_run(Setup::default(), false).fix(&file, &text, Applicability::Safe, &[]);
        assert_eq!(fixed.text, Some(text.replace("\"true\"", "true")));
    }
}
