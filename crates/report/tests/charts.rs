//! What a chart says, and what it refuses.

use airtime_report::*;

fn chart(label: &str, marks: Vec<Mark>) -> Result<String, ReportError> {
    let mut chart = Chart::new("Title", Axis::linear("Degree"), Axis::logarithmic("Seconds"));
    chart.series.push(Series::measured(label, 0, marks));
    chart.to_svg()
}

#[test]
fn ticks_are_round_and_labels_stay_text() {
    let svg =
        chart("<script>", vec![Mark::new(3.0, 0.004), Mark::new(47.0, 0.3).between(0.2, 0.4)])
            .unwrap();
    let texts: Vec<&str> = svg.lines().filter(|line| !line.starts_with('<')).collect();
    for expected in ["0", "10", "40", "0.005", "0.01", "0.2", "&lt;script&gt;"] {
        assert!(texts.contains(&expected), "{expected} is not in {texts:?}");
    }
}

#[test]
fn what_cannot_be_drawn_is_an_error() {
    assert_eq!(chart("", vec![]), Err(ReportError::Empty));
    let off_axis = ReportError::OffAxis { axis: "Seconds".to_owned(), value: 0.0 };
    assert_eq!(chart("", vec![Mark::new(1.0, 0.0)]), Err(off_axis));
}
