//! Writes the least resource that meets a profile.
