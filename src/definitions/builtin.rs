//! The packages that are compiled into the binary, and the releases that they make up.

use std::fmt;

use super::record::Records;

/// One folder of `profiles/`.
#[derive(Debug)]
pub struct BuiltIn {
    pub name: &'static str,
    pub version: &'static str,
    /// The name of its folder, and of the archive that the folder is generated from.
    pub folder: &'static str,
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
        let release = RELEASES.iter().find(|it| it.packages().any(|package| package == self))?;
        Some(release.core.version)
    }
}

impl PartialEq for BuiltIn {
    fn eq(&self, other: &Self) -> bool {
        self.folder == other.folder
    }
}

/// The `suffix` tells apart the folders of two editions that have one version.
macro_rules! package {
    ($name:literal, $version:literal $(, $suffix:literal)?) => {
        package!(@in concat!($name, "-", $version $(, "-", $suffix)?), $name, $version)
    };
    (@in $folder:expr, $name:literal, $version:literal) => {
        BuiltIn {
            name: $name,
            version: $version,
            folder: $folder,
            structures: records!($folder, "structures"),
            value_sets: records!($folder, "value-sets"),
            code_systems: records!($folder, "code-systems"),
            names: records!($folder, "names"),
        }
    };
}

macro_rules! records {
    ($folder:expr, $file:literal) => {
        Records {
            text: include_str!(concat!("../../profiles/", $folder, "/", $file, ".txt")),
            index: include_bytes!(concat!(env!("OUT_DIR"), "/", $folder, "/", $file, ".index")),
        }
    };
}

pub static R4: BuiltIn = package!("hl7.fhir.r4.core", "4.0.1");
pub static R4B: BuiltIn = package!("hl7.fhir.r4b.core", "4.3.0");
pub static R5_PREVIEW: BuiltIn = package!("hl7.fhir.r5.core", "4.4.0");
pub static R5: BuiltIn = package!("hl7.fhir.r5.core", "5.0.0");
pub static R6_BALLOT2: BuiltIn = package!("hl7.fhir.r6.core", "6.0.0-ballot2");
pub static R6_BALLOT3: BuiltIn = package!("hl7.fhir.r6.core", "6.0.0-ballot3");
pub static R6_BALLOT5: BuiltIn = package!("hl7.fhir.r6.core", "6.0.0-ballot5");
pub static GUIDE_ON_R5: BuiltIn = package!("hl7.fhir.uv.ebm", "1.0.0-ballot");
pub static GUIDE_ON_R6_BALLOT2: BuiltIn = package!("hl7.fhir.uv.ebm", "1.0.0-ballot2", "published");
pub static GUIDE_ON_R6_BALLOT3: BuiltIn = package!("hl7.fhir.uv.ebm", "1.0.0-ballot2");
pub static GUIDE_ON_R6_BALLOT5: BuiltIn = package!("hl7.fhir.uv.ebm", "1.0.0-ballot3");
pub static INCUBATOR: BuiltIn = package!("hl7.fhir.uv.ebm-incubator", "1.0.0-snapshot");
pub static EXTENSIONS: BuiltIn = package!("hl7.fhir.uv.extensions.r5", "5.3.0-ballot-tc1");
pub static TERMINOLOGY: BuiltIn = package!("hl7.terminology.r5", "7.0.1");

/// The editions of a package are listed oldest first.
pub static PACKAGES: [&BuiltIn; 14] = [
    &R4,
    &R4B,
    &R5_PREVIEW,
    &R5,
    &R6_BALLOT2,
    &R6_BALLOT3,
    &R6_BALLOT5,
    &GUIDE_ON_R5,
    &GUIDE_ON_R6_BALLOT2,
    &GUIDE_ON_R6_BALLOT3,
    &GUIDE_ON_R6_BALLOT5,
    &INCUBATOR,
    &EXTENSIONS,
    &TERMINOLOGY,
];

/// What every release can use, after its own packages.
pub static SHARED: [&BuiltIn; 2] = [&EXTENSIONS, &TERMINOLOGY];

pub struct BuiltInRelease {
    pub alias: &'static str,
    pub core: &'static BuiltIn,
    pub guide: Option<GuideEdition>,
    /// The package that defines the additional resources which the guide builds on.
    pub additional: Option<&'static BuiltIn>,
}

/// An edition of the EBM guide. Two have the same version, so users need the date as well.
#[derive(Debug, Clone, Copy)]
pub struct GuideEdition {
    pub package: &'static BuiltIn,
    pub date: &'static str,
}

impl fmt::Display for GuideEdition {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} of {}", self.package.version, self.date)
    }
}

impl BuiltInRelease {
    const fn new(alias: &'static str, core: &'static BuiltIn) -> Self {
        Self { alias, core, guide: None, additional: None }
    }

    const fn with_guide(self, package: &'static BuiltIn, date: &'static str) -> Self {
        Self { guide: Some(GuideEdition { package, date }), ..self }
    }

    pub fn of_version(version: &str) -> Option<&'static Self> {
        RELEASES.iter().find(|release| release.core.version == version)
    }

    fn packages(&self) -> impl Iterator<Item = &'static BuiltIn> {
        [Some(self.core), self.guide.map(|it| it.package), self.additional].into_iter().flatten()
    }
}

/// In the order that breaks ties when a file's release is detected.
pub static RELEASES: [BuiltInRelease; 7] = [
    BuiltInRelease::new("r5", &R5).with_guide(&GUIDE_ON_R5, "December 2023"),
    BuiltInRelease::new("r6", &R6_BALLOT3).with_guide(&GUIDE_ON_R6_BALLOT3, "December 2025"),
    BuiltInRelease {
        additional: Some(&INCUBATOR),
        ..BuiltInRelease::new("r6-ballot5", &R6_BALLOT5)
            .with_guide(&GUIDE_ON_R6_BALLOT5, "August 2026")
    },
    BuiltInRelease::new("r4b", &R4B),
    BuiltInRelease::new("r4", &R4),
    BuiltInRelease::new("r6-ballot2", &R6_BALLOT2).with_guide(&GUIDE_ON_R6_BALLOT2, "May 2025"),
    BuiltInRelease::new("4.4.0", &R5_PREVIEW),
];

/// A release whose definitions could not be had, so that those of another stand in for them.
/// It can be pinned, and is never detected.
#[derive(Debug)]
pub struct BorrowingRelease {
    pub version: &'static str,
    pub alias: &'static str,
    /// The version of the release whose definitions it uses.
    pub borrows_from: &'static str,
    /// The types of resource that are known to be the same in both releases.
    pub same_types: &'static [&'static str],
}

pub static R6_BALLOT1: BorrowingRelease = BorrowingRelease {
    version: "6.0.0-ballot1",
    alias: "r6-ballot1",
    borrows_from: R6_BALLOT2.version,
    same_types: &["EvidenceVariable"],
};
