use std::path::Path;

use crate::circles;
use crate::modules::Modules;

const ROOT: &str = "mod a; mod b; pub use a::{A, a}; pub use self::b::Own as B;";
const B_NEEDS_A: &str = "use crate::A; pub struct Own(A); pub fn make() {}";

fn circles_in(files: &[(&str, &str)]) -> Vec<String> {
    let read = |path: &Path| {
        files.iter().find(|(name, _)| Path::new(name) == path).map(|(_, text)| text.to_string())
    };
    let modules = Modules::load(Path::new("lib.rs"), &read).unwrap();
    let circles = circles::among(&modules.imports()).into_iter();
    let names = circles.map(|files| Vec::from_iter(files.iter().map(|it| it.to_str().unwrap())));
    names.map(|names| names.join(" ")).collect()
}

fn with_a(code: &str) -> Vec<String> {
    let a = format!("pub struct A; pub fn a() {{}} {code}");
    circles_in(&[("lib.rs", ROOT), ("a.rs", &a), ("b.rs", B_NEEDS_A)])
}

#[test]
fn every_way_to_name_an_item_closes_a_circle() {
    for code in [
        "use crate::B;",
        "use super::{b::{self as other}}; fn f() { other::make() }",
        "use crate::b::*; fn f(_: &'static Own) {}",
        "fn f() { use crate::b::make; }",
        "fn f() { println!(\"{:?}\", crate::B::new()) }",
        "fn f() -> impl Sized + use<> { 0..crate::b::MADE_BY_A_MACRO }",
        "mod inner { use super::super::B; }",
        "#[cfg(test)] use std::fmt; use crate::B;",
        "#[cfg(not(test))] use crate::B;",
    ] {
        assert_eq!(with_a(code), ["a.rs b.rs"], "{code}");
    }
}

#[test]
fn tests_comments_and_namesakes_do_not() {
    for code in [
        "#[cfg(test)] mod tests { use crate::B; }",
        "#[cfg(all(test, unix))] mod missing;",
        "#[test] fn f() { crate::b::make() }",
        "/// [`crate::B`]\nconst TEXT: &str = \"use crate::B;\"; // crate::B",
        "use elsewhere::B; fn f(make: B) { make.make() }",
        "pub use crate::B;",
    ] {
        assert_eq!(with_a(code), [""; 0], "{code}");
    }
}

#[test]
fn a_parent_counts_only_for_its_own_items() {
    let with_parent = |own: &str| {
        let parent = format!("mod child; pub(crate) use child::Child; const SHARED: u8 = 1; {own}");
        let child = "use super::SHARED; pub struct Child;";
        circles_in(&[("lib.rs", "mod p;"), ("p/mod.rs", &parent), ("p/child.rs", child)])
    };
    assert_eq!(with_parent(""), [""; 0]);
    assert_eq!(with_parent("fn f(_: Child) {}"), ["p/child.rs p/mod.rs"]);
    assert_eq!(with_parent("fn f() { child::g() }"), ["p/child.rs p/mod.rs"]);
}

#[test]
fn a_long_circle_is_found_through_a_function_named_as_its_module() {
    let files = [
        ("lib.rs", "mod a; mod b; mod c; mod d; pub use a::a;"),
        ("a.rs", "pub fn a() { crate::b::f() }"),
        ("b.rs", "pub const fn f() { crate::c::f(); crate::d::f() }"),
        ("c.rs", "use crate::a; pub fn f() { a() }"),
        ("d.rs", "pub fn f() {}"),
    ];
    assert_eq!(circles_in(&files), ["a.rs b.rs c.rs"]);
}
