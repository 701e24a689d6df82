//! Pages that need no network and no other file.

use maud::{Markup, PreEscaped, html};

/// It bars the page from loading anything, whatever its data holds.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// A part of a page of figures.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Section {
    /// An SVG from [`Chart::to_svg`](crate::Chart::to_svg), which is inserted as it is.
    Figure(String),
    /// A heading, and rows of plain text of which the first is the header.
    Table(String, Vec<Vec<String>>),
}

/// A page of figures and tables.
pub fn figures_page(title: &str, sections: &[Section]) -> String {
    let body = html! {
        h1 { (title) } "\n"
        @for section in sections {
            @match section {
                Section::Figure(svg) => figure { (PreEscaped(svg)) },
                Section::Table(heading, rows) => { h2 { (heading) } "\n" (table(rows)) },
            }
            "\n"
        }
    };
    page(title, body)
}

pub(crate) fn page(title: &str, body: Markup) -> String {
    let page = html! {
        // An earlier run's page is known by this spelling.
        (PreEscaped("<!doctype html>\n"))
        html lang="en" {
            meta charset="utf-8";
            meta http-equiv="Content-Security-Policy" content=(POLICY);
            meta name="viewport" content="width=device-width, initial-scale=1";
            title { (title) } "\n"
            style { (PreEscaped(include_str!("../assets/page.css"))) } "\n"
            (body)
        } "\n"
    };
    page.into_string()
}

fn table(rows: &[Vec<String>]) -> Markup {
    html! {
        table {
            @for (place, cells) in rows.iter().enumerate() {
                tr {
                    @for cell in cells {
                        @if place == 0 { th { (cell) } } @else { td { (cell) } }
                    }
                } "\n"
            }
        }
    }
}
