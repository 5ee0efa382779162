//! JSON that keeps its order and its digits, laid out as a person would.

const WIDTH: usize = 100;

pub enum Json {
    /// A string with its quotes, a number or a boolean.
    Scalar(String),
    Array(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    pub fn string(text: &str) -> Self {
        Self::Scalar(serde_json::Value::from(text).to_string())
    }

    pub fn object(members: impl IntoIterator<Item = (&'static str, Self)>) -> Self {
        Self::Object(members.into_iter().map(|(key, value)| (key.to_owned(), value)).collect())
    }

    /// The text of a file. What fits on one line is written so, but for the root.
    pub fn to_text(&self) -> String {
        self.spread(0) + "\n"
    }

    fn spread(&self, indent: usize) -> String {
        let inner = indent + 2;
        let line = |(label, value): (String, &Self)| {
            let flat = value.flat();
            let fits = inner + label.len() + flat.chars().count() < WIDTH;
            format!("{:inner$}{label}{}", "", if fits { flat } else { value.spread(inner) })
        };
        let lines: Vec<String> = self.parts().into_iter().map(line).collect();
        self.enclose(&format!("\n{}\n{:indent$}", lines.join(",\n"), ""))
    }

    fn flat(&self) -> String {
        let parts = self.parts().into_iter().map(|(label, value)| label + &value.flat());
        self.enclose(&parts.collect::<Vec<String>>().join(", "))
    }

    /// Each value within, with what is written before it.
    fn parts(&self) -> Vec<(String, &Self)> {
        match self {
            Self::Scalar(_) => Vec::new(),
            Self::Array(items) => items.iter().map(|item| (String::new(), item)).collect(),
            Self::Object(members) => members
                .iter()
                .map(|(key, value)| (Self::string(key).flat() + ": ", value))
                .collect(),
        }
    }

    fn enclose(&self, content: &str) -> String {
        match self {
            Self::Scalar(text) => text.clone(),
            Self::Array(_) => format!("[{content}]"),
            Self::Object(_) => format!("{{{content}}}"),
        }
    }
}
