//! What rustdoc's JSON says of one crate. `public-api` words the items. The re-exports, and the
//! members of the types that cannot gain any, are read here.

use std::path::Path;

use anyhow::{Context, Result};
use public_api::PublicItem;
use rustdoc_types::{
    Attribute, Crate, GenericBound, Id, Item, ItemEnum, StructKind, Trait, VariantKind,
};

use crate::api::Api;

/// Auto traits that stable Rust cannot name.
const UNSTABLE_TRAITS: [&str; 2] = ["core::marker::Freeze ", "core::marker::UnsafeUnpin "];

pub(crate) fn read(path: &Path, api: &mut Api) -> Result<()> {
    let docs: Crate = serde_json::from_slice(&std::fs::read(path)?)?;
    let items = public_api::Builder::from_rustdoc_json(path).omit_blanket_impls(true).build()?;
    for item in items.items().filter(|item| is_promise(&docs, item)) {
        // `(_)` stands for a private field.
        api.add(item.to_string().trim_end_matches("(_)").to_owned());
    }
    let name = docs.index.get(&docs.root).and_then(|root| root.name.as_ref());
    read_export(&docs, docs.root, name.context("the crate has no name")?, api);
    Ok(())
}

/// Whether a program can rely on the item, and no other line covers it.
fn is_promise(docs: &Crate, item: &PublicItem) -> bool {
    let inner = |id: Option<Id>| Some(&docs.index.get(&id?)?.inner);
    match (inner(Some(item.id())), inner(item.parent_id())) {
        (Some(ItemEnum::Use(_)), _) => false,
        (Some(ItemEnum::Function(_)), Some(ItemEnum::Impl(block))) => block.trait_.is_none(),
        (Some(ItemEnum::Impl(block)), _) => {
            let line = item.to_string();
            !block.is_negative && !UNSTABLE_TRAITS.iter().any(|name| line.contains(name))
        }
        _ => true,
    }
}

/// Reads the item that has the path `public`, and all that is under it.
fn read_export(docs: &Crate, id: Id, public: &str, api: &mut Api) {
    if let Some(defined) = docs.paths.get(&id) {
        match defined.crate_id {
            0 => api.add_alias(&defined.path.join("::"), public),
            _ => return api.add_reexport(public, &defined.path.join("::")),
        }
    }
    let Some(item) = docs.index.get(&id) else { return };
    if let Some(members) = closed_members(docs, item) {
        api.add(format!("exhaustive {public} {{ {} }}", members.join(", ")));
    }
    let children = match &item.inner {
        ItemEnum::Module(module) => &module.items[..],
        ItemEnum::Enum(choice) => &choice.variants[..],
        _ => &[],
    };
    for child in children.iter().filter_map(|child| docs.index.get(child)) {
        let (id, name) = match &child.inner {
            ItemEnum::Use(export) if !export.is_glob => (export.id, Some(&export.name)),
            _ => (Some(child.id), child.name.as_ref()),
        };
        if let Some((id, name)) = id.zip(name) {
            read_export(docs, id, &format!("{public}::{name}"), api);
        }
    }
}

/// The members of an item, if a program may name them all, and so would break on one more.
fn closed_members<'a>(docs: &'a Crate, item: &Item) -> Option<Vec<&'a str>> {
    if item.attrs.contains(&Attribute::NonExhaustive) {
        return None;
    }
    let members: Vec<Id> = match &item.inner {
        ItemEnum::Enum(choice) if !choice.has_stripped_variants => choice.variants.clone(),
        ItemEnum::Struct(record) => match &record.kind {
            StructKind::Unit => Vec::new(),
            StructKind::Tuple(fields) => fields.iter().copied().collect::<Option<_>>()?,
            StructKind::Plain { fields, has_stripped_fields } => {
                (!has_stripped_fields).then(|| fields.clone())?
            }
        },
        ItemEnum::Variant(variant) => match &variant.kind {
            VariantKind::Struct { fields, has_stripped_fields: false } => fields.clone(),
            // The line of any other variant shows its fields.
            _ => return None,
        },
        ItemEnum::Trait(contract) if !is_sealed(contract) => {
            let is_required = |id: &Id| docs.index.get(id).is_some_and(has_no_default);
            contract.items.iter().copied().filter(is_required).collect()
        }
        _ => return None,
    };
    let mut names: Vec<&str> =
        members.iter().filter_map(|id| docs.index.get(id)?.name.as_deref()).collect();
    // The order of variants shows in casts and comparisons.
    if !matches!(item.inner, ItemEnum::Enum(_)) {
        names.sort_unstable();
    }
    Some(names)
}

fn is_sealed(contract: &Trait) -> bool {
    contract.bounds.iter().any(|bound| {
        matches!(bound, GenericBound::TraitBound { trait_, .. } if trait_.path.ends_with("Sealed"))
    })
}

fn has_no_default(member: &Item) -> bool {
    match &member.inner {
        ItemEnum::Function(function) => !function.has_body,
        ItemEnum::AssocConst { value, .. } => value.is_none(),
        _ => true,
    }
}
