//! The exercise as one student gets it.

use crate::base::markup::{Line, Style};
use unicode_normalization::UnicodeNormalization;

use super::exercise::{ANSWERS, CHECK, Exercise, GIVEN, REFERENCE, SOLUTION, WRONG};
use super::picks::{PICK, Picker, has_bare_pick};
use super::placeholders::{filled, placeholders};
use crate::language::syntax::{Diagnostic, Name, Outcome, Span};
use crate::session::commands::Session;
use crate::session::notebook::{self, Cell};

/// On any cell, it makes the exercise one whose variants are numbered, and are nobody's own.
const DRILL: &str = "drill";
const FIRST_ID: &str = "1";

pub type Fresh<'a> = dyn Fn() -> Session + 'a;

pub struct Variant {
    /// As it counts: see [`plain_id`].
    pub id: String,
    /// No id was given, though the exercise is no drill.
    pub is_sample: bool,
    pub is_drill: bool,
    /// Those of the task that had a pick, as they are now; each with whether it is given.
    pub statements: Vec<(String, bool)>,
}

impl Variant {
    pub fn notice(&self) -> Line {
        match self {
            Variant { is_sample: true, .. } => {
                text!["This is only an example: each student gets a variant of their own."]
            }
            Variant { is_drill: true, .. } => {
                text!["This is number ", self.id.as_str(), " of the drill."]
            }
            _ => text![
                "This is the variant for the id ",
                Style::Code.of(format!("`{}`", self.id)),
                "."
            ],
        }
    }

    /// Of a drill.
    pub fn next_id(&self) -> String {
        self.id.parse::<u64>().map_or(1, |number| number.wrapping_add(1)).to_string()
    }
}

/// An id is the same whatever its capitals, and the spaces around its words.
pub fn plain_id(id: &str) -> String {
    Vec::from_iter(id.split_whitespace()).join(" ").to_lowercase().nfc().collect()
}

impl Exercise {
    /// With its picks made and its placeholders filled. The id does not matter if it has no pick.
    pub fn for_student(&self, id: Option<&str>, fresh: &Fresh) -> Outcome<Exercise> {
        let id = id.map(plain_id).filter(|id| !id.is_empty());
        let is_drill = self.cells.iter().any(|cell| cell.has(DRILL));
        let is_sample = id.is_none() && !is_drill;
        let id = id.unwrap_or(FIRST_ID.to_string());
        let rewritten = self.picks(&id, fresh)?;
        let mut statements = Vec::new();
        let mut codes = Vec::from_iter(self.cells.iter().map(|cell| cell.code.clone()));
        for ((cell, code), own) in self.cells.iter().zip(&mut codes).zip(rewritten) {
            own.iter().rev().for_each(|(span, text)| code.replace_range(span.range(), text));
            if !cell.has(SOLUTION) && !cell.has(WRONG) {
                statements.extend(own.into_iter().map(|(_, text)| (text, cell.has(GIVEN))));
            }
        }
        let mut exercise = Exercise::read(&self.with_codes(codes, fresh)?, &self.path)?;
        // Errors are placed in the teacher's file.
        exercise.cells.iter_mut().zip(&self.cells).for_each(|(new, old)| new.line = old.line);
        if !statements.is_empty() {
            self.refuse_unfilled(&exercise.handout)?;
            exercise.variant = Some(Variant { id, is_sample, is_drill, statements });
        }
        Ok(exercise)
    }

    /// For each cell, the statements that change. None does if `pick` is a name of the teacher's.
    fn picks(&self, id: &str, fresh: &Fresh) -> Outcome<Vec<Vec<(Span, String)>>> {
        let defines = |cell: &Cell| cell.code.lines().any(|it| super::subject(it) == Some(PICK));
        if !self.cells.iter().any(|cell| cell.code.contains(PICK))
            || self.cells.iter().any(|cell| has_bare_pick(&cell.code) || defines(cell))
        {
            return Ok(Vec::new());
        }
        let (mut picker, mut session) = (Picker::new(&plain_id(&self.title()), id), fresh());
        let rewritten = Vec::from_iter(self.cells.iter().map(|cell| match cell.has(ANSWERS) {
            true => Vec::new(),
            false => {
                let defines = cell.has(GIVEN) || cell.has(REFERENCE);
                picker.cell(cell.code_in(&self.path).source, defines, &mut session)
            }
        }));
        match picker.fault {
            _ if session.store().get(None, Name::new(PICK)).is_some() => Ok(Vec::new()),
            // The states of a block need no declaration.
            Some((_, true)) if rewritten.iter().all(Vec::is_empty) => Ok(Vec::new()),
            Some((fault, _)) => Err(fault),
            None => Ok(rewritten),
        }
    }

    /// The notebook with this code in its cells, and the placeholders around them filled.
    fn with_codes(&self, codes: Vec<String>, fresh: &Fresh) -> Outcome<String> {
        let mut given = placeholders(&self.text).next().map(|_| fresh());
        for (cell, code) in self.cells.iter().zip(&codes).filter(|(cell, _)| cell.has(GIVEN)) {
            let source = cell.code_in(&self.path).source.rewritten(code, cell.line);
            given.iter_mut().for_each(|it| _ = Picker::default().cell(source.clone(), true, it));
        }
        let mut fill =
            |text: &str| given.as_mut().map_or(Ok(text.to_string()), |it| filled(text, it));
        let (mut text, mut done) = (String::new(), 0);
        for (cell, mut code) in self.cells.iter().zip(codes) {
            text += &fill(&self.text[done..cell.range.start])?;
            if cell.has(CHECK) {
                let line = |it: &str| {
                    if it.trim_start().starts_with('#') { fill(it) } else { Ok(it.into()) }
                };
                code = code.split_inclusive('\n').map(line).collect::<Outcome<_>>()?;
            }
            if code == cell.code {
                text += &self.text[cell.range.start..cell.end()];
            } else {
                let block = notebook::fenced(&format!("acp {}", cell.marks.join(" ")), &code);
                text += &block.trim_end().replace('\n', &format!("\n{}", cell.margin));
            }
            done = cell.end();
        }
        Ok(text + &fill(&self.text[done..])?)
    }

    fn refuse_unfilled(&self, handout: &str) -> Outcome<()> {
        let cells = Vec::from_iter(notebook::cells(handout).into_iter().map(|cell| cell.range));
        let mut left = placeholders(handout);
        let Some((range, name)) = left.find(|it| notebook::around(&cells, it.0.start).is_none())
        else {
            return Ok(());
        };
        let at = self.text.find(&handout[range]).unwrap_or_default();
        let place = notebook::places(&self.text, &self.path)(at);
        Diagnostic::new(format!("{place}: `{name}` is no given value"))
            .help("between double braces goes the name of a `let`, process or formula without parameters, from a `given` cell")
            .help("for two plain braces, put a space between them")
            .fail()
    }
}
