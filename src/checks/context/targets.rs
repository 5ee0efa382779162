//! Keeps a faulty resource from failing each one that leads to it, link after link.
//!
//! Judging a target means judging its own references' targets too. Where the target's own report
//! will do that, the resources that refer to it leave it to that report.

use std::rc::Rc;

use super::session::TargetProfiles;
use super::{Context, Purpose};
use crate::definitions::Profile;
use crate::element::Node;

impl<'a> Context<'_, 'a> {
    /// Whether it falls to another pass to judge the target of `reference` by these profiles.
    pub fn leaves_target_to_others(&mut self, reference: Node<'a>, profiles: &[&Profile]) -> bool {
        let required = || (reference, profiles.iter().map(|it| it.root.identity.key()).collect());
        match &mut self.purpose {
            Purpose::Findings => false,
            Purpose::TargetProfiles(target_profiles) => {
                target_profiles.insert(required());
                true
            }
            Purpose::ResourceVerdict => {
                self.own_target_profiles(reference.resource()).contains(&required())
            }
        }
    }

    /// The profiles that the resource declares, and those that the user asked for.
    pub fn profiles_of(&self, resource: Node<'a>) -> impl Iterator<Item = &'a Profile> {
        let meta = resource.child("meta").into_iter().flat_map(|meta| meta.all("profile"));
        let declared = meta.filter_map(move |item| {
            let url = item.text()?;
            resource.tree.release.profile(url).filter(|it| it.other_version(url).is_none())
        });
        let asked = self.session.asked.get(&resource).into_iter().flatten().copied();
        declared.chain(asked).filter(move |it| resource.shape().is_a(&it.type_name))
    }

    fn own_target_profiles(&self, resource: Node<'a>) -> Rc<TargetProfiles<'a>> {
        let known = &self.session.target_profiles;
        if let Some(target_profiles) = known.borrow().get(&resource) {
            return Rc::clone(target_profiles);
        }
        // A slice can lead back here, and must then find nothing to leave to others.
        known.borrow_mut().insert(resource, Rc::default());
        let mut pass = self.for_purpose(Purpose::TargetProfiles(TargetProfiles::default()));
        for profile in self.profiles_of(resource) {
            pass.apply_profile(resource, profile);
        }
        let Purpose::TargetProfiles(target_profiles) = pass.purpose else { return Rc::default() };
        let target_profiles = Rc::new(target_profiles);
        known.borrow_mut().insert(resource, Rc::clone(&target_profiles));
        target_profiles
    }
}
