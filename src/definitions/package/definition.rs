//! The kinds of definition that a package holds.

use crate::definitions::record::Record;
use crate::definitions::{CodeSystem, Stored, Structure, ValueSet, import};

pub trait Definition: Record {
    const RESOURCE_TYPE: &str;

    fn import(stored: &Stored) -> Self;
    fn version(&self) -> Option<&str>;
}

impl Definition for Structure {
    const RESOURCE_TYPE: &str = "StructureDefinition";

    fn import(stored: &Stored) -> Self {
        Self { stored: Some(stored.clone()), ..import::structure(stored.raw()) }
    }

    fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }
}

impl Definition for ValueSet {
    const RESOURCE_TYPE: &str = "ValueSet";

    fn import(stored: &Stored) -> Self {
        Self::read(stored.raw())
    }

    fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }
}

impl Definition for CodeSystem {
    const RESOURCE_TYPE: &str = "CodeSystem";

    fn import(stored: &Stored) -> Self {
        Self::read(stored.raw())
    }

    fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }
}
