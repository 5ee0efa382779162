//! Any bytes get a report, with the release detected.
#![no_main]

use std::sync::LazyLock;

use ebm_validate::Validator;

static VALIDATOR: LazyLock<Validator> =
    LazyLock::new(|| Validator::builder().build().expect("the built-in definitions load"));

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    for issue in VALIDATOR.validate("input", content).issues {
        assert!(!issue.message.is_empty(), "{issue:?}");
    }
});
