//! Registers the kernel with Jupyter.

use std::env;
use std::path::{Path, PathBuf};

use serde_json::json;

use crate::language::host::reason;
use crate::language::syntax::{Diagnostic, Outcome};

/// The folder for `kernel.json`, and its text: for this user, or under `prefix` (a virtual
/// environment, or `/usr/local` for everyone).
pub fn specification(prefix: Option<&Path>) -> Outcome<(PathBuf, String)> {
    let refusal = |why: &str| Diagnostic::new(format!("cannot install the kernel: {why}"));
    let data = prefix.map(|prefix| prefix.join("share").join("jupyter")).or_else(user_data);
    let data = data.ok_or_else(|| refusal("there is no home folder; give --prefix"))?;
    let program = env::current_exe().map_err(|error| refusal(&reason(&error)))?;
    let specification = json!({
        "argv": [program.to_string_lossy(), "kernel", "start", "{connection_file}"],
        "display_name": "acplab",
        "language": "acp",
        "interrupt_mode": "message",
    });
    Ok((data.join("kernels").join("acplab"), format!("{specification:#}\n")))
}

fn user_data() -> Option<PathBuf> {
    match env::var_os("JUPYTER_DATA_DIR").filter(|folder| !folder.is_empty()) {
        Some(folder) => Some(folder.into()),
        None if cfg!(target_os = "macos") => {
            Some(dirs::home_dir()?.join("Library").join("Jupyter"))
        }
        None => Some(dirs::data_dir()?.join("jupyter")),
    }
}
