//! The text of a reference: whether it is well written, and whether it names one resource.

use crate::checks::context::Context;
use crate::checks::shared::hl7::only_to_hl7;
use crate::checks::shared::ids::replacement_id;
use crate::checks::shared::suggestion::has_same_letters;
use crate::definitions::{Role, Severity, canonical};
use crate::diagnostic::{Finding, Fix, declare_findings};
use crate::element::{Node, Resolution, Resolver, RestUrl, is_id};
use crate::wording::{self, quote};

declare_findings! {
    /// A reference is not `Type/id`, `#id` or a whole URL.
    ///
    /// White space, or a malformed search, is an error. Any other relative URL is a warning, unless
    /// the resource that it names is at hand. Words that describe the target go in `display`.
    /// See <https://hl7.org/fhir/R5/references.html#literal>.
    MALFORMED = "reference/form", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "managingOrganization": {"reference": "The clinic"}}"#,
        correction: ("reference", "display"),
    }

    /// A reference names an id that no resource can have, and its target is not at hand.
    ///
    /// The unsafe fix writes the id that the fix of `value/resource-id` gives the target, so that
    /// files which are fixed together stay linked. Do not use it if the target keeps its id. With
    /// white space in the id, this is an error. See <https://hl7.org/fhir/R5/references.html#literal>.
    INVALID_ID = "reference/invalid-id", Warning {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "managingOrganization": {"reference": "Organization/the_clinic"}}"#,
        correction: ("the_clinic", "the-clinic"),
    }

    /// A reference is a search, but is not in a transaction.
    ///
    /// Only a server that is processing a transaction turns a search into the resource that it finds.
    /// See <https://hl7.org/fhir/R5/http.html#trules>.
    MISPLACED_SEARCH = "reference/search", Error {
        example: r#"{"resourceType": "Patient", "managingOrganization": {"reference": "Organization?name=clinic"}}"#,
        correction: ("?name=", "/"),
    }

    /// A reference names a resource that is not there.
    ///
    /// A canonical URL that is `#` and an id must name a contained resource; for a Reference, the
    /// invariant `ref-1` says so. When references are checked across files, a `Type/id` that none of
    /// them holds is a warning. See <https://hl7.org/fhir/R5/references.html#contained>.
    NOT_FOUND = "reference/not-found", Error {
        has_fix: true,
        example: r##"{"resourceType": "PlanDefinition", "status": "draft", "library": ["#logic"]}"##,
        correction: ("#logic", "https://example.org/Library/logic"),
    }

    /// Several entries of a Bundle match a reference.
    ///
    /// If the Bundle holds several versions of a resource, the reference must name one of them.
    /// See <https://hl7.org/fhir/R5/bundle.html#references>.
    AMBIGUOUS = "reference/ambiguous", Error {
        example: r#"{"resourceType": "Bundle", "type": "collection", "entry": [
 {"fullUrl": "https://example.org/Organization/a", "resource":
  {"resourceType": "Organization", "id": "a", "meta": {"versionId": "1"}, "name": "Clinic"}},
 {"fullUrl": "https://example.org/Organization/a", "resource":
  {"resourceType": "Organization", "id": "a", "meta": {"versionId": "2"}, "name": "Hospital"}},
 {"fullUrl": "https://example.org/Patient/b", "resource":
  {"resourceType": "Patient", "id": "b", "managingOrganization": {"reference": "Organization/a"}}}]}"#,
        correction: (r#""Organization/a""#, r#""Organization/a/_history/2""#),
    }

    /// An entry of a transaction or a batch holds a reference, and has no `fullUrl`.
    ///
    /// The specification allows this, so it is reported only with the severities of HL7's validator.
    /// See <https://hl7.org/fhir/R5/bundle.html#references>.
    NO_BASE = "bundle/reference-without-full-url", Info {
        example: r#"{"resourceType": "Bundle", "type": "batch", "entry": [{"request": {"method": "POST", "url": "Patient"},
  "resource": {"resourceType": "Patient", "managingOrganization": {"reference": "Organization/a"}}}]}"#,
        correction: (r#""request""#, r#""fullUrl": "urn:uuid:0c3151bd-1cbf-4d64-b04d-cd9187a4c6e0", "request""#),
        arguments: &["--severities", "hl7"],
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, reference: Node<'a>) {
    let Some(holder) = reference.child("reference") else { return };
    let Some(url) = holder.text().filter(|url| !url.is_empty() && !url.starts_with('#')) else {
        return;
    };
    let (literal, resolver) = (Literal { reference, holder, url }, &context.session.resolver);
    let resolution = resolver.resolve(reference, url);
    let findings = [
        literal.check_target_exists(resolver, resolution),
        literal.check_form(resolver, resolution),
        literal.check_entry_has_full_url(),
    ];
    for finding in findings.into_iter().flatten() {
        context.report(finding.at(holder.span()));
    }
}

