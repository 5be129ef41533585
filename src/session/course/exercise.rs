//! An exercise is a notebook whose cells have roles.

use std::path::{Path, PathBuf};

use super::attempt;
use super::check::Check;
use super::secrets::Secrets;
use super::variant::Variant;
use crate::language::syntax::{Diagnostic, Name, Outcome, tokens};
use crate::session::notebook::{self, Cell, Code, OPTION, ROLES};
use crate::session::render::notes;

pub const GIVEN: &str = "given";
pub const ANSWERS: &str = "answers";
pub const REFERENCE: &str = "reference";
pub const CHECK: &str = "check";
pub const SOLUTION: &str = "solution";
pub const WRONG: &str = "wrong";

#[derive(Clone)]
pub struct Exercise {
    pub(super) path: PathBuf,
    pub(super) text: String,
    pub(super) cells: Vec<Cell>,
    pub(super) answers: Vec<Name>,
    pub(super) checks: Vec<Check>,
    /// The notebook as a student may see it.
    pub handout: String,
    /// Only after [`Exercise::for_student`], and if there was something to pick.
    pub variant: Option<Variant>,
}

fn without_options(mut code: &str) -> &str {
    while code.starts_with(OPTION) {
        code = code.split_once('\n').unwrap_or_default().1;
    }
    code
}

impl Exercise {
    pub fn is_among(cells: &[Cell]) -> bool {
        cells.iter().any(|cell| cell.has(CHECK))
    }

    pub fn read(text: &str, path: &Path) -> Outcome<Exercise> {
        Exercise::of(notebook::cells(text), text, path)
    }

    pub(super) fn of(cells: Vec<Cell>, text: &str, path: &Path) -> Outcome<Exercise> {
        let file = path.display();
        if !Exercise::is_among(&cells) {
            let message = format!("`{file}` is no exercise: it has no `acp check` cell");
            return Diagnostic::new(message).fail();
        }
        if let Some(cell) = cells.iter().find(|cell| !ROLES.iter().any(|role| cell.has(role))) {
            let error =
                Diagnostic::new(format!("{file}, line {}: this cell has no role", cell.line));
            return error.help(format!("after `acp`, write one of {}", ROLES.join(", "))).fail();
        }
        let listed = cells.iter().filter(|cell| cell.has(ANSWERS)).flat_map(|cell| {
            without_options(&cell.code).split(|it: char| it == ',' || it.is_whitespace())
        });
        let answers = listed.filter(|name| !name.is_empty()).map(Name::new).collect();
        let count = cells.iter().filter(|cell| cell.has(CHECK)).count();
        let checks = cells.iter().enumerate().filter(|(_, cell)| cell.has(CHECK));
        let checks =
            checks.map(|(at, cell)| Check::read(at, cell, count)).collect::<Outcome<_>>()?;
        let mut exercise = Exercise {
            path: path.to_path_buf(),
            text: text.to_string(),
            checks,
            answers,
            cells,
            handout: String::new(),
            variant: None,
        };
        exercise.handout = exercise.handout(text);
        Ok(exercise)
    }

    /// The checks appear by their titles, with numbers if one of them refers to another.
    fn handout(&self, text: &str) -> String {
        let text = Secrets::of(text).task();
        let is_numbered = self.checks.iter().any(|check| !check.needs.is_empty());
        let mut checks = self.checks.iter().zip(1..);
        let mut handout = String::new();
        let mut copied = 0;
        let mut end_of_list = None;
        for cell in notebook::cells(&text).iter().filter(|cell| !cell.has(GIVEN) || cell.has(CHECK))
        {
            handout += text[copied..cell.range.start].trim_end();
            if cell.has(CHECK)
                && let Some((check, number)) = checks.next()
            {
                // A number other than 1 begins no list right below a line of prose.
                let (bullet, goes_on) = match is_numbered {
                    true => (format!("{number}."), end_of_list == Some(handout.len())),
                    false => ("-".to_string(), handout.ends_with(')')),
                };
                let gap = if goes_on { "\n" } else { "\n\n" };
                handout += &format!("{gap}{bullet} {} ({})", check.title, Exercise::worth(check));
                end_of_list = Some(handout.len());
            } else if cell.has(ANSWERS) {
                handout += &format!("\n\nDefine: `{}`", without_options(&cell.code).trim());
            }
            copied = cell.end();
        }
        let rest = text[copied..].trim_end();
        // A heading that is left at the end has nothing under it.
        let last = rest.rsplit_once("\n#").filter(|(_, heading)| !heading.contains('\n'));
        handout + last.map_or(rest, |(before, _)| before) + "\n"
    }

    /// `2 points, if check 1 passes`
    fn worth(check: &Check) -> String {
        let numbers = Vec::from_iter(check.needs.iter().map(|place| (place + 1).to_string()));
        let condition = match &numbers[..] {
            [] => String::new(),
            [only] => format!(", if check {only} passes"),
            several => format!(", if checks {} pass", several.join(" and ")),
        };
        check.points.counted() + &condition
    }

    /// Or else the name of its file.
    pub fn title(&self) -> String {
        let stem = || self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        notes::title(&self.text).unwrap_or_else(stem)
    }

    pub fn check_titles(&self) -> impl Iterator<Item = &str> {
        self.checks.iter().map(|check| check.title.as_str())
    }

    /// The statements in a student's file, whatever its form.
    pub fn attempt(&self, text: &str, path: &Path) -> Outcome<Vec<Code>> {
        attempt::read(text, path, &self.answers)
    }

    /// The answers that these statements seem to define.
    pub fn answers_in(&self, cells: &[Code]) -> Vec<Name> {
        self.answers.iter().copied().filter(|&name| attempt::is_defined_in(cells, name)).collect()
    }

    /// Whether a check uses `proved`, so that definitions alone are not the whole answer.
    pub(super) fn asks_for_proof(&self) -> bool {
        let has_word = |code: &str| tokens(code).into_iter().any(|it| &code[it.range] == "proved");
        self.with_role(CHECK).any(|cell| has_word(&cell.code))
    }

    pub(super) fn with_role(&self, role: &str) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(move |cell| cell.has(role))
    }
}
