//! What a chart shows, apart from how it is drawn.

/// Series against two axes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chart {
    /// Above the plot.
    pub title: String,
    /// Lines of small print below it.
    pub notes: Vec<String>,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// In the order of the legend.
    pub series: Vec<Series>,
}

impl Chart {
    /// A chart with no series yet.
    pub fn new(title: &str, x: Axis, y: Axis) -> Self {
        Self { title: title.to_owned(), notes: Vec::new(), x, y, series: Vec::new() }
    }
}

/// An axis, which spans its data.
#[derive(Clone, Debug)]
pub struct Axis {
    pub(crate) label: String,
    pub(crate) logarithmic: bool,
    pub(crate) ticks: Vec<f64>,
}

impl Axis {
    /// A linear axis that includes zero. The label should give the unit.
    pub fn linear(label: &str) -> Self {
        Self { label: label.to_owned(), logarithmic: false, ticks: Vec::new() }
    }

    /// A logarithmic axis. The label should give the unit.
    pub fn logarithmic(label: &str) -> Self {
        Self { logarithmic: true, ..Self::linear(label) }
    }

    /// Labels these values in place of round ones.
    #[must_use]
    pub fn with_ticks(self, ticks: Vec<f64>) -> Self {
        Self { ticks, ..self }
    }
}

/// A line through marks.
#[derive(Clone, Debug)]
pub struct Series {
    pub(crate) label: String,
    pub(crate) style: usize,
    pub(crate) line: Line,
    pub(crate) marks: Vec<Mark>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Line {
    Measured,
    Dashed,
    Thin,
}

impl Series {
    /// A thin line that is not in the legend, for a fit to the series of the same style.
    pub fn fit(style: usize, marks: Vec<Mark>) -> Self {
        Self { line: Line::Thin, ..Self::measured("", style, marks) }
    }

    /// A solid line with symbols and intervals. Series of one `style` share a colour and a symbol.
    pub fn measured(label: &str, style: usize, marks: Vec<Mark>) -> Self {
        Self { label: label.to_owned(), style, line: Line::Measured, marks }
    }

    /// A dashed line, for a published curve.
    pub fn curve(label: &str, style: usize, marks: Vec<Mark>) -> Self {
        Self { line: Line::Dashed, ..Self::measured(label, style, marks) }
    }
}

/// A point of a series.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Mark {
    /// A point with no interval.
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, low: y, high: y }
    }

    /// Adds a vertical interval.
    #[must_use]
    pub fn between(self, low: f64, high: f64) -> Self {
        Self { low, high, ..self }
    }
}

/// A chart that cannot be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum ReportError {
    #[error("the chart has no points")]
    Empty,
    #[error("{value} has no place on the axis {axis:?}")]
    OffAxis { axis: String, value: f64 },
    #[error("drawing failed: {reason}")]
    Drawing { reason: String },
}
