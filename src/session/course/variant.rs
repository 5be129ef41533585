//! The exercise as one student gets it.

use unicode_normalization::UnicodeNormalization;

use super::exercise::{CHECK, Exercise, GIVEN, REFERENCE, SOLUTION, WRONG};
use super::picks::{PICK, Picker, has_bare_pick};
use super::placeholders::{filled, placeholders};
use crate::base::markup::{Line, Style};
use crate::language::syntax::{Diagnostic, Name, Outcome, Span};
use crate::session::commands::Session;
use crate::session::notebook::{self, Cell};

/// On any cell, it makes the exercise one whose variants are numbered, and are nobody's own.
const DRILL: &str = "drill";
const FIRST_ID: &str = "1";

pub type Fresh<'a> = dyn Fn() -> Session + 'a;

#[derive(Clone)]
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
            // The source has plain signs where the cell may have typographic ones.
            if let Some((Span { source, .. }, _)) = own.first() {
                *code = Span::new(source, 0..source.text.len()).text_with(&own);
            }
            if !cell.has(SOLUTION) && !cell.has(WRONG) {
                statements.extend(own.into_iter().map(|(_, text)| (text, cell.has(GIVEN))));
            }
        }
        let text = self.with_codes(codes, !statements.is_empty(), fresh)?;
        if text == self.text {
            return Ok(self.clone());
        }
        let mut cells = notebook::cells(&text);
        // Errors are placed in the teacher's file.
        cells.iter_mut().zip(&self.cells).for_each(|(new, old)| new.line = old.line);
        let mut exercise = Exercise::of(cells, &text, &self.path)?;
        if !statements.is_empty() {
            self.refuse_unfilled(&exercise.handout)?;
            exercise.variant = Some(Variant { id, is_sample, is_drill, statements });
        }
        Ok(exercise)
    }

    /// For each cell, the statements that change. None does if `pick` is a name of the teacher's.
    fn picks(&self, id: &str, fresh: &Fresh) -> Outcome<Vec<Vec<(Span, String)>>> {
        let defines = |cell: &Cell| cell.has(GIVEN) || cell.has(REFERENCE);
        let defining = || self.cells.iter().filter(|cell| defines(cell));
        if !defining().any(|cell| cell.code.contains(PICK))
            || defining().any(|cell| has_bare_pick(&cell.code))
            || self.answers.contains(&Name::new(PICK))
        {
            return Ok(Vec::new());
        }
        let (mut picker, mut session) = (Picker::new(&plain_id(&self.title()), id), fresh());
        let mut rewritten = vec![Vec::new(); self.cells.len()];
        for (cell, own) in self.cells.iter().zip(&mut rewritten).filter(|it| defines(it.0)) {
            session.refuse_bad_syntax(cell.code_in(&self.path).source)?;
            *own = picker.cell(cell.code_in(&self.path).source, true, &mut session);
        }
        // The states of a block need no declaration, so one may be called `pick(0)`.
        let has_none =
            rewritten.iter().all(Vec::is_empty) && !matches!(picker.fault, Some((_, false)));
        if has_none || session.store().get(None, Name::new(PICK)).is_some() {
            return Ok(Vec::new());
        }
        for (cell, own) in self.cells.iter().zip(&mut rewritten).filter(|it| !defines(it.0)) {
            *own = picker.cell(cell.code_in(&self.path).source, false, &mut session);
        }
        picker.fault.map_or(Ok(rewritten), |(fault, _)| Err(fault))
    }

    /// The notebook with this code in its cells, and the placeholders around them filled.
    fn with_codes(&self, codes: Vec<String>, has_picks: bool, fresh: &Fresh) -> Outcome<String> {
        let mut given = placeholders(&self.text).next().map(|_| fresh());
        if let Some(session) = &mut given {
            for (cell, code) in self.cells.iter().zip(&codes).filter(|it| it.0.has(GIVEN)) {
                let source = cell.code_in(&self.path).source.rewritten(code, cell.line);
                Picker::default().cell(source, true, session);
            }
        }
        let mut fill = |text: &str| {
            given.as_mut().map_or(Ok(text.to_string()), |it| filled(text, has_picks, it))
        };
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
