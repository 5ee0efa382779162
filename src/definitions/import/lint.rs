//! Finds what the importer cannot read in a profile, so that no rule is dropped in silence.

use crate::document::{Kind, Raw};
use crate::wording::{self, quote};

/// How a member is written. The lists cover every release, from R4 on.
#[derive(Clone, Copy)]
enum Syntax {
    Any,
    Text,
    Count,
    Maximum,
    Boolean,
    Code(&'static [&'static str]),
    Object(&'static Layout),
}

struct Layout {
    /// The members that state rules.
    rules: &'static [(&'static str, Syntax)],
    required: &'static [&'static str],
    /// The other members, between spaces. One that ends in `[x]` is a choice.
    others: &'static str,
}

const STRUCTURE: Layout = Layout {
    rules: &[
        ("baseDefinition", Syntax::Text),
        ("derivation", Syntax::Code(&["constraint", "specialization"])),
        ("context", Syntax::Object(&CONTEXT)),
        ("contextInvariant", Syntax::Text),
        ("differential", Syntax::Object(&VIEW)),
        ("snapshot", Syntax::Object(&VIEW)),
    ],
    required: &[],
    others: "resourceType meta implicitRules language text contained url identifier version \
             versionAlgorithm[x] name title status experimental date publisher contact description \
             useContext jurisdiction purpose copyright copyrightLabel keyword fhirVersion mapping \
             kind abstract type",
};

const CONTEXT: Layout = Layout {
    rules: &[
        ("type", Syntax::Code(&["element", "extension", "fhirpath"])),
        ("expression", Syntax::Text),
    ],
    required: &["type", "expression"],
    others: "",
};

const VIEW: Layout = Layout { rules: &[("element", Syntax::Any)], required: &[], others: "" };

const ELEMENT: Layout = Layout {
    rules: &[
        ("path", Syntax::Text),
        ("sliceName", Syntax::Text),
        ("min", Syntax::Count),
        ("max", Syntax::Maximum),
        ("maxLength", Syntax::Count),
        ("mustHaveValue", Syntax::Boolean),
        ("isModifier", Syntax::Boolean),
        ("valueAlternatives", Syntax::Text),
        ("slicing", Syntax::Object(&SLICING)),
        ("type", Syntax::Object(&TYPE)),
        ("binding", Syntax::Object(&BINDING)),
        ("constraint", Syntax::Object(&CONSTRAINT)),
    ],
    required: &["path"],
    others: "fixed[x] pattern[x] minValue[x] maxValue[x] defaultValue[x] representation \
             sliceIsConstraining label code short definition comment requirements alias base \
             contentReference meaningWhenMissing orderMeaning example condition mustSupport \
             isModifierReason isSummary mapping",
};

const SLICING: Layout = Layout {
    rules: &[
        ("discriminator", Syntax::Object(&DISCRIMINATOR)),
        ("rules", Syntax::Code(&["open", "closed", "openAtEnd"])),
        ("ordered", Syntax::Boolean),
    ],
    required: &[],
    others: "description",
};

const DISCRIMINATOR: Layout = Layout {
    rules: &[
        ("type", Syntax::Code(&["value", "pattern", "exists", "type", "profile", "position"])),
        ("path", Syntax::Text),
    ],
    required: &["type", "path"],
    others: "",
};

const TYPE: Layout = Layout {
    rules: &[
        ("code", Syntax::Text),
        ("profile", Syntax::Text),
        ("targetProfile", Syntax::Text),
        ("aggregation", Syntax::Code(&["contained", "referenced", "bundled"])),
        ("versioning", Syntax::Code(&["either", "independent", "specific"])),
    ],
    required: &["code"],
    others: "",
};

const BINDING: Layout = Layout {
    rules: &[
        (
            "strength",
            Syntax::Code(&["required", "extensible", "preferred", "example", "descriptive"]),
        ),
        ("valueSet", Syntax::Text),
        ("additional", Syntax::Object(&ADDITIONAL_BINDING)),
    ],
    required: &[],
    others: "description",
};

const ADDITIONAL_BINDING: Layout = Layout {
    rules: &[
        (
            "purpose",
            Syntax::Code(&[
                "maximum",
                "minimum",
                "required",
                "extensible",
                "candidate",
                "current",
                "current-extensible",
                "best-practice",
                "preferred",
                "ui",
                "starter",
                "component",
                "open",
            ]),
        ),
        ("valueSet", Syntax::Text),
        ("any", Syntax::Boolean),
    ],
    required: &["purpose", "valueSet"],
    others: "key documentation shortDoco usage",
};

const CONSTRAINT: Layout = Layout {
    rules: &[
        ("key", Syntax::Text),
        ("severity", Syntax::Code(&["error", "warning", "information", "hint", "guideline"])),
        ("expression", Syntax::Text),
    ],
    required: &["key"],
    others: "requirements suppress human xpath source",
};

