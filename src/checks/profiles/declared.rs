//! Applies the profiles that a resource names in `meta.profile`.

use crate::checks::context::{Context, WRONG_TYPE};
use crate::checks::shared::profiles::{declared_profiles, with_advice_to_load};
use crate::definitions::{Release, canonical};
use crate::diagnostic::{Finding, Fix, Setting, declare_findings};
use crate::element::Node;
use crate::wording::{self, quote};

declare_findings! {
    /// A profile in `meta.profile` is not known, so its rules were not checked.
    ///
    /// A profile is named by its canonical URL, which is the `url` in its definition. That is not the
    /// address of the web page that shows it. A profile that is not built in needs its guide to be loaded.
    /// See <https://hl7.org/fhir/R5/resource-definitions.html#Meta.profile>.
    UNKNOWN = "profile/unknown", Warning {
        has_fix: true,
        example: r#"{"resourceType": "Group", "type": "person", "membership": "enumerated",
 "meta": {"profile": ["https://hl7.org/fhir/R5/actualgroup.html"]}}"#,
        correction: ("https://hl7.org/fhir/R5/actualgroup.html", "http://hl7.org/fhir/StructureDefinition/actualgroup"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    for (item, profile) in declared_profiles(resource) {
        match profile {
            Some(profile) if resource.shape().is_a(&profile.type_name) => {
                context.apply_profile(resource, profile);
            }
            Some(profile) => {
                let (name, wanted) = (&profile.origin.name, &profile.type_name);
                let found = wording::a(resource.shape().type_name());
                let message = format!("the profile {name} is for {wanted}, but this is {found}");
                let help = "remove it, or name a profile of this type";
                context.report(Finding::new(&WRONG_TYPE, item, message).help(help));
            }
            None => context.report(unknown(item)),
        }
    }
}

fn unknown(item: Node) -> Finding {
    let (release, url) = (item.tree.release, item.text().unwrap_or_default());
    let message = format!(
        "the profile {} is not known in FHIR {}, so it was not applied",
        quote(url),
        release.version
    );
    let finding = Finding::new(&UNKNOWN, item, message);
    let loaded = release.structure(canonical::split(url).0);
    if let Some(version) = loaded.and_then(|profile| profile.version.as_ref()) {
        let help = format!("version {version} is loaded; name that one, or load yours");
        return finding.help(help).needs(Setting::Guide);
    }
    if let Some(id) = id_in_web_page(url) {
        let Some(own) = namesake(release, id) else {
            return finding.help(
                "that is a web page; write the official URL that the page shows, or remove it",
            );
        };
        let fix = Fix::guess("write the profile's URL", [item.set_value(&own)]);
        let help = format!("that is a web page; the URL of the profile itself is \"{own}\"");
        return finding.help(help).fix(fix.revealing());
    }
    // A namesake is no better guess than the package that the URL leads to.
    if release.missing_package(url).is_some() {
        return with_advice_to_load(finding, release, url);
    }
    if let Some(other) = meant(release, url) {
        let help = format!("did you mean \"{other}\"? If not, load its guide");
        return finding.help(help).needs(Setting::Guide);
    }
    if url.starts_with("http") && !url.to_ascii_lowercase().contains("/structuredefinition/") {
        return finding.help(
            "that looks like a web page, since a profile's URL as a rule has /StructureDefinition/ \
             in it. Remove it, or write the url of a profile whose definition is loaded",
        );
    }
    with_advice_to_load(finding, release, url)
}

/// The id that the address of a page ends in, as in `StructureDefinition-ID.html`.
fn id_in_web_page(url: &str) -> Option<&str> {
    let page = canonical::tail(url.split(['#', '?']).next()?);
    let name = page.strip_suffix(".html").or_else(|| page.strip_suffix(".htm"))?;
    Some(name.strip_prefix("StructureDefinition-").unwrap_or(name))
}

fn namesake(release: &Release, id: &str) -> Option<String> {
    Some(canonical::expand(&release.named(id)?.url).into_owned())
}

/// The URL of a profile with the same id, or of one of the same guide whose id is nearly that.
fn meant(release: &Release, url: &str) -> Option<String> {
    let id = canonical::tail(url);
    namesake(release, id).or_else(|| {
        let guide = url.strip_suffix(id)?;
        let ids = release.profile_urls().iter().filter_map(|known| known.strip_prefix(guide));
        wording::slips_for(id, ids).first().map(|near| format!("{guide}{near}"))
    })
}
