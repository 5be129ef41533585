//! Finds the formulas in Markdown before it is parsed, since their lines may look like lists,
//! quotations, headings or the cells of a table.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, LinkType, Parser, Tag, TagEnd};

use super::{Formula, PRELUDE};
use crate::session::notebook::{around, code_text};
use crate::session::render::notes::{Fault, WITHOUT_MATHS};

/// How far the end of a formula is looked for.
const MAX_BYTES: usize = 100_000;
/// What marks a line as part of a list or a quotation.
const MARGIN: &str = " \t>-+*.)0123456789";
const SHORT_WORDS: [&str; 8] = ["or", "to", "is", "in", "of", "if", "no", "so"];
/// Jupyter's notebooks also have these with two backslashes.
const BRACKETS: [(&str, &str); 4] =
    [("\\(", "\\)"), ("\\[", "\\]"), ("\\\\(", "\\\\)"), ("\\\\[", "\\\\]")];
/// A line that begins so is a definition, as it is for Pandoc and Quarto. Each command has so many
/// arguments after the name that it defines.
const DEFINING: [(&str, usize); 10] = [
    ("\\newcommand", 1),
    ("\\renewcommand", 1),
    ("\\providecommand", 1),
    ("\\DeclareMathOperator", 1),
    ("\\DeclarePairedDelimiter", 2),
    ("\\def", 1),
    ("\\let", 1),
    ("\\newenvironment", 2),
    ("\\renewenvironment", 2),
    ("\\definecolor", 2),
];

/// The parts of the notes that bear on where a formula can be. Each list is in order.
#[derive(Default)]
struct Finder<'a> {
    text: &'a str,
    /// Code, tags and addresses, in which no formula begins.
    literal: Vec<Range<usize>>,
    /// Where fenced blocks begin, which no formula runs into.
    fences: Vec<usize>,
    tables: Vec<Range<usize>>,
    /// Where the line of the place that is looked at begins.
    line_start: usize,
    /// Where the last literal part begins that turned out to begin inside a formula.
    void: Option<usize>,
    /// How many more bytes may be searched. It keeps many unclosed formulas from taking long.
    allowance: usize,
    formulas: Vec<Formula>,
    faults: Vec<Fault>,
}

/// The formulas in order. Comments must be blank already.
pub fn find(text: &str, faults: &mut Vec<Fault>) -> Vec<Formula> {
    let mut finder =
        Finder { text, allowance: 100 * (text.len() + MAX_BYTES), ..Finder::default() };
    finder.survey();
    let mut done = 0;
    for (at, sign) in text.match_indices(['$', '\\', '\n']) {
        if sign == "\n" {
            finder.line_start = at + 1;
        } else if at >= done && finder.literal_around(at).is_none() {
            done = finder.look_at(at);
        }
    }
    faults.append(&mut finder.faults);
    let mut formulas = finder.formulas;
    formulas.sort_by_cached_key(|formula| formula.range.start);
    // Taking formulas out can turn what is around one into code or an address.
    let mut prose = Vec::new();
    let mut is_code = false;
    for (event, range) in
        Parser::new_ext(&masked(text, &formulas), WITHOUT_MATHS).into_offset_iter()
    {
        match event {
            Event::Start(Tag::CodeBlock(kind)) => {
                is_code = true;
                if kind.is_fenced() {
                    prose.push(range.start..range.start + 1);
                }
            }
            Event::End(TagEnd::CodeBlock) => is_code = false,
            Event::Text(_) | Event::Html(_) if !is_code => prose.push(range),
            _ => {}
        }
    }
    formulas.retain(|formula| around(&prose, formula.range.start).is_some());
    formulas
}

/// With each formula outside a fence as a run of `$`, which Markdown takes for text. Every offset
/// is kept.
pub fn masked(text: &str, formulas: &[Formula]) -> String {
    let mut masked = String::with_capacity(text.len());
    for Formula { range, .. } in formulas {
        if text[range.clone()].starts_with(['$', '\\']) {
            masked += &text[masked.len()..range.start];
            masked += &"$".repeat(range.len());
        }
    }
    let done = masked.len();
    masked + &text[done..]
}

