//! The profiles that apply to a resource although it does not declare them.

use crate::checks::context::Context;
use crate::definitions::Profile;
use crate::element::Node;

/// The specification requires each Observation with one of these LOINC codes to meet its profile.
const VITAL_SIGNS: [(&str, &str); 10] = [
    ("85353-1", "vitalspanel"),
    ("9279-1", "resprate"),
    ("8867-4", "heartrate"),
    ("2708-6", "oxygensat"),
    ("8310-5", "bodytemp"),
    ("8302-2", "bodyheight"),
    ("9843-4", "headcircum"),
    ("29463-7", "bodyweight"),
    ("39156-5", "bmi"),
    ("85354-9", "bp"),
];

pub fn check<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    implied_profiles(resource).for_each(|profile| context.apply_profile(resource, profile));
}

pub fn implied_profiles<'a>(resource: Node<'a>) -> impl Iterator<Item = &'a Profile> {
    let release = resource.tree.release;
    let urls = release.global_profiles(resource.shape().type_name()).chain(vital_signs(resource));
    urls.filter_map(|url| release.profile(url))
        .filter(move |it| resource.shape().is_a(&it.type_name))
}

fn vital_signs<'a>(resource: Node<'a>) -> impl Iterator<Item = &'a str> {
    let code =
        (resource.shape().type_name() == "Observation").then(|| resource.child("code")).flatten();
    code.into_iter()
        .flat_map(|code| code.all("coding"))
        .filter(|coding| coding.text_of("system") == Some("http://loinc.org"))
        .filter_map(|coding| {
            VITAL_SIGNS.iter().find(|(code, _)| coding.text_of("code") == Some(code))
        })
        .map(|(_, profile)| *profile)
}
