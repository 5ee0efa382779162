//! Compiles a slice's discriminators into tests, by finding what the slice says at each path.

use std::iter::once;

use crate::checks::context::{Context, Expect, Test};
use crate::checks::shared::profiles::extension_url;
use crate::definitions::{
    Discriminator, DiscriminatorKind, Link, Literal, Profile, Release, Rule, Slicing, Strength,
};
use crate::fhirpath::Program;

/// Bounds the search through profiles that name each other.
const MOST_PROFILE_HOPS: usize = 6;

/// Empty if the slice sets none of its discriminators.
pub(super) fn tests<'a>(
    context: &Context<'_, 'a>,
    release: &Release,
    slicing: &Slicing,
    slice: &Rule,
) -> &'a [Test] {
    let compiled = context.session.compiled;
    let compile = || {
        let mut search = Search { release, kind: DiscriminatorKind::Value, found: Vec::new() };
        for Discriminator { kind, path } in &slicing.discriminators {
            search.kind = *kind;
            search.walk(slice, &steps(path), path, MOST_PROFILE_HOPS);
        }
        let test = |(path, expect): (String, Expect)| {
            // Many slices share a path, and parsing costs more than copying.
            let program =
                compiled.program(release, &release.key_of_expression(&path), &path).clone();
            Test { route: program.as_ref().ok().and_then(Program::route), program, path, expect }
        };
        search.found.into_iter().map(test).collect::<Vec<Test>>()
    };
    compiled.slice_tests.get_or_init(&release.key_counter, &slice.cache_key, compile)
}

/// The steps of a path; a dot inside brackets ends none.
fn steps(path: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_end = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == '.' && depth == 0
    };
    path.split(is_end).map(str::trim).filter(|step| *step != "$this").collect()
}

fn argument<'s>(step: &'s str, function: &str) -> Option<&'s str> {
    Some(
        step.strip_prefix(function)?
            .strip_prefix('(')?
            .strip_suffix(')')?
            .trim()
            .trim_matches(['\'', '"']),
    )
}

struct Search<'r> {
    release: &'r Release,
    kind: DiscriminatorKind,
    found: Vec<(String, Expect)>,
}

