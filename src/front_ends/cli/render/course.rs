//! Decides which of a teacher's files go to the students.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use indexmap::{IndexMap, IndexSet};

use super::is_model;
use super::mentions::{Prose, beside};
use super::page::{usable_image, warn, warn_of_faults};
use super::rehearsal::{rehearse, scratch_session};
use crate::base::budget::MEGABYTE;
use crate::front_ends::cli::notebooks::warn_of_unrun;
use crate::front_ends::cli::paths::{files_in, in_reading_order, slashed};
use crate::front_ends::machine;
use crate::front_ends::terminal::Context;
use crate::front_ends::workbench::Parcel;
use crate::language::host::{Files, is_signed};
use crate::language::syntax::{Diagnostic, Outcome, closest};
use crate::session::commands::{Purpose, quoted_in};
use crate::session::course::Exercise;
use crate::session::course::secrets::{
    Secret, Secrets, Sign, has_title_of_solution, named_as_solution,
};
use crate::session::notebook;
use crate::session::notebook::jupyter::with_attachments_inside;
use crate::session::render::notes::links::Local;
use crate::systems::formats;

/// Of all linked files together.
const MAX_ATTACHED_BYTES: usize = 32 * MEGABYTE;

/// A name is a path from the folder, with `/`.
pub struct Course<'a> {
    folder: PathBuf,
    context: &'a Context,
    /// The page that is being made.
    output: PathBuf,
    /// The notebooks, scripts and models to pack.
    texts: IndexSet<String>,
    /// Those that students use, unlike a script that only a reference loads.
    for_students: BTreeSet<String>,
    attached: BTreeMap<String, usize>,
    pub shelf: Parcel,
    pub has_exercise: bool,
    /// Each name with what it is.
    pub packed: IndexMap<String, &'static str>,
    /// Each folder, file or passage with the reason.
    pub left_out: IndexMap<String, String>,
    /// The other files in the folder.
    pub unused: Vec<String>,
}

