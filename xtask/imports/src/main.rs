//! `xtask-imports ROOT...` fails if files of a crate import each other in a circle. Each ROOT is a
//! crate's `lib.rs` or `main.rs`. `cargo xtask imports` runs it.
//!
//! A file imports the files that define what it names, through any re-exports. So `mod` lines and
//! `pub use` count for nothing, and a parent's own items count as any others. Tests are exempt.
#![allow(clippy::print_stdout, reason = "this is a command-line tool")]

mod circles;
mod modules;
mod outline;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::{Result, ensure};

use crate::modules::Modules;

fn main() -> Result<()> {
    let roots: Vec<String> = std::env::args().skip(1).collect();
    ensure!(!roots.is_empty(), "usage: xtask-imports ROOT...");
    let mut count = 0;
    for root in &roots {
        let modules = Modules::load(Path::new(root), &|path| std::fs::read_to_string(path).ok())?;
        let imports = modules.imports();
        for circle in circles::among(&imports) {
            count += 1;
            println!("These {} files import each other:", circle.len());
            for ((from, to), names) in &imports {
                if circle.contains(from) && circle.contains(to) {
                    let names = Vec::from_iter(names.iter().copied()).join(", ");
                    println!("  {} takes {names} from {}", from.display(), to.display());
                }
            }
        }
    }
    ensure!(count == 0, "circles of imports: {count}; move what is shared to a file of its own");
    println!("No files import each other in a circle, in {} crates", roots.len());
    Ok(())
}
