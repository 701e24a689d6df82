//! The attributes that a GraphML file declares, and which of them weighs the vertices.

use std::collections::HashSet;

use crate::label::bare;
use crate::xml::Element;

/// Best first. After the first come the names that only hold it, such as `node_weight`.
#[rustfmt::skip]
const WEIGHT_NAMES: &[&str] = &[
    "weight", "w", "wt", "gewicht", "poids", "peso", "demand", "cost", "profit", "price", "utility", "value",
];
/// What editors keep about a drawing.
const DRAWING_NAMES: &[&str] = &["x", "y", "z", "r", "g", "b", "size"];

pub(super) struct Key {
    id: String,
    name: String,
    /// Such as `node`, `edge` or `all`.
    domain: String,
    is_numeric: bool,
    default: Option<String>,
}

/// The attribute that weighs the vertices.
pub(super) struct Weighing {
    /// networkx declares one key for a name's whole values, and another for its real ones.
    ids: HashSet<String>,
    pub(super) default: Option<String>,
    /// What was guessed or passed over.
    pub(super) doubt: Option<String>,
}

impl Key {
    pub(super) fn new(element: &Element, default: Option<String>) -> Self {
        let id = element.attribute("id").unwrap_or_default();
        let kind = element.attribute("attr.type");
        Self {
            id: id.to_owned(),
            name: element.attribute("attr.name").unwrap_or(id).to_owned(),
            domain: element.attribute("for").unwrap_or("all").to_owned(),
            is_numeric: matches!(kind, Some("int" | "integer" | "long" | "float" | "double")),
            default,
        }
    }

    fn is_for_nodes(&self) -> bool {
        matches!(&*self.domain, "node" | "all")
    }

    /// The lowest is the likeliest to be a weight. Only the plain name may be declared as text.
    fn rank(&self) -> Option<usize> {
        let name = bare(&self.name);
        let listed = WEIGHT_NAMES.iter().position(|known| *known == name).map(|place| 2 * place);
        let rank = listed.or(name.contains(WEIGHT_NAMES[0]).then_some(1));
        rank.filter(|&rank| rank == 0 || self.is_numeric)
    }
}

impl Weighing {
    pub(super) fn of(keys: &[Key]) -> Self {
        let of_nodes = || keys.iter().filter(|key| key.is_for_nodes());
        let ranked = of_nodes().filter_map(|key| Some((key.rank()?, key)));
        let Some((rank, best)) = ranked.min_by_key(|&(rank, _)| rank) else {
            // Files that are written by hand may declare nothing.
            let is_free = |id: &&str| keys.iter().all(|key| key.id != *id);
            let ids = WEIGHT_NAMES[..1].iter().copied().filter(is_free).map(str::to_owned);
            return Self { ids: ids.collect(), default: None, doubt: passed_over(keys) };
        };
        let alike = || of_nodes().filter(|key| key.name == best.name);
        Self {
            ids: alike().map(|key| key.id.clone()).collect(),
            default: alike().find_map(|key| key.default.clone()),
            doubt: (rank > 0).then(|| format!("{:?} is taken as each vertex's weight", best.name)),
        }
    }

    pub(super) fn is_in(&self, data: &Element) -> bool {
        data.attribute("key").is_some_and(|key| self.ids.contains(key))
    }
}

fn passed_over(keys: &[Key]) -> Option<String> {
    let name = |key: &Key| match key.is_for_nodes() {
        true => (key.is_numeric && !DRAWING_NAMES.contains(&&*key.name))
            .then(|| format!("{:?}", key.name)),
        false => (key.rank() == Some(0)).then(|| format!("the {}s' weights", key.domain)),
    };
    let names: Vec<String> = keys.iter().filter_map(name).take(8).collect();
    (!names.is_empty()).then(|| {
        format!(
            "each vertex weighs 1, as no attribute of the nodes is named weight; passed over: {}",
            names.join(", ")
        )
    })
}
