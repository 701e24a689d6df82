//! Programs small enough to solve by hand.

use airtime_deadline::Interrupt;
use airtime_lp::*;

fn five_cycle(column: Column) -> Program {
    let mut program = Program::new(Sense::Maximize).unwrap();
    program.add_columns(&vec![column; 5]).unwrap();
    let edge = |v: usize| Row::at_most(1.0, vec![(v, 1.0), ((v + 1) % 5, 1.0)]);
    program.add_rows(&(0..5).map(edge).collect::<Vec<_>>()).unwrap();
    program
}

fn optimum(program: &mut Program) -> f64 {
    let solution = program.solve(&Deadline::never()).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    (solution.bound.unwrap() * 1e6).round() / 1e6
}

#[test]
fn whole_columns_close_the_relaxation_gap() {
    assert_eq!(optimum(&mut five_cycle(Column::new(1.0))), 2.5);
    assert_eq!(optimum(&mut five_cycle(Column::binary(1.0))), 2.0);
}

#[test]
fn a_program_changes_between_solves() {
    let mut program = five_cycle(Column::new(1.0));
    assert_eq!(optimum(&mut program), 2.5);
    program.add_columns(&[Column::new(4.0).in_rows(vec![(0, 1.0)])]).unwrap();
    program.set_simplex(Simplex::Primal).unwrap();
    assert_eq!(optimum(&mut program), 6.0);
    program.remove_columns(&[5]).unwrap();
    program.set_costs(&[10.0]).unwrap();
    assert_eq!(optimum(&mut program), 11.0);
    program.set_upper_bound(0, 0.0).unwrap();
    assert_eq!(optimum(&mut program), 2.0);
}

#[test]
fn a_stopped_solve_can_go_on() {
    let mut program = five_cycle(Column::new(1.0));
    let interrupt = Interrupt::new();
    interrupt.raise();
    let stopped = program.solve(&Deadline::never().with_interrupt(&interrupt)).unwrap();
    assert_eq!((stopped.status, stopped.bound), (Status::Stopped, None));
    assert_eq!(optimum(&mut program), 2.5);
}

#[test]
fn failures_are_errors() {
    let mut program = five_cycle(Column::new(1.0));
    let missing_column = program.add_rows(&[Row::at_most(1.0, vec![(9, 1.0)])]);
    assert_eq!(missing_column, Err(LpError::Refused { action: "add rows" }));
    program.add_rows(&[Row::at_least(2.0, vec![(0, 1.0)])]).unwrap();
    assert_eq!(program.solve(&Deadline::never()).unwrap_err(), LpError::NoOptimum);
}