impl Finder<'_> {
    fn survey(&mut self) {
        let mut events = Parser::new_ext(self.text, WITHOUT_MATHS).into_offset_iter();
        self.literal.extend(events.reference_definitions().iter().map(|it| it.1.span.clone()));
        let mut last_end = 0;
        while let Some((event, range)) = events.next() {
            let is_start = matches!(event, Event::Start(_));
            match event {
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                    let lines = code_text(&mut events);
                    let is_option = |line: &&str| info.starts_with('{') && line.starts_with(':');
                    let all = lines.split_inclusive('\n');
                    let latex: String = all.clone().skip_while(is_option).collect();
                    let label = all.take_while(is_option).find_map(|it| it.strip_prefix(":label:"));
                    if matches!(info.trim(), "math" | "{math}") {
                        let latex =
                            label.map(|name| labelled(&latex, name.trim())).unwrap_or(latex);
                        self.formulas.push(Formula {
                            range: range.clone(),
                            latex,
                            is_display: true,
                        });
                    }
                    self.fences.push(range.start);
                    self.literal.push(range.clone());
                }
                Event::Start(Tag::CodeBlock(_))
                | Event::Start(Tag::Link { link_type: LinkType::Autolink, .. })
                | Event::Code(_)
                | Event::InlineHtml(_) => self.literal.push(range.clone()),
                Event::End(TagEnd::Link | TagEnd::Image) => self.literal.push(last_end..range.end),
                Event::Start(Tag::Table(_)) => self.tables.push(range.clone()),
                _ => {}
            }
            last_end = if is_start { range.start } else { range.end };
        }
        self.literal.sort_by_cached_key(|range| range.start);
        self.literal.dedup_by(|inner, outer| inner.end <= outer.end);
    }

    fn literal_around(&self, at: usize) -> Option<&Range<usize>> {
        around(&self.literal, at).filter(|literal| self.void != Some(literal.start))
    }

    /// At a `$` or a backslash. Gives the place to go on from.
    fn look_at(&mut self, at: usize) -> usize {
        let rest = &self.text[at..];
        let mut brackets = BRACKETS.into_iter();
        let found = if rest.starts_with("$$") {
            self.between_double_dollars(at)
        } else if rest.starts_with('$') {
            self.between_dollars(at)
        } else if let Some((open, close)) = brackets.find(|(open, _)| rest.starts_with(open)) {
            self.between_brackets(at, open, close)
        } else if rest.starts_with("\\begin{") {
            self.environment(at)
        } else if let Some(open) =
            ["\\eqref{", "\\ref{"].into_iter().find(|it| rest.starts_with(it))
        {
            let end = self.end(at + open.len(), "}", false);
            end.map(|end| self.formula(at..end + 1, 0, false))
        } else if defining(rest).is_some() && self.begins_line(at) {
            let end =
                self.end(at, "\n", true).unwrap_or(at + rest.lines().next().map_or(0, str::len));
            Some(self.formula(at..at + before_prose(&self.text[at..end]), 0, false))
        } else {
            None
        };
        let Some(formula) = found else {
            let is_pair = rest.starts_with('\\') || rest.starts_with("$$");
            return at + 1 + usize::from(is_pair);
        };
        let end = formula.range.end;
        self.void = around(&self.literal, end).map(|it| it.start).filter(|&start| start < end);
        self.formulas.push(formula);
        end
    }

    fn between_double_dollars(&mut self, at: usize) -> Option<Formula> {
        let Some(end) = self.end(at + 2, "$$", self.begins_line(at)) else {
            if self.begins_line(at) {
                let message = "this `$$` is not closed, so what follows is shown as text";
                self.report(at..at + 2, message);
            }
            return None;
        };
        Some(self.formula(at..end + 2, 2, true))
    }

    fn between_dollars(&mut self, at: usize) -> Option<Formula> {
        // GitHub also takes a formula in backticks.
        if self.text[at..].starts_with("$`")
            && let Some(end) = self.end(at + 2, "`$", false)
        {
            return Some(self.formula(at..end + 2, 2, false));
        }
        let end = self.end(at + 1, "$", false)?;
        let inside = &self.text[at + 1..end];
        let after = self.text[end + 1..].chars().next().unwrap_or(' ');
        let is_digit = |it: char| it.is_ascii_digit();
        let may_be_money = self.text[..at].ends_with(is_digit)
            || inside.starts_with(|it| is_digit(it) || ").,;/]".contains(it));
        let is_tight = inside.trim() == inside;
        let is_formula = if may_be_money {
            let leaves_cell = inside.replace("\\|", "").contains('|') && self.is_in_table(at);
            let leaves_item = inside.lines().skip(1).any(begins_block);
            let is_second_price = is_digit(after) && !inside.starts_with('\\');
            is_tight && !leaves_cell && !leaves_item && !is_second_price
        } else {
            // Jupyter also takes `$ x $`.
            is_tight || (after.is_whitespace() || ".,;:!?)*".contains(after)) && is_symbolic(inside)
        };
        is_formula.then(|| self.formula(at..end + 1, 1, false))
    }

    /// These are also Markdown's escaped brackets, so what is between them decides.
    fn between_brackets(&mut self, at: usize, open: &str, close: &str) -> Option<Formula> {
        let is_display = open.ends_with('[');
        let end = self.end(at + open.len(), close, is_display && self.begins_line(at))?;
        let inside = &self.text[at + open.len()..end];
        let after = &self.text[end + close.len()..];
        let is_spaced = inside.starts_with(char::is_whitespace) && !inside.trim().is_empty();
        let is_formula = if !is_display {
            // Pandoc writes the label of an item as `\(a\) Give a process.`
            let is_label = self.begins_line(at)
                && inside.len() <= 3
                && inside.chars().all(char::is_alphanumeric)
                && after.strip_prefix(' ').is_some_and(|it| it.starts_with(char::is_uppercase));
            !is_label && (is_spaced || is_symbolic(inside) || inside.parse::<u8>().is_ok())
        } else if self.begins_line(at) && ends_line(after.trim_start_matches(['.', ','])) {
            is_spaced || has_notation(inside) || inside.contains(' ') && is_symbolic(inside)
        } else {
            has_notation(inside)
                && !after.starts_with(|it: char| it.is_alphanumeric() || "\\(".contains(it))
        };
        is_formula.then(|| self.formula(at..end + close.len(), open.len(), is_display))
    }

    fn environment(&mut self, at: usize) -> Option<Formula> {
        let name = self.text[at + "\\begin{".len()..].split(['}', '\n', '\\']).next()?;
        let close = format!("\\end{{{name}}}");
        let why = if !PRELUDE.contains(&format!("\\newenvironment{{{name}}}")) {
            "is no environment for formulas".to_string()
        } else if let Some(end) = self.end(at + 1, &close, true) {
            return Some(self.formula(at..end + close.len(), 0, true));
        } else {
            format!("has no `{close}`")
        };
        self.report(at..at + 1, &format!("`\\begin{{{name:.30}}}` {why}, so it is shown as text"));
        None
    }

    /// Where `close` next stands outside braces; if they do not match, where it first stands.
    fn end(&mut self, from: usize, close: &str, spans_paragraphs: bool) -> Option<usize> {
        let fence = self.fences.get(self.fences.partition_point(|&it| it < from));
        let limit =
            fence.map_or(self.text.len(), |&it| it).min(from + MAX_BYTES.min(self.allowance));
        let bytes = self.text.as_bytes();
        let begin = close.replacen("\\end{", "\\begin{", 1);
        let mut depth = 0;
        let mut first = None;
        let mut at = from;
        while at < limit {
            self.allowance -= 1;
            if bytes[at..].starts_with(close.as_bytes()) {
                if depth <= 0 {
                    return Some(at);
                }
                first = first.or(Some(at));
                depth -= i32::from(begin != close);
            } else if begin != close && bytes[at..].starts_with(begin.as_bytes()) {
                depth += 1;
            }
            match bytes[at] {
                b'\\' if bytes.get(at + 1) != Some(&b'\n') => at += 1,
                b'{' => depth += 1,
                b'}' => depth -= 1,
                b'`' if depth == 0 && close == "$" && self.begins_code(at) => break,
                b'\n' if self.ends_search(at, close, spans_paragraphs) => break,
                _ => {}
            }
            at += 1;
        }
        first
    }

    fn begins_code(&self, at: usize) -> bool {
        around(&self.literal, at).is_some_and(|literal| literal.start == at)
    }

    /// At a line break. A blank line ends the search, unless a display seems to go on after it.
    fn ends_search(&self, at: usize, close: &str, spans_paragraphs: bool) -> bool {
        let mut lines =
            self.text[at + 1..].lines().map(|line| line.trim_start_matches([' ', '>']).trim());
        if lines.next().is_some_and(|line| !line.is_empty()) {
            return false;
        }
        let [next, later] = [lines.next(), lines.next()].map(Option::unwrap_or_default);
        let begins_another =
            close == "$$" && next.starts_with("$$") && (next != "$$" || !later.is_empty());
        !spans_paragraphs || begins_another || next.starts_with('#')
    }

    /// What stands before this place on its line, as far as it marks lists and quotations.
    fn margin(&self, at: usize) -> &str {
        let before = &self.text[self.line_start..at];
        &before[..before.len() - before.trim_start_matches(|it| MARGIN.contains(it)).len()]
    }

    fn begins_line(&self, at: usize) -> bool {
        self.line_start + self.margin(at).len() == at
    }

    fn is_in_table(&self, at: usize) -> bool {
        around(&self.tables, at).is_some()
    }

    /// Its delimiters have this length.
    fn formula(&self, range: Range<usize>, delimiter: usize, is_display: bool) -> Formula {
        let quotations = self.margin(range.start).matches('>').count();
        let mut lines = self.text[range.start + delimiter..range.end - delimiter].split('\n');
        let mut latex = lines.next().unwrap_or("").to_string();
        for mut line in lines {
            for _ in 0..quotations {
                line = line.trim_start().strip_prefix('>').unwrap_or(line);
            }
            latex.push('\n');
            latex += line;
        }
        // As on GitHub, where a bare `|` would end the cell.
        if self.is_in_table(range.start) {
            latex = latex.replace("\\|", "|");
        }
        Formula { range, latex, is_display }
    }

    fn report(&mut self, range: Range<usize>, message: &str) {
        self.faults.push(Fault { range, message: message.to_string() });
    }
}

