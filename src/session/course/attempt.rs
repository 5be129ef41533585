//! Finds the statements in a file, in whatever form a student has handed it in. Lines keep their
//! numbers, so that feedback points at the right place.

use std::path::Path;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

use super::{labels, plain_id};
use crate::base::encoding;
use crate::language::host::malformed;
use crate::language::syntax::{Name, Outcome, Source, TokenKind, tokens};
use crate::session::commands::declares;
use crate::session::notebook::jupyter::Document;
use crate::session::notebook::{self, Code};
use crate::systems::formats;

const PROMPT: &str = "acp>";
/// With a number, it begins a cell in the script that the workbench hands in.
const CELL_LINE: &str = "# %% cell ";
/// With an id, it says which variant an answer is for.
const ID_LINE: &str = "# student:";

/// A script, a notebook of either kind, any Markdown, or a transcript of the prompt. The name of the
/// file only settles whether indented lines are Markdown's code.
pub fn read(text: &str, path: &Path, answers: &[Name]) -> Outcome<Vec<Code>> {
    let is_fence = |line: &str| {
        let code = line.split('#').next().unwrap_or_default();
        code.contains("```") || code.trim_start().starts_with("~~~")
    };
    let is_markdown = matches!(formats::extension(path).as_str(), "md" | "markdown");
    let mut cells = if encoding::is_jupyter(text) {
        let document = Document::parse(text).map_err(|error| malformed(path, error))?;
        document.code(path).into_iter().map(|(code, _)| code).collect()
    } else if !text.starts_with(CELL_LINE) && (is_markdown || text.lines().any(is_fence)) {
        markdown(text, path, answers)
    } else {
        script(text, path)
    };
    for cell in cells.iter_mut().filter(|cell| cell.source.text.lines().any(has_prompt)) {
        cell.source = cell.source.rewritten(&typed_in(&cell.source.text), cell.source.first_line);
    }
    Ok(cells)
}

/// Whether a line of the text looks like a definition of this name.
fn defines(text: &str, name: Name) -> bool {
    text.lines()
        .any(|line| subject(line.trim_start().trim_start_matches(PROMPT)) == Some(name.as_str()))
}

/// What this line seems to define, with a label in front of it or without.
pub fn subject(line: &str) -> Option<&str> {
    let label = labels::split(line).map_or("", |(label, _)| label);
    let line = line.trim_start()[label.len()..].trim_start().trim_start_matches('`');
    let all = tokens(line);
    let word = |index: usize| all.get(index).map(|token| &line[token.range.clone()]);
    match word(0)? {
        "comm" => Some("comm"),
        first if declares(first) && word(1) != Some("=") => word(1),
        first => (matches!(word(1)?, "=" | "(") && line.contains('=')).then_some(first),
    }
}

fn code(text: &str, path: &Path, line: usize) -> Code {
    Code { source: Source::new(text).in_file(path).starting_at_line(line), must_fail: false }
}

/// The script that [`read`] divides into these cells again.
pub fn script_of(cells: &[(usize, String)], id: Option<&str>) -> String {
    let piece =
        |(number, code): &(usize, String)| format!("{CELL_LINE}{number}\n{}\n", code.trim_end());
    let id = id.map(|id| format!("{ID_LINE} {}\n", plain_id(id)));
    Vec::from_iter(cells.iter().map(piece).chain(id)).join("\n")
}

/// The id that these cells say they were written for.
pub fn stated_id(cells: &[Code]) -> Option<String> {
    let lines = cells.iter().flat_map(|cell| cell.source.text.lines());
    let mut ids = lines.filter_map(|line| plain_id(line).strip_prefix(ID_LINE).map(plain_id));
    ids.rfind(|id| !id.is_empty())
}

fn script(text: &str, path: &Path) -> Vec<Code> {
    if !text.starts_with(CELL_LINE) {
        return vec![code(text, path, 1)];
    }
    let mut pieces = vec![(None, String::new())];
    for line in text.split_inclusive('\n') {
        let number = line.trim_end().strip_prefix(CELL_LINE).and_then(|it| it.parse().ok());
        match (number, pieces.last_mut()) {
            (None, Some((_, piece))) => *piece += line,
            (number, _) => pieces.push((number, String::new())),
        }
    }
    let cell = |(number, piece): (Option<usize>, String)| {
        let mut cell = code(&piece, path, 1);
        cell.source.cell = number;
        cell
    };
    pieces.into_iter().map(cell).collect()
}

