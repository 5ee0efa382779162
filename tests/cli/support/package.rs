//! Small FHIR packages and definitions.

use serde_json::{Value, json};

use super::{Project, gzip};

pub const CANONICAL: &str = "http://trials.test/StructureDefinition";

pub struct Package {
    id: String,
    files: Vec<(String, Vec<u8>)>,
}

impl Package {
    /// A guide for FHIR R5. It and its dependencies are given as `name#version`.
    pub fn new(id: &str, dependencies: &[&str]) -> Self {
        let dependencies: Value =
            dependencies.iter().map(|it| it.split_once('#').unwrap()).collect();
        Self::with_manifest(id, json!({"fhirVersions": ["5.0.0"], "dependencies": dependencies}))
    }

    pub fn with_manifest(id: &str, mut manifest: Value) -> Self {
        let (name, version) = id.split_once('#').unwrap();
        (manifest["name"], manifest["version"]) = (name.into(), version.into());
        Self { id: id.to_owned(), files: Vec::new() }
            .file("package/package.json", manifest.to_string())
    }

    pub fn file(mut self, path: &str, content: impl Into<Vec<u8>>) -> Self {
        self.files.push((path.to_owned(), content.into()));
        self
    }

    pub fn holding(self, definition: &Value) -> Self {
        let path = format!("package/{}.json", super::text(&definition["id"]));
        self.file(&path, definition.to_string())
    }

    pub fn tgz(&self) -> Vec<u8> {
        let mut archive = tar::Builder::new(Vec::new());
        for (path, content) in &self.files {
            let mut header = tar::Header::new_gnu();
            // Written directly, since `set_path` refuses the paths that some tests need.
            header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
            header.set_size(content.len() as u64);
            header.set_mode(0o644);
            header.set_cksum();
            archive.append(&header, &content[..]).unwrap();
        }
        gzip(archive.into_inner().unwrap())
    }
}

impl Project {
    pub fn unpacked(self, folder: &str, package: &Package) -> Self {
        let files = package.files.iter();
        files.fold(self, |project, (path, content)| {
            project.file(&format!("{folder}/{path}"), content)
        })
    }

    pub fn cached(self, package: &Package) -> Self {
        self.unpacked(&format!(".fhir/packages/{}", package.id), package)
    }
}

/// A profile of Patient, with only a differential, that requires one element.
pub fn requiring(id: &str, element: &str) -> Value {
    let path = format!("Patient.{element}");
    json!({
        "resourceType": "StructureDefinition",
        "id": id,
        "url": format!("{CANONICAL}/{id}"),
        "name": "TrialParticipant",
        "status": "active",
        "kind": "resource",
        "abstract": false,
        "type": "Patient",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Patient",
        "derivation": "constraint",
        "differential": {"element": [{"id": path, "path": path, "min": 1}]},
    })
}