impl Search<'_> {
    /// Follows `steps` down from `rule`, and adds what is said at their end.
    fn walk(&mut self, rule: &Rule, steps: &[&str], path: &str, hops: usize) {
        let known = self.found.len();
        match steps {
            [] => self.at_end(rule, path),
            ["resolve()", rest @ ..] => self.through_reference(rule, rest, path, hops),
            [step, rest @ ..] => {
                self.in_own_value(rule, steps, path);
                for next in self.next_rules(rule, step, rest.is_empty()) {
                    self.walk(next, rest, path, hops);
                }
                // A CodeableReference states the targets and binding of its two parts itself.
                match (*step, rest) {
                    _ if self.found.len() > known => {}
                    ("reference", ["resolve()", ..]) => self.walk(rule, rest, path, hops),
                    ("concept", []) if self.kind == DiscriminatorKind::Value => {
                        self.binding(rule, path);
                    }
                    _ => {}
                }
            }
        }
        if self.found.len() == known {
            self.through_type_profile(rule, steps, path, hops);
        }
        if self.found.len() == known
            && let Some(inherited) = &rule.inherited
        {
            self.walk(inherited, steps, path, hops);
        }
    }

    /// The rules that every item of the slice meets, one step down.
    fn next_rules<'n>(&self, rule: &'n Rule, step: &str, is_last: bool) -> Vec<&'n Rule> {
        if let Some(type_name) = argument(step, "ofType").or(argument(step, "as")) {
            let of_type = rule
                .slices
                .iter()
                .filter(|slice| slice.definition.types.iter().any(|it| it.code == type_name));
            return once(rule).chain(of_type).collect();
        }
        if let Some(url) = argument(step, "extension") {
            let slices = rule.find_child("extension").into_iter().flat_map(|child| &child.slices);
            return slices
                .filter(|slice| extension_url(self.release, slice).is_some_and(|it| it == url))
                .collect();
        }
        let Some(child) = rule.find_child(step.trim_end_matches("[x]")) else { return Vec::new() };
        // A required slice holds of some item; a choice's only slice holds of its only item.
        let is_choice = child.definition.slicing.as_ref().is_some_and(|it| {
            it.discriminators.iter().any(|it| it.kind == DiscriminatorKind::Type)
        });
        let is_sure =
            |slice: &&Rule| slice.definition.min.is_some() || is_choice && child.slices.len() == 1;
        let is_answered =
            is_last && self.kind == DiscriminatorKind::Type && !child.definition.types.is_empty();
        if is_answered {
            return vec![child];
        }
        once(child).chain(child.slices.iter().filter(is_sure)).collect()
    }

    fn at_end(&mut self, rule: &Rule, path: &str) {
        let definition = &rule.definition;
        let profiles =
            || definition.types.iter().flat_map(|it| it.profiles.clone()).collect::<Vec<_>>();
        let is_named_extension = path.ends_with(')') && rule.name.is("extension");
        let expect = match self.kind {
            DiscriminatorKind::Value => return self.values(rule, path),
            DiscriminatorKind::Position => None,
            _ if definition.max == Some(0) && (rule.slice_name.is_none() || is_named_extension) => {
                Some(Expect::Absent)
            }
            DiscriminatorKind::Exists => definition.min.map(|_| Expect::Present),
            DiscriminatorKind::Profile if !profiles().is_empty() => {
                Some(Expect::Profile(profiles()))
            }
            DiscriminatorKind::Type | DiscriminatorKind::Profile => {
                let type_of = |link: &Link<Profile>| {
                    Some(self.release.structure(link.url())?.type_name.clone())
                };
                let names = definition.types.iter().flat_map(|it| {
                    match it.profiles.iter().map(type_of).collect::<Option<Vec<_>>>() {
                        Some(names) if !names.is_empty() => names,
                        _ => vec![it.code.clone()],
                    }
                });
                Some(names.collect::<Vec<_>>()).filter(|names| !names.is_empty()).map(Expect::Type)
            }
        };
        self.found.extend(expect.map(|expect| (path.to_owned(), expect)));
    }

    /// A fixed value or pattern, else a required binding, else those of the children.
    fn values(&mut self, rule: &Rule, path: &str) {
        let known = self.found.len();
        self.in_own_value(rule, &[], path);
        if self.found.len() == known {
            self.binding(rule, path);
        }
        // What an optional child is fixed to counts only if nothing else tells the slice.
        let is_required =
            |child: &&Rule| once(*child).chain(&child.slices).any(|it| it.definition.min.is_some());
        let (required, optional): (Vec<&Rule>, Vec<&Rule>) =
            rule.children.iter().partition(is_required);
        for children in [required, optional] {
            if self.found.len() == known {
                for child in children {
                    self.values_of_child(child, path);
                }
            }
        }
    }

    fn values_of_child(&mut self, child: &Rule, parent_path: &str) {
        let path = match parent_path {
            "$this" => format!("`{}`", child.name),
            _ => format!("{parent_path}.`{}`", child.name),
        };
        let required = child.slices.iter().filter(|slice| slice.definition.min.is_some());
        once(child).chain(required).for_each(|rule| self.values(rule, &path));
    }

    fn binding(&mut self, rule: &Rule, path: &str) {
        let required = rule.definition.bindings.iter().find(|it| it.strength == Strength::Required);
        self.found
            .extend(required.map(|it| (path.to_owned(), Expect::MemberOf(it.value_set.clone()))));
    }

    /// What a fixed value or pattern on this rule holds at `steps`.
    fn in_own_value(&mut self, rule: &Rule, steps: &[&str], path: &str) {
        if self.kind != DiscriminatorKind::Value {
            return;
        }
        let own = rule.definition.fixed.as_ref().or(rule.definition.pattern.as_ref());
        let mut literals: Vec<&Literal> = own.into_iter().collect();
        for step in steps.iter().filter(|step| argument(step, "ofType").is_none()) {
            literals = literals.into_iter().flat_map(|literal| literal.named(step)).collect();
        }
        let is_fixed = rule.definition.fixed.is_some();
        self.found.extend(
            literals
                .into_iter()
                .map(|it| (path.to_owned(), Expect::Value { literal: it.clone(), is_fixed })),
        );
    }

    fn through_reference(&mut self, rule: &Rule, rest: &[&str], path: &str, hops: usize) {
        let targets: Vec<Link<Profile>> =
            rule.definition.types.iter().flat_map(|it| it.targets.clone()).collect();
        let type_of =
            |link: &Link<Profile>| Some(self.release.structure(link.url())?.type_name.clone());
        let expect = match (self.kind, rest, &targets[..]) {
            (_, _, []) => return,
            (DiscriminatorKind::Type, [], _) => targets
                .iter()
                .map(type_of)
                .collect::<Option<_>>()
                .map_or(Expect::Profile(targets), Expect::Type),
            (_, [_, ..], [only]) if self.release.follow_profile(only).is_some() => {
                return self.within_profile(only, rest, path, hops);
            }
            _ => Expect::Profile(targets),
        };
        let end = path.rfind("resolve()").map_or(path.len(), |at| at + "resolve()".len());
        self.found.push((path[..end].to_owned(), expect));
    }

    fn through_type_profile(&mut self, rule: &Rule, steps: &[&str], path: &str, hops: usize) {
        let Some(link) = rule.only_type_profile() else { return };
        // An extension's URL is that of its definition, even where that is not loaded.
        if rule.definition.types.iter().all(|it| it.code == "Extension")
            && steps == ["url"]
            && self.kind == DiscriminatorKind::Value
        {
            let literal = Literal::Primitive(extension_url(self.release, rule).unwrap_or_default());
            return self.found.push((path.to_owned(), Expect::Value { literal, is_fixed: false }));
        }
        self.within_profile(link, steps, path, hops);
    }

    fn within_profile(&mut self, link: &Link<Profile>, steps: &[&str], path: &str, hops: usize) {
        if let Some((profile, hops)) = self.release.follow_profile(link).zip(hops.checked_sub(1)) {
            self.walk(&profile.root, steps, path, hops);
        }
    }
}
