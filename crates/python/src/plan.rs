//! `plan`.

use std::path::PathBuf;

use airtime::blueprint::Access;
use airtime::callers::Planned;
use airtime::{Input, PlanRequest};
use pyo3::prelude::*;

use crate::call::Call;
use crate::errors::{failure, of_command};
use crate::keywords::Readable;

/// After an interrupt it writes no files.
#[pyfunction]
pub(crate) fn plan(call: Call<'_>) -> PyResult<String> {
    let keywords = &call.keywords;
    let mac = keywords.choice("mac", Access::ALL, Access::name)?.unwrap_or_default();
    let efficiency = keywords.number("efficiency")?;
    let channel_list = keywords.take("channel_list")?.unwrap_or_default();
    let start = keywords.take::<Readable>("start")?.map(|start| Input::Read(start.into()));
    let folder: Option<PathBuf> = keywords.take("output")?;
    call.run(move |network| {
        let mut request = PlanRequest::new(network.clone());
        request.set_mac(mac, efficiency).map_err(of_command)?;
        (request.channel_list, request.start) = (channel_list, start);
        let planned = Planned::new(&request, folder.as_deref()).map_err(of_command)?;
        if network.interrupt.is_raised() {
            return Err(failure("it was interrupted"));
        }
        let (plan, written) = planned.write();
        written.map_err(of_command)?;
        serde_json::to_string(&plan).map_err(failure)
    })
}
