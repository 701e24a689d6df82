use std::path::{Path, PathBuf};

use airtime_formats::{InputError, OutputError};

use crate::{Job, JobRecord, JobRow, RunnerError, Sweep, envelope};

const MANIFEST: &str = "sweep.bin";

/// A folder with the sweep in `sweep.bin` and each finished job in its own file under `jobs/`.
///
/// Files are written atomically, so several processes may fill one store.
#[derive(Clone, Debug)]
pub struct Store {
    folder: PathBuf,
    sweep: Sweep,
}

impl Store {
    /// Starts a store for `sweep`, or resumes the one that is there.
    ///
    /// # Errors
    /// If the folder holds a sweep with other jobs, or cannot be written.
    pub fn create(folder: &Path, sweep: &Sweep) -> Result<Self, RunnerError> {
        match stored_sweep(folder)? {
            None => envelope::write(&folder.join(MANIFEST), &sweep.text())?,
            Some(stored) if stored.jobs() == sweep.jobs() => {}
            Some(_) => {
                let cause = "holds the results of a different sweep; choose another folder, or remove this one";
                return Err(InputError::new(folder, cause).into());
            }
        }
        Ok(Self { folder: folder.to_owned(), sweep: sweep.clone() })
    }

    /// Opens a store to read it.
    ///
    /// # Errors
    /// If the folder holds no sweep.
    pub fn open(folder: &Path) -> Result<Self, InputError> {
        let missing = || {
            InputError::new(folder, format_args!("has no readable {MANIFEST}; run the sweep first"))
        };
        Ok(Self { folder: folder.to_owned(), sweep: stored_sweep(folder)?.ok_or_else(missing)? })
    }

    /// The folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The sweep whose results it holds.
    pub fn sweep(&self) -> &Sweep {
        &self.sweep
    }

    /// The record of `job`, or `None` if it is missing, damaged or from other settings.
    ///
    /// # Errors
    /// If the file cannot be read, or a newer version wrote it.
    pub fn record(&self, job: &Job) -> Result<Option<JobRecord>, InputError> {
        Ok(envelope::read::<JobRecord>(&self.path_of(job))?.filter(|record| record.job == *job))
    }

    /// One row for each job of the sweep, whether it has run or not.
    ///
    /// # Errors
    /// If a file cannot be read, or a newer version wrote it.
    pub fn rows(&self) -> Result<Vec<JobRow>, InputError> {
        self.sweep
            .jobs()
            .iter()
            .map(|job| Ok(JobRow::new(job, self.record(job)?.as_ref())))
            .collect()
    }

    /// Copies the records that `other` has of this sweep's jobs, and this store lacks.
    ///
    /// # Errors
    /// If `other` is of a different sweep, or either store fails.
    pub fn merge(&self, other: &Self) -> Result<(), RunnerError> {
        if other.sweep.jobs() != self.sweep.jobs() {
            return Err(InputError::new(
                &other.folder,
                "holds a different sweep, so it cannot be merged",
            )
            .into());
        }
        for job in self.sweep.jobs() {
            if let (None, Some(record)) = (self.record(job)?, other.record(job)?) {
                self.save(&record)?;
            }
        }
        Ok(())
    }

    pub(crate) fn save(&self, record: &JobRecord) -> Result<(), OutputError> {
        envelope::write(&self.path_of(&record.job), record)
    }

    fn path_of(&self, job: &Job) -> PathBuf {
        self.folder.join("jobs").join(job.name() + ".bin")
    }
}

fn stored_sweep(folder: &Path) -> Result<Option<Sweep>, InputError> {
    let path = folder.join(MANIFEST);
    envelope::read::<String>(&path)?.map(|text| Sweep::parse(&path, &text)).transpose()
}
