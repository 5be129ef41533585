//! Recognises how a download is laid out, once for all of it, and so whose each file is.

use std::path::Path;

use super::collect::Entry;
use super::plain::Plain;
use super::platforms::{Fit, Label, Platform};
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::course::Exercise;
use crate::systems::formats;

const TABLES: [&str; 4] = ["csv", "ods", "xls", "xlsx"];
/// What ILIAS calls the folder of the class, in English and German.
const ILIAS_FOLDERS: [&str; 2] = ["Submissions", "Abgaben"];

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Moodle,
    Canvas,
    Blackboard,
    Brightspace,
    Ilias,
    /// A folder, archive or file for each student
    Folders,
    /// Each file is one student's, however deep it lies
    Files,
}

/// A file or folder of one student.
pub struct Share<'a> {
    pub entry: &'a Entry,
    /// `None` if the student is known by the name of the entry alone.
    pub platform: Option<Platform>,
    pub label: Label,
}

#[derive(Default)]
pub struct Found<'a> {
    pub shares: Vec<Share<'a>>,
    /// Tables and the like, which are no student's.
    pub left_out: Vec<&'a Entry>,
    pub warnings: Vec<Diagnostic>,
}

/// The entries that a platform may have named, and whether it did.
type Reading<'a> = (Platform, Vec<(&'a Entry, Label)>, Fit);

struct LayoutFinder<'a> {
    /// One alone if the teacher has said which.
    platforms: Vec<Platform>,
    plain: Plain<'a>,
}

impl Layout {
    fn platform(self) -> Option<Platform> {
        match self {
            Layout::Moodle => Some(Platform::Moodle),
            Layout::Canvas => Some(Platform::Canvas),
            Layout::Blackboard => Some(Platform::Blackboard),
            Layout::Brightspace => Some(Platform::Brightspace),
            Layout::Ilias => Some(Platform::Ilias),
            Layout::Folders | Layout::Files => None,
        }
    }
}

/// Each root is a download of its own, unless the roots are themselves the students' entries, as
/// after `class/*`.
pub fn recognise<'a>(
    roots: &'a [Entry],
    layout: Option<Layout>,
    exercise: &'a Exercise,
) -> Outcome<Found<'a>> {
    let plain = Plain { exercise, stops_in_doubt: layout.is_none() };
    let platforms = layout.map_or(Platform::ALL.to_vec(), |it| Vec::from_iter(it.platform()));
    let search = LayoutFinder { platforms, plain };
    let mut found = Found::default();
    let roots = match layout {
        Some(Layout::Files) => roots.iter().flat_map(Entry::files).collect(),
        _ => Vec::from_iter(roots),
    };
    search.in_roots(&roots, &mut found)?;
    if layout.is_none() {
        found.warnings.extend(search.about_shared_prefix(&found.shares));
    }
    if let [platform] = search.platforms[..]
        && found.shares.iter().all(|share| share.platform.is_none())
    {
        let (name, example) = platform.described();
        let error = Diagnostic::new(format!("nothing there is named as in a download from {name}"));
        return error.note(format!("such a name is `{example}`")).fail();
    }
    Ok(found)
}

