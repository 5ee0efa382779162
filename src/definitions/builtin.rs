//! The packages that are compiled into the binary, and the releases that they make up.

use super::record::Records;

/// One folder of `profiles/`.
#[derive(Debug)]
pub struct BuiltIn {
    pub name: &'static str,
    pub version: &'static str,
    pub structures: Records,
    pub value_sets: Records,
    pub code_systems: Records,
    pub names: Records,
}

impl BuiltIn {
    pub fn records(&self, resource_type: &str) -> Records {
        match resource_type {
            "StructureDefinition" => self.structures,
            "ValueSet" => self.value_sets,
            "CodeSystem" => self.code_systems,
            _ => Records::default(),
        }
    }

    /// The version of the one release that this package belongs to.
    pub fn fhir_version(&self) -> Option<&'static str> {
        let is_self = |other: &BuiltIn| std::ptr::eq(self, other);
        let release = RELEASES.iter().find(|it| it.packages().any(is_self))?;
        Some(release.core.version)
    }
}

macro_rules! package {
    ($name:literal, $version:literal) => {
        BuiltIn {
            name: $name,
            version: $version,
            structures: package!($name, $version, "structures"),
            value_sets: package!($name, $version, "value-sets"),
            code_systems: package!($name, $version, "code-systems"),
            names: package!($name, $version, "names"),
        }
    };
    ($name:literal, $version:literal, $file:literal) => {
        Records {
            text: include_str!(concat!(
                "../../profiles/",
                $name,
                "-",
                $version,
                "/",
                $file,
                ".txt"
            )),
            index: &include!(concat!(
                env!("OUT_DIR"),
                "/",
                $name,
                "-",
                $version,
                "/",
                $file,
                ".rs"
            )),
        }
    };
}

pub static R4: BuiltIn = package!("hl7.fhir.r4.core", "4.0.1");
pub static R4B: BuiltIn = package!("hl7.fhir.r4b.core", "4.3.0");
pub static PREVIEW: BuiltIn = package!("hl7.fhir.r5.core", "4.4.0");
pub static R5: BuiltIn = package!("hl7.fhir.r5.core", "5.0.0");
pub static R6: BuiltIn = package!("hl7.fhir.r6.core", "6.0.0-ballot3");
pub static R6_BALLOT5: BuiltIn = package!("hl7.fhir.r6.core", "6.0.0-ballot5");
pub static EBM_R5: BuiltIn = package!("hl7.fhir.uv.ebm", "1.0.0-ballot");
pub static EBM_R6: BuiltIn = package!("hl7.fhir.uv.ebm", "1.0.0-ballot2");
pub static EBM_BALLOT5: BuiltIn = package!("hl7.fhir.uv.ebm", "1.0.0-ballot3");
pub static INCUBATOR: BuiltIn = package!("hl7.fhir.uv.ebm-incubator", "1.0.0-snapshot");
pub static EXTENSIONS: BuiltIn = package!("hl7.fhir.uv.extensions.r5", "5.3.0-ballot-tc1");
pub static TERMINOLOGY: BuiltIn = package!("hl7.terminology.r5", "7.0.1");

/// The editions of a package are listed oldest first.
pub static PACKAGES: [&BuiltIn; 12] = [
    &R4,
    &R4B,
    &PREVIEW,
    &R5,
    &R6,
    &R6_BALLOT5,
    &EBM_R5,
    &EBM_R6,
    &EBM_BALLOT5,
    &INCUBATOR,
    &EXTENSIONS,
    &TERMINOLOGY,
];

/// What every release can use, after its own packages.
pub static SHARED: [&BuiltIn; 2] = [&EXTENSIONS, &TERMINOLOGY];

pub struct BuiltInRelease {
    pub alias: &'static str,
    pub core: &'static BuiltIn,
    pub guide: Option<&'static BuiltIn>,
    /// The package that defines the additional resources which the guide builds on.
    pub additional: Option<&'static BuiltIn>,
}

impl BuiltInRelease {
    const fn new(alias: &'static str, core: &'static BuiltIn) -> Self {
        Self { alias, core, guide: None, additional: None }
    }

    fn packages(&self) -> impl Iterator<Item = &'static BuiltIn> {
        [Some(self.core), self.guide, self.additional].into_iter().flatten()
    }
}

/// In the order that breaks ties when a file's release is detected.
pub static RELEASES: [BuiltInRelease; 6] = [
    BuiltInRelease { guide: Some(&EBM_R5), ..BuiltInRelease::new("r5", &R5) },
    BuiltInRelease { guide: Some(&EBM_R6), ..BuiltInRelease::new("r6", &R6) },
    BuiltInRelease {
        guide: Some(&EBM_BALLOT5),
        additional: Some(&INCUBATOR),
        ..BuiltInRelease::new("r6-ballot5", &R6_BALLOT5)
    },
    BuiltInRelease::new("r4b", &R4B),
    BuiltInRelease::new("r4", &R4),
    BuiltInRelease::new("4.4.0", &PREVIEW),
];
