//! The one module that knows plotters.

use std::error::Error;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use crate::chart::Line;
use crate::scale::Scale;
use crate::{Chart, ReportError, Series};

const WIDTH: u32 = 760;
const PLOT_HEIGHT: u32 = 480;
const LEGEND_ROW_HEIGHT: u32 = 22;
/// A legend with a longer label has one column, and otherwise two.
const LONGEST_SHORT_LABEL: usize = 44;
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
        let x = Scale::new(&self.x, marks().map(|mark| mark.x))?;
        let y = Scale::new(&self.y, marks().flat_map(|mark| [mark.y, mark.low, mark.high]))?;
        let mut svg = String::new();
        paint(self, &x, &y, &mut svg)
            .map_err(|error| ReportError::Drawing { reason: error.to_string() })?;
        Ok(svg)
    }
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Painted = Result<(), Box<dyn Error>>;

/// The legend and the notes stand below the plot, where they can cover nothing.
fn paint(chart: &Chart, x: &Scale, y: &Scale, svg: &mut String) -> Painted {
    let listed: Vec<&Series> =
        chart.series.iter().filter(|series| series.line != Line::Thin).collect();
    let is_short = |series: &&Series| series.label.chars().count() <= LONGEST_SHORT_LABEL;
    let columns = if listed.iter().all(is_short) { 2 } else { 1 };
    let legend_height = LEGEND_ROW_HEIGHT * listed.len().div_ceil(columns) as u32 + 10;
    let height = PLOT_HEIGHT + legend_height + NOTE_HEIGHT * chart.notes.len() as u32 + 8;
    let page = SVGBackend::with_string(svg, (WIDTH, height)).into_drawing_area();
    page.fill(&WHITE)?;
    let (above, below) = page.split_vertically(PLOT_HEIGHT);
    let (legend, notes) = below.split_vertically(legend_height);
    paint_plot(chart, x, y, &above)?;
    paint_legend(&listed, columns, &legend)?;
    for (note, line) in chart.notes.iter().zip(0..) {
        let small_print = (FONT, 14).into_font().color(&RGBColor(70, 70, 70));
        notes.draw_text(note, &small_print, (20, line * NOTE_HEIGHT as i32))?;
    }
    Ok(page.present()?)
}

fn paint_plot(chart: &Chart, x: &Scale, y: &Scale, area: &Area<'_>) -> Painted {
    let mut plot = ChartBuilder::on(area)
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
        let (color, symbol) = look_of(series);
        let line: Vec<_> =
            series.marks.iter().map(|mark| (x.place(mark.x), y.place(mark.y))).collect();
        let stroke = color.stroke_width(2);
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
            plot.draw_series(LineSeries::new(line, stroke))?;
        } else {
            plot.draw_series(DashedLineSeries::new(line, 6, 5, stroke))?;
        }
    }
    Ok(())
}

fn paint_legend(listed: &[&Series], columns: usize, area: &Area<'_>) -> Painted {
    let key = [(-11, 0), (11, 0)];
    for (place, series) in listed.iter().enumerate() {
        let left = 100 + (place % columns) as i32 * 320;
        let middle = (place / columns) as i32 * LEGEND_ROW_HEIGHT as i32 + 8;
        let (color, symbol) = look_of(series);
        let stroke = color.stroke_width(2);
        let at = EmptyElement::at((left, middle));
        if series.line == Line::Measured {
            area.draw(&(at + PathElement::new(key, stroke) + Polygon::new(symbol, color)))?;
        } else {
            area.draw(&(at + DashedPathElement::new(key, 6, 3, stroke)))?;
        }
        area.draw_text(&series.label, &(FONT, 15).into(), (left + 20, middle - 5))?;
    }
    Ok(())
}

fn look_of(series: &Series) -> (RGBColor, &'static [(i32, i32)]) {
    (COLORS[series.style % COLORS.len()], SYMBOLS[series.style % SYMBOLS.len()])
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
