//! The one module that knows plotters.

use std::error::Error;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use crate::chart::Line;
use crate::scale::Scale;
use crate::{Chart, ReportError};

const WIDTH: u32 = 760;
const PLOT_HEIGHT: u32 = 500;
const NOTE_HEIGHT: u32 = 18;
const FONT: &str = "sans-serif";
/// The palette of Okabe and Ito, less its yellow.
const COLORS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
/// Square, triangle, diamond and inverted triangle, so that series differ in grey too.
const SYMBOLS: [&[(i32, i32)]; 4] = [
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -6), (5, 4), (-5, 4)],
    &[(0, -6), (6, 0), (0, 6), (-6, 0)],
    &[(0, 6), (5, -4), (-5, -4)],
];

impl Chart {
    /// Draws the chart.
    ///
    /// # Errors
    /// If there is nothing to draw, or a value has no place on its axis.
    pub fn to_svg(&self) -> Result<String, ReportError> {
        let marks = || self.series.iter().flat_map(|series| &series.marks);
        // The legend stands in the room above the data.
        let headroom =
            0.04 * self.series.iter().filter(|series| series.line != Line::Thin).count() as f64;
        let x = Scale::new(&self.x, marks().map(|mark| mark.x), 0.0)?;
        let y =
            Scale::new(&self.y, marks().flat_map(|mark| [mark.y, mark.low, mark.high]), headroom)?;
        let mut svg = String::new();
        paint(self, &x, &y, &mut svg)
            .map_err(|error| ReportError::Drawing { reason: error.to_string() })?;
        Ok(svg)
    }
}

fn paint(chart: &Chart, x: &Scale, y: &Scale, svg: &mut String) -> Result<(), Box<dyn Error>> {
    let height = PLOT_HEIGHT + NOTE_HEIGHT * chart.notes.len() as u32 + 8;
    let page = SVGBackend::with_string(svg, (WIDTH, height)).into_drawing_area();
    page.fill(&WHITE)?;
    let (above, below) = page.split_vertically(PLOT_HEIGHT);
    for (note, line) in chart.notes.iter().zip(0..) {
        let small_print = (FONT, 14).into_font().color(&RGBColor(70, 70, 70));
        below.draw_text(note, &small_print, (20, line * NOTE_HEIGHT as i32))?;
    }
    let mut plot = ChartBuilder::on(&above)
        .caption(&chart.title, (FONT, 21))
        .margin(16)
        .x_label_area_size(46)
        .y_label_area_size(72)
        .build_cartesian_2d(x, y)?;
    plot.configure_mesh()
        .bold_line_style(RGBColor(225, 225, 225))
        .light_line_style(TRANSPARENT)
        .label_style((FONT, 15))
        .axis_desc_style((FONT, 17))
        .x_desc(&chart.x.label)
        .y_desc(&chart.y.label)
        .draw()?;

    for series in &chart.series {
        let (color, symbol) =
            (COLORS[series.style % COLORS.len()], SYMBOLS[series.style % SYMBOLS.len()]);
        let line: Vec<_> =
            series.marks.iter().map(|mark| (x.place(mark.x), y.place(mark.y))).collect();
        let (stroke, key) = (color.stroke_width(2), [(0, 0), (22, 0)]);
        if series.line == Line::Thin {
            plot.draw_series(LineSeries::new(line, color.mix(0.7)))?;
        } else if series.line == Line::Measured {
            plot.draw_series(series.marks.iter().filter(|mark| mark.low < mark.high).map(
                |mark| {
                    let [low, middle, high] =
                        [mark.low, mark.y, mark.high].map(|value| y.place(value));
                    ErrorBar::new_vertical(x.place(mark.x), low, middle, high, color, 8)
                },
            ))?;
            plot.draw_series(
                line.iter().map(|&at| EmptyElement::at(at) + Polygon::new(symbol, color)),
            )?;
            let centred: Vec<_> = symbol.iter().map(|&(right, down)| (right + 11, down)).collect();
            plot.draw_series(LineSeries::new(line, stroke))?.label(&series.label).legend(
                move |at| {
                    EmptyElement::at(at)
                        + PathElement::new(key, stroke)
                        + Polygon::new(centred.clone(), color)
                },
            );
        } else {
            plot.draw_series(DashedLineSeries::new(line, 6, 5, stroke))?
                .label(&series.label)
                .legend(move |at| EmptyElement::at(at) + DashedPathElement::new(key, 6, 3, stroke));
        }
    }
    plot.configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font((FONT, 15))
        .background_style(WHITE.mix(0.85))
        .draw()?;
    Ok(page.present()?)
}

impl Ranged for &Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, pixels: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(place, pixels)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.span.clone()
    }
}

impl ValueFormatter<f64> for &Scale {
    fn format_ext(&self, place: &f64) -> String {
        self.label(*place)
    }
}
