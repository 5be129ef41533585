//! Breaks a line that is too wide, between words and at operators.

use unicode_width::UnicodeWidthChar;

use super::{Line, Style};

/// Of recorded output, and of output that goes to no terminal.
pub const RECORDED_WIDTH: usize = 100;
const NARROWEST: usize = 20;
/// How many columns a line may lose for each degree that a break is better.
const COLUMNS_PER_DEGREE: usize = 5;

/// What a broken line must stay fit for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// A continuation begins with its operator, as in a textbook.
    ByPeople,
    /// A line ends with its operator, which holds in a block too, and no word is ever split.
    ByTheParser,
}

/// A character, and what is open after it.
#[derive(Clone, Copy)]
struct Glyph {
    style: Style,
    character: char,
    depth: usize,
    is_quoted: bool,
    is_comment: bool,
}

fn glyphs(line: &Line, reading: Reading) -> Vec<Glyph> {
    let mut glyphs = Vec::new();
    let (mut depth, mut is_quoted, mut is_comment) = (0usize, false, false);
    for &(style, ref text) in &line.0 {
        for character in text.chars() {
            match character {
                _ if is_comment => {}
                '"' => is_quoted = !is_quoted,
                _ if is_quoted => {}
                '#' => is_comment = reading == Reading::ByTheParser,
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            glyphs.push(Glyph { style, character, depth, is_quoted, is_comment });
        }
    }
    glyphs
}

fn word(glyphs: impl Iterator<Item = Glyph>) -> String {
    const LONGEST_OPERATOR: usize = 6;
    let characters = glyphs.map(|glyph| glyph.character);
    characters.take_while(|&character| character != ' ').take(LONGEST_OPERATOR).collect()
}

/// How bad it is to begin a new line at `at`; `None` if that may not be.
fn badness(all: &[Glyph], at: usize, reading: Reading) -> Option<usize> {
    const AWKWARD: usize = 8;
    const LAST_RESORT: usize = 40;
    let before = all[at - 1];
    let for_people = (reading == Reading::ByPeople).then_some(LAST_RESORT);
    if all[at].character == ' ' {
        return None;
    } else if before.character != ' ' {
        let ends_modality = matches!(before.character, '>' | ']') && !before.is_quoted;
        return for_people.map(|worst| if ends_modality { worst / 2 } else { worst * 2 });
    } else if before.is_quoted {
        return for_people;
    } else if all[at].is_comment {
        let follows_sign = all[..at].last_chunk().is_some_and(|[sign, _]| sign.character == '#');
        return Some(if follows_sign { AWKWARD } else { 0 });
    }
    let nesting = before.depth * 3;
    let previous: String = word(all[..at - 1].iter().rev().copied()).chars().rev().collect();
    let next = word(all[at..].iter().copied());
    let operator = if reading == Reading::ByPeople { &next } else { &previous };
    let is_code =
        reading == Reading::ByTheParser || !matches!(before.style, Style::Plain | Style::Dim);
    Some(match (operator.as_str(), previous.as_str()) {
        (_, "") if reading == Reading::ByPeople => 0,
        ("+" | "||" | "|||", _) | (_, "and" | "or" | "=" | "=>") => nesting + 1,
        (".", _) => nesting + 3,
        _ if previous.ends_with([',', ':']) => nesting + 2,
        _ if !is_code => nesting + 1,
        _ if before.depth > 0 || reading == Reading::ByPeople => nesting + AWKWARD,
        _ => return None,
    })
}

/// The indentation, with the branches of a tree carried on.
fn margin(all: &[Glyph], width: usize) -> String {
    let leading = all.iter().map_while(|glyph| match glyph.character {
        ' ' | '└' => Some(' '),
        '│' | '├' => Some('│'),
        _ => None,
    });
    let margin: String = leading.take(width / 3).collect();
    let hanging = if margin.is_empty() { "  " } else { "    " };
    margin + hanging
}

/// Where the line that begins at `start` should end.
fn end_of_line(all: &[Glyph], start: usize, room: usize, reading: Reading) -> usize {
    let mut best: Option<(usize, usize)> = None;
    let mut columns = 0;
    let mut has_text = false;
    for (at, glyph) in all.iter().enumerate().skip(start) {
        if has_text && let Some(badness) = badness(all, at, reading) {
            let cost = badness * COLUMNS_PER_DEGREE + room.saturating_sub(columns);
            if best.is_none_or(|(least, _)| cost <= least) {
                best = Some((cost, at));
            }
        }
        columns += glyph.character.width().unwrap_or(0);
        has_text |= glyph.character != ' ';
        if columns > room
            && glyph.character != ' '
            && let Some((_, end)) = best
        {
            return end;
        }
    }
    all.len()
}

fn line_of(margin: &str, glyphs: &[Glyph]) -> Line {
    let length = glyphs.iter().rposition(|glyph| glyph.character != ' ').map_or(0, |last| last + 1);
    let pieces = glyphs[..length].chunk_by(|first, next| first.style == next.style);
    let piece =
        |piece: &[Glyph]| (piece[0].style, piece.iter().map(|glyph| glyph.character).collect());
    let margin = (!margin.is_empty()).then(|| (Style::Dim, margin.to_string()));
    Line(margin.into_iter().chain(pieces.map(piece)).collect())
}

impl Line {
    /// The line, in pieces of at most this many columns.
    pub fn wrapped(&self, width: usize) -> Vec<Line> {
        self.wrapped_for(Reading::ByPeople, width)
    }

    pub fn wrapped_for(&self, reading: Reading, width: usize) -> Vec<Line> {
        let width = width.max(NARROWEST);
        if self.width() <= width {
            return vec![self.clone()];
        }
        let all = glyphs(self, reading);
        let hanging = margin(&all, width);
        let mut lines = Vec::new();
        let mut start = 0;
        while start < all.len() {
            let margin = match start {
                0 => String::new(),
                _ if all[start - 1].is_comment => format!("{hanging}# "),
                _ => hanging.clone(),
            };
            let end = end_of_line(&all, start, width - margin.chars().count(), reading);
            lines.push(line_of(&margin, &all[start..end]));
            start = end;
        }
        lines
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wrapped(line: Line, reading: Reading, width: usize) -> Vec<String> {
        line.wrapped_for(reading, width).iter().map(Line::to_string).collect()
    }

    #[test]
    fn a_term_breaks_at_its_loosest_operator() {
        let term = || Style::State.of("give . (take + drop) + keep . sell . buy");
        assert_eq!(
            wrapped(term(), Reading::ByPeople, 30),
            ["give . (take + drop)", "  + keep . sell . buy"]
        );
        assert_eq!(
            wrapped(term(), Reading::ByTheParser, 30),
            ["give . (take + drop) +", "  keep . sell . buy"]
        );
    }

    #[test]
    fn a_comment_stays_a_comment_and_a_quotation_whole() {
        let code = Style::Code.of("X = \"one + two + three + four\" # a remark that is long");
        let expected = ["X =", "  \"one + two + three + four\"", "  # a remark that is long"];
        let lines = wrapped(code, Reading::ByTheParser, 28);
        assert_eq!(lines[..2], expected[..2]);
        assert!(lines[2..].iter().all(|line| line.starts_with("  # ")), "{lines:?}");
    }

    #[test]
    fn nothing_is_lost_and_nothing_is_too_wide() {
        let mut random = fastrand::Rng::with_seed(1);
        let pieces = ["a", " ", " + ", "(", ")", "\"", "界", "<a>", ", ", "│ ", "longer_name"];
        for _ in 0..300 {
            let text: String =
                (0..random.usize(..90)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let width = random.usize(20..50);
            let lines = Style::State.of(&text).wrapped(width);
            assert!(lines.iter().all(|line| line.width() <= width), "{text}");
            let ink = |text: &str| text.replace([' ', '│'], "");
            assert_eq!(ink(&Line::join(lines, "").to_string()), ink(&text));
        }
    }
}
