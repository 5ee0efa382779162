//! What parsers other than ours find in a text.

use std::fmt;

use serde::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Visitor};

use super::files::Format;

/// Every value and comment that says something. `None` if the text is not well-formed, or a JSON
/// object has a key twice, since most programs would then lose one of its values.
pub fn values(format: Format, text: &str) -> Option<Vec<String>> {
    let mut values = Vec::new();
    match format {
        Format::Json => read_json(text, &mut values)?,
        Format::Ndjson => text.lines().try_for_each(|line| read_json(line, &mut values))?,
        Format::Xml => {
            for node in roxmltree::Document::parse(text).ok()?.descendants() {
                values.extend(node.attributes().map(|attribute| attribute.value().to_owned()));
                values.extend(node.text().filter(|_| !node.is_element()).map(str::to_owned));
            }
        }
    }
    values.retain(|value| !value.trim().is_empty());
    Some(values)
}

fn read_json(text: &str, values: &mut Vec<String>) -> Option<()> {
    let mut reader = serde_json::Deserializer::from_str(text);
    Collector(values).deserialize(&mut reader).ok()?;
    reader.end().ok()
}

struct Collector<'v>(&'v mut Vec<String>);

impl<'de> DeserializeSeed<'de> for Collector<'_> {
    type Value = ();

    fn deserialize<D: serde::Deserializer<'de>>(self, reader: D) -> Result<(), D::Error> {
        reader.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Collector<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("any JSON")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_str<E>(self, text: &str) -> Result<(), E> {
        self.0.push(text.to_owned());
        Ok(())
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<(), E> {
        self.visit_str(&value.to_string())
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<(), E> {
        self.visit_str(&value.to_string())
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<(), E> {
        self.visit_str(&value.to_string())
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<(), E> {
        self.visit_str(&value.to_string())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(Collector(self.0))?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        let mut keys = Vec::new();
        while let Some(key) = members.next_key::<String>()? {
            if keys.contains(&key) {
                return Err(A::Error::custom("a key is given twice"));
            }
            keys.push(key);
            members.next_value_seed(Collector(self.0))?;
        }
        Ok(())
    }
}
