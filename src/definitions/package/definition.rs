//! The kinds of definition that a package holds.

use crate::definitions::record::Record;
use crate::definitions::{CodeSystem, Stored, Structure, ValueSet, import};

pub trait Definition: Record {
    const RESOURCE_TYPE: &str;

    fn import(stored: &Stored) -> Self;
    fn version(&self) -> Option<&str>;

    /// Whether a record holds all that was imported.
    fn fits_a_record(&self) -> bool {
        true
    }

    /// Takes note of the user's file that this comes from.
    fn set_file(&mut self, _name: String) {}
}

impl Definition for Structure {
    const RESOURCE_TYPE: &str = "StructureDefinition";

    fn import(stored: &Stored) -> Self {
        import::structure(stored.raw())
    }

    fn fits_a_record(&self) -> bool {
        self.faults.is_empty()
    }

    fn set_file(&mut self, name: String) {
        self.file = Some(name);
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

    fn fits_a_record(&self) -> bool {
        self.supplements.is_none()
    }

    fn import(stored: &Stored) -> Self {
        Self::read(stored.raw())
    }

    fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }
}
