use std::collections::HashMap;
use std::path::{Path, PathBuf};

use airtime_formats::InputError;

use crate::versions::{Version1, Version2, Version3};
use crate::{Job, JobRecord, JobRow, RunnerError, Sweep, envelope};

const MANIFEST: &str = "sweep.bin";
const JOBS: &str = "jobs";

/// A folder with the sweep in `sweep.bin` and each finished job in its own file under `jobs/`.
///
/// Files are written atomically, so several processes may fill one store.
#[derive(Clone, Debug)]
pub struct Store {
    folder: PathBuf,
    sweep: Sweep,
}

impl Store {
    /// Starts a store for `sweep`, or resumes the one that is there. A folder that an earlier release
    /// began under the name of a preset goes on with the jobs that the preset had then.
    ///
    /// # Errors
    /// If the folder holds results of a sweep with other jobs, or a file of someone else's where the
    /// store would write, or if it cannot be written.
    pub fn create(folder: &Path, sweep: &Sweep) -> Result<Self, RunnerError> {
        let stored = stored_sweep(folder)?;
        let mut own = None;
        for sweep in [sweep.clone()].into_iter().chain(sweep.earlier_edition()) {
            let store = Self { folder: folder.to_owned(), sweep };
            let is_taken = match &stored {
                Some(stored) => stored.jobs() != store.sweep.jobs(),
                None => store.has_jobs_of_another_sweep()?,
            };
            if !is_taken {
                own = Some(store);
                break;
            }
        }
        let Some(store) = own else {
            let cause =
                "holds the results of a different sweep; choose another folder, or remove this one";
            return Err(InputError::new(folder, cause).into());
        };
        let sweep = &store.sweep;
        sweep.jobs().iter().try_for_each(|job| check_replaceable(&store.path_of(job)))?;
        if stored.is_none() {
            let manifest = folder.join(MANIFEST);
            check_replaceable(&manifest)?;
            envelope::write(&manifest, &sweep.text())?;
        }
        Ok(store)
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
        Ok(read_record(&self.path_of(job))?.filter(|record| record.job == *job))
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

    /// Copies the records that `other` has of this sweep's jobs, and this store lacks. The two may be
    /// of different releases' editions of one preset.
    ///
    /// # Errors
    /// If `other` is of a different sweep, or either store fails.
    pub fn merge(&self, other: &Self) -> Result<(), RunnerError> {
        let follows = |later: &Sweep, sweep: &Sweep| {
            later.earlier_edition().is_some_and(|earlier| earlier.jobs() == sweep.jobs())
        };
        let (own, others) = (&self.sweep, &other.sweep);
        if own.jobs() != others.jobs() && !follows(own, others) && !follows(others, own) {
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

    pub(crate) fn save(&self, record: &JobRecord) -> Result<(), RunnerError> {
        let path = self.path_of(&record.job);
        check_replaceable(&path)?;
        Ok(envelope::write(&path, record)?)
    }

    /// With no manifest to say whose the folder is, the job files tell.
    fn has_jobs_of_another_sweep(&self) -> Result<bool, InputError> {
        let folder = self.folder.join(JOBS);
        if !folder.exists() {
            return Ok(false);
        }
        let unreadable = |cause| InputError::new(&folder, format_args!("cannot be read: {cause}"));
        let own: HashMap<PathBuf, &Job> =
            self.sweep.jobs().iter().map(|job| (self.path_of(job), job)).collect();
        for entry in std::fs::read_dir(&folder).map_err(unreadable)? {
            let path = entry.map_err(unreadable)?.path();
            let is_another = match own.get(&path) {
                Some(&job) => read_record(&path)?.is_some_and(|record| record.job != *job),
                None => {
                    path.extension().is_some_and(|end| end == "bin") && !envelope::is_foreign(&path)
                }
            };
            if is_another {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn path_of(&self, job: &Job) -> PathBuf {
        self.folder.join(JOBS).join(job.name() + ".bin")
    }
}

fn read_record(path: &Path) -> Result<Option<JobRecord>, InputError> {
    envelope::read::<JobRecord, Version1, Version2, Version3>(path)
}

fn check_replaceable(path: &Path) -> Result<(), InputError> {
    if envelope::is_foreign(path) {
        let cause = "is not a file that a sweep wrote, and would be replaced; move it, or choose another folder";
        return Err(InputError::new(path, cause));
    }
    Ok(())
}

fn stored_sweep(folder: &Path) -> Result<Option<Sweep>, InputError> {
    let path = folder.join(MANIFEST);
    envelope::read::<String, String, String, String>(&path)?
        .map(|text| Sweep::parse(&path, &text))
        .transpose()
}
