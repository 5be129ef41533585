//! What looks like a cell, or like the output of one, and is passed over when a notebook runs.

use std::path::Path;

use pulldown_cmark::{Event, Parser, Tag};

use super::fences::{Fence, MYST, ROLES, words};
use super::jupyter::Document;
use super::{Block, around, blocks, cells, is_blank, is_jupyter};
use crate::language::syntax::closest;

/// The language of an `acp` block that is only to be shown.
pub const EXAMPLE: &str = "acp-example";
/// Languages that are one letter away from `acp`.
const NEIGHBOURS: [&str; 7] = ["abp", "acl", "asp", "gcp", "mcp", "scp", "tcp"];
/// A slip in one of these leaves a cell unchecked.
const MARKS: [&str; 2] = ["fails", "check"];

pub struct Unrun {
    /// With its place.
    pub message: String,
    /// It is meant to run. Otherwise it may be an example.
    pub is_cell: bool,
}

struct Found {
    at: usize,
    why: String,
    is_cell: bool,
}

/// Of a notebook of either form, in order.
pub fn unrun(text: &str, path: &Path) -> Vec<Unrun> {
    if is_jupyter(path) {
        return Document::parse(text).map_or(Vec::new(), |document| in_jupyter(&document, path));
    }
    let (mut line, mut counted) = (1, 0);
    let mut all = Vec::new();
    for Found { at, why, is_cell } in in_markdown(text) {
        line += text[counted..at].matches('\n').count();
        counted = at;
        all.push(Unrun { message: format!("{}, line {line}: {why}", path.display()), is_cell });
    }
    all
}

fn in_jupyter(document: &Document, path: &Path) -> Vec<Unrun> {
    let mut all = Vec::new();
    let has_code = !document.code(path).is_empty();
    if let Some(kernel) = document.other_kernel().filter(|_| has_code) {
        let why = format!("it is for the kernel `{kernel:.40}`, but its cells are read as `acp`");
        all.push(Unrun { message: format!("{}: {why}", path.display()), is_cell: false });
    }
    for (index, (kind, source)) in document.sources().enumerate() {
        let has_fence =
            || !cells(&source).is_empty() || in_markdown(&source).iter().any(|it| it.is_cell);
        let (why, is_cell) = match kind {
            "code" => continue,
            "markdown" if has_fence() => {
                ("the `acp` block in this Markdown cell is not run", !has_code)
            }
            "markdown" => continue,
            // Quarto's front matter is a raw cell.
            _ if source.trim().is_empty() || source.starts_with("---") => continue,
            _ => ("this raw cell is not run", false),
        };
        let place = format!("{}, cell {}", path.display(), index + 1);
        all.push(Unrun { message: format!("{place}: {why}; only code cells are"), is_cell });
    }
    all
}

fn in_markdown(text: &str) -> Vec<Found> {
    let blocks = blocks(text);
    let mut found = hidden_fences(text, &blocks);
    let outputs = Vec::from_iter(cells(text).into_iter().filter_map(|cell| cell.output));
    let is_compared = |start| outputs.binary_search_by_key(&start, |it| it.range.start).is_ok();
    // Where the last block ends, if an output after it is another program's or has been reported.
    let mut other_end = None;
    for Block { info, content, range } in &blocks {
        let language = words(info).next().unwrap_or("").to_lowercase();
        let is_output = language == "output" || closest(&language, ["output"]).is_some();
        let fence = Fence::of(info, content);
        let is_explained = other_end.is_some_and(|end| is_blank(&text[end..range.start]));
        let is_other = !is_output && !language.is_empty() && !matches!(fence, Fence::Cell { .. });
        other_end = is_other.then_some(range.end);
        let doubt = match fence {
            Fence::Cell { marks, .. } => marks.iter().find_map(|mark| about_mark(mark)),
            Fence::Skipped => Some(("this cell is not run, as its options say".into(), false)),
            Fence::Other if !is_output => about_language(info, content),
            Fence::Other if is_explained || is_compared(range.start) => None,
            Fence::Other => {
                let why =
                    "this output is not compared: that needs an `output` block right after a cell";
                Some((why.into(), false))
            }
        };
        found.extend(doubt.map(|(why, is_cell)| Found { at: range.start, why, is_cell }));
    }
    found.sort_by_cached_key(|found| found.at);
    found
}

