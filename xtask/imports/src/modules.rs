//! A crate's tree of modules, and the file in which each name is defined.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use proc_macro2::TokenStream;

use crate::outline::Outline;

/// For a file and another, the names that it takes from there.
pub(crate) type Imports<'a> = BTreeMap<(&'a Path, &'a Path), BTreeSet<&'a str>>;

/// The text of a file, if there is one.
type Read<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// Globs may import each other, so a search gives up after so many `use` lines.
const LONGEST_CHAIN: usize = 8;

/// The root comes first.
pub(crate) struct Modules(Vec<Module>);

struct Module {
    file: PathBuf,
    parent: Option<usize>,
    children: BTreeMap<String, usize>,
    outline: Outline,
}

/// Each holds the place of a module.
#[derive(Clone, Copy)]
enum Found {
    Module(usize),
    ItemIn(usize),
    InAnotherCrate,
}

impl Modules {
    pub(crate) fn load(root: &Path, read: Read<'_>) -> Result<Self> {
        let mut modules = Self(Vec::new());
        let (file, tokens) = open(&[root.to_owned()], read)?;
        modules.add(file, tokens, root.parent().unwrap_or(root), None, read)?;
        Ok(modules)
    }

    pub(crate) fn imports(&self) -> Imports<'_> {
        let mut imports = Imports::new();
        for (place, module) in self.0.iter().enumerate() {
            for path in &module.outline.mentions {
                if let Some(Found::ItemIn(home)) = self.resolve(place, path, false, LONGEST_CHAIN)
                    && self.0[home].file != module.file
                {
                    let name = path.iter().find(|name| name.starts_with(char::is_uppercase));
                    let names = imports.entry((&module.file, &self.0[home].file)).or_default();
                    names.extend(name.or(path.last()).map(String::as_str));
                }
            }
        }
        imports
    }

    /// `folder` holds the files of its children. Returns its place.
    fn add(
        &mut self,
        file: PathBuf,
        tokens: TokenStream,
        folder: &Path,
        parent: Option<usize>,
        read: Read<'_>,
    ) -> Result<usize> {
        let place = self.0.len();
        let mut outline = Outline::of(tokens);
        let children = std::mem::take(&mut outline.children);
        self.0.push(Module { file: file.clone(), parent, children: BTreeMap::new(), outline });
        for (name, body) in children {
            let folder = folder.join(&name);
            let (file, tokens) = match body {
                Some(tokens) => (file.clone(), tokens),
                None => open(&[folder.with_extension("rs"), folder.join("mod.rs")], read)?,
            };
            let child = self.add(file, tokens, &folder, Some(place), read)?;
            self.0[place].children.insert(name, child);
        }
        Ok(place)
    }

    /// A module and a function may share a name, and `wants_module` chooses between them.
    fn resolve(
        &self,
        from: usize,
        path: &[String],
        wants_module: bool,
        chain: usize,
    ) -> Option<Found> {
        let mut found = Found::Module(from);
        for (step, name) in path.iter().enumerate() {
            let Found::Module(module) = found else { break };
            let wants_module = wants_module || step + 1 < path.len();
            found = match name.as_str() {
                "crate" => Found::Module(0),
                "self" => found,
                "super" => Found::Module(self.0[module].parent?),
                _ if step == 0 => self.find(module, name, wants_module, chain)?,
                // What a module has and does not spell out comes from a macro.
                _ => self.find(module, name, wants_module, chain).unwrap_or(Found::ItemIn(module)),
            };
        }
        Some(found)
    }

    fn find(&self, place: usize, name: &str, wants_module: bool, chain: usize) -> Option<Found> {
        let Module { children, outline, .. } = &self.0[place];
        let chain = chain.checked_sub(1)?;
        let child = children.get(name).map(|&child| Found::Module(child));
        let own = || outline.items.iter().any(|item| item == name).then_some(Found::ItemIn(place));
        let bound_to = |wanted| outline.bindings.iter().filter(move |(name, _)| name == wanted);
        let by_name = || {
            let (_, path) = bound_to(name).next()?;
            Some(self.resolve(place, path, wants_module, chain).unwrap_or(Found::InAnotherCrate))
        };
        let by_glob = || {
            bound_to("*").find_map(|(_, path)| match self.resolve(place, path, true, chain)? {
                Found::Module(module) => self.find(module, name, wants_module, chain),
                _ => None,
            })
        };
        child.filter(|_| wants_module).or_else(own).or_else(by_name).or(child).or_else(by_glob)
    }
}

/// The first of `files` that exists, and its tokens.
fn open(files: &[PathBuf], read: Read<'_>) -> Result<(PathBuf, TokenStream)> {
    let found = files.iter().find_map(|file| Some((file, read(file)?)));
    let (file, text) = found.with_context(|| format!("cannot read {}", files[0].display()))?;
    let tokens = text.parse().map_err(|cause| anyhow!("{}: {cause}", file.display()))?;
    Ok((file.clone(), tokens))
}
