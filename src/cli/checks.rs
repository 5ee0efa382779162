//! The flags that say what to check, which validation and `serve` share.
