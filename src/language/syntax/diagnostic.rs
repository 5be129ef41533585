//! Errors and warnings that point at a place.

use super::Span;
use crate::base::budget::Limit;

#[derive(Debug, Clone, Default)]
pub struct Diagnostic {
    pub message: String,
    /// The first is where the fault is.
    pub places: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
    /// More input could mend it.
    pub incomplete: bool,
    /// A later definition could mend it.
    pub missing_name: bool,
    /// The input has a word or sign of another notation, such as CSP or LaTeX.
    pub is_borrowed: bool,
    /// The input is a formula, with an operator that is spelled otherwise here, or with none.
    pub is_misspelled_formula: bool,
    /// It is about the machine, such as a backup that was made, so a notebook does not record it.
    pub is_incidental: bool,
    /// It warns of a slip in a definition, which a question rests on and may never reach.
    pub is_slip: bool,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic { message: message.into(), ..Diagnostic::default() }
    }

    pub fn at(self, span: &Span) -> Diagnostic {
        self.label(span, "")
    }

    pub fn label(mut self, span: &Span, label: impl Into<String>) -> Diagnostic {
        self.places.push((span.clone(), label.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.helps.push(help.into());
        self
    }

    /// In place of any other help.
    pub fn only_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { helps: vec![help.into()], ..self }
    }

    pub fn fail<T>(self) -> Outcome<T> {
        Err(self.into())
    }
}

/// Why there is no result: the input is wrong, or it is too much.
#[derive(Debug, Clone)]
pub enum Fault {
    Error(Box<Diagnostic>),
    Limit(Box<(Limit, Option<Span>)>),
}

pub type Outcome<T> = Result<T, Fault>;

impl Fault {
    /// Gives the fault a place unless it has one.
    pub fn or_at(mut self, span: &Span) -> Fault {
        match &mut self {
            Fault::Error(diagnostic) if diagnostic.places.is_empty() => {
                diagnostic.places.push((span.clone(), String::new()));
            }
            Fault::Limit(limit) if limit.1.is_none() => limit.1 = Some(span.clone()),
            _ => {}
        }
        self
    }

    /// Changes an error, and leaves a limit as it is.
    pub fn map_error(self, change: impl FnOnce(Diagnostic) -> Diagnostic) -> Fault {
        match self {
            Fault::Error(error) => change(*error).into(),
            limit => limit,
        }
    }

    pub fn limit(&self) -> Option<Limit> {
        match self {
            Fault::Error(_) => None,
            Fault::Limit(limit) => Some(limit.0),
        }
    }

    pub fn ends_statement(&self) -> bool {
        self.limit().is_some_and(Limit::ends_statement)
    }

    pub fn into_diagnostic(self) -> Diagnostic {
        let (limit, span) = match self {
            Fault::Error(diagnostic) => return *diagnostic,
            Fault::Limit(limit) => *limit,
        };
        let mut diagnostic = Diagnostic::new(limit.to_string());
        diagnostic.places.extend(span.map(|span| (span, String::new())));
        diagnostic.helps.extend(limit.remedy().map(|remedy| format!("raise it with `{remedy}`")));
        diagnostic
    }
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Fault {
        Fault::Error(Box::new(diagnostic))
    }
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Fault {
        Fault::Limit(Box::new((limit, None)))
    }
}

/// The candidate that `word` is most likely a slip for.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (lower, length) = (word.to_lowercase(), word.chars().count());
    let allowed = if length < 3 { 0 } else { (length / 3).min(3) };
    let unmarked = |name: &str| name.replace(['_', '\''], "");
    let distance = |candidate: &str| match unmarked(candidate) == unmarked(word) {
        true => 0,
        false => strsim::osa_distance(&lower, &candidate.to_lowercase()),
    };
    let may_be_meant =
        |it: &&str| *it != word && it.len().abs_diff(word.len()) <= 3 && length < 100;
    let measured = candidates.into_iter().filter(may_be_meant).map(|it| (distance(it), it));
    let (least, candidate) = measured.min_by_key(|&(distance, _)| distance)?;
    (least <= allowed).then_some(candidate)
}
