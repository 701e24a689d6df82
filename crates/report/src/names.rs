//! Names in the text of a page that lead to the map.

use maud::{Markup, html};

use crate::numbered::Numbered;

/// A name that opens the link.
pub(crate) fn link(numbered: &Numbered, place: usize) -> Markup {
    let link = &numbered.result.links[place];
    html! { button data-link=(place) { (link.from) " \u{2192} " (link.to) } }
}

/// A name that shows the node on the map.
pub(crate) fn node(numbered: &Numbered, node: usize) -> Markup {
    let id = numbered.result.nodes.get(node).map_or("", |node| &node.id);
    html! { button data-node=(node) { (id) } }
}
