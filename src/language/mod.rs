//! What can be said of a place in a text that may be unfinished: completion, hover and definition.
