//! The packages that are compiled into the binary, and the releases that they make up.

/// One folder of `profiles/`.
#[derive(Debug)]
pub struct BuiltIn {
    pub name: &'static str,
    pub version: &'static str,
    pub structures: &'static str,
    pub value_sets: &'static str,
    pub code_systems: &'static str,
    pub names: &'static str,
}

impl BuiltIn {
    /// The version of the one release that this package belongs to.
    pub fn fhir_version(&self) -> Option<&'static str> {
        let is_self = |other: &BuiltIn| std::ptr::eq(self, other);
        let release =
            RELEASES.iter().find(|it| is_self(it.core) || it.guide.is_some_and(is_self))?;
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
        include_str!(concat!("../../profiles/", $name, "-", $version, "/", $file, ".txt"))
    };
}

pub static R4: BuiltIn = package!("hl7.fhir.r4.core", "4.0.1");
pub static R4B: BuiltIn = package!("hl7.fhir.r4b.core", "4.3.0");
pub static PREVIEW: BuiltIn = package!("hl7.fhir.r5.core", "4.4.0");
pub static R5: BuiltIn = package!("hl7.fhir.r5.core", "5.0.0");
pub static R6: BuiltIn = package!("hl7.fhir.r6.core", "6.0.0-ballot3");
pub static EBM_R5: BuiltIn = package!("hl7.fhir.uv.ebm", "1.0.0-ballot");
pub static EBM_R6: BuiltIn = package!("hl7.fhir.uv.ebm", "1.0.0-ballot2");
pub static EXTENSIONS: BuiltIn = package!("hl7.fhir.uv.extensions.r5", "5.3.0-ballot-tc1");
pub static TERMINOLOGY: BuiltIn = package!("hl7.terminology.r5", "7.0.1");

pub static PACKAGES: [&BuiltIn; 9] =
    [&R4, &R4B, &PREVIEW, &R5, &R6, &EBM_R5, &EBM_R6, &EXTENSIONS, &TERMINOLOGY];

/// What every release can use, after its own packages.
pub static SHARED: [&BuiltIn; 2] = [&EXTENSIONS, &TERMINOLOGY];

pub struct BuiltInRelease {
    pub alias: &'static str,
    pub core: &'static BuiltIn,
    pub guide: Option<&'static BuiltIn>,
}

/// In the order that breaks ties when a file's release is detected.
pub static RELEASES: [BuiltInRelease; 5] = [
    BuiltInRelease { alias: "r5", core: &R5, guide: Some(&EBM_R5) },
    BuiltInRelease { alias: "r6", core: &R6, guide: Some(&EBM_R6) },
    BuiltInRelease { alias: "r4b", core: &R4B, guide: None },
    BuiltInRelease { alias: "r4", core: &R4, guide: None },
    BuiltInRelease { alias: "4.4.0", core: &PREVIEW, guide: None },
];
