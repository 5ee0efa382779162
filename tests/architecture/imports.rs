//! Follows each path to the module that defines its name.

use crate::source::Crate;

/// One module's use of a name that another file defines.
pub struct Import {
    pub user: usize,
    pub owner: usize,
    pub name: String,
    pub is_re_export: bool,
}

pub fn of(source: &Crate) -> Vec<Import> {
    let mut imports = Vec::new();
    for (user, module) in source.modules.iter().enumerate() {
        let mentions = module.mentions.iter().map(|path| (path, false));
        let re_exports = module.re_exports.iter().map(|path| (path, true));
        for (path, is_re_export) in mentions.chain(re_exports) {
            if let Some((owner, name)) = resolve(source, user, path, &[])
                && source.modules[owner].file != module.file
            {
                imports.push(Import { user, owner, name, is_re_export });
            }
        }
    }
    imports
}

/// The module and name that a path comes to, unless it names a module or something of another crate.
/// `trail` holds the look-ups under way, since globs can go round in a circle.
fn resolve(
    source: &Crate,
    at: usize,
    path: &[String],
    trail: &[(usize, &str)],
) -> Option<(usize, String)> {
    let (module, (first, rest)) = (&source.modules[at], path.split_first()?);
    if trail.contains(&(at, first)) {
        return None;
    }
    let longer_trail = [trail, &[(at, first)]].concat();
    let through = |prefix: &[String], rest: &[String]| {
        resolve(source, at, &[prefix, rest].concat(), &longer_trail)
    };
    let inner = match first.as_str() {
        "crate" => Some(0),
        "self" => Some(at),
        "super" => module.parent,
        // A module and a function can share a name, and only the module can be a prefix.
        name => module.children.get(name).copied().filter(|_| !rest.is_empty()),
    };
    if let Some(inner) = inner {
        return resolve(source, inner, rest, trail).or_else(|| made_by_macro(source, inner, rest));
    }
    if module.defined.contains(first) {
        return Some((at, first.clone()));
    }
    if let Some(target) = module.aliases.get(first) {
        return through(target, rest);
    }
    // Anything may be looked for through a glob, so only what is plainly defined counts as found.
    let found = module.globs.iter().filter_map(|glob| through(glob, path));
    found.into_iter().find(|(owner, name)| source.modules[*owner].defined.contains(name))
}

/// A name that is asked of a module that neither defines nor imports it.
fn made_by_macro(source: &Crate, at: usize, path: &[String]) -> Option<(usize, String)> {
    let (module, name) = (&source.modules[at], path.first()?);
    let is_known =
        name == "super" || module.children.contains_key(name) || module.aliases.contains_key(name);
    (!is_known).then(|| (at, name.clone()))
}
