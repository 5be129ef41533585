//! LaTeX formulas as MathML.
//!
//! The math-core crate sets symbols, scripts, fractions and the space between them. Macros, text,
//! tables and colours are done here, and `prelude.tex` defines further commands from those.

mod colours;
mod finding;
mod library;
mod macros;
mod setter;
mod tables;
#[cfg(test)]
mod tests;
mod text;
mod tokens;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Fault;
use crate::base::budget::{MEGABYTE, on_new_stack};
use crate::session::answer::pictures::shortened;
use crate::session::picture::escape_xml;
pub use finding::{find, masked};
use library::Library;
use macros::Macros;
use setter::Setter;
use tokens::Token;

const PRELUDE: &str = include_str!("prelude.tex");
/// Ample for the deepest formula that the setter lets through. math-core checks no depth itself.
const STACK_BYTES: usize = 16 * MEGABYTE;

/// The error says why a formula cannot be set.
type Attempt<T> = Result<T, String>;

pub struct Formula {
    /// In the notes, with its delimiters.
    pub range: Range<usize>,
    pub latex: String,
    pub is_display: bool,
}

/// What the formulas of one page share.
#[derive(Default)]
struct Page {
    library: Library,
    macros: Macros,
    /// From `\definecolor`, as CSS.
    colours: FxHashMap<String, String>,
    /// The tag of each `\label`.
    labels: FxHashMap<String, Vec<Token>>,
    last_number: usize,
    has_missed_label: bool,
}

/// The HTML of each formula of a page. A formula that cannot be set is shown as it was written.
pub fn html(formulas: &[Formula], faults: &mut Vec<Fault>) -> Vec<String> {
    if formulas.is_empty() {
        return Vec::new();
    }
    on_new_stack(STACK_BYTES, || {
        let earlier = faults.len();
        let mut page = Page::with(FxHashMap::default());
        let html = page.html(formulas, faults);
        if !page.has_missed_label {
            return html;
        }
        // As in LaTeX, a second run finds the labels that come after their references.
        faults.truncate(earlier);
        Page::with(page.labels).html(formulas, faults)
    })
}

impl Page {
    fn with(labels: FxHashMap<String, Vec<Token>>) -> Page {
        let mut page = Page { labels, ..Page::default() };
        page.macros.define_all(&mut tokens::Input::of(PRELUDE));
        page.macros.end_prelude();
        page
    }

    fn html(&mut self, formulas: &[Formula], faults: &mut Vec<Fault>) -> Vec<String> {
        formulas.iter().map(|formula| self.formula(formula, faults)).collect()
    }

    fn formula(&mut self, formula: &Formula, faults: &mut Vec<Fault>) -> String {
        let mut setter = Setter::new(self, formula);
        let mathml = setter.mathml();
        let start = Vec::from_iter(formula.latex.split_whitespace().take(60)).join(" ");
        let start = shortened(&start, 60);
        let mut report = |message: String| {
            let message = format!("the formula `{start}` {message}");
            faults.push(Fault { range: formula.range.clone(), message });
        };
        let last_line = formula.latex.rsplit('\n').next().unwrap_or("").replace("\\%", "");
        if !formula.is_display && last_line.contains('%') && mathml != Ok(String::new()) {
            report("is cut short: `%` begins a comment, and the sign is `\\%`".to_string());
        }
        for doubt in &setter.doubts {
            report(format!("is not quite as written: {doubt}"));
        }
        mathml.unwrap_or_else(|why| {
            report(format!("is shown as text: {why}"));
            let [why, latex] = [&why, &formula.latex].map(|text| escape_xml(text));
            format!("<code class=\"formula\" title=\"{why}\">{latex}</code>")
        })
    }
}