/// The `acp` cells. Other code counts if there are none, or if it has an answer that they lack;
/// and so does the text around the code.
fn markdown(text: &str, path: &Path, answers: &[Name]) -> Vec<Code> {
    let mut cells = Vec::from_iter(notebook::cells(text).iter().map(|cell| cell.code_in(path)));
    let is_missing = |&&name: &&Name| !is_defined_in(&cells, name);
    let missing = Vec::from_iter(answers.iter().filter(is_missing));
    let has_missing = |text: &str| missing.iter().any(|&&name| defines(text, name));
    let others = other_blocks(text, path);
    if cells.is_empty() || others.iter().any(|block| has_missing(&block.source.text)) {
        cells.extend(others);
        cells.sort_by_cached_key(|cell| cell.source.first_line);
    }
    if !answers.iter().any(|&name| is_defined_in(&cells, name)) && has_missing(text)
        || cells.is_empty()
    {
        return vec![code(text, path, 1)];
    }
    let prose = prose(text, path);
    if answers.iter().any(|&name| is_defined_in(&prose, name) && !is_defined_in(&cells, name)) {
        cells.extend(prose);
        cells.sort_by_cached_key(|cell| cell.source.first_line);
    }
    cells
}

/// What stands between the code blocks.
fn prose(text: &str, path: &Path) -> Vec<Code> {
    let events = Parser::new(text).into_offset_iter();
    let blocks = events.filter(|(event, _)| matches!(event, Event::Start(Tag::CodeBlock(_))));
    let (mut pieces, mut start, mut line) = (Vec::new(), 0, 1);
    for block in blocks.map(|(_, range)| range).chain(std::iter::once(text.len()..text.len())) {
        pieces.push(code(&text[start..block.start], path, line));
        line += text[start..block.end].matches('\n').count();
        start = block.end;
    }
    pieces
}

pub fn is_defined_in(cells: &[Code], name: Name) -> bool {
    cells.iter().any(|cell| defines(&cell.source.text, name))
}

/// Fenced or indented, but neither `acp` nor `output`.
fn other_blocks(text: &str, path: &Path) -> Vec<Code> {
    let mut blocks = Vec::new();
    let mut events = Parser::new(text).into_offset_iter();
    let mut line = 1;
    let mut counted = 0;
    while let Some((event, range)) = events.next() {
        let Event::Start(Tag::CodeBlock(kind)) = event else { continue };
        line += text[counted..range.start].matches('\n').count();
        counted = range.start;
        let content = notebook::code_text(&mut events);
        match kind {
            CodeBlockKind::Indented => blocks.push(code(&content, path, line)),
            CodeBlockKind::Fenced(info) => {
                let language = info.split([' ', ',']).next().unwrap_or_default().to_lowercase();
                let is_ours = matches!(language.as_str(), "acp" | "output");
                blocks.extend((!is_ours).then(|| code(&content, path, line + 1)));
            }
        }
    }
    blocks
}

fn has_prompt(line: &str) -> bool {
    line.split_once(PROMPT).is_some_and(|(before, _)| {
        before.trim().is_empty()
            || labels::split(before).is_some_and(|(_, rest)| rest.trim().is_empty())
    })
}

/// A transcript with its prompts and replies blanked.
///
/// A line without a prompt was typed if it goes on with a statement, or follows a definition, to
/// which there is no reply but an error or a warning. So was all before the program started.
fn typed_in(transcript: &str) -> String {
    let mut typed = String::new();
    let mut is_input = true;
    let mut has_begun = false;
    let mut depth = 0;
    let mut goes_on = false;
    for line in transcript.lines() {
        let is_prompted = has_prompt(line);
        let line = match is_prompted {
            true => {
                (is_input, depth, goes_on) = (true, 0, false);
                &line.replacen(PROMPT, &" ".repeat(PROMPT.len()), 1)
            }
            false => line,
        };
        let start = line.trim_start();
        let is_aside =
            ["error:", "warning:", "acplab ", "$ "].iter().any(|it| start.starts_with(it));
        let was_typed = typed.lines().next_back().is_some_and(|last| !last.is_empty());
        let continues = depth > 0 || goes_on || was_typed && start.starts_with(['=', '+']);
        has_begun |= is_aside || is_prompted;
        if is_aside {
            (is_input, depth, goes_on) = (false, 0, false);
        } else if is_input || continues {
            typed += line;
            is_input &= continues
                || !has_begun
                || start.is_empty()
                || start.starts_with('#')
                || subject(line).is_some();
            for token in tokens(line) {
                match token.kind {
                    TokenKind::Symbol("(" | "[" | "{") => depth += 1,
                    TokenKind::Symbol(")" | "]" | "}") => depth -= 1,
                    _ => {}
                }
            }
            goes_on =
                line.trim_end().ends_with(['=', '+', '.', ',', '|', ':']) && !line.contains('#');
        }
        typed.push('\n');
    }
    typed
}
