//! Pages that need no network and no other file.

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
    let row = |(cells, place): (&Vec<String>, usize)| {
        let tag = if place == 0 { "th" } else { "td" };
        format!(
            "<tr>{}</tr>\n",
            cells
                .iter()
                .map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell)))
                .collect::<String>()
        )
    };
    let section = |section: &Section| match section {
        Section::Figure(svg) => format!("<figure>{svg}</figure>\n"),
        Section::Table(heading, rows) => format!(
            "<h2>{}</h2>\n<table>\n{}</table>\n",
            escaped(heading),
            rows.iter().zip(0..).map(row).collect::<String>()
        ),
    };
    page(
        title,
        &format!(
            "<h1>{}</h1>\n{}",
            escaped(title),
            sections.iter().map(section).collect::<String>()
        ),
    )
}

/// The policy bars the page from loading anything, whatever its data holds.
pub(crate) fn page(title: &str, body: &str) -> String {
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n<style>\n{}</style>\n{body}</html>\n",
        escaped(title),
        include_str!("../assets/page.css")
    )
}

pub(crate) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
