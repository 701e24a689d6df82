//! Only the manifest matters. Cargo turns on the features of dev-dependencies for tests alone, so
//! without it `cargo test` would compile most of the workspace again after `cargo build`.

fn main() {}
