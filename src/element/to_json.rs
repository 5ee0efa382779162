//! Writes an element as compact JSON, whichever format it was read from.

use super::{Node, Run};

impl Node<'_> {
    pub fn to_json(self) -> String {
        match (self.shape().form, self.text()) {
            (Some(form), Some(text)) if !form.is_json_string() => text.to_owned(),
            (_, Some(text)) => string(text),
            _ => self.children_as_json(),
        }
    }

    fn children_as_json(self) -> String {
        let mut members = Vec::new();
        if self.shape().is_resource() {
            members.push(format!("\"resourceType\":{}", string(self.shape().type_name())));
        }
        for run in self.runs() {
            let is_primitive = |item: Node| item.shape().form.is_some();
            members.extend(member(run, "", |item| {
                (!is_primitive(item) || item.text().is_some()).then(|| item.to_json())
            }));
            members.extend(member(run, "_", |item| {
                (is_primitive(item) && !item.children().is_empty()).then(|| item.children_as_json())
            }));
        }
        format!("{{{}}}", members.join(","))
    }
}

fn member(run: Run, prefix: &str, write: impl Fn(Node) -> Option<String>) -> Option<String> {
    let first = run.first()?;
    let items: Vec<Option<String>> = run.map(write).collect();
    items.iter().flatten().next()?;
    let items =
        items.iter().map(|item| item.as_deref().unwrap_or("null")).collect::<Vec<_>>().join(",");
    let value = if first.field()?.repeats || run.len() > 1 { format!("[{items}]") } else { items };
    Some(format!("\"{prefix}{}\":{value}", first.key()))
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
