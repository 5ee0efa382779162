//! Diagnostics with the text to edit, drawn by miette.

use std::fmt;
use std::sync::Arc;

use miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme, LabeledSpan, SourceCode};

use super::excerpt::Excerpt;
use super::{Renderer, Style, repeats, short};
use crate::definitions::Severity;
use crate::diagnostic::{Issue, Label, Report};
use crate::document::{Source, Span};
use crate::fhirpath;
use crate::report::{Summary, text};

pub struct Pretty {
    style: Style,
    handler: GraphicalReportHandler,
}

impl Pretty {
    pub fn new(style: Style) -> Self {
        let theme = if style.colour {
            GraphicalTheme::unicode()
        } else {
            GraphicalTheme::unicode_nocolor()
        };
        // JSON to paste and URLs must survive wrapping.
        let handler = GraphicalReportHandler::new_themed(theme)
            .with_links(false)
            .with_break_words(false)
            .with_wrap_lines(style.width.is_some())
            .with_width(style.width.unwrap_or(usize::MAX));
        Self { style, handler }
    }

    /// An error in a FHIRPath expression, drawn on the expression.
    pub fn expression_error(&self, expression: &str, error: &fhirpath::Error) -> String {
        let source = Arc::new(Source::new("expression", expression));
        let label = Label {
            source,
            span: error.span.unwrap_or(Span::new(0, expression.len())),
            text: String::new(),
        };
        let help = error.help.as_deref().map(|help| text::plain(help).into_owned());
        self.draw(&Drawing { help, ..Drawing::new(Severity::Error, &error.message, &[&label]) })
    }

    fn draw(&self, drawing: &Drawing) -> String {
        let mut out = String::new();
        let _ = self.handler.render_report(&mut out, drawing);
        out
    }

    fn issue(&self, report: &Report, issue: &Issue, hidden: usize) -> String {
        let (own, others): (Vec<&Label>, Vec<&Label>) =
            issue.labels.iter().partition(|it| Arc::ptr_eq(&it.source, &issue.labels[0].source));
        let mut facts = Vec::new();
        if !issue.path.is_empty() {
            facts.push(issue.path.clone());
        }
        facts.extend(issue.origin.as_ref().map(|origin| format!("from {}", origin.name)));
        facts.extend(report.fhir_version.as_ref().map(|version| format!("FHIR {version}")));
        if issue.id != issue.rule {
            facts.push(format!("id {}", issue.id));
        }
        let place = facts.join(", ");
        let offer = issue.fix.as_ref().map(short::offer);
        let notes = [issue.help.clone(), offer, (hidden > 0).then(|| repeats::note(hidden))];
        let notes: Vec<String> =
            notes.into_iter().flatten().map(|note| text::plain(&note).into_owned()).collect();
        let mut drawing =
            Drawing::new(issue.severity, &format!("{}  [{}]", issue.message, issue.rule), &own);
        if !place.is_empty() {
            drawing.message.extend(["\n", &text::plain(&place)]);
        }
        drawing.help = (!notes.is_empty()).then(|| notes.join("\n"));
        let related = others.iter().map(|label| {
            self.draw(&Drawing::new(Severity::Info, "in the other resource", &[label]))
        });
        self.draw(&drawing) + &related.collect::<String>() + "\n"
    }
}

impl Renderer for Pretty {
    fn render(&self, report: &Report) -> String {
        repeats::fold(report, self.style)
            .into_iter()
            .map(|(issue, hidden)| self.issue(report, issue, hidden))
            .collect()
    }

    fn footer(&self, summary: &Summary) -> String {
        summary.closing_lines(self.style)
    }
}

struct Drawing {
    severity: Severity,
    message: String,
    help: Option<String>,
    excerpt: Option<Excerpt>,
    labels: Vec<LabeledSpan>,
}

impl Drawing {
    /// The labels are all in one source.
    fn new(severity: Severity, message: &str, labels: &[&Label]) -> Self {
        let spans: Vec<Span> = labels.iter().map(|label| label.span).collect();
        let excerpt = labels.first().map(|first| Excerpt::new(&first.source, &spans));
        let places = excerpt.iter().flat_map(|excerpt| &excerpt.spans);
        let labels = labels.iter().zip(places).enumerate().map(|(index, (label, &place))| {
            let text = (!label.text.is_empty()).then(|| text::plain(&label.text).into_owned());
            if index == 0 {
                LabeledSpan::new_primary_with_span(text, place)
            } else {
                LabeledSpan::new_with_span(text, place)
            }
        });
        Self {
            severity,
            message: text::plain(message).into_owned(),
            help: None,
            labels: labels.collect(),
            excerpt,
        }
    }
}

impl fmt::Display for Drawing {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl fmt::Debug for Drawing {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Drawing {}

impl Diagnostic for Drawing {
    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.severity {
            Severity::Error => miette::Severity::Error,
            Severity::Warning => miette::Severity::Warning,
            Severity::Info => miette::Severity::Advice,
        })
    }

    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        self.help.as_ref().map(|help| Box::new(help) as _)
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        self.excerpt.as_ref().map(|excerpt| excerpt as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.labels.iter().cloned()))
    }
}
