//! `acplab convert` and `acplab sessions`, and what every command says of cells that do not run.

use std::path::{Path, PathBuf};

use super::paths::make_folder_for;
use crate::front_ends::machine;
use crate::front_ends::terminal::Context;
use crate::language::library;
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::commands::Status;
use crate::session::course::Exercise;
use crate::session::notebook::jupyter::Document;
use crate::session::notebook::{self, Unrun};

const NAME_WIDTH: usize = 44;

#[derive(clap::Args)]
pub struct Conversion {
    /// A .md or .ipynb file
    notebook: PathBuf,
    /// Where to write; by default beside the notebook
    #[arg(short, long)]
    output: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Sessions {
    #[arg(long, value_name = "FOLDER")]
    copy: Option<PathBuf>,
    /// Copy the notebooks as .ipynb files
    #[arg(long, requires = "copy", visible_alias = "ipynb")]
    jupyter: bool,
}

pub fn convert(conversion: Conversion, context: &Context) -> Outcome<Status> {
    let Conversion { notebook: path, output } = conversion;
    let other_form = if notebook::is_jupyter(&path) { "md" } else { "ipynb" };
    let output = output.unwrap_or_else(|| path.with_extension(other_form));
    let are_notebooks = notebook::is_notebook(&path) && notebook::is_notebook(&output);
    if !are_notebooks || notebook::is_jupyter(&path) == notebook::is_jupyter(&output) {
        return Diagnostic::new("`convert` turns `.md` into `.ipynb`, or `.ipynb` into `.md`")
            .fail();
    }
    let text = machine::files().read_text(&path)?;
    let markdown = notebook::markdown(&text, &path)?;
    warn_of_unrun(&text, &path, context);
    context.write_text(&output, &notebook::in_form_of(&output, markdown))?;
    context.console.say(text!["Wrote ", output.display().to_string()]);
    Ok(Status::Ok)
}

/// Gives what it has warned of. A script has no such parts.
pub fn warn_of_unrun(text: &str, path: &Path, context: &Context) -> Vec<Unrun> {
    let all = if notebook::is_notebook(path) { notebook::unrun(text, path) } else { Vec::new() };
    for unrun in &all {
        context.console.warn(Diagnostic::new(&unrun.message));
    }
    all
}

pub fn sessions(Sessions { copy, jupyter }: Sessions, context: &Context) -> Outcome<Status> {
    let all = library::sessions();
    let Some(folder) = copy else {
        for (name, text) in &all {
            let name = text![name.as_str()].padded(NAME_WIDTH);
            context.console.say(text![name, " ", notebook::title(text)]);
        }
        context.console.say(text!["`acplab sessions --copy FOLDER` copies them out."]);
        return Ok(Status::Ok);
    };
    let converted =
        Vec::from_iter(all.iter().filter(|it| jupyter && is_for_jupyter(it)).map(|it| &*it.0));
    let mut kept = 0;
    for (name, text) in &all {
        let is_converted = converted.contains(&name.as_str());
        let path = folder.join(name);
        let path = if is_converted { path.with_extension("ipynb") } else { path };
        // A link that leads nowhere is the user's too.
        if path.symlink_metadata().is_ok() {
            kept += 1;
            continue;
        }
        let text = with_links_to(&converted, text);
        make_folder_for(&path)?;
        let text = if is_converted { Document::from_markdown(&text).text() } else { text };
        machine::files().write_text(&path, &text)?;
    }
    let remark = (kept > 0).then(|| text!["; ", kept, " were there already, and are unchanged"]);
    let copied = text!["Copied ", all.len() - kept, " files to ", folder.display().to_string()];
    context.console.say(text![copied, remark.unwrap_or_default(), "."]);
    Ok(Status::Ok)
}

/// The tutorial and the exercises are for the prompt; as cells, they would give their answers away.
fn is_for_jupyter((name, text): &(String, &str)) -> bool {
    notebook::is_notebook(Path::new(name))
        && name != "tutorial.md"
        && !Exercise::is_among(&notebook::cells(text))
}

fn with_links_to(converted: &[&str], text: &str) -> String {
    let mut pieces = text.split("](");
    let mut result = pieces.next().unwrap_or("").to_string();
    for piece in pieces {
        let file = piece.split([')', '#']).next().unwrap_or("");
        let is_meant = |name: &&str| Path::new(name).ends_with(file.trim_start_matches("../"));
        result += "](";
        result += &match file.strip_suffix(".md").filter(|_| converted.iter().any(is_meant)) {
            Some(stem) => format!("{stem}.ipynb{}", &piece[file.len()..]),
            None => piece.to_string(),
        };
    }
    result
}