impl<'a> Course<'a> {
    /// Of a folder, or of one notebook with what it refers to.
    pub fn of(subject: &Path, output: &Path, context: &'a Context) -> Outcome<Course<'a>> {
        if super::has_unpublished_cells(subject) {
            let why = format!("`{}` cannot be packed: {}", subject.display(), super::UNPUBLISHED);
            return Diagnostic::new(why).fail();
        }
        let mut course = Course {
            folder: if subject.is_dir() { subject.into() } else { subject.with_file_name("") },
            context,
            output: machine::files().identity(output),
            texts: IndexSet::new(),
            for_students: BTreeSet::new(),
            attached: BTreeMap::new(),
            shelf: Parcel::default(),
            has_exercise: false,
            packed: IndexMap::new(),
            left_out: IndexMap::new(),
            unused: Vec::new(),
        };
        let paths = files_in(&[subject.to_path_buf()], Path::is_file)?;
        let mut names = Vec::from_iter(paths.iter().map(|path| slashed(path, &course.folder)));
        in_reading_order(&mut names);
        let (open, closed): (Vec<_>, Vec<_>) =
            names.iter().partition(|name| !subject.is_dir() || course.admits(name));
        let of_solutions = course.used_by_solutions(&open, &closed);
        let stands_alone = |name: &&&String| {
            let is_unclaimed = is_model(name.as_ref()) && !of_solutions.contains(**name);
            !subject.is_dir() || is_notebook(name) || is_unclaimed
        };
        course.texts.extend(open.iter().filter(stands_alone).map(|name| name.to_string()));
        course.pack(&names)?;
        for name in of_solutions {
            let is_other = !course.packed.contains_key(&name) && !course.is_page(&name);
            if is_other && !is_notebook(&name) && course.admits(&name) {
                course.left_out.entry(name).or_insert("only solutions use it".into());
            }
        }
        let is_unused = |name: &&String| {
            let is_listed =
                course.packed.contains_key(*name) || course.left_out.contains_key(*name);
            !is_listed && !course.is_page(name)
        };
        course.unused = open.into_iter().filter(is_unused).cloned().collect();
        Ok(course)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    fn warn(&self, name: &str, message: &str) {
        warn(&self.path(name), message, self.context);
    }

    /// A workbench, or the file that is about to become one.
    fn is_page(&self, name: &str) -> bool {
        let path = self.path(name);
        self.output == machine::files().identity(&path) || super::is_workbench(&path)
    }

    /// A notebook as Markdown, or a script. Any other file, or one that cannot be read, is empty.
    fn glance(&self, name: &str) -> String {
        let path = self.path(name);
        let has_code = notebook::is_notebook(&path) || formats::extension(&path) == "acp";
        let text = has_code.then(|| machine::files().read_text(&path).ok()).flatten();
        text.and_then(|text| notebook::markdown(&text, &path).ok()).unwrap_or_default()
    }

    /// Whether students may have this file at all. If not, it is listed as left out.
    fn admits(&mut self, name: &str) -> bool {
        let text = self.glance(name);
        let markdown = if is_notebook(name) { &text } else { "" };
        let (part, why) = if let Some(part) = named_as_solution(name, markdown) {
            (part, "named as a solution")
        } else if has_title_of_solution(&text) {
            (name, "titled as a solution")
        } else if super::has_unpublished_cells(&self.path(name)) {
            (name, super::UNPUBLISHED)
        } else if name.starts_with("site/") && self.path("site/index.html").is_file() {
            ("site/", "rendered pages, which may show solutions")
        } else {
            return true;
        };
        self.left_out.insert(part.to_string(), why.to_string());
        false
    }

    /// The same, for a file that a packed one refers to.
    fn admits_for(&mut self, user: &str, name: &str) -> bool {
        let is_admitted = self.texts.contains(name) || self.admits(name);
        if !is_admitted {
            self.warn(user, &format!("it refers to `{name}`, which is left out"));
        }
        is_admitted
    }

    /// The files that secret passages and closed files refer to, directly or not. With them come
    /// those that the prose around the passages refers to, which are packed for that reason.
    fn used_by_solutions(&self, open: &[&String], closed: &[&String]) -> BTreeSet<String> {
        let notebooks = open.iter().filter(|name| is_notebook(name));
        let mut pending = Vec::from_iter(notebooks.map(|name| (name.to_string(), false)));
        // A file of Quarto is left out for what it may hold, and is no solution as a whole.
        let is_secret = |name| self.left_out.get(name).is_none_or(|why| why != super::UNPUBLISHED);
        pending.extend(closed.iter().map(|&name| (name.to_string(), is_secret(name))));
        let mut used = BTreeSet::new();
        while let Some((name, is_closed)) = pending.pop() {
            let text = self.glance(&name);
            let passages = match is_closed {
                true => vec![&text[..]],
                false => Secrets::of(&text).found.into_iter().map(|it| &text[it.range]).collect(),
            };
            let prose = if is_notebook(&name) {
                Prose::of(&text)
            } else if notebook::is_notebook(name.as_ref()) {
                Prose::of(&passages.join("\n\n"))
            } else {
                Prose::default()
            };
            let addresses = prose.images.iter().chain(&prose.links);
            let linked = addresses.filter_map(|address| Some(Local::of(address)?.file));
            for file in passages.into_iter().flat_map(quoted_in).map(|it| it.0).chain(linked) {
                let other = beside(&name, &file);
                if self.path(&other).is_file() && !is_notebook(&other) && used.insert(other.clone())
                {
                    pending.push((other, true));
                }
            }
        }
        used
    }

    /// The texts, and all that they refer to. Those in `order` are shown first.
    fn pack(&mut self, order: &[String]) -> Outcome<()> {
        self.for_students.extend(self.texts.iter().cloned());
        let mut texts = Vec::new();
        while let Some(name) = self.texts.get_index(texts.len()).cloned() {
            let mut text = machine::files().read_text(&self.path(&name))?;
            let mut kind = "a model";
            if is_notebook(&name) {
                (text, kind) = self.notebook(&name, &text)?;
            } else if !is_model(name.as_ref()) || formats::extension(name.as_ref()) == "acp" {
                self.follow_code(&name, &text, true, &machine::files());
            }
            texts.push((name, text, kind));
        }
        texts.sort_by_cached_key(|(name, ..)| order.iter().take_while(|it| *it != name).count());
        let others = std::mem::take(&mut self.packed);
        for (name, text, kind) in texts {
            if name.ends_with(".acp") && !self.for_students.contains(&name) {
                self.warn(&name, "only a reference or a check loads it, but students can open it");
            }
            let is_placed = self.shelf.text(&name, text);
            self.list(name, kind, is_placed);
        }
        self.packed.extend(others);
        Ok(())
    }

    fn list(&mut self, name: String, kind: &'static str, is_placed: bool) {
        if is_placed {
            self.packed.insert(name, kind);
        } else {
            self.warn(&name, "another file has its place in the course; move it into the folder");
            self.left_out.insert(name, "another file has its place".into());
        }
    }

    /// Gives what students get of it, and what it is.
    fn notebook(&mut self, name: &str, text: &str) -> Outcome<(String, &'static str)> {
        let path = self.path(name);
        warn_of_unrun(text, &path, self.context);
        let markdown = with_attachments_inside(&notebook::markdown(text, &path)?);
        let is_exercise = Exercise::is_among(&notebook::cells(&markdown));
        let secrets = Secrets::of(&markdown);
        self.left_out.extend(secrets.found.iter().map(|secret| passage(name, &markdown, secret)));
        let packed = without_output(&secrets.removed());
        for cell in notebook::cells(&packed) {
            let is_slip = |mark: &&String| closest(mark, ["solution"]).is_some();
            if let Some(mark) = cell.marks.iter().find(is_slip) {
                let doubt = format!("students get a cell marked `{mark}`; is it a `solution`?");
                self.warn(name, &doubt);
            }
        }
        let mut shown = packed.clone();
        if is_exercise {
            // A fault is to be placed in the teacher's file.
            let fresh = &|| scratch_session(self.context);
            let exercise = Exercise::read(&markdown, &path)?.for_student(None, fresh)?;
            if let Err(fault) = exercise.refuse_faults(&mut fresh(), None) {
                self.warn(name, &format!("{}; see `acplab test`", fault.into_diagnostic().message));
            }
            shown = Exercise::read(&packed, &path)?.for_student(None, fresh)?.handout;
            self.has_exercise = true;
        }
        let files = rehearse(&path, &shown, &notebook::read_code(text, &path)?, self.context);
        for cell in notebook::cells(&packed) {
            self.follow_code(name, &cell.code, !is_exercise || cell.has("given"), &files);
        }
        let Prose { images, links, faults } = Prose::of(&shown);
        warn_of_faults(&faults, &shown, &markdown, &path, self.context);
        images.iter().for_each(|address| self.image(name, address, &files));
        for link in links.iter().filter_map(|address| Local::of(address)) {
            if !link.file.is_empty() {
                self.link(name, &link.file)?;
            }
        }
        Ok((packed, if is_exercise { "an exercise" } else { "a notebook" }))
    }

    /// `files` include those that the cells write.
    fn follow_code(&mut self, user: &str, code: &str, is_shown: bool, files: &Files) {
        for (file, purpose, _) in quoted_in(code) {
            let name = beside(user, &file);
            let path = self.path(&name);
            let may_be_read = is_model(&path) || formats::extension(&path) == "xml";
            if !path.is_file() {
                if purpose == Purpose::Read && files.stamp(&path).is_none() {
                    self.warn(user, &format!("it reads `{file}`, which is not in the course"));
                }
            } else if (purpose == Purpose::Read || purpose == Purpose::Unknown && may_be_read)
                && self.admits_for(user, &name)
            {
                self.for_students.extend(is_shown.then(|| name.clone()));
                self.texts.insert(name);
            }
        }
    }

    fn image(&mut self, user: &str, address: &str, files: &Files) {
        let Some(local) = Local::of(address) else { return };
        let name = beside(user, &local.file);
        let path = self.path(&name);
        // A device or a pipe might never end.
        let bytes = (path.is_file() || !path.exists()).then(|| files.read_bytes(&path).ok());
        if let Some(bytes) = usable_image(bytes.flatten(), &self.path(user), address, self.context)
            && self.admits_for(user, &name)
        {
            let is_placed = self.shelf.image(&name, &bytes);
            self.list(name, "an image", is_placed);
        }
    }

    fn link(&mut self, user: &str, file: &str) -> Outcome<()> {
        let name = beside(user, file);
        let path = self.path(&name);
        // A link to a folder leads to its first notebook.
        let is_in_folder =
            |other: &String| is_notebook(other) && Path::new(other).starts_with(&name);
        if self.texts.contains(&name)
            || self.attached.contains_key(&name)
            || self.texts.iter().any(is_in_folder)
        {
            self.for_students.insert(name);
            return Ok(());
        }
        let is_inside = !name.starts_with("../") && !Path::new(&name).has_root() && path.is_file();
        if is_inside && !self.admits_for(user, &name) {
            return Ok(());
        }
        // The page of a notebook may show its solutions.
        let is_rendered = formats::extension(&path) == "html"
            && (["md", "markdown", "ipynb"].iter().any(|it| path.with_extension(it).is_file())
                || machine::files().read_text(&path).is_ok_and(|text| is_signed(&text)));
        let bytes = machine::files().stamp(&path).map_or(0, |stamp| stamp.bytes);
        let room = MAX_ATTACHED_BYTES.saturating_sub(self.attached.values().sum());
        if !is_inside || is_notebook(&name) || is_rendered || self.is_page(&name) {
            self.warn(user, &format!("the link to `{file}` leads to nothing in the course"));
        } else if is_model(&path) {
            self.for_students.insert(name.clone());
            self.texts.insert(name);
        } else if bytes > room as u64 {
            let why = format!("linked files may have {} MB in all", MAX_ATTACHED_BYTES / MEGABYTE);
            self.warn(user, &format!("`{file}` is left out: {why}"));
            self.left_out.insert(name, why);
        } else {
            let bytes = machine::files().read_bytes(&path)?;
            self.attached.insert(name.clone(), bytes.len());
            let is_placed = self.shelf.attachment(&name, &bytes);
            self.list(name, "a linked file", is_placed);
        }
        Ok(())
    }
}

fn is_notebook(name: &str) -> bool {
    notebook::is_for_sites(name.as_ref())
}

/// The page runs the cells itself, and a recording may tell of a solution.
fn without_output(markdown: &str) -> String {
    let mut text = markdown.to_string();
    for cell in notebook::cells(markdown).iter().rev() {
        text.replace_range(cell.range.end..cell.end(), "");
    }
    text
}

/// Its place, and why it is secret.
fn passage(name: &str, markdown: &str, secret: &Secret) -> (String, String) {
    let line = |at: usize| markdown[..at].matches('\n').count() + 1;
    let first = line(secret.range.start);
    let last = first + markdown[secret.range.clone()].trim_end().matches('\n').count();
    let form = if notebook::is_jupyter(name.as_ref()) { " as Markdown" } else { "" };
    let lines =
        if first == last { format!("line {first}") } else { format!("lines {first}-{last}") };
    let why = match &secret.sign {
        Sign::Label(label) => format!("labelled \"{label}\""),
        Sign::Role => "a solution, wrong attempt or reference".to_string(),
        Sign::End => "solutions and wrong attempts".to_string(),
    };
    (format!("{name}{form}, {lines}"), why)
}
