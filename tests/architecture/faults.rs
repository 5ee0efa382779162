//! The rules of the layout. Each function describes what breaks one.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::imports::{self, Import};
use crate::source::Crate;

/// For each file, the files that it uses, and the names that it takes from each.
type Graph<'c> = BTreeMap<&'c str, BTreeMap<&'c str, BTreeSet<&'c str>>>;

/// A file, the names that it takes, and the file that has them.
type Step<'c> = (&'c str, Vec<&'c str>, &'c str);

pub fn out_of_order(source: &Crate, order: &[&str]) -> Vec<String> {
    let rank = |top: &str| order.iter().position(|it| *it == top).unwrap_or(order.len());
    let unlisted = source.modules[0].children.keys().filter(|top| rank(top) == order.len());
    let mut faults: BTreeSet<String> =
        unlisted.map(|top| format!("the module {top} has no place in the order")).collect();
    for Import { user, owner, name, .. } in imports::of(source) {
        let (user, owner) = (&source.modules[user], &source.modules[owner]);
        if rank(&user.top) < rank(&owner.top) {
            faults
                .insert(format!("{} uses {name} of {}, which comes later", user.file, owner.file));
        }
    }
    faults.into_iter().collect()
}

/// The loops, the shortest first. One that shares a step with a loop before it is left out.
///
/// A parent and its child may use each other, so loops are sought twice: without the imports that
/// lead up to a parent, and without those that lead down to a child. What is left of a loop through
/// a third file still shows in one of the two.
pub fn loops(source: &Crate) -> Vec<String> {
    let imports = imports::of(source);
    let is_child_of = |child: usize, parent: usize| {
        parent_file(source, child) == Some(&source.modules[parent].file)
    };
    let without_upward = graph(source, &imports, |it| is_child_of(it.user, it.owner));
    let without_downward = graph(source, &imports, |it| is_child_of(it.owner, it.user));

    let mut loops = BTreeSet::new();
    for graph in [&without_upward, &without_downward] {
        for (user, owners) in graph {
            let found = owners.keys().filter_map(|owner| shortest_way(graph, owner, user));
            loops.extend(found.map(|files| (files.len(), steps(graph, files))));
        }
    }
    let mut shown = BTreeSet::new();
    let mut descriptions = Vec::new();
    for (_, steps) in &loops {
        if steps.iter().all(|step| !shown.contains(step)) {
            shown.extend(steps);
            descriptions.push(describe(steps));
        }
    }
    descriptions
}

/// The file that declares the one that this module is in.
fn parent_file(source: &Crate, module: usize) -> Option<&String> {
    let ancestors = std::iter::successors(Some(module), |&it| source.modules[it].parent);
    ancestors.map(|it| &source.modules[it].file).find(|file| **file != source.modules[module].file)
}

fn graph<'c>(
    source: &'c Crate,
    imports: &'c [Import],
    is_left_out: impl Fn(&Import) -> bool,
) -> Graph<'c> {
    let mut graph = Graph::new();
    for import in imports.iter().filter(|it| !it.is_re_export && !is_left_out(it)) {
        let [user, owner] = [import.user, import.owner].map(|it| source.modules[it].file.as_str());
        graph.entry(user).or_default().entry(owner).or_default().insert(&import.name);
    }
    graph
}

fn shortest_way<'c>(graph: &Graph<'c>, start: &'c str, goal: &str) -> Option<Vec<&'c str>> {
    let (mut ways, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::from([start]));
    while let Some(way) = ways.pop_front() {
        let last = *way.last()?;
        if last == goal {
            return Some(way);
        }
        let next = graph.get(last).into_iter().flat_map(BTreeMap::keys);
        ways.extend(next.filter(|file| seen.insert(file)).map(|file| [&way[..], &[file]].concat()));
    }
    None
}

/// The steps round a loop, from its first file by name.
fn steps<'c>(graph: &Graph<'c>, mut files: Vec<&'c str>) -> Vec<Step<'c>> {
    let first = (0..files.len()).min_by_key(|&index| files[index]).unwrap();
    files.rotate_left(first);
    files.push(files[0]);
    let names = |user, owner| graph[user][owner].iter().copied().collect();
    files.windows(2).map(|pair| (pair[0], names(pair[0], pair[1]), pair[1])).collect()
}

/// As `a.rs -[B]-> b.rs -[A]-> a.rs`.
fn describe(steps: &[Step]) -> String {
    let arrows =
        steps.iter().map(|(_, names, owner)| format!(" -[{}]-> {owner}", names.join(", ")));
    steps[0].0.to_owned() + &arrows.collect::<String>()
}
