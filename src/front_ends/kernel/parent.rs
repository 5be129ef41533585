//! The Jupyter process that started us. Once it is gone, nobody will ask us to stop.

/// Differs once that process has ended. `None` from the start if we were started by hand.
pub fn parent() -> Option<u64> {
    std::env::var_os("JPY_PARENT_PID").and_then(|_| identity())
}

/// An orphan gets a new parent.
#[cfg(unix)]
fn identity() -> Option<u64> {
    Some(std::os::unix::process::parent_id().into())
}

/// An orphan keeps its parent's number, which a later process may get; the start time tells.
#[cfg(not(unix))]
fn identity() -> Option<u64> {
    use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

    let mut system = System::new().ok()?;
    let mut look_up = |id| {
        let only = ProcessesToUpdate::Some(&[id]);
        let _ = system.refresh_processes_specifics(only, true, ProcessRefreshKind::nothing());
        system.process(id).map(|process| (process.parent(), process.start_time()))
    };
    let (parent, _) = look_up(sysinfo::get_current_pid().ok()?)?;
    look_up(parent?).map(|(_, started)| started)
}
