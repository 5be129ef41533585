//! How each platform names the files and folders of a download.

pub mod blackboard;
mod brightspace;
mod canvas;

use rustc_hash::FxHashSet;

use super::collect::Entry;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Platform {
    Moodle,
    Blackboard,
    Brightspace,
    Canvas,
    Ilias,
}

/// What the name of a file or folder says.
#[derive(Clone, Default)]
pub struct Label {
    /// The same for all that one student or group has handed in.
    pub owner: String,
    pub name: String,
    pub id: String,
    /// Where a download holds several attempts of a student.
    pub attempt: Option<Attempt>,
    pub is_late: bool,
    /// The platform's number of the file, which grows with each upload.
    pub upload: u64,
    /// Nobody would choose such a name for a file of their own.
    pub is_unmistakable: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Attempt {
    /// From the year downwards; `None` if the date cannot be read.
    pub time: Option<Vec<u64>>,
    pub date: String,
}

/// Whether some names in a folder are a platform's.
#[derive(PartialEq, Eq)]
pub enum Fit {
    Yes,
    No,
    /// They could be, and it matters for who gets which file.
    Doubtful,
}

impl Platform {
    /// The more a name is like others by chance, the later its platform.
    pub const ALL: [Platform; 5] = [
        Platform::Moodle,
        Platform::Blackboard,
        Platform::Brightspace,
        Platform::Canvas,
        Platform::Ilias,
    ];

    /// Its name, and that of a file or folder of its downloads.
    pub fn described(self) -> (&'static str, &'static str) {
        match self {
            Platform::Moodle => ("Moodle", "Student A_11_assignsubmission_file"),
            Platform::Blackboard => {
                ("Blackboard", "Sheet 2_usera_attempt_2025-10-03-11-59-02_answer.acp")
            }
            Platform::Brightspace => ("Brightspace", "11-500 - Student A - Oct 3, 2025 1159 PM"),
            Platform::Canvas => ("Canvas", "studenta_11_500_answer.acp"),
            Platform::Ilias => ("ILIAS", "Family_Given_usera_11"),
        }
    }

    /// The entries that are named in this platform's way.
    pub fn labelled<'a>(self, entries: &[&'a Entry]) -> Vec<(&'a Entry, Label)> {
        let label = |entry: &Entry| match self {
            Platform::Moodle => moodle(&entry.name),
            Platform::Blackboard => blackboard::label(entry),
            Platform::Brightspace => brightspace::label(&entry.name),
            Platform::Canvas => canvas::label(entry, entries),
            Platform::Ilias => ilias(entry),
        };
        let mut all = Vec::from_iter(entries.iter().filter_map(|&it| Some((it, label(it)?))));
        match self {
            Platform::Blackboard => blackboard::name_students(&mut all),
            Platform::Canvas => canvas::drop_lookalikes(&mut all),
            _ => {}
        }
        all
    }

    /// The labels are those of some of the `total` entries of a folder. The folder `is_top` if all
    /// of the download is in it; any other may be a student's, with names of the student's choice.
    pub fn fit(self, labels: &[&Label], total: usize, is_top: bool) -> Fit {
        let count =
            |part: fn(&Label) -> &str| FxHashSet::from_iter(labels.iter().map(|it| part(it))).len();
        let (owners, names, ids) =
            (count(|it| &it.owner), count(|it| &it.name), count(|it| &it.id));
        let is_most = 2 * labels.len() >= total;
        let is_class = is_top || owners > 1;
        let fits = match self {
            _ if labels.is_empty() => false,
            Platform::Canvas if is_top && labels.iter().any(|it| it.is_unmistakable) => true,
            Platform::Canvas => {
                let is_anonymous = labels.iter().any(|it| it.is_unmistakable && it.name == "anon");
                let has_real_numbers = labels.iter().all(|it| canvas::has_real_numbers(it));
                let has_names = names > 1 || is_anonymous;
                // Two names never have one number.
                let is_possible = ids == owners;
                let is_likely = match is_top {
                    true => has_real_numbers || has_names,
                    false => is_class && has_real_numbers && has_names,
                };
                if is_top && is_possible && is_most && !is_likely && owners < labels.len() {
                    return Fit::Doubtful;
                }
                is_possible && is_most && is_likely
            }
            Platform::Ilias => is_top && owners > 1 && ids == owners && is_most,
            _ if labels.iter().any(|it| it.is_unmistakable) => is_class,
            _ => is_class && is_most,
        };
        if fits { Fit::Yes } else { Fit::No }
    }
}

fn number(word: &str) -> Option<u64> {
    word.parse().ok().filter(|_| !word.starts_with('+'))
}

fn of_student(name: &str, id: &str) -> Label {
    Label { owner: format!("{name}_{id}"), name: name.into(), id: id.into(), ..Label::default() }
}

/// `Student A_11_assignsubmission_file`, as a folder or in front of a file's name. A group stands in
/// the student's place, and the group of those without one has no number.
fn moodle(name: &str) -> Option<Label> {
    let (owner, _) = name.split_once("_assignsubmission_")?;
    let (name, id) =
        owner.rsplit_once('_').filter(|(_, id)| number(id).is_some()).unwrap_or((owner, ""));
    Some(Label { is_unmistakable: true, ..of_student(name, id) })
}

/// A folder `Family_Given_login_11`, or a folder `Team 5` with such a one for each who uploaded.
fn ilias(entry: &Entry) -> Option<Label> {
    let inside = entry.entries().filter(|_| entry.is_folder())?;
    let (name, id) = entry.name.rsplit_once(['_', ' ']).filter(|(_, id)| number(id).is_some())?;
    let fits = match name {
        "Team" => !inside.is_empty() && inside.iter().all(|member| ilias(member).is_some()),
        _ => name.split('_').count() >= 3 && entry.name[name.len()..].starts_with('_'),
    };
    fits.then(|| of_student(name, id))
}

/// ILIAS puts `Late Submission - ` in front of a file's name, or the same in German.
pub fn is_late_in_ilias(file: &Entry) -> bool {
    let before = file.name.split_once(" - ").unwrap_or_default().0.to_lowercase();
    before == "late submission" || before.starts_with("versp")
}