/// A formula that is one environment numbers its own rows, so the label goes into the last.
fn labelled(latex: &str, name: &str) -> String {
    let latex = latex.trim();
    let own = latex.strip_prefix("\\begin").and_then(first_token);
    let close = own.map(|(name, _)| format!("\\end{name}"));
    let close = close.filter(|it| latex.ends_with(it)).unwrap_or_default();
    let rows = latex[..latex.len() - close.len()].trim_end().trim_end_matches("\\\\");
    format!("{rows}\n\\label{{{name}}}{close}")
}

/// The length of the definitions that a line begins with.
fn before_prose(line: &str) -> usize {
    let mut rest = line;
    while let Some((command, count)) = defining(rest.trim_start()) {
        rest = after_definition(&rest.trim_start()[command.len()..], command, count)
            .unwrap_or_default();
    }
    if rest.trim_start().starts_with('%') { line.len() } else { line.len() - rest.len() }
}

fn defining(text: &str) -> Option<(&'static str, usize)> {
    let begins_name = |rest: &str| rest.trim_start().starts_with(['\\', '{', '*']);
    DEFINING.into_iter().find(|(command, _)| text.strip_prefix(command).is_some_and(begins_name))
}

/// The text follows the command, which has `count` arguments after the name.
fn after_definition<'a>(text: &'a str, command: &str, mut count: usize) -> Option<&'a str> {
    let (_name, mut rest) = first_token(text.trim_start().trim_start_matches('*'))?;
    while count > 0 {
        let (token, after) = first_token(rest)?;
        count -= usize::from(match command {
            "\\def" => token.starts_with('{'),
            "\\let" => token != "=",
            _ => !token.starts_with('['),
        });
        rest = after;
    }
    Some(rest)
}

