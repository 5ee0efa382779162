//! Small crates that show the rules to fail when they should, and only then.

use std::fs;

use crate::faults;
use crate::source::Crate;

const NONE: [&str; 0] = [];

/// A crate of the modules `a` and `b`.
fn made_of(files: &[(&str, &str)]) -> Crate {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("lib.rs", "mod a; mod b;")].iter().chain(files) {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    Crate::read(&folder.path().join("lib.rs"))
}

/// The loops when `b` uses `a`, and `a` has this code.
fn loops_with(code: &str) -> Vec<String> {
    let a = format!("pub struct A; {code}");
    faults::loops(&made_of(&[("a.rs", &a), ("b.rs", "use crate::a::A; pub struct B;")]))
}

#[test]
fn a_loop_is_found_however_the_name_is_reached() {
    for code in [
        "use crate::b::B;",
        "use super::{b::{B as Other}};",
        "use crate::b; fn f(_: b::B) {}",
        "use crate::b::{self as other}; fn f() { other::B::new(); }",
        "use crate::b::*; fn f(_: B) {}",
        "fn f(_: Vec<crate::b::B>) {}",
        "fn f() { use super::b::B; }",
        "fn f() { println!(\"{}\", (1, crate::b::B)); }",
        "mod inner { use super::super::b::B; }",
        "#[cfg(not(test))] use crate::b::B;",
    ] {
        assert_eq!(loops_with(code), ["a.rs -[B]-> b.rs -[A]-> a.rs"], "{code}");
    }
}

#[test]
fn a_name_that_a_macro_makes_belongs_to_its_module() {
    assert_eq!(loops_with("use crate::b::Made;"), ["a.rs -[Made]-> b.rs -[A]-> a.rs"]);
}

#[test]
fn test_code_and_other_crates_make_no_loop() {
    for code in [
        "#[cfg(test)] use crate::b::B;",
        "#[cfg(test)] mod tests { use crate::b::B; }",
        "#[cfg(test)] mod in_a_file_that_is_not_read;",
        "impl A { #[cfg(test)] fn f(_: crate::b::B) {} }",
        "use other::b::B; use other::*; fn f(b: u8) -> u8 { b }",
    ] {
        assert_eq!(loops_with(code), NONE, "{code}");
    }
}

#[test]
fn a_re_export_is_followed_to_the_file_that_defines_the_name() {
    let loops = |name: &str| {
        faults::loops(&made_of(&[
            ("a/mod.rs", "mod x; mod y; pub use x::X; pub use y::*;"),
            ("a/x.rs", "pub struct X;"),
            ("a/y.rs", "use super::*; pub struct Y(crate::b::B);"),
            ("b.rs", &format!("pub struct B(crate::a::{name});")),
        ]))
    };
    assert_eq!(loops("X"), NONE);
    assert_eq!(loops("Y"), ["a/y.rs -[B]-> b.rs -[Y]-> a/y.rs"]);
}

#[test]
fn only_a_parent_and_its_child_may_use_each_other() {
    let loops = |parent: &str, x: &str, b: &str| {
        faults::loops(&made_of(&[
            ("a/mod.rs", &format!("mod x; mod y; pub struct A({parent});")),
            ("a/x.rs", &format!("pub struct X({x});")),
            ("a/y.rs", "pub struct Y(super::x::X, super::A);"),
            ("b.rs", &format!("pub struct B({b});")),
        ]))
    };
    assert_eq!(loops("x::X, y::Y", "super::A", ""), NONE);
    assert_eq!(loops("", "super::y::Y", ""), ["a/x.rs -[Y]-> a/y.rs -[X]-> a/x.rs"]);
    assert_eq!(
        loops("x::X", "crate::b::B", "crate::a::A"),
        ["a/mod.rs -[X]-> a/x.rs -[B]-> b.rs -[A]-> a/mod.rs"]
    );
    assert_eq!(
        loops("crate::b::B", "super::A", "crate::a::x::X"),
        ["a/mod.rs -[B]-> b.rs -[X]-> a/x.rs -[A]-> a/mod.rs"]
    );
}

#[test]
fn a_module_may_use_only_those_before_it() {
    let source = made_of(&[("a.rs", "pub struct A;"), ("b.rs", "pub use crate::a::A;")]);
    assert_eq!(faults::out_of_order(&source, &["a", "b"]), NONE);
    assert_eq!(
        faults::out_of_order(&source, &["b", "a"]),
        ["b.rs uses A of a.rs, which comes later"]
    );
    assert_eq!(faults::out_of_order(&source, &["a"]), ["the module b has no place in the order"]);
}
