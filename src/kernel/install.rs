//! Registers the kernel with Jupyter.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use serde_json::json;

/// Writes the kernel specification for this user, or under `prefix` (a virtual environment, or
/// `/usr/local` for everyone), and returns its folder.
pub fn install(prefix: Option<&Path>) -> io::Result<PathBuf> {
    let data = prefix.map(|prefix| prefix.join("share").join("jupyter")).or_else(user_data);
    let folder = data
        .ok_or(io::Error::other("there is no home folder; give --prefix"))?
        .join("kernels")
        .join("acplab");
    let specification = json!({
        "argv": [env::current_exe()?.to_string_lossy(), "kernel", "start", "{connection_file}"],
        "display_name": "acplab",
        "language": "acp",
        "interrupt_mode": "message",
    });
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("kernel.json"), format!("{specification:#}\n"))?;
    Ok(folder)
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
