//! Integer programs are held to the same tolerance as linear ones.

use airtime_lp::*;

#[test]
fn a_row_missed_by_under_a_millionth_is_missed() {
    let mut program = Program::new(Sense::Maximize).unwrap();
    program.add_columns(&[Column::binary(1.0), Column::binary(1.0)]).unwrap();
    program.add_rows(&[Row::at_most(2.0 - 1e-7, vec![(0, 1.0), (1, 1.0)])]).unwrap();
    let solution = program.solve(&Deadline::never()).unwrap();
    assert_eq!(solution.values.iter().sum::<f64>(), 1.0);
}
