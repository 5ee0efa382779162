//! Carries a resource to a later release.
