//! A job holds a process and all that it starts. Windows ends them when qlayer ends, however that comes about.

use std::io;
use std::os::windows::io::{AsHandle, AsRawHandle, FromRawHandle, OwnedHandle};
use std::process::{Child, Command};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation, SetInformationJobObject,
    TerminateJobObject,
};
use windows_sys::Win32::System::Threading::WaitForSingleObject;

pub struct Job {
    job: OwnedHandle,
    first: OwnedHandle,
}

static JOBS: Mutex<Vec<Weak<Job>>> = Mutex::new(Vec::new());
/// How long a process that was told to end is waited for.
const MILLISECONDS: u32 = 2000;

impl Job {
    pub fn start(command: &mut Command) -> io::Result<(Child, Arc<Self>)> {
        // SAFETY: both arguments may be null.
        let handle = unsafe { CreateJobObjectW(std::ptr::null(), std::ptr::null()) };
        if handle.is_null() {
            return Err(io::Error::last_os_error());
        }
        // SAFETY: the handle is new, and nobody else has it.
        let job = unsafe { OwnedHandle::from_raw_handle(handle) };
        let child = command.spawn()?;
        let job = Arc::new(Self { job, first: child.as_handle().try_clone_to_owned()? });
        job.limit(JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE);
        // SAFETY: both handles are open. It fails if the child has ended already, which is as good.
        unsafe { AssignProcessToJobObject(handle, child.as_raw_handle()) };
        let mut jobs = JOBS.lock().unwrap_or_else(PoisonError::into_inner);
        jobs.retain(|job| job.strong_count() > 0);
        jobs.push(Arc::downgrade(&job));
        Ok((child, job))
    }

    pub fn end(&self) {
        // SAFETY: both handles are open.
        unsafe {
            TerminateJobObject(self.job.as_raw_handle(), 1);
            WaitForSingleObject(self.first.as_raw_handle(), MILLISECONDS);
        }
    }

    /// What is still running may outlive qlayer.
    pub fn release(&self) {
        self.limit(0);
    }

    fn limit(&self, flags: u32) {
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        limits.BasicLimitInformation.LimitFlags = flags;
        let (place, size) = ((&raw const limits).cast(), size_of_val(&limits) as u32);
        // SAFETY: the handle is open, and the pointer and the size are those of a live value of that class.
        unsafe { SetInformationJobObject(self.job.as_raw_handle(), JobObjectExtendedLimitInformation, place, size) };
    }
}

pub fn end_all() {
    JOBS.lock().unwrap_or_else(PoisonError::into_inner).iter().filter_map(Weak::upgrade).for_each(|job| job.end());
}
