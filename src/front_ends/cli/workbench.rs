//! `acplab workbench`, and where the program finds that page.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::paths::{make_folder_for, refuse_as_page};
use crate::front_ends::machine::{self, Machine};
use crate::front_ends::terminal::{Context, browser};
use crate::front_ends::workbench::around_course;
use crate::language::host::{Host, unwritable};
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::commands::Status;

const FILE_NAME: &str = "acplab.html";

/// A release has the page inside the program, since installers and people move the program alone.
#[cfg(has_page)]
const BUILT_IN: Option<&[u8]> = Some(include_bytes!(env!("ACPLAB_PAGE")));
#[cfg(not(has_page))]
const BUILT_IN: Option<&[u8]> = None;

#[derive(clap::Args)]
pub struct Arguments {
    /// Write the page to this file, and do not open it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// The workbench, as one HTML file.
pub type Page = Cow<'static, [u8]>;

pub fn read(path: &Path) -> Outcome<Page> {
    let bytes = machine::files().read_bytes(path)?;
    if around_course(&String::from_utf8_lossy(&bytes)).is_none() {
        let why = format!("`{}` is not the workbench, or only a part of it", path.display());
        return Diagnostic::new(why).fail();
    }
    Ok(bytes.into())
}

pub fn beside_the_program() -> PathBuf {
    std::env::current_exe().unwrap_or_default().with_file_name(FILE_NAME)
}

/// The page inside the program, or else the one beside it.
pub fn find() -> Outcome<Page> {
    let beside = beside_the_program();
    match BUILT_IN {
        Some(bytes) => Ok(bytes.into()),
        None if beside.is_file() => read(&beside),
        None => Diagnostic::new("this program was built without the workbench")
            .note(format!(
                "the workbench is the file `{FILE_NAME}`. Every release has it, and in the source \
                 `cd web && npm ci && npm run build` writes it to `web/dist`"
            ))
            .help(format!("copy that file to `{}`, and try again", beside.display()))
            .fail(),
    }
}

pub fn run(Arguments { output }: Arguments, context: &Context) -> Outcome<Status> {
    let page = find()?;
    let Some(output) = output else { return open(&page, context) };
    let output = if output.is_dir() { output.join(FILE_NAME) } else { output };
    refuse_as_page(&output)?;
    context.write(&output, &mut |file| file.write_all(&page))?;
    context.console.say(text!["Wrote ", output.display().to_string()]);
    Ok(Status::Ok)
}

/// Always from one place, since a browser may keep a page's notebooks under its address.
fn open(page: &[u8], context: &Context) -> Outcome<Status> {
    let advised = |fault: Diagnostic| fault.help("write the page to a file with `-o acplab.html`");
    let usual = || Some(dirs::data_dir()?.join("acplab"));
    let folder = browser::folder_for_snaps("acplab-workbench").or_else(usual);
    let path = folder.ok_or(advised(Diagnostic::new("there is no home folder")))?.join(FILE_NAME);
    make_folder_for(&path).map_err(|fault| advised(fault.into_diagnostic()))?;
    Machine::default()
        .write(&path, &mut |file| file.write_all(page))
        .map_err(|error| advised(unwritable(&path, &error)))?;
    let lead = if browser::open(&path) { "Opened " } else { "Open this file in your browser: " };
    context.console.say(text![lead, path.display().to_string()]);
    Ok(Status::Ok)
}
