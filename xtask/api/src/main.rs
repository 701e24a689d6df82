//! `xtask-api check|renew LIST JSON...` holds the crates that rustdoc's JSON files describe to the
//! kept list of public items, or writes that list. `cargo xtask released` runs it.
#![allow(clippy::print_stdout, reason = "this is a command-line tool")]

mod api;
mod rustdoc;

use anyhow::{Context, Result, bail, ensure};

use crate::api::Api;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [action, list, crates @ ..] = &arguments[..] else {
        bail!("usage: xtask-api check|renew LIST JSON...");
    };
    let mut api = Api::default();
    for path in crates {
        rustdoc::read(path.as_ref(), &mut api).with_context(|| {
            format!("cannot read {path}; does the version of public-api suit this toolchain?")
        })?;
    }
    match action.as_str() {
        "check" => check(&api, list),
        "renew" => std::fs::write(list, api.list()).with_context(|| format!("cannot write {list}")),
        other => bail!("{other:?} is neither check nor renew"),
    }
}

fn check(api: &Api, list: &str) -> Result<()> {
    let released = std::fs::read_to_string(list).with_context(|| format!("cannot read {list}"))?;
    let broken = api.broken(&released);
    for line in &broken {
        println!("gone or changed: {line}");
    }
    ensure!(broken.is_empty(), "{} lines of {list} no longer hold", broken.len());
    println!("All {} lines of {list} hold", released.lines().count());
    Ok(())
}