/// A Reference, with the element that holds its URL.
#[derive(Clone, Copy)]
struct Literal<'a> {
    reference: Node<'a>,
    holder: Node<'a>,
    url: &'a str,
}

impl<'a> Literal<'a> {
    fn check_target_exists(self, resolver: &Resolver, resolution: Resolution) -> Option<Finding> {
        let Self { reference, url, .. } = self;
        // What has another form is reported for that.
        let could_name_a_file = || !canonical::is_absolute(url) && RestUrl::parse(url).is_some();
        match resolution {
            // A history holds many versions of a resource by design.
            Resolution::Ambiguous(first) if !is_in_history(first) => {
                let message = format!("several entries of the Bundle match {}", quote(url));
                let finding = Finding::new(&AMBIGUOUS, reference, message);
                Some(finding.help("name one version, as in Type/id/_history/2"))
            }
            Resolution::Absent if resolver.collection.is_some() && could_name_a_file() => {
                let message = format!("no file of this run holds {}", quote(url));
                let finding = Finding::warning(&NOT_FOUND, reference, message)
                    .label("refers to nothing")
                    .help("check that it is the target's Type/id, or add that file to the run");
                Some(finding.aspect("absent"))
            }
            _ => None,
        }
    }

    fn check_form(self, resolver: &Resolver<'a>, resolution: Resolution<'a>) -> Option<Finding> {
        let Self { reference, url, .. } = self;
        let malformed = |help: &str| {
            let message = format!("{} is not a valid reference", quote(url));
            Some(self.malformed(message, help).severity(Severity::Error))
        };
        let is_type = |name: &str| reference.tree.release.resource(name).is_some();
        let is_pair = |pair: &str| {
            pair.split_once('=').is_some_and(|(name, _)| !name.is_empty() && !name.contains('?'))
        };
        // That id is reported where it is given.
        let names_invalid_id = || {
            let target = resolution.target().or_else(|| resolver.entry_with_id(reference, url));
            target.and_then(|it| it.text_of("id")).is_some_and(|id| !is_id(id))
        };
        match url.split_once('?') {
            None if url.contains(|it: char| it.is_ascii_whitespace()) && !names_invalid_id() => {
                malformed(
                    "a reference is Type/id, #id or a URL, without white space; words go in display",
                )
            }
            _ if canonical::is_absolute(url) => None,
            Some((_, query)) if !query.split('&').all(is_pair) => malformed(
                "a conditional reference is a type, a question mark, and name=value pairs joined by &",
            ),
            Some((type_name, _)) if is_type(type_name) => self.check_is_in_transaction(),
            // The type may be one of another release, or of a guide that is not loaded.
            _ if RestUrl::parse(self.address()).is_some() => None,
            _ if resolution.target().is_some() || names_invalid_id() => None,
            _ => Some(self.not_type_and_id()),
        }
    }

