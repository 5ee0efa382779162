//! Reads a crate's modules: what each defines, imports and mentions. Test code is left out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::buffer::{Cursor, TokenBuffer};
use syn::visit::{self, Visit};
use syn::{Attribute, ImplItem, Item, ItemUse, Meta, UseTree, Visibility};

/// The segments of a path such as `super::tree::Node`.
pub type Segments = Vec<String>;

/// The modules refer to each other by their index. The root is the first.
pub struct Crate {
    pub modules: Vec<Module>,
}

#[derive(Default)]
pub struct Module {
    /// Relative to the root's folder. An inline module has its parent's.
    pub file: String,
    /// The root's child that this is, or lies in.
    pub top: String,
    pub parent: Option<usize>,
    pub children: BTreeMap<String, usize>,
    pub defined: BTreeSet<String>,
    /// What `use` brings into scope, by the name that it has here.
    pub aliases: BTreeMap<String, Segments>,
    pub globs: Vec<Segments>,
    /// Each path in the code, and in a private `use`.
    pub mentions: BTreeSet<Segments>,
    pub re_exports: Vec<Segments>,
    /// Each string literal, but for those in comments and in the manuals of findings.
    pub strings: Vec<String>,
}

impl Crate {
    pub fn read(root: &Path) -> Self {
        let (base, file) = (root.parent().unwrap(), root.file_name().unwrap().to_str().unwrap());
        let mut source = Self { modules: Vec::new() };
        source.add(base, "", Module { file: file.into(), ..Module::default() }, &parse(root));
        source
    }

    /// `folder` is where the module's children lie, below `base`.
    fn add(&mut self, base: &Path, folder: &str, mut module: Module, items: &[Item]) -> usize {
        for item in items {
            module.visit_item(item);
        }
        module.defined = items.iter().filter(|it| !is_test(it)).filter_map(name_of).collect();
        let index = self.modules.len();
        self.modules.push(module);

        for item in items.iter().filter(|item| !is_test(item)) {
            let Item::Mod(child) = item else { continue };
            let (name, parent) = (child.ident.to_string(), &self.modules[index]);
            let (file, items) = if let Some((_, items)) = &child.content {
                (parent.file.clone(), items)
            } else {
                let files = [format!("{folder}{name}.rs"), format!("{folder}{name}/mod.rs")];
                let file = files.into_iter().find(|it| base.join(it).is_file()).unwrap();
                (file.clone(), &parse(&base.join(file)))
            };
            let top = if index == 0 { name.clone() } else { parent.top.clone() };
            let module = Module { file, top, parent: Some(index), ..Module::default() };
            let child = self.add(base, &format!("{folder}{name}/"), module, items);
            self.modules[index].children.insert(name, child);
        }
        index
    }
}

fn parse(path: &Path) -> Vec<Item> {
    let text = fs::read_to_string(path).unwrap();
    syn::parse_file(&text).unwrap_or_else(|error| panic!("{}: {error}", path.display())).items
}

impl Visit<'_> for Module {
    fn visit_item(&mut self, item: &Item) {
        if !is_test(item) && !matches!(item, Item::Mod(_)) {
            visit::visit_item(self, item);
        }
    }

    fn visit_impl_item(&mut self, item: &ImplItem) {
        if !matches!(item, ImplItem::Fn(function) if has_cfg_test(&function.attrs)) {
            visit::visit_impl_item(self, item);
        }
    }

    fn visit_item_use(&mut self, item: &ItemUse) {
        self.note_use(&item.tree, Vec::new(), !matches!(item.vis, Visibility::Inherited));
    }

    /// `pub(in crate::x)` names a module without using it.
    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentions.insert(path.segments.iter().map(|it| it.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        let tokens = TokenBuffer::new2(call.tokens.clone());
        self.note_paths_among(tokens.begin());
        if !call.path.is_ident("declare_findings") {
            self.note_strings_among(tokens.begin());
        }
    }

    fn visit_attribute(&mut self, attribute: &Attribute) {
        if !attribute.path().is_ident("doc") {
            visit::visit_attribute(self, attribute);
        }
    }

    fn visit_lit_str(&mut self, literal: &syn::LitStr) {
        self.strings.push(literal.value());
    }
}

impl Module {
    fn note_use(&mut self, tree: &UseTree, mut path: Segments, is_public: bool) {
        let (name, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.note_use(&step.tree, path, is_public);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|it| self.note_use(it, path.clone(), is_public));
            }
            UseTree::Glob(_) => {
                self.mentions.insert(path.clone());
                return self.globs.push(path);
            }
            UseTree::Name(plain) => (&plain.ident, None),
            UseTree::Rename(renamed) => (&renamed.ident, Some(renamed.rename.to_string())),
        };
        if name != "self" {
            path.push(name.to_string());
        }
        self.aliases.insert(alias.unwrap_or_else(|| path.last().unwrap().clone()), path.clone());
        if is_public {
            self.re_exports.push(path);
        } else {
            self.mentions.insert(path);
        }
    }

    fn note_strings_among(&mut self, mut cursor: Cursor) {
        while let Some((_, next)) = cursor.token_tree() {
            if let Some((inside, ..)) = cursor.any_group() {
                self.note_strings_among(inside);
            }
            self.strings.extend(cursor.literal().map(|(literal, _)| literal.to_string()));
            cursor = next;
        }
    }

    /// A macro's arguments are not parsed, so each run of `a::b` in them is taken for a path.
    fn note_paths_among(&mut self, mut cursor: Cursor) {
        while let Some((_, next)) = cursor.token_tree() {
            if let Some((inside, ..)) = cursor.any_group() {
                self.note_paths_among(inside);
            }
            let (mut path, mut rest) = (Segments::new(), Some(cursor));
            cursor = next;
            while let Some((name, after)) = rest.and_then(Cursor::ident) {
                path.push(name.to_string());
                (cursor, rest) = (after, past_colon(after).and_then(past_colon));
            }
            if !path.is_empty() {
                self.mentions.insert(path);
            }
        }
    }
}

fn past_colon(cursor: Cursor) -> Option<Cursor> {
    cursor.punct().filter(|(mark, _)| mark.as_char() == ':').map(|(_, rest)| rest)
}

fn name_of(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(it) => &it.ident,
        Item::Enum(it) => &it.ident,
        Item::Fn(it) => &it.sig.ident,
        Item::Macro(it) => it.ident.as_ref()?,
        Item::Static(it) => &it.ident,
        Item::Struct(it) => &it.ident,
        Item::Trait(it) => &it.ident,
        Item::Type(it) => &it.ident,
        _ => return None,
    };
    Some(name.to_string())
}

fn is_test(item: &Item) -> bool {
    has_cfg_test(match item {
        Item::Const(it) => &it.attrs,
        Item::Enum(it) => &it.attrs,
        Item::Fn(it) => &it.attrs,
        Item::Impl(it) => &it.attrs,
        Item::Macro(it) => &it.attrs,
        Item::Mod(it) => &it.attrs,
        Item::Static(it) => &it.attrs,
        Item::Struct(it) => &it.attrs,
        Item::Trait(it) => &it.attrs,
        Item::Type(it) => &it.attrs,
        Item::Use(it) => &it.attrs,
        _ => return false,
    })
}

fn has_cfg_test(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| match &attribute.meta {
        Meta::List(list) if list.path.is_ident("cfg") => {
            let condition = list.tokens.to_string().replace(' ', "");
            condition == "test" || condition.starts_with("all(test,")
        }
        _ => false,
    })
}
