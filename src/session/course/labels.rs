//! What students put in front of an answer: `(a)`, `1.`, `Q2:`, `Part (ii)`, a bullet.
//!
//! `a. b` is a process too, so a label is taken off only where the statement is malformed with it.

use nom::branch::alt;
use nom::bytes::complete::{is_a, tag_no_case, take_while_m_n, take_while1};
use nom::character::complete::{char, digit1, one_of, satisfy, space0, space1};
use nom::combinator::{eof, not, opt, peek, recognize, value, verify};
use nom::multi::many0_count;
use nom::{IResult, Parser};

use crate::language::syntax::{TokenKind, is_name, tokens};
use crate::session::commands::{Effects, Facet, Role};

/// As in `- Question 2: (a)`.
const MAX_PARTS: usize = 4;

/// Whether a part is a label whatever follows it. `+` and `2` may also begin a term.
#[derive(Clone, Copy, PartialEq)]
enum Marker {
    Certain,
    Possible,
}

/// The label of this line, and the line with spaces in the label's place. Markdown's backticks
/// around the rest are blanked with it.
pub fn split(line: &str) -> Option<(&str, String)> {
    let start = line.trim_start();
    let mut rest = start;
    let mut found = None;
    for index in 0..MAX_PARTS {
        let Ok((after, kind)) = part(rest, index == 0) else { break };
        rest = after.trim_start();
        let is_answer = rest.starts_with(|it: char| it.is_alphanumeric() || "([{<".contains(it));
        let is_alone = rest.is_empty() || rest.starts_with('#');
        if is_alone || begins_statement(rest.trim_start_matches('`')) {
            found = Some(after);
            break;
        }
        // `X(n) = …` must not lose its head to the parts before it.
        found = (kind == Marker::Certain && is_answer).then_some(after);
    }
    let rest = found?;
    let label = &start[..start.len() - rest.len()];
    let margin = " ".repeat(line[..line.len() - rest.len()].chars().count());
    let is_quoted = rest.trim().starts_with('`') && rest.trim().ends_with('`');
    Some((label.trim_end(), margin + &if is_quoted { rest.replace('`', " ") } else { rest.into() }))
}

/// Whether the text begins with a definition, a command that bears on the marks, or one of the
/// claims that usually stand between them.
pub fn begins_statement(text: &str) -> bool {
    let line = text.split(['\n', ';']).next().unwrap_or_default();
    let all = tokens(line);
    let matters = |it: &Effects| {
        it.changes(Facet::Store) || it.changes(Facet::Proofs) || it.role == Role::Claims
    };
    let is_equation = || match all[1].kind {
        TokenKind::Symbol("(") => {
            all[0].range.end == all[1].range.start
                && all.iter().any(|token| token.kind == TokenKind::Symbol("="))
        }
        second => second == TokenKind::Symbol("="),
    };
    all[0].kind == TokenKind::Name
        && (is_equation() || Effects::of_command(&line[all[0].range.clone()]).is_some_and(matters))
}

fn part(input: &str, is_first: bool) -> IResult<&str, Marker> {
    let bullet = verify((one_of("-*+>•◦▪·"), space1), |_| is_first);
    let word_for_answer = (alt((tag_no_case("answer"), tag_no_case("solution"))), end);
    let emphasis = || opt(is_a("*_"));
    let titled =
        (emphasis(), alt((value(Marker::Certain, word_for_answer), item, titled_item)), emphasis());
    alt((value(Marker::Possible, bullet), titled.map(|(_, part, _)| part))).parse(input)
}

/// `Question 2:`, `Ex. 2b`, `Q2`, `Part (a)`; in any language, but no command is a title.
fn titled_item(input: &str) -> IResult<&str, Marker> {
    let word = verify(take_while1(char::is_alphabetic), |word: &str| {
        is_name(word) && Effects::of_command(word).is_none()
    });
    let (rest, title) = recognize((word, opt(char('.')))).parse(input)?;
    let is_word = title.trim_end_matches('.').chars().count() > 1;
    let spaced = (verify(space1, |_: &str| is_word), item).map(|(_, part)| part);
    alt((spaced, (peek(digit1), item).map(|(_, part)| part))).parse(rest)
}

fn item(input: &str) -> IResult<&str, Marker> {
    let bracketed = (one_of("(["), counter, one_of(")]"), opt(end));
    let bare = (number, peek(alt((space1, eof, is_a("(*_")))));
    alt((
        value(Marker::Certain, bracketed),
        value(Marker::Certain, (number, char('.'), not(digit1), opt(char(')')))),
        value(Marker::Certain, (counter, end)),
        value(Marker::Possible, (bare, opt((space1, char('-'), space1)))),
    ))
    .parse(input)
}

/// A full stop needs a space after it, or `a.b = c` would define `b`.
fn end(input: &str) -> IResult<&str, &str> {
    let full_stop =
        (char('.'), alt((value((), char(')')), value((), peek(alt((space1, eof, is_a("*_"))))))));
    alt((recognize((space0, one_of(":)"))), recognize(full_stop))).parse(input)
}

/// `2`, `b` or `iv`.
fn counter(input: &str) -> IResult<&str, &str> {
    let roman = take_while_m_n(2, 4, |it| "ivxIVX".contains(it));
    alt((number, roman, recognize(satisfy(char::is_alphabetic)))).parse(input)
}

/// `2`, `2.1`, `2b` or `2.b`.
fn number(input: &str) -> IResult<&str, &str> {
    let letter = (
        opt(char('.')),
        satisfy(|it| it.is_ascii_lowercase()),
        not(satisfy(char::is_alphanumeric)),
    );
    let is_name_defined = (space0, char('='));
    recognize((digit1, many0_count((char('.'), digit1)), opt((letter, not(is_name_defined)))))
        .parse(input)
}