    /// The URL without its fragment, which names a resource that the target contains.
    fn address(self) -> &'a str {
        self.url.split_once('#').map_or(self.url, |(address, _)| address)
    }

    fn check_is_in_transaction(self) -> Option<Finding> {
        let is_transaction =
            |it: Node| it.role() == Role::Bundle && it.text_of("type") == Some("transaction");
        if self.reference.lineage().any(is_transaction) {
            return None;
        }
        let message =
            format!("{} is a search, which only a transaction can refer by", quote(self.url));
        let finding = Finding::new(&MISPLACED_SEARCH, self.reference, message);
        Some(finding.help("write Type/id, or name the target by its identifier"))
    }

    fn not_type_and_id(self) -> Finding {
        let Self { reference, url, .. } = self;
        // HL7's validator looks at the form only where there is a base to read it against.
        let has_base = self.entry().and_then(|it| RestUrl::parse(it.text_of("fullUrl")?)).is_some();
        let has_two_steps = url.split("/_history/").next().unwrap_or(url).matches('/').count() == 1;
        let is_bare_type = reference.tree.release.resource(url).is_some();
        let message = format!("{} is not a type of resource, a slash and an id", quote(url));
        let help =
            "write Type/id, as in Group/adults, or a whole URL, or #id for a contained resource";
        self.malformed(message, help)
            .severity(Severity::Warning)
            .error_to_hl7(is_bare_type || !has_two_steps && has_base)
    }

    fn malformed(self, message: String, help: &str) -> Finding {
        if let Some(renamed) = self.with_valid_id() {
            let description = format!("rename {} to {renamed}", self.url);
            return Finding::new(&INVALID_ID, self.reference, message)
                .help("an id has up to 64 letters, digits, hyphens and dots; rename the target too")
                .fix(Fix::guess(description, [self.holder.set_value(&renamed)]));
        }
        let fix = |url: String| {
            Fix::safe(format!("write {}", quote(&url)), [self.holder.set_value(&url)])
        };
        Finding::new(&MALFORMED, self.reference, message)
            .help(help)
            .fix(self.with_type_in_proper_case().map(fix))
    }

    fn with_type_in_proper_case(self) -> Option<String> {
        let (written, id) = self.url.split_once('/')?;
        let mut names = self.reference.tree.release.resource_names().iter();
        let name = names.find(|it| it.eq_ignore_ascii_case(written))?;
        Some(format!("{name}/{id}")).filter(|it| RestUrl::parse(it).is_some())
    }

    /// The URL as it will be once the target, in its own file, has had its invalid id fixed.
    fn with_valid_id(self) -> Option<String> {
        let url = RestUrl::parse_with_any_id(self.address()).filter(|url| url.base.is_empty())?;
        self.reference.tree.release.resource(url.type_name)?;
        let rest = &self.url[url.type_name.len() + 1 + url.id.len()..];
        Some(format!("{}/{}{rest}", url.type_name, replacement_id(url.id)?))
    }

    fn check_entry_has_full_url(self) -> Option<Finding> {
        let entry = self.entry().filter(|entry| entry.child("fullUrl").is_none())?;
        // Other entries need one in any case, and are told so.
        entry.child("request").or(entry.child("response"))?;
        let message = "the entry that holds this reference has no fullUrl";
        let finding = only_to_hl7(&NO_BASE, self.reference, message);
        Some(finding.help("add urn:uuid: and a new UUID as its fullUrl"))
    }

    fn entry(self) -> Option<Node<'a>> {
        self.reference.root_resource().parent().filter(|it| it.name() == "entry")
    }
}

fn is_in_history(resource: Node) -> bool {
    resource.lineage().nth(2).is_some_and(|bundle| bundle.text_of("type") == Some("history"))
}

/// The invariant ref-1 does the same for a Reference.
pub fn check_local_canonical<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some(url) = node.text().filter(|url| url.starts_with('#')) else { return };
    let message = match context.session.resolver.resolve(node, url) {
        Resolution::Absent => format!("no contained resource has the id {}", quote(&url[1..])),
        _ if url == "#" && node.resource() == node.root_resource() => {
            "\"#\" names the container, but this resource is not contained".to_owned()
        }
        _ => return,
    };
    let finding = Finding::new(&NOT_FOUND, node, message).label("refers to nothing");
    let (written, contained) = (&url[1..], node.root_resource().all("contained"));
    let ids = contained.filter_map(|resource| resource.text_of("id"));
    let is_meant =
        |id: &&str| has_same_letters(written, id) || wording::is_misspelling(written, id);
    let fix = match ids.clone().filter(is_meant).collect::<Vec<_>>()[..] {
        [id] => Some(Fix::guess(format!("write \"#{id}\""), [node.set_value(&format!("#{id}"))])),
        _ => None,
    };
    context.report(finding.maybe_help(wording::did_you_mean(written, ids)).fix(fix));
}
