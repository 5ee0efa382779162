//! FHIR's `$validate` over HTTP.
