//! Keeps a faulty resource from failing each one that leads to it, link after link.
//!
//! Judging a target means judging its own references' targets too. Where the target's own report
//! will do that, the resources that refer to it leave it to that report.

use std::rc::Rc;

use super::session::Demands;
use super::{Context, Purpose};
use crate::definitions::Profile;
use crate::element::Node;

impl<'a> Context<'_, 'a> {
    /// Whether it falls to another pass to judge the target of `reference` by these profiles.
    pub fn leaves_target_to_others(&mut self, reference: Node<'a>, profiles: &[&Profile]) -> bool {
        let demand = || (reference, profiles.iter().map(|it| it.root.identity.key()).collect());
        match &mut self.purpose {
            Purpose::Findings => false,
            Purpose::Demands(demands) => {
                demands.insert(demand());
                true
            }
            Purpose::ResourceVerdict => self.own_demands(reference.resource()).contains(&demand()),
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

    fn own_demands(&self, resource: Node<'a>) -> Rc<Demands<'a>> {
        let known = &self.session.demands;
        if let Some(demands) = known.borrow().get(&resource) {
            return Rc::clone(demands);
        }
        // A slice can lead back here, and must then find nothing to leave to others.
        known.borrow_mut().insert(resource, Rc::default());
        let mut pass = self.for_purpose(Purpose::Demands(Demands::default()));
        for profile in self.profiles_of(resource) {
            pass.apply_profile(resource, profile);
        }
        let Purpose::Demands(demands) = pass.purpose else { return Rc::default() };
        let demands = Rc::new(demands);
        known.borrow_mut().insert(resource, Rc::clone(&demands));
        demands
    }
}