/// What any object may have.
const COMMON: [&str; 4] = ["id", "extension", "modifierExtension", "fhir_comments"];

/// The faults of a StructureDefinition whose rules are taken from `view`.
pub fn faults(raw: Raw, view: &str, type_name: &str) -> Vec<String> {
    const MOST_FAULTS: usize = 20;
    let mut faults = faults_in(raw, &STRUCTURE);
    for element in raw.all(view).flat_map(|view| view.all("element")) {
        if faults.len() >= MOST_FAULTS {
            break;
        }
        let place = element.value_of("id").or(element.value_of("path")).unwrap_or("an element");
        let own = faults_in(element, &ELEMENT)
            .into_iter()
            .chain(foreign_path(element, type_name))
            .chain(missing_strength(element));
        faults.extend(own.map(|fault| format!("{place}: {fault}")));
    }
    faults.truncate(MOST_FAULTS);
    faults
}

/// The importer takes a path's first step for the type, whatever it says.
fn foreign_path(element: Raw, type_name: &str) -> Option<String> {
    let first = element.value_of("path")?.split('.').next()?;
    (first != type_name).then(|| format!("its path does not start with {type_name}"))
}

/// A binding that only adds others needs no strength of its own.
fn missing_strength(element: Raw) -> Option<String> {
    let binding = element.first("binding")?;
    let is_missing = binding.first("valueSet").is_some() && binding.first("strength").is_none();
    is_missing.then(|| "in binding, strength is missing".to_owned())
}

fn faults_in(object: Raw, layout: &Layout) -> Vec<String> {
    let is_stated =
        |name: &&&str| object.members().any(|(key, _)| key.trim_start_matches('_') == **name);
    let missing = layout.required.iter().filter(|name| !is_stated(name));
    let mut faults: Vec<String> = missing.map(|name| format!("{name} is missing")).collect();
    for (key, member) in object.members().filter(|(_, member)| states_something(*member)) {
        match layout.rules.iter().find(|(name, _)| *name == key) {
            Some((_, syntax)) => faults.extend(faults_of_member(key, member, *syntax)),
            None if key.starts_with('_') || COMMON.contains(&key) || layout.has_other(key) => {}
            None => {
                let names =
                    layout.rules.iter().map(|(name, _)| *name).chain(layout.others.split(' '));
                let hint = wording::did_you_mean(key, names).map(|hint| format!(" ({hint})"));
                faults.push(format!("{} is not known{}", quote(key), hint.unwrap_or_default()));
            }
        }
    }
    faults
}

fn states_something(member: Raw) -> bool {
    !matches!(member.kind(), Kind::Null | Kind::Attribute(_) | Kind::Text)
}

fn faults_of_member(key: &str, member: Raw, syntax: Syntax) -> Vec<String> {
    let is_xml = matches!(member.kind(), Kind::Element(_));
    let fault = match (syntax, member.value()) {
        (Syntax::Any, _) => return Vec::new(),
        (Syntax::Object(layout), None) => {
            let faults = faults_in(member, layout).into_iter();
            return faults.map(|fault| format!("in {key}, {fault}")).collect();
        }
        (Syntax::Object(_), Some(_)) => "must be an object".to_owned(),
        (_, None) if is_xml && member.first("extension").is_some() => return Vec::new(),
        (_, None) => "must be a plain value".to_owned(),
        (syntax, Some(value)) => match expectation(syntax, value, member.kind() == Kind::String) {
            Some(expected) => format!("is {}, but must be {expected}", quote(value)),
            None => return Vec::new(),
        },
    };
    vec![format!("{key} {fault}")]
}

/// What the value should have been, if it is not.
fn expectation(syntax: Syntax, value: &str, is_quoted: bool) -> Option<String> {
    let is_count = value.parse::<u32>().is_ok();
    let expected = match syntax {
        Syntax::Count if !is_count || is_quoted => "a whole number, without quotes",
        Syntax::Maximum if !is_count && value != "*" => "a whole number or *",
        Syntax::Boolean if !matches!(value, "true" | "false") || is_quoted => {
            "true or false, without quotes"
        }
        Syntax::Code(codes) if !codes.contains(&value) => return Some(wording::list(codes, "or")),
        _ => return None,
    };
    Some(expected.to_owned())
}

impl Layout {
    fn has_other(&self, key: &str) -> bool {
        self.others.split(' ').any(|name| match name.strip_suffix("[x]") {
            Some(stem) => {
                key.strip_prefix(stem).is_some_and(|it| it.starts_with(char::is_uppercase))
            }
            None => name == key,
        })
    }
}
