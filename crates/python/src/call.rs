use airtime::{Input, Request};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::keywords::Keywords;
use crate::matrix::signals_of;
use crate::request::request;
use crate::worker;

/// The Python half's `Call`: keywords, and a list for warnings.
pub(crate) struct Call<'py> {
    pub(crate) keywords: Keywords<'py>,
    threads: Option<i64>,
    said: Bound<'py, PyList>,
}

impl<'py> FromPyObject<'_, 'py> for Call<'py> {
    type Error = PyErr;

    fn extract(call: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self {
            keywords: Keywords::new(call.getattr("keywords")?.cast::<PyDict>()?)?,
            threads: call.getattr("threads")?.extract()?,
            said: call.getattr("said")?.cast_into()?,
        })
    }
}

impl Call<'_> {
    /// Runs `work` on the request that the keywords not yet taken make.
    pub(crate) fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&Request) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let (mut request, matrix) = request(&self.keywords)?;
        self.keywords.finish()?;
        worker::run(self.said.py(), self.threads, Some(&self.said), move |interrupt| {
            request.interrupt = interrupt.clone();
            if let Some(matrix) = matrix {
                request.rss = Some(Input::Value(signals_of(&matrix)?));
            }
            work(&request)
        })
    }
}
