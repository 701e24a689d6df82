//! Growing the networks of jobs, each for its radio.

use std::collections::hash_map::{Entry, HashMap};

use airtime_formats::InputError;
use airtime_radio::Radio;
use airtime_topology::{Generator, Topology};

use crate::Job;
use crate::radios::radio_of;
use crate::timed::Fallible;

/// By the radio's name. A generator keeps the cities that it has traced.
pub(crate) struct Networks(HashMap<String, (Radio, Generator)>);

impl Networks {
    /// For these jobs, and no others.
    pub(crate) fn of<'a>(
        jobs: impl IntoIterator<Item = &'a Job>,
        tracing: &airtime_urban::Settings,
    ) -> Result<Self, InputError> {
        let mut by_radio = HashMap::new();
        for job in jobs {
            let name = job.point.setup_in_force().radio;
            if let Entry::Vacant(place) = by_radio.entry(name.clone()) {
                let radio = radio_of(&name, job.radio_file.as_deref())?;
                place.insert((radio.clone(), Generator::new(radio, tracing.clone())));
            }
        }
        Ok(Self(by_radio))
    }

    pub(crate) fn grow(&self, job: &Job) -> Fallible<(&Radio, Topology)> {
        let (radio, generator) = &self.0[&job.point.setup_in_force().radio];
        let mut settings = job.point.settings(job.seed)?;
        settings.city.square_kilometers = job.settings.downtown_km2;
        Ok((radio, generator.generate(&settings)?))
    }
}
