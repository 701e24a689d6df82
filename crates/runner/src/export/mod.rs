//! A sweep's problems as files, for the methods of others.
//!
//! An export comes after the jobs and repeats their first steps, so it takes a store of any age, and
//! writing files disturbs no measured time. A job's folder is filled out of sight and then renamed.

mod entry;
mod network;
mod rounds;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use airtime_deadline::Deadline;
use airtime_formats::{Guard, GuardError, InputError, OutputError};

use self::entry::{ENTRY, Entry, INDEX, checksum, write_index};
use crate::networks::Networks;
use crate::routed::Routed;
use crate::timed::Fallible;
use crate::workers::{Progress, RunSettings, work_off};
use crate::{Job, JobRecord, Outcome, RunnerError, Store};

/// A folder with `index.csv`, and for each job a folder with its network and the weighted conflict graph of
/// each round of the paper's method.
///
/// Several processes may fill one. No file in a job's folder is ever replaced or removed.
///
/// ```
/// use airtime_runner::{Export, RunSettings, Store, Sweep, run};
///
/// let sweep = Sweep::parse("tiny.toml".as_ref(), "topologies = 1\n[[grid]]\nnodes = [16]")?;
/// let (folder, settings) = (tempfile::tempdir()?, RunSettings::default());
/// let store = Store::create(&folder.path().join("store"), &sweep)?;
/// run(&store, &settings, |_| {})?;
/// Export::new(&store, folder.path(), &settings)?.write(|_| {})?;
/// assert!(folder.path().join(sweep.jobs()[0].name()).join("round-0000.graph").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Export<'a> {
    store: &'a Store,
    folder: &'a Path,
    settings: &'a RunSettings,
}

impl<'a> Export<'a> {
    /// Checks that the jobs which `settings` choose can go into `folder`. They need not have run yet.
    ///
    /// # Errors
    /// If it cannot be written, or something else has the name of a job or of the index.
    pub fn new(
        store: &'a Store,
        folder: &'a Path,
        settings: &'a RunSettings,
    ) -> Result<Self, RunnerError> {
        let export = Self { store, folder, settings };
        match Guard::default().writes_unasked(&folder.join(INDEX), entry::is_index) {
            Err(GuardError::Taken(error)) => return Err(error.into()),
            Err(GuardError::Unwritable(error)) => return Err(error.into()),
            _ => {}
        }
        for job in settings.jobs_of(store) {
            export.entry_of(job, store.record(job)?.as_ref())?;
        }
        Ok(export)
    }

    /// The folder.
    pub fn folder(&self) -> &Path {
        self.folder
    }

    /// Writes what the folder lacks of each job that is stored and did not fail, and then the index.
    /// `on_progress` is called at the start and after each job.
    ///
    /// # Errors
    /// If a file cannot be read or written, or a job cannot be repeated. Finished folders are kept.
    pub fn write(&self, on_progress: impl Fn(Progress) + Sync) -> Result<Progress, RunnerError> {
        let (mut pending, mut total) = (Vec::new(), 0);
        for job in self.settings.jobs_of(self.store) {
            let Some(record) = self.usable_record(job)? else { continue };
            let entry = self.entry_of(job, Some(&record))?;
            total += 1;
            if !entry.is_some_and(|entry| entry.is_whole(job, &self.folder_of(job))) {
                pending.push(job);
            }
        }
        // A job that cannot be repeated must not keep the others from ever being written.
        let first_failure = OnceLock::new();
        let add = |job: &Job, networks: &Networks, stop: &Deadline| {
            match self.add(job, networks, stop).map_err(|cause| cause.downcast::<OutputError>()) {
                Ok(()) => {}
                Err(_) if stop.has_passed() => {}
                Err(Ok(unwritable)) => return Err((*unwritable).into()),
                Err(Err(cause)) => {
                    let reason = cause.to_string();
                    first_failure.get_or_init(|| RunnerError::Export { job: job.name(), reason });
                }
            }
            Ok(())
        };
        let progress = work_off(self.store, self.settings, &pending, total, add, on_progress)?;
        write_index(self.folder)?;
        first_failure.into_inner().map_or(Ok(progress), Err)
    }

    fn add(&self, job: &Job, networks: &Networks, stop: &Deadline) -> Fallible<()> {
        let record = self.usable_record(job)?.ok_or("its record has gone from the store")?;
        // Each process fills a folder of its own in here, so that two at one job do each other no harm.
        let attempts = self.folder.join(format!(".{}.unfinished", job.name()));
        let written = self.fill(&attempts, &record, networks, stop);
        let target = self.folder_of(job);
        if !Entry::read(&target).is_some_and(|entry| entry.is_whole(job, &target)) {
            let _ = fs::remove_dir(attempts);
            return written;
        }
        let _ = fs::remove_dir_all(attempts);
        Ok(())
    }

    fn fill(
        &self,
        attempts: &Path,
        record: &JobRecord,
        networks: &Networks,
        stop: &Deadline,
    ) -> Fallible<()> {
        let job = &record.job;
        let routed = Routed::again(record, networks, stop)?;
        let own = fs::create_dir_all(attempts).and_then(|()| tempfile::tempdir_in(attempts));
        let own = own.map_err(|cause| OutputError::new(attempts, cause))?;
        // A temporary folder is private, and one within it is not.
        let draft = own.path().join(job.name());
        let problem = network::write(&draft, &routed)?;
        let links = problem.as_ref().map(|problem| problem.interference().links().len());
        let plain = problem.filter(|problem| problem.airspace().is_none());
        let ending = plain.map(|problem| rounds::write(&draft, &routed, &problem)).transpose()?;
        if stop.has_passed() {
            return Ok(());
        }
        let entry = Entry::new(record, &routed, links, ending);
        entry.write(&draft)?;
        let target = self.folder_of(job);
        if Entry::read(&target).is_some_and(|earlier| !entry.can_complete(&earlier)) {
            return Err("its folder lacks files that now come out otherwise; remove it".into());
        }
        Ok(move_in(&draft, &target).map_err(|cause| OutputError::new(&target, cause))?)
    }

    /// `None` if the job has no folder yet.
    fn entry_of(&self, job: &Job, record: Option<&JobRecord>) -> Result<Option<Entry>, InputError> {
        let folder = self.folder_of(job);
        if folder.symlink_metadata().is_err() {
            return Ok(None);
        }
        let routes = record.map_or(&[][..], |record| &record.routes);
        let what = match Entry::read(&folder) {
            Some(entry) if entry.checksum == checksum(job, routes) => return Ok(Some(entry)),
            Some(_) => "is from another sweep, or from a run that found other routes".to_owned(),
            None => format!("is in the way, and has no {ENTRY} of an export"),
        };
        Err(InputError::new(&folder, format_args!("{what}; move it, or choose another folder")))
    }

    fn usable_record(&self, job: &Job) -> Result<Option<JobRecord>, InputError> {
        Ok(self.store.record(job)?.filter(|record| !matches!(record.outcome, Outcome::Failed(_))))
    }

    fn folder_of(&self, job: &Job) -> PathBuf {
        self.folder.join(job.name())
    }
}

/// Moves the whole folder, or into one that is there the files that it lacks.
fn move_in(draft: &Path, target: &Path) -> io::Result<()> {
    if !target.exists() {
        return fs::rename(draft, target);
    }
    for file in fs::read_dir(draft)? {
        let name = file?.file_name();
        if !target.join(&name).exists() {
            fs::rename(draft.join(&name), target.join(&name))?;
        }
    }
    Ok(())
}
