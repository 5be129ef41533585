//! Writing a file so that a failure leaves the old one whole, and nothing else behind.

use std::fs::{self, File, Permissions};
use std::io::{self, Seek};
use std::path::Path;

use tempfile::{PathPersistError, TempPath};

use super::signals::uninterrupted;

/// Writes beside the file, and takes its place only when all is written.
pub fn write_atomically<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut File) -> Result<(), E>,
) -> Result<(), E> {
    let old = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced, and holds nothing to lose.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return write(&mut File::create(path)?);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("it is read-only").into());
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_path_buf());
    by_way_of_draft(&path, old.map(|old| old.permissions()), write, |draft| draft.persist(&path))
}

/// The copy is as private as the original, and takes the place of no file.
pub fn copy_to_new(from: &Path, to: &Path) -> io::Result<()> {
    let mut original = File::open(from)?;
    let permissions = original.metadata()?.permissions();
    let copy = |file: &mut File| io::copy(&mut original, file).and_then(|_| file.sync_all());
    by_way_of_draft(to, Some(permissions), copy, |draft| draft.persist_noclobber(to))
}

/// The draft has no name while it is written, so it vanishes with a program that is killed.
fn by_way_of_draft<E: From<io::Error>>(
    path: &Path,
    permissions: Option<Permissions>,
    write: impl FnOnce(&mut File) -> Result<(), E>,
    rename: impl FnOnce(TempPath) -> Result<(), PathPersistError>,
) -> Result<(), E> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut nameless = tempfile::tempfile_in(folder)?;
    write(&mut nameless)?;
    Ok(uninterrupted(|| rename(named(nameless, folder, permissions)?).map_err(|it| it.error))?)
}

fn named(
    mut nameless: File,
    folder: &Path,
    permissions: Option<Permissions>,
) -> io::Result<TempPath> {
    let restrict = |file: &File| permissions.clone().map_or(Ok(()), |it| file.set_permissions(it));
    let mut names = tempfile::Builder::new();
    names.prefix(".acplab");
    #[cfg(target_os = "linux")]
    if restrict(&nameless).is_ok()
        && let Ok(linked) = names.make_in(folder, |name| link(&nameless, name))
    {
        return Ok(linked.into_temp_path());
    }
    // Elsewhere a file cannot be given a name afterwards.
    let mut copy = names.make_in(folder, |name| File::create_new(name))?;
    restrict(copy.as_file())?;
    nameless.rewind()?;
    io::copy(&mut nameless, copy.as_file_mut())?;
    Ok(copy.into_temp_path())
}

#[cfg(target_os = "linux")]
fn link(file: &File, name: &Path) -> io::Result<()> {
    use std::os::fd::AsRawFd;

    use nix::fcntl::{AT_FDCWD, AtFlags};

    let open = format!("/proc/self/fd/{}", file.as_raw_fd());
    Ok(nix::unistd::linkat(AT_FDCWD, Path::new(&open), AT_FDCWD, name, AtFlags::AT_SYMLINK_FOLLOW)?)
}
