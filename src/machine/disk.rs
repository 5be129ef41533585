//! Writing a file so that a failure leaves the old one whole.

use std::fs::{self, File};
use std::io;
use std::path::Path;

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
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new()
        .prefix(".acplab")
        .make_in(folder, |path| File::create_new(path))?;
    write(draft.as_file_mut())?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.persist(&path).map_err(|failure| failure.error)?;
    Ok(())
}

/// The copy is as private as the original, and takes the place of no file.
pub fn copy_to_new(from: &Path, to: &Path) -> io::Result<()> {
    let mut original = File::open(from)?;
    let mut copy = File::create_new(to)?;
    let copied = copy
        .set_permissions(original.metadata()?.permissions())
        .and_then(|()| io::copy(&mut original, &mut copy))
        .and_then(|_| copy.sync_all());
    copied.inspect_err(|_| _ = fs::remove_file(to))
}
