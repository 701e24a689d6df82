//! Safe calls into the C interface of HiGHS.
//!
//! The `highs` crate owns the model and sets its options. It adds rows and columns one at a time,
//! each in time linear in the matrix, and has no interrupts, so those go through `highs-sys`.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::null_mut;

use highs_sys as sys;
use highs_sys::HighsInt;

use crate::{Column, Deadline, LpError, Row};

pub(crate) struct Backend(highs::Model);

// SAFETY: a model is plain heap data. The task executor of HiGHS is thread-local, and each run
// sets it up again on the calling thread.
unsafe impl Send for Backend {}

pub(crate) struct Point {
    pub(crate) values: Vec<f64>,
    pub(crate) reduced_costs: Vec<f64>,
    pub(crate) duals: Vec<f64>,
}

impl Backend {
    pub(crate) fn new(sense: highs::Sense) -> Result<Self, LpError> {
        let model = highs::ColProblem::new().try_optimise(sense);
        model.map(Self).map_err(|_| LpError::Refused { action: "create a model" })
    }

    pub(crate) fn set_option(
        &mut self,
        name: &str,
        value: impl highs::HighsOptionValue,
    ) -> Result<(), LpError> {
        self.0.try_set_option(name, value).map_err(|_| LpError::Refused { action: "set an option" })
    }

    pub(crate) fn column_count(&self) -> usize {
        self.0.num_cols()
    }

    pub(crate) fn row_count(&self) -> usize {
        self.0.num_rows()
    }

    pub(crate) fn add_columns(&mut self, columns: &[Column]) -> Result<(), LpError> {
        let first = self.column_count();
        let matrix = Packed::new(columns.iter().map(|column| &column.entries[..]))?;
        let costs: Vec<f64> = columns.iter().map(|column| column.cost).collect();
        let upper: Vec<f64> = columns.iter().map(|column| column.upper).collect();
        let lower = vec![0.0; columns.len()];
        // SAFETY: each array is as long as the count passed with it, and HiGHS checks the indices.
        let status = unsafe {
            sys::Highs_addCols(
                self.0.as_mut_ptr(),
                narrow(columns.len())?,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                narrow(matrix.values.len())?,
                matrix.starts.as_ptr(),
                matrix.indices.as_ptr(),
                matrix.values.as_ptr(),
            )
        };
        check(status, "add columns")?;
        for (offset, _) in columns.iter().enumerate().filter(|(_, column)| column.integer) {
            let column = narrow(first + offset)?;
            let kind = sys::kHighsVarTypeInteger;
            // SAFETY: the model is alive, and no array is passed.
            let status =
                unsafe { sys::Highs_changeColIntegrality(self.0.as_mut_ptr(), column, kind) };
            check(status, "make a column whole")?;
        }
        Ok(())
    }

    pub(crate) fn add_rows(&mut self, rows: &[Row]) -> Result<(), LpError> {
        let matrix = Packed::new(rows.iter().map(|row| &row.entries[..]))?;
        let lower: Vec<f64> = rows.iter().map(|row| row.lower).collect();
        let upper: Vec<f64> = rows.iter().map(|row| row.upper).collect();
        // SAFETY: each array is as long as the count passed with it, and HiGHS checks the indices.
        let status = unsafe {
            sys::Highs_addRows(
                self.0.as_mut_ptr(),
                narrow(rows.len())?,
                lower.as_ptr(),
                upper.as_ptr(),
                narrow(matrix.values.len())?,
                matrix.starts.as_ptr(),
                matrix.indices.as_ptr(),
                matrix.values.as_ptr(),
            )
        };
        check(status, "add rows")
    }

    /// `delete` is the function for a set of rows or of columns.
    pub(crate) fn remove(
        &mut self,
        places: &[usize],
        delete: unsafe extern "C" fn(*mut c_void, HighsInt, *const HighsInt) -> HighsInt,
    ) -> Result<(), LpError> {
        let set = places.iter().map(|&place| narrow(place)).collect::<Result<Vec<_>, _>>()?;
        // SAFETY: the count is the array's length, and HiGHS checks the indices and their order.
        let status = unsafe { delete(self.0.as_mut_ptr(), narrow(set.len())?, set.as_ptr()) };
        check(status, "remove rows or columns")
    }

    pub(crate) fn set_costs(&mut self, costs: &[f64]) -> Result<(), LpError> {
        let last = narrow(costs.len())? - 1;
        // SAFETY: the range is as long as the array, and HiGHS checks it against the model.
        let status = unsafe {
            sys::Highs_changeColsCostByRange(self.0.as_mut_ptr(), 0, last, costs.as_ptr())
        };
        check(status, "change costs")
    }

