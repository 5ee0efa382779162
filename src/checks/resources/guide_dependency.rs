//! An ImplementationGuide names each guide that it depends on so that tools can find the package.

use crate::checks::context::Context;
use crate::checks::shared::hl7::refused_value;
use crate::definitions::canonical;
use crate::diagnostic::Finding;
use crate::element::Node;
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, dependency: Node<'a>) {
    context.findings.extend(check_uri(dependency));
    context.findings.extend(check_package_id(dependency));
}

fn check_uri(dependency: Node) -> Option<Finding> {
    let holder = dependency.child("uri")?;
    let uri = holder.text().filter(|uri| canonical::is_absolute(uri))?;
    (!uri.contains("/ImplementationGuide/")).then(|| {
        refused_value(holder, format!("{} is not the URL of an ImplementationGuide", quote(uri)))
            .help("add /ImplementationGuide/ and the guide's id to its canonical base")
    })
}

fn check_package_id(dependency: Node) -> Option<Finding> {
    let holder = dependency.child("packageId")?;
    let id = holder.text()?;
    let is_plain = |it: char| matches!(it, 'a'..='z' | '0'..='9' | '-' | '_');
    let is_part = |part: &str| !part.is_empty() && part.chars().all(is_plain);
    let is_name = id.contains('.') && id.split('.').all(is_part);
    (!is_name).then(|| {
        refused_value(holder, format!("{} is not the name of a package", quote(id)))
            .help("write two parts or more in lower case, joined by dots, as in hl7.fhir.uv.ebm")
    })
}