/// A command, a group in braces or brackets, or one character; and what follows it.
fn first_token(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let (mut depth, mut characters) = (0, text.char_indices().peekable());
    while let Some((_, character)) = characters.next() {
        match character {
            '\\' if characters.next()?.1.is_ascii_alphabetic() => {
                while characters.next_if(|(_, it)| it.is_ascii_alphabetic()).is_some() {}
            }
            '{' => depth += 1,
            '}' => depth -= 1,
            _ => {}
        }
        if depth <= 0 && (character == ']' || !text.starts_with('[')) {
            return Some(text.split_at(characters.peek().map_or(text.len(), |&(at, _)| at)));
        }
    }
    None
}

fn ends_line(rest: &str) -> bool {
    rest.trim_start_matches([' ', '\t']).chars().next().is_none_or(|it| it == '\n')
}

fn begins_block(line: &str) -> bool {
    let line = line.trim_start();
    let after_number = line.trim_start_matches(|it: char| it.is_ascii_digit());
    ["- ", "* ", "+ ", "#"].iter().any(|it| line.starts_with(it)) || after_number.starts_with(". ")
}

/// Whether it has a command, a script, or a sign that is rare in prose.
fn has_notation(text: &str) -> bool {
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            '\\' if characters.next().is_some_and(|it| it.is_ascii_alphabetic()) => return true,
            '^' | '_' | '=' | '+' | '{' | '<' | '>' => return true,
            _ => {}
        }
    }
    false
}

/// Whether it has notation, or else letters but no word.
fn is_symbolic(text: &str) -> bool {
    let mut words = text.split(|it: char| !it.is_alphabetic()).filter(|word| !word.is_empty());
    let is_word = |word: &str| word.chars().count() > 2 || SHORT_WORDS.contains(&word);
    has_notation(text) || words.clone().next().is_some() && !words.any(is_word)
}
