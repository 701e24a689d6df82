//! Pages that need no network and no other file.

use maud::{Markup, PreEscaped, html};

use crate::script::script;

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

/// `body`, which holds the [map], and then the chart and the table of links, with the scripts that draw them
/// from `data`.
pub(crate) fn interactive_page(headline: &str, body: Markup, data: &str) -> String {
    let body = html! {
        (body)
        (PreEscaped(include_str!("../assets/schedule.html")))
        script #data type="application/json" { (PreEscaped(data)) } "\n"
        script { (PreEscaped(script())) } "\n"
    };
    page(&format!("Airtime: {headline}"), body)
}

pub(crate) fn map() -> Markup {
    PreEscaped(include_str!("../assets/map.html").to_owned())
}

/// The lines of a summary.
pub(crate) fn facts(id: &str, lines: impl Iterator<Item = (&'static str, String)>) -> Markup {
    html! {
        dl.facts id=(id) { @for (label, text) in lines { dt { (label) } dd.sentence { (text) } "\n" } } "\n"
    }
}

fn page(title: &str, body: Markup) -> String {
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
