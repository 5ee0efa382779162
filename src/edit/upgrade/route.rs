//! Chooses and runs the steps and passes that lead from a draft's release to the target.

use std::cmp::Ordering;

use super::content::is_same;
use super::extensions::{Keeper, NO_PLACE};
use super::notes::Notes;
use super::pass::{Basics, Direction, Pass, Targets};
use super::plan::{Hop, Plan};
use super::set_aside::SetAside;
use super::steps::Steps;
use super::{Mode, origin};
use crate::definitions::Release;
use crate::diagnostic::declare_findings;
use crate::element::Draft;
use crate::wording;

declare_findings! {
    /// Converting the result up again would not give quite the same resource.
    ///
    /// Only `convert` reports this. It tries the way back for each resource that goes down. Nothing is
    /// lost, but an extension may come back in another place, or as the element that it stands for.
    /// See <https://hl7.org/fhir/R5/versions.html#extensions>.
    NOT_REVERSIBLE = "upgrade/not-reversible", Warning {}
}

pub struct Route<'r, 'a> {
    pub plan: &'a Plan,
    /// Every release that can be converted, oldest first.
    pub releases: &'r [&'a Release],
    pub mode: Mode,
    pub basics: &'r Basics,
    pub set_aside: &'r mut SetAside<'a>,
    pub notes: &'r mut Notes,
}

/// How a draft has reached the target.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    Up,
    Down,
    /// All of it has only gone back to what it was before it was converted down.
    Back,
}

impl<'a> Route<'_, 'a> {
    pub fn follow(
        &mut self,
        root: &mut Draft<'a>,
        source: &'a Release,
        target: &'a Release,
    ) -> Arrival {
        let origins = origin::take(root, self.releases);
        let start = match origins.releases[..] {
            [] => source,
            [origin] => {
                self.pass(root, source, origin, Direction::Back, Mode::Convert, vec![source]);
                origin
            }
            _ => {
                let versions = wording::list(origins.releases.iter().map(|it| &it.version), "and");
                let message = format!("the resources in this were converted from FHIR {versions}");
                self.notes
                    .add(&NO_PLACE, None, message)
                    .help("give those of each release a file of their own");
                return Arrival::Up;
            }
        };
        match self.rank(start).cmp(&self.rank(target)) {
            Ordering::Greater => {
                self.go_down(root, start, target);
                return Arrival::Down;
            }
            Ordering::Less => self.go_up(root, start, target),
            Ordering::Equal if origins.releases.is_empty() => {
                self.pass(root, start, target, Direction::Up, Mode::Upgrade, vec![start]);
            }
            Ordering::Equal if origins.is_partial => {}
            Ordering::Equal => return Arrival::Back,
        }
        Arrival::Up
    }

    fn rank(&self, release: &Release) -> Option<usize> {
        self.plan.releases.iter().position(|version| version == release.definitions_version())
    }

    fn release(&self, version: &str) -> Option<&'a Release> {
        self.releases.iter().copied().find(|release| release.version == version)
    }

    fn go_down(&mut self, root: &mut Draft<'a>, source: &'a Release, target: &'a Release) {
        let (original, types) = (root.clone(), origin::types(root));
        self.pass(root, source, target, Direction::Down, Mode::Convert, vec![source]);
        if is_same(root, &original) && self.comes_back(root, &original, source, target) {
            return;
        }
        origin::record(root, self.release(source.definitions_version()).unwrap_or(source), types);
        if !self.comes_back(root, &original, source, target) {
            let version = &source.version;
            let message =
                format!("converting this up to FHIR {version} again will not give quite the same");
            self.notes
                .add(&NOT_REVERSIBLE, None, message)
                .help("keep the source if you need it as it is");
        }
    }

    fn comes_back(
        &self,
        result: &Draft<'a>,
        original: &Draft<'a>,
        source: &'a Release,
        target: &'a Release,
    ) -> bool {
        let mut again = result.clone();
        let mut way_back = Route {
            plan: self.plan,
            releases: self.releases,
            mode: Mode::Convert,
            basics: &Basics::default(),
            set_aside: &mut SetAside::default(),
            notes: &mut self.notes.blank(),
        };
        way_back.follow(&mut again, target, source);
        is_same(&again, original)
    }

    fn go_up(&mut self, root: &mut Draft<'a>, mut source: &'a Release, target: &'a Release) {
        let hops = self.hops_between(source, target);
        if let Some(first) = hops.first()
            && !first.from.iter().any(|version| version == source.definitions_version())
            && let Some(start) = first.from.first().and_then(|version| self.release(version))
        {
            self.pass(root, source, start, Direction::Up, self.mode, vec![source]);
            source = start;
        }
        // HL7 defines extensions only for published releases, so those are used where they can be.
        let published = hops.last().and_then(|hop| self.release(&hop.extensions_of));
        let own = (self.mode == Mode::Convert || published.is_none()).then_some(source);
        let defining: Vec<&Release> = published.into_iter().chain(own).collect();
        let mut old = source;
        for hop in hops {
            let Some(new) = self.release(&hop.to) else { continue };
            let keeper = self.keeper(defining.clone(), new, self.mode);
            Steps { hop, old, new, target, keeper, notes: self.notes }.run(root);
            old = new;
        }
        self.pass(root, source, target, Direction::Up, self.mode, defining);
    }

    fn hops_between(&self, source: &Release, target: &Release) -> Vec<&'a Hop> {
        let on_the_way = |hop: &&Hop| {
            let rank = self.plan.releases.iter().position(|version| *version == hop.to);
            self.rank(source) < rank && rank <= self.rank(target)
        };
        self.plan.hops.iter().filter(on_the_way).collect()
    }

    fn keeper(&self, defining: Vec<&'a Release>, new: &'a Release, mode: Mode) -> Keeper<'a> {
        Keeper { defining, new, mode, set_aside: self.set_aside.clone() }
    }

    fn pass(
        &mut self,
        root: &mut Draft<'a>,
        old: &'a Release,
        new: &'a Release,
        direction: Direction,
        mode: Mode,
        defining: Vec<&'a Release>,
    ) {
        let pass = Pass {
            plan: self.plan,
            releases: self.releases,
            old,
            new,
            direction,
            mode,
            keeper: self.keeper(defining, new, mode),
            set_aside: self.set_aside,
            basics: self.basics,
            notes: self.notes,
            targets: Targets::default(),
        };
        pass.run(root);
    }
}
