use airtime_report::{ReportError, Section, figures_page};
use airtime_runner::JobRow;

use crate::study::Study;
use crate::{charts, tables};

const PAGE: &str = "report.html";

/// All that is drawn from a sweep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Figures {
    /// The name and the text of each SVG figure, and last of the HTML page that holds them all.
    pub files: Vec<(String, String)>,
    /// The points and the fits, in Markdown.
    pub tables: String,
}

/// Draws each figure whose points the rows have.
///
/// # Errors
/// If a value has no place on its axis.
pub fn draw(rows: &[JobRow]) -> Result<Figures, ReportError> {
    let study = Study::of(rows);
    let mut figures = Figures { files: Vec::new(), tables: String::new() };
    let mut sections = Vec::new();
    for (number, chart) in charts::ALL {
        if let Some(chart) = chart(&study) {
            let svg = chart.to_svg()?;
            figures.files.push((figure_name(number), svg.clone()));
            sections.push(Section::Figure(svg));
        }
    }
    for (heading, rows) in tables::all(&study) {
        figures.tables += &format!("{heading}\n\n{}\n", tables::markdown(&rows));
        sections.push(Section::Table(heading.to_owned(), rows));
    }
    figures.files.push((PAGE.to_owned(), figures_page("Airtime sweep", &sections)));
    Ok(figures)
}

/// Every name that [`draw`] can give a file.
pub fn file_names() -> impl Iterator<Item = String> {
    charts::ALL.iter().map(|(number, _)| figure_name(number)).chain([PAGE.to_owned()])
}

fn figure_name(number: &str) -> String {
    format!("figure-{number}.svg")
}
