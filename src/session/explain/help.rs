//! What `help` tells, in words.

use super::{Explain, Gist, code, headed};
use crate::base::markup::{Line, Style};
use crate::session::answer::help::{Group, HelpAnswer, HelpRow};

const TITLE_COLUMN: usize = 26;
/// So many columns of words fit beside a title in a terminal of eighty.
const WORDS_WIDTH: usize = 52;

const OPENING: &str = "\
New here? Run `acplab tutorial` in your terminal, or try these three lines:
  act a, b        # declares two actions
  X = a . X + b   # defines a process: a and then X again, or b
  step X          # lists the steps of X; type a number to take one

";
const CLOSING: &str = "
Type `help` and one of these words to have it explained, as in `help step`.
The manual is in the workbench: run `acplab workbench` in your terminal.";

impl Explain for HelpAnswer {
    fn lines(&self) -> Vec<Line> {
        match self {
            HelpAnswer::Overview { groups } => overview(groups),
            HelpAnswer::Command { usage: title, summary: meaning, example }
            | HelpAnswer::Concept { title, meaning, example } => {
                let meaning = text![*meaning].wrapped(TITLE_COLUMN + WORDS_WIDTH - 2);
                let meaning = meaning.iter().map(|line| text!["  ", line.to_string().trim_start()]);
                let example = example.lines().map(|line| text!["  ", Style::Code.of(line)]);
                headed(Style::Keyword.of(*title), meaning.chain(headed("For example:", example)))
            }
            HelpAnswer::Table { rows } => {
                let width =
                    rows.iter().map(|row| text![row.code.as_str()].width()).max().unwrap_or(0);
                let line = |row: &HelpRow| {
                    text!["  ", Style::Code.of(&row.code).padded(width + 2), row.meaning.as_str()]
                };
                rows.iter().map(line).collect()
            }
            HelpAnswer::Module { source } => {
                let style =
                    |line: &str| if line.starts_with('#') { Style::Dim } else { Style::Code };
                source.lines().map(|line| style(line).of(line)).collect()
            }
        }
    }

    fn gist(&self) -> Option<Gist> {
        Some(Gist::bare(5))
    }
}

fn overview(groups: &[Group]) -> Vec<Line> {
    let mut lines = Vec::from_iter(OPENING.lines().map(with_code));
    for group in groups {
        let words = text![group.words.join(" ")].wrapped(WORDS_WIDTH);
        let titles = [group.title].into_iter().chain(std::iter::repeat(""));
        for (title, words) in titles.zip(words) {
            let title = Style::Keyword.of(title).padded(TITLE_COLUMN);
            lines.push(text![title, code(words.to_string().trim_start())]);
        }
    }
    lines.extend(CLOSING.lines().map(with_code));
    lines
}

/// An indented line is code.
fn with_code(line: &str) -> Line {
    if line.starts_with(' ') { code(line) } else { text![line] }
}
