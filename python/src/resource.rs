//! A Python value as the bytes of a resource.
//!
//! A dict is written here since `json.dumps` takes about as long as validation, and refuses a
//! `Decimal`. What is not JSON but can be written, such as `NaN`, is left for validation to report.

use std::borrow::Cow;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{
    PyBool, PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyList, PyMapping, PyMemoryView,
    PyString, PyTuple, PyType,
};
use serde::Serialize;

use crate::Error;

/// Past the engine's own limit, so that this one only stops a value that contains itself.
const MAX_DEPTH: usize = 300;

pub struct Resource(Vec<u8>);

impl Resource {
    /// To be edited. Other bytes could not be given back as they were but for the edits.
    pub fn into_text(self) -> PyResult<String> {
        String::from_utf8(self.0)
            .map_err(|_| Error::new_err("only UTF-8 text can be edited; decode the bytes first"))
    }
}

impl From<Resource> for Vec<u8> {
    fn from(resource: Resource) -> Self {
        resource.0
    }
}

impl FromPyObject<'_, '_> for Resource {
    type Error = PyErr;

    fn extract(value: Borrowed<PyAny>) -> PyResult<Self> {
        if let Ok(text) = value.cast::<PyString>() {
            utf8(&text).map(|bytes| Self(bytes.into_owned()))
        } else if let Ok(bytes) = value.cast::<PyBytes>() {
            Ok(Self(bytes.as_bytes().to_vec()))
        } else if value.is_instance_of::<PyByteArray>() || value.is_instance_of::<PyMemoryView>() {
            PyByteArray::from(&value).map(|bytes| Self(bytes.to_vec()))
        } else if value.cast::<PyMapping>().is_ok() {
            let mut writer = Writer::default();
            writer.value(&value)?;
            Ok(Self(writer.json))
        } else {
            let kind = value.get_type().name()?;
            Err(PyTypeError::new_err(format!("a resource is a dict, str or bytes, not {kind}")))
        }
    }
}

/// A lone surrogate is kept, as bytes that validation reports.
fn utf8<'t>(text: &'t Bound<PyString>) -> PyResult<Cow<'t, [u8]>> {
    match text.to_str() {
        Ok(text) => Ok(text.as_bytes().into()),
        Err(_) => {
            text.call_method1("encode", ("utf-8", "surrogatepass"))?.extract().map(Cow::Owned)
        }
    }
}

#[derive(Default)]
struct Writer {
    json: Vec<u8>,
    depth: usize,
}

impl Writer {
    fn value(&mut self, value: &Bound<PyAny>) -> PyResult<()> {
        if let Ok(text) = value.cast::<PyString>() {
            self.string(text)
        } else if let Ok(dict) = value.cast::<PyDict>() {
            self.object(dict)
        } else if let Ok(list) = value.cast::<PyList>() {
            self.sequence(*b"[]", list.iter(), |writer, item| writer.value(&item))
        } else if let Ok(flag) = value.cast::<PyBool>() {
            self.serialise(flag.is_true())
        } else if let Ok(number) = value.cast::<PyFloat>()
            && number.value().is_finite()
        {
            self.serialise(number.value())
        } else if value.is_none() {
            self.serialise(())
        } else if value.is_instance_of::<PyInt>()
            && let Ok(number) = value.extract::<i64>()
        {
            self.serialise(number)
        } else {
            self.rare_value(value)
        }
    }

    fn rare_value(&mut self, value: &Bound<PyAny>) -> PyResult<()> {
        static NUMBER: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        if value.is_instance(NUMBER.import(value.py(), "numbers", "Number")?)? {
            // A `Decimal` keeps its digits.
            self.json.extend_from_slice(&utf8(&value.str()?)?);
            Ok(())
        } else if let Ok(tuple) = value.cast::<PyTuple>() {
            self.value(&tuple.to_list())
        } else if let Ok(mapping) = value.cast::<PyMapping>() {
            self.object(&PyDict::from_sequence(mapping.items()?.as_any())?)
        } else if value.hasattr("isoformat")? {
            self.string(value.call_method0("isoformat")?.cast()?)
        } else {
            let kind = value.get_type().name()?;
            Err(PyTypeError::new_err(format!("a value of type {kind} cannot be written as JSON")))
        }
    }

    fn object(&mut self, dict: &Bound<PyDict>) -> PyResult<()> {
        self.sequence(*b"{}", dict.iter(), |writer, (key, value)| {
            let not_text = |_| PyTypeError::new_err(format!("the key {key:?} is not a str"));
            writer.string(key.cast().map_err(not_text)?)?;
            writer.json.push(b':');
            writer.value(&value)
        })
    }

    fn sequence<T>(
        &mut self,
        [open, close]: [u8; 2],
        items: impl Iterator<Item = T>,
        write: impl Fn(&mut Self, T) -> PyResult<()>,
    ) -> PyResult<()> {
        if self.depth == MAX_DEPTH {
            let message =
                format!("the resource contains itself, or is over {MAX_DEPTH} levels deep");
            return Err(PyValueError::new_err(message));
        }
        self.depth += 1;
        self.json.push(open);
        for (index, item) in items.enumerate() {
            if index > 0 {
                self.json.push(b',');
            }
            write(self, item)?;
        }
        self.json.push(close);
        self.depth -= 1;
        Ok(())
    }

    fn string(&mut self, text: &Bound<PyString>) -> PyResult<()> {
        if let Ok(text) = text.to_str() {
            return self.serialise(text);
        }
        // Python writes a lone surrogate as an escape, which validation reports.
        let escaped = text.py().import("json")?.call_method1("dumps", (text,))?;
        self.json.extend_from_slice(escaped.extract::<&str>()?.as_bytes());
        Ok(())
    }

    fn serialise(&mut self, value: impl Serialize) -> PyResult<()> {
        serde_json::to_writer(&mut self.json, &value)
            .map_err(|error| PyValueError::new_err(error.to_string()))
    }
}