impl<'a> LayoutFinder<'a> {
    fn in_roots(&self, roots: &[&'a Entry], found: &mut Found<'a>) -> Outcome<()> {
        let (class, rest) = self.class_among(roots, true)?;
        let is_class = !class.is_empty();
        found.shares.extend(class);
        let are_students = is_class || self.plain.are_students(roots);
        for root in rest {
            if is_class && is_platforms_own(root) {
                found.left_out.push(root);
            } else if self.in_folder(root, !are_students, found)? {
                continue;
            } else if are_students || root.entries().is_none() {
                self.plain.add(root, found);
            } else {
                self.plain.divide(root, found)?;
            }
        }
        Ok(())
    }

    /// Whether a class was found in it. Then all else in it has been given its place too.
    fn in_folder(&self, folder: &'a Entry, is_top: bool, found: &mut Found<'a>) -> Outcome<bool> {
        let entries = Vec::from_iter(folder.entries().unwrap_or_default());
        let (class, rest) = self.class_among(&entries, is_top)?;
        let mut has_class = !class.is_empty();
        found.shares.extend(class);
        let has_one_entry = entries.iter().filter(|it| !is_platforms_own(it)).count() == 1;
        let mut strays = Vec::new();
        for entry in rest {
            match self.in_folder(entry, is_top && has_one_entry, found)? {
                true => has_class = true,
                false => strays.push(entry),
            }
        }
        for stray in strays.into_iter().filter(|_| has_class) {
            match is_platforms_own(stray) {
                true => found.left_out.push(stray),
                false => self.plain.add(stray, found),
            }
        }
        Ok(has_class)
    }

    /// The entries of one folder that are named by its platform, and the others.
    fn class_among(
        &self,
        entries: &[&'a Entry],
        is_top: bool,
    ) -> Outcome<(Vec<Share<'a>>, Vec<&'a Entry>)> {
        let total = entries.iter().filter(|it| !is_table(it)).count();
        let Some((platform, class, fit)) = self.best(entries, total, is_top) else {
            return Ok((Vec::new(), entries.to_vec()));
        };
        let example = |class: &[(&Entry, Label)]| class[0].0.path.display().to_string();
        if fit == Fit::Doubtful {
            let owner = &class[0].1.owner;
            let message = format!("`{}` may be named by Canvas, or by a student", example(&class));
            let note =
                format!("for Canvas, all files that begin with `{owner}_` are one student's");
            return in_doubt(message, "`--layout canvas` or `--layout folders`").note(note).fail();
        }
        let mut taken = class.iter().map(|(entry, _)| *entry).peekable();
        let is_left = |entry: &&Entry| taken.next_if(|own| std::ptr::eq(*own, *entry)).is_none();
        let rest = Vec::from_iter(entries.iter().copied().filter(is_left));
        if let Some((other, rivals, _)) = self.best(&rest, total, is_top) {
            let (one, other) = (platform.described().0, other.described().0);
            let (own, rival) = (example(&class), example(&rivals));
            let message = format!("`{own}` is named as by {one}, but `{rival}` as by {other}");
            let error = in_doubt(message, "`--layout`");
            return error.help("or put each platform's files into a folder of their own").fail();
        }
        let share = |(entry, label)| Share { entry, platform: Some(platform), label };
        Ok((class.into_iter().map(share).collect(), rest))
    }

    /// The platform that accounts for most of these entries.
    fn best(&self, entries: &[&'a Entry], total: usize, is_top: bool) -> Option<Reading<'a>> {
        let readings = self.platforms.iter().map(|&platform| {
            let mut class = platform.labelled(entries);
            // The folder or archive around a class may look like a student's by chance.
            let may_wrap = class.len() == 1 || platform == Platform::Ilias;
            class.retain(|(entry, label)| {
                let is_certain =
                    label.is_unmistakable || is_platforms_folder(platform, entry, label);
                is_certain || !may_wrap || !self.is_wrapper(entry)
            });
            let is_certain = class.iter().any(|(entry, label)| {
                self.platforms.len() == 1 || is_platforms_folder(platform, entry, label)
            });
            let labels = Vec::from_iter(class.iter().map(|(_, label)| label));
            let fit = match platform.fit(&labels, total, is_top) {
                _ if is_certain => Fit::Yes,
                Fit::Yes if platform == Platform::Canvas && self.may_be_one_prefix(&class) => {
                    Fit::Doubtful
                }
                fit => fit,
            };
            (platform, class, fit)
        });
        let fitting = readings.filter(|(_, _, fit)| *fit != Fit::No);
        fitting.min_by_key(|(_, class, _)| std::cmp::Reverse(class.len()))
    }

    /// Whether files that Canvas would give to one student may be several students', as are
    /// `sheet_10_1234567_a.acp` and `sheet_10_1234568_b.acp`. Parts of one answer are not.
    fn may_be_one_prefix(&self, class: &[(&Entry, Label)]) -> bool {
        let has_one_name =
            class.iter().all(|(_, it)| it.name == class[0].1.name && !it.is_unmistakable);
        has_one_name
            && class.chunk_by(|one, next| one.1.owner == next.1.owner).any(|own| {
                let files = Vec::from_iter(own.iter().map(|(entry, _)| *entry));
                files.len() > 1 && !self.plain.are_parts(&files)
            })
    }

    /// Students may have chosen names that look like Canvas's, and that begin alike.
    fn about_shared_prefix(&self, shares: &[Share]) -> Option<Diagnostic> {
        let is_unsure =
            |it: &Share| it.platform == Some(Platform::Canvas) && !it.label.is_unmistakable;
        let own = shares.chunk_by(|one, next| one.label.owner == next.label.owner).find(|own| {
            own.iter().all(is_unsure)
                && self.plain.compete(&Vec::from_iter(own.iter().map(|it| it.entry)))
        })?;
        let guess = format!(
            "the files that begin with `{}_` hold several answers, and are graded as one student",
            own[0].label.owner
        );
        Some(Diagnostic::new(guess).help("if Canvas did not name them, give `--layout folders`"))
    }

    fn is_wrapper(&self, entry: &'a Entry) -> bool {
        let inside = Vec::from_iter(entry.entries().unwrap_or_default());
        inside.iter().any(|it| ILIAS_FOLDERS.contains(&it.name.as_str()))
            || self.plain.holds_class(entry)
            || entry.is_archive()
                && self.best(&inside, inside.len(), true).is_some_and(|it| it.2 == Fit::Yes)
    }
}

/// A student may call a file anything, but does not make the folders around it.
fn is_platforms_folder(platform: Platform, entry: &Entry, label: &Label) -> bool {
    let parent = entry.path.parent().and_then(Path::file_name).unwrap_or_default();
    match platform {
        Platform::Ilias => ILIAS_FOLDERS.iter().any(|name| parent == *name),
        _ => label.is_unmistakable && entry.is_folder(),
    }
}

pub fn is_table(entry: &Entry) -> bool {
    entry.entries().is_none() && TABLES.contains(&formats::extension(&entry.path).as_str())
}

/// A table, Brightspace's list of the class, or the files of peer reviews in ILIAS.
fn is_platforms_own(entry: &Entry) -> bool {
    is_table(entry) || ["index.html", "Feedback_files"].contains(&entry.name.as_str())
}

pub fn in_doubt(why: String, options: &str) -> Diagnostic {
    Diagnostic::new(format!("the layout is in doubt: {why}"))
        .help(format!("say which it is with {options}"))
}
