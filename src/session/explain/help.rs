//! What `help` tells, in words.

use super::{Explain, Gist, code, headed};
use crate::base::markup::{Line, Style};
use crate::session::answer::help::{Group, HelpAnswer, HelpRow};

const TITLE_COLUMN: usize = 26;
/// So many columns of words fit beside a title in a terminal of eighty.
const WORDS_WIDTH: usize = 52;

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
        Some(Gist::bare(4))
    }
}

fn overview(groups: &[Group]) -> Vec<Line> {
    let [equation, actions] = ["X = a . X + b", "act a, b"].map(code);
    let opening = text!["Define a process by an equation, such as ", equation, ", after ", actions];
    let mut lines = vec![text![opening, "."], text![]];
    for group in groups {
        let words = text![group.words.join(" ")].wrapped(WORDS_WIDTH);
        let titles = [group.title].into_iter().chain(std::iter::repeat(""));
        for (title, words) in titles.zip(words) {
            let title = Style::Keyword.of(title).padded(TITLE_COLUMN);
            lines.push(text![title, code(words.to_string().trim_start())]);
        }
    }
    lines.extend([text![], text![code("help step"), " explains a word, with an example."]]);
    lines
}