fn about_mark(mark: &str) -> Option<(String, bool)> {
    let word = mark.trim_matches(|it: char| !it.is_alphanumeric());
    let mut marks = MARKS.into_iter().filter(|&known| known != mark);
    let is_near = |known: &&str| strsim::osa_distance(&word.to_lowercase(), known) <= 1;
    let meant = marks.find(is_near).or((mark == "raises-exception").then_some("fails"))?;
    Some((format!("the mark `{mark}` means nothing; is it `{meant}`?"), false))
}

/// Of a block that is no cell: why it may be meant as one, and whether it surely is.
fn about_language(info: &str, content: &str) -> Option<(String, bool)> {
    let lower = info.trim().to_lowercase();
    let is_myst = lower.starts_with(MYST);
    let mut words = words(lower.trim_start_matches(MYST)).map(|it| it.trim_matches(['{', '}']));
    let first = words.next().unwrap_or("");
    let is_class = lower.starts_with('{') && words.any(|word| word == ".acp");
    let name = first.trim_start_matches('.').trim_start_matches("language-");
    let is_shell = content.starts_with("acplab ") || content.starts_with('$');
    // Quarto shows a cell in double braces as it is written.
    if name == EXAMPLE || lower.starts_with("{{") || is_shell {
        return None;
    }
    let is_shuffled = name.len() == 3 && "acp".chars().all(|it| name.contains(it));
    let is_ours = is_class || name.starts_with("acp") || is_shuffled;
    let is_slip = strsim::osa_distance(name, "acp") == 1 && !NEIGHBOURS.contains(&name);
    if !is_ours && !is_slip && !is_myst {
        return None;
    }
    let cell = if is_myst { "{code-cell} acp" } else { "acp" };
    let why = format!(
        "this `{:.40}` block is not run; write `{cell}` for a cell, or `{EXAMPLE}` to only show it",
        info.trim()
    );
    Some((why, is_ours && !name.contains('-') || is_myst && name.is_empty()))
}

/// The lines that would begin a cell, if Markdown did not take them for part of something else.
fn hidden_fences(text: &str, blocks: &[Block]) -> Vec<Found> {
    let html = Parser::new(text).into_offset_iter();
    let html =
        Vec::from_iter(html.filter(|it| it.0 == Event::Start(Tag::HtmlBlock)).map(|it| it.1));
    let mut found = Vec::new();
    let mut end = 0;
    for line in text.split_inclusive('\n') {
        end += line.len();
        let fence =
            line.trim_start_matches(|it: char| " \t>-+*.)".contains(it) || it.is_ascii_digit());
        let at = end - fence.len();
        let info = fence.trim_start_matches(['`', '~', ':', '\'', '´', '‘', '’']);
        let signs = &fence[..fence.len() - info.len()];
        if signs.chars().count() < 2 || signs == "::" || info.contains('`') {
            continue;
        }
        let Fence::Cell { marks, .. } = Fence::of(info.trim(), "") else { continue };
        // Quotation marks and strikethrough may begin a sentence about ACP.
        let is_fence = signs.chars().count() > 2 && !info.contains(signs);
        let is_known =
            |mark: &String| mark.contains('=') || MARKS.iter().chain(&ROLES).any(|it| it == mark);
        if !is_fence && !marks.iter().all(is_known) {
            continue;
        }
        let block = blocks.get(blocks.partition_point(|it| it.range.end <= at));
        let (why, is_cell) = match (block.filter(|it| it.range.contains(&at)), around(&html, at)) {
            (Some(block), _) if !text[block.range.start..at].contains('\n') => continue,
            (Some(block), _) if signs.starts_with(block.fence(text)) => {
                let is_about_markdown = matches!(block.info.trim(), "markdown" | "md");
                ("a code block above it is not closed", !is_about_markdown)
            }
            (Some(block), _) if block.info.starts_with('{') && !block.info.starts_with("{code") => {
                ("it is inside another block", false)
            }
            (Some(_), _) => continue,
            (_, Some(html)) if text[html.clone()].contains("<!--") => {
                ("it is inside a comment", false)
            }
            (_, Some(html)) => (
                "it is inside HTML; leave a blank line before it",
                !text[html.clone()].starts_with("<pre"),
            ),
            _ if !signs.starts_with("```") && !signs.starts_with("~~~") => {
                ("its fence is not of backticks, three in a row", true)
            }
            _ => ("it is indented too far", false),
        };
        found.push(Found { at, why: format!("this cell is not run: {why}"), is_cell });
    }
    found
}
