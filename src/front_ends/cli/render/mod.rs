//! `acplab render`.

mod course;
mod mentions;
mod page;
mod rehearsal;
mod site;
mod workbench;

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::paths::{files_in, refuse_as_page, refuse_same};
use crate::front_ends::machine;
use crate::front_ends::terminal::Context;
use crate::language::host::Stamp;
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::commands::Status;
use crate::session::notebook;
use crate::systems::formats;
use page::Page;

const WATCH_INTERVAL: Duration = Duration::from_millis(200);
/// The kinds of file that a cell may load or import.
const MODELS: [&str; 4] = ["acp", "aut", "pnml", "pas"];
const IMAGES: [&str; 6] = ["svg", "png", "jpg", "jpeg", "gif", "webp"];

#[derive(clap::Args)]
pub struct Arguments {
    /// A notebook, or a folder of them
    #[arg(required_unless_present = "workbench")]
    notebook: Option<PathBuf>,
    /// Where to write. By default the page goes beside the notebook, a site to `site` in the
    /// folder, and a workbench to `course.html` in the folder
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// Write it again whenever it changes
    #[arg(long)]
    watch: bool,
    /// Put the notebooks into a copy of the workbench, where readers can run them. Solutions are
    /// left out, but what an exercise checks in the browser cannot be secret. PAGE is a workbench
    /// to use in place of the program's own
    #[arg(long, value_name = "PAGE")]
    workbench: Option<Option<PathBuf>>,
    /// The name by which browsers keep the work on this course apart; by default its full path
    #[arg(long, value_name = "NAME", requires = "workbench")]
    #[arg(value_parser = clap::builder::NonEmptyStringValueParser::new())]
    course: Option<String>,
}

pub fn run(arguments: &Arguments, context: &Context) -> Outcome<Status> {
    let Arguments { notebook, output, watch, workbench, course } = arguments;
    let (notebook, page) = match (notebook, workbench.as_ref().and_then(Option::as_ref)) {
        (Some(notebook), page) => (Some(notebook), page),
        // In `render --workbench notes`, the option has taken the only path.
        (None, notebook) => (notebook, None),
    };
    let is_notes = |path: &&PathBuf| {
        workbench.is_none() || path.is_dir() || formats::extension(path) != "html"
    };
    let Some(notebook) = notebook.filter(is_notes) else {
        return Diagnostic::new("which notebook or folder is to go into the workbench?")
            .help("name it first, as in `acplab render notes --workbench -o course.html`")
            .fail();
    };
    let output = output.clone().unwrap_or_else(|| match (notebook.is_dir(), workbench) {
        (true, None) => notebook.join("site"),
        (true, Some(_)) => notebook.join("course.html"),
        (false, _) => notebook.with_extension("html"),
    });
    let render = || {
        if !notebook.is_dir() {
            refuse_same(notebook, &output, "the page would replace the notebook")?;
        }
        refuse_as_page(&output)?;
        match workbench {
            Some(_) => workbench::write(
                notebook,
                page.map(PathBuf::as_path),
                &output,
                course.as_deref(),
                context,
            ),
            None if notebook.is_dir() && output.is_file() => {
                Diagnostic::new(format!("`{}` is a file, and a site is a folder", output.display()))
                    .help("to put all the notebooks into one page, add `--workbench`")
                    .fail()
            }
            None if notebook.is_dir() => site::write(notebook, &output, context),
            None => one_page(notebook, &output, context),
        }
    };
    if !watch {
        return render();
    }
    if !notebook.is_dir() {
        machine::files().read_text(notebook)?;
    }
    loop {
        let before = stamps(notebook, notebook::is_notebook);
        if let Err(fault) = render() {
            context.console.fail(fault.into_diagnostic());
        }
        // The cells themselves may have written ingredients, which is no reason to begin again.
        let after = stamps(notebook, is_ingredient);
        while stamps(notebook, notebook::is_notebook) == before
            && stamps(notebook, is_ingredient) == after
        {
            std::thread::sleep(WATCH_INTERVAL);
        }
    }
}

fn is_model(path: &Path) -> bool {
    MODELS.contains(&formats::extension(path).as_str())
}

fn is_workbench(path: &Path) -> bool {
    formats::extension(path) == "html" && path.is_file() && super::workbench::read(path).is_ok()
}

fn is_ingredient(path: &Path) -> bool {
    is_model(path) || IMAGES.contains(&formats::extension(path).as_str())
}

/// Of the files in the folder, or of the notebook and those beside it.
fn stamps(subject: &Path, is_wanted: fn(&Path) -> bool) -> Vec<Option<Stamp>> {
    let files = machine::files();
    let paths = match subject.is_dir() {
        true => files_in(&[subject.to_path_buf()], is_wanted).unwrap_or_default(),
        false => {
            let names = files.names_in(&subject.with_file_name("."));
            let beside = names.iter().map(|name| subject.with_file_name(name));
            let others = beside.filter(|path| is_wanted(path) && !notebook::is_notebook(path));
            others.chain([subject.to_path_buf()]).collect()
        }
    };
    paths.iter().map(|path| files.stamp(path)).collect()
}

fn one_page(notebook: &Path, output: &Path, context: &Context) -> Outcome<Status> {
    let neighbour = &mut |file: &str| {
        let target = notebook.with_file_name(file);
        let page = Path::new(file).with_extension("html").to_string_lossy().into_owned();
        (notebook::is_for_sites(&target) && target.is_file()).then_some(page)
    };
    let page = Page::of(notebook, neighbour, context)?;
    if is_workbench(output) {
        let message = format!("`{}` was a workbench, and becomes a plain page", output.display());
        let advice =
            "a plain page shows the solutions in lecture notes; did you forget `--workbench`?";
        context.console.warn(Diagnostic::new(message).help(advice));
    }
    context
        .write_text(output, &crate::session::render::page::whole(&page.title, &page.notes.body))?;
    context.console.say(text!["Wrote ", output.display().to_string()]);
    Ok(page.status)
}

const UNPUBLISHED: &str = "its `acp` cells may hold solutions; rename it to `.md` to publish it";

/// A file of Quarto or R Markdown gets no page, and must not be handed out as it is.
fn has_unpublished_cells(path: &Path) -> bool {
    notebook::is_notebook(path)
        && !notebook::is_for_sites(path)
        && machine::files().read_text(path).is_ok_and(|it| notebook::has_cells(&it))
}
