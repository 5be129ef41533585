//! Notebooks in a copy of the workbench.

use std::path::Path;

use super::course::Course;
use crate::base::markup::{Style, counted};
use crate::front_ends::cli::paths::refuse_same;
use crate::front_ends::cli::workbench;
use crate::front_ends::machine;
use crate::front_ends::terminal::Context;
use crate::front_ends::workbench::NOT_SECRET;
use crate::language::syntax::Outcome;
use crate::session::commands::Status;

const WHICH_PAGE: &str = "write `--workbench` with no path after it to use the program's own \
    page, and name the file to write with `-o`";
const NAME_WIDTH: usize = 40;
const MAX_UNUSED_LISTED: usize = 20;

pub fn write(
    subject: &Path,
    page: Option<&Path>,
    output: &Path,
    name: Option<&str>,
    context: &Context,
) -> Outcome<Status> {
    let original = page.map_or_else(workbench::beside_the_program, Path::to_path_buf);
    refuse_same(&original, output, "the course would replace the workbench")?;
    let page = match page {
        Some(path) => {
            workbench::read(path).map_err(|fault| fault.into_diagnostic().help(WHICH_PAGE))?
        }
        None => workbench::find()?,
    };
    let mut course = Course::of(subject, output, context)?;
    let shelf = std::mem::take(&mut course.shelf);
    let whole =
        shelf.into_page(&String::from_utf8_lossy(&page), name, &machine::files().identity(subject));
    if whole.is_ok() || course.packed.is_empty() {
        list(&course, context);
    }
    context.write_text(output, &whole?)?;
    let count = counted(course.packed.len(), "file");
    context.console.say(text!["Wrote ", output.display().to_string(), ", with ", count]);
    if course.has_exercise {
        context.console.say(text!["Note: ", NOT_SECRET, "."]);
    }
    Ok(Status::Ok)
}

fn list(course: &Course, context: &Context) {
    let table = |heading: &str, rows: Vec<(&str, &str)>| {
        if !rows.is_empty() {
            context.console.say(text![heading]);
        }
        for (name, remark) in rows {
            context.console.say(text!["  ", Style::Code.of(name).padded(NAME_WIDTH), " ", remark]);
        }
    };
    table("Packed:", course.packed.iter().map(|(name, kind)| (name.as_str(), *kind)).collect());
    let (listed, others) = course.unused.split_at(course.unused.len().min(MAX_UNUSED_LISTED));
    let more = (!others.is_empty()).then(|| counted(others.len(), "more file"));
    let unused = listed.iter().chain(&more).map(|name| (name.as_str(), "nothing refers to it"));
    let secret = course.left_out.iter().map(|(name, why)| (name.as_str(), why.as_str()));
    table("Left out:", secret.chain(unused).collect());
}
