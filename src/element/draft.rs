//! A draft whose elements know their types, for changes that restructure a resource.

use std::borrow::Cow;

use super::{Node, RESOURCE_DEFINITION, Tree};
use crate::definitions::{Field, Form, Release, Shape};
use crate::document::{self, Irregular, Notation, RESOURCE_TYPE, ValueKind};

pub type Draft<'a> = document::Draft<'a, Types<'a>>;

#[derive(Debug, Clone, Copy, Default)]
pub struct Types<'a> {
    /// Its type in the last release that it fitted. `None` if it is new, or has fitted none.
    pub shape: Option<&'a Shape>,
    /// What it is in the file's own release. `None` once it has been made something else.
    pub home: Option<Home<'a>>,
}

#[derive(Debug, Clone, Copy)]
pub struct Home<'a> {
    pub parent: &'a Shape,
    pub field: &'a Field,
}

impl<'a> Tree<'a> {
    /// All that the document holds. What the release does not know is there too, without a type.
    pub fn draft(&'a self) -> Result<Draft<'a>, Irregular> {
        let root = self.root();
        let mut bound = vec![None; self.document.node_count()];
        for node in root.alone().chain(root.descendants()) {
            bound[node.raw().index() as usize] = Some(node);
        }
        let mut draft = self.document.draft()?;
        add_types(&mut draft, &bound);
        Ok(draft)
    }
}

/// `bound` has the element that each node of the document was bound to.
fn add_types<'a>(draft: &mut Draft<'a>, bound: &[Option<Node<'a>>]) {
    let Some(node) = draft.written().and_then(|raw| bound[raw.index() as usize]) else { return };
    let home = |(parent, field): (Node<'a>, _)| Home { parent: parent.shape(), field };
    draft.types.home = node.parent().zip(node.field()).map(home);
    let is_of_unknown_type = node.shape().is_resource() && node.content().is_none();
    if draft.can_be(node.shape()) && !is_of_unknown_type {
        draft.types.shape = Some(node.shape());
        for child in &mut draft.children {
            add_types(child, bound);
        }
    }
}

impl<'a> Draft<'a> {
    /// The same content as another element, which its own release knows nothing of.
    #[must_use]
    pub fn renamed(self, name: impl Into<Cow<'a, str>>) -> Self {
        Self { name: name.into(), types: Types { home: None, ..self.types }, ..self }
    }

    /// A primitive without its id and extensions.
    pub fn copy_of_value(&self) -> Option<Self> {
        let copy = Self::primitive(self.name.clone(), self.value.clone()?);
        Some(Self { types: self.types, place: self.place, ..copy })
    }

    /// Whether it can stand where `new` is expected. Its children are judged on their own.
    pub fn fits(&self, new: &Shape) -> bool {
        let Some(old) = self.types.shape else { return self.can_be(new) };
        let is_backbone = |shape: &Shape| shape.path.contains('.');
        match (old.form, new.form) {
            (Some(old), Some(new)) => {
                old.is_json_string() == new.is_json_string()
                    && old.is_json_number() == new.is_json_number()
            }
            (None, None) if is_backbone(new) || old.path == "Extension" => true,
            (None, None) => !is_backbone(old) && (old.is_a(&new.path) || new.is_a(&old.path)),
            _ => false,
        }
    }

    /// Whether a value, or the lack of one, leaves this type open.
    fn can_be(&self, shape: &Shape) -> bool {
        self.is_primitive().is_none_or(|is_primitive| is_primitive == shape.form.is_some())
    }

    /// Has this resource written as the release requires: in its order, and with its arrays,
    /// attributes and quotes. What the release does not know is written as it was.
    pub fn arrange_for(&mut self, release: &Release) {
        self.arrange_children(release, release.shape("Resource"));
    }

    fn arrange_children(&mut self, release: &Release, declared: Option<&Shape>) {
        let is_resource = declared.is_some_and(Shape::is_resource);
        let shape = if is_resource {
            self.value_of(RESOURCE_TYPE).and_then(|name| release.resource(name))
        } else {
            declared
        };
        for child in &mut self.children {
            match (&*child.name, shape.and_then(|it| child.notation_in(it, release))) {
                (RESOURCE_TYPE, _) if is_resource => child.notation = Some(Notation::RESOURCE_TYPE),
                (RESOURCE_DEFINITION, _) if is_resource => {
                    let notation = Notation::first(ValueKind::String);
                    child.notation = Some(Notation { rank: 1, is_attribute: true, ..notation });
                }
                (_, Some((notation, shape))) => {
                    child.notation = Some(notation);
                    child.arrange_children(release, Some(shape));
                }
                // A datatype is still itself, wherever it ends up.
                (_, None) => {
                    let own = child.types.shape.and_then(|own| release.shape(&own.path));
                    child.arrange_children(release, own);
                }
            }
        }
    }

    /// How this is written as a child of `parent`, and its type there.
    fn notation_in<'r>(
        &self,
        parent: &'r Shape,
        release: &'r Release,
    ) -> Option<(Notation, &'r Shape)> {
        /// `resourceType` and `resourceDefinition` come before all fields.
        const FIRST_RANK: usize = 2;
        let (index, variant) = parent.lookup(&self.name)?;
        let field = &parent.fields[index];
        let shape = release.follow_shape(&field.variants[variant].shape)?;
        let kind = match shape.form {
            None => ValueKind::Complex,
            Some(Form::Xhtml) => ValueKind::Markup,
            Some(form) if form.is_json_string() => ValueKind::String,
            Some(_) => ValueKind::Bare,
        };
        let (repeats, is_attribute) = (field.repeats, field.is_attribute);
        let notation = Notation { rank: FIRST_RANK + index, repeats, is_attribute, kind };
        self.can_be(shape).then_some((notation, shape))
    }
}