    pub(crate) fn set_upper_bound(&mut self, column: usize, upper: f64) -> Result<(), LpError> {
        // SAFETY: the model is alive, and HiGHS checks the index.
        let status =
            unsafe { sys::Highs_changeColBounds(self.0.as_mut_ptr(), narrow(column)?, 0.0, upper) };
        check(status, "change a bound")
    }

    pub(crate) fn forget_basis(&mut self) {
        // SAFETY: the model is alive.
        unsafe { sys::Highs_clearSolver(self.0.as_mut_ptr()) };
    }

    /// Solves, and returns the model status.
    pub(crate) fn run(&mut self, deadline: &Deadline) -> HighsInt {
        let model = self.0.as_mut_ptr();
        let context = std::ptr::from_ref(deadline).cast_mut().cast();
        // SAFETY: the callback only reads the deadline, and is removed before the borrow ends.
        unsafe {
            // The time limit is held against clocks that add up over solves.
            sys::Highs_zeroAllClocks(model);
            sys::Highs_setCallback(model, Some(poll_deadline), context);
            sys::Highs_startCallback(model, sys::kHighsCallbackSimplexInterrupt);
            sys::Highs_startCallback(model, sys::kHighsCallbackMipInterrupt);
            sys::Highs_run(model);
            sys::Highs_setCallback(model, None, null_mut());
            sys::Highs_getModelStatus(model)
        }
    }

    pub(crate) fn point(&self) -> Point {
        let (columns, rows) = (self.column_count(), self.row_count());
        let (mut values, mut reduced_costs) = (vec![0.0; columns], vec![0.0; columns]);
        let mut duals = vec![0.0; rows];
        // SAFETY: the arrays have the model's dimensions, and HiGHS skips the null one.
        unsafe {
            sys::Highs_getSolution(
                self.0.as_ptr(),
                values.as_mut_ptr(),
                reduced_costs.as_mut_ptr(),
                null_mut(),
                duals.as_mut_ptr(),
            )
        };
        Point { values, reduced_costs, duals }
    }

    pub(crate) fn is_feasible(&self) -> bool {
        self.info(c"primal_solution_status", sys::Highs_getIntInfoValue)
            == Some(sys::kHighsSolutionStatusFeasible)
    }

    pub(crate) fn objective(&self) -> Option<f64> {
        self.info(c"objective_function_value", sys::Highs_getDoubleInfoValue)
    }

    pub(crate) fn integer_bound(&self) -> Option<f64> {
        self.info(c"mip_dual_bound", sys::Highs_getDoubleInfoValue).filter(|b| b.is_finite())
    }

    pub(crate) fn iterations(&self) -> u64 {
        self.info(c"simplex_iteration_count", sys::Highs_getIntInfoValue)
            .map_or(0, |n| n.max(0) as u64)
    }

    pub(crate) fn search_nodes(&self) -> u64 {
        self.info(c"mip_node_count", sys::Highs_getInt64InfoValue).map_or(0, |n| n.max(0) as u64)
    }

    fn info<T: Default>(
        &self,
        name: &CStr,
        get: unsafe extern "C" fn(*const c_void, *const c_char, *mut T) -> HighsInt,
    ) -> Option<T> {
        let mut value = T::default();
        // SAFETY: the name ends in a nul, and the getter writes one `T`.
        let status = unsafe { get(self.0.as_ptr(), name.as_ptr(), &raw mut value) };
        (status == sys::STATUS_OK).then_some(value)
    }
}

unsafe extern "C" fn poll_deadline(
    _kind: c_int,
    _message: *const c_char,
    _progress: *const sys::HighsCallbackDataOut,
    reply: *mut sys::HighsCallbackDataIn,
    context: *mut c_void,
) {
    // SAFETY: `run` passes a live deadline as the context, and HiGHS owns the reply.
    unsafe {
        if let Some(reply) = reply.as_mut() {
            reply.user_interrupt = c_int::from((*context.cast::<Deadline>()).has_passed());
        }
    }
}

/// Sparse vectors laid end to end.
#[derive(Default)]
struct Packed {
    starts: Vec<HighsInt>,
    indices: Vec<HighsInt>,
    values: Vec<f64>,
}

impl Packed {
    fn new<'a>(vectors: impl Iterator<Item = &'a [(usize, f64)]>) -> Result<Self, LpError> {
        let mut packed = Self::default();
        for entries in vectors {
            packed.starts.push(narrow(packed.values.len())?);
            for &(index, value) in entries {
                packed.indices.push(narrow(index)?);
                packed.values.push(value);
            }
        }
        Ok(packed)
    }
}

fn narrow(count: usize) -> Result<HighsInt, LpError> {
    count.try_into().map_err(|_| LpError::Refused { action: "index a program this large" })
}

fn check(status: HighsInt, action: &'static str) -> Result<(), LpError> {
    if status == sys::STATUS_ERROR { Err(LpError::Refused { action }) } else { Ok(()) }
}
