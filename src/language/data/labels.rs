//! Reads the text of a label as a name with data.
//!
//! `NAME(…)` is that name with data, whatever stands between the brackets. Any other text is all name.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_while};
use nom::character::complete::{char, i64 as integer};
use nom::combinator::{opt, peek, recognize, value};
use nom::multi::{many0_count, separated_list0};
use nom::sequence::{delimited, terminated};
use nom::{IResult, Parser};

use super::{Kind, Value};
use crate::language::syntax::{Name, name_prefix};
use crate::systems::lts::without_spaces_after_commas;

/// Deeper brackets in a label are taken as they stand, without looking for data in them.
const MAX_LABEL_DEPTH: usize = 64;

/// The name under which a set or a rule covers the action with this text.
pub fn action_name(text: &str) -> Name {
    Name::new(parts(text).map_or(text, |(name, _)| name))
}

pub fn parse_action(text: &str) -> Value {
    let structured = parts(text).and_then(|(name, arguments)| {
        let mut data: Vec<Value> = arguments.iter().map(|text| argument(text)).collect();
        // `a((1, 2))` is another label than `a(1, 2)`, so this tuple must not be spread.
        if matches!(data.as_slice(), [only] if only.kind() == Some(Kind::Tuple)) {
            data = vec![foreign(arguments[0])];
        }
        Value::compound(Kind::Action(Name::new(name)), data).ok()
    });
    structured.unwrap_or_else(|| Value::atom(Kind::Action(Name::new(text))))
}

/// The name and the arguments.
fn parts(text: &str) -> Option<(&str, Vec<&str>)> {
    let (rest, name) = name_prefix(text).ok().filter(|(_, name)| *name != "tau")?;
    let data = rest.strip_prefix('(')?.strip_suffix(')')?;
    let arguments = arguments(data, &['"']).or_else(|| arguments(data, &['"', '\'']));
    // Brackets that do not pair up cannot make two actions of it, as they do in `a(1)|b(2)`.
    let is_one = || !data.split_once(')').is_some_and(|(_, later)| later.contains('('));
    Some((name, arguments.or_else(|| is_one().then(|| vec![data]))?))
}

/// Splits at the commas outside brackets and quotes, if those pair up.
fn arguments<'a>(data: &'a str, quotes: &[char]) -> Option<Vec<&'a str>> {
    let mut arguments = Vec::new();
    let mut start = 0;
    let mut depth = 0_usize;
    let mut open_quote = None;
    for (at, character) in data.char_indices() {
        match character {
            _ if open_quote.is_some() => open_quote = open_quote.filter(|&it| it != character),
            _ if quotes.contains(&character) => open_quote = Some(character),
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.checked_sub(1)?,
            ',' if depth == 0 => {
                arguments.push(&data[start..at]);
                start = data.len() - data[at + 1..].trim_start_matches(' ').len();
            }
            _ => {}
        }
    }
    arguments.push(&data[start..]);
    (depth == 0 && open_quote.is_none()).then_some(arguments)
}

/// The value that prints as this text.
fn argument(text: &str) -> Value {
    let prints_alike = |value: &Value| {
        without_spaces_after_commas(&value.to_string()) == without_spaces_after_commas(text)
    };
    let parsed = datum(text, 1).ok().map(|(_, value)| value);
    parsed.filter(prints_alike).unwrap_or_else(|| foreign(text))
}

/// Data that is no value of ours, such as the `n + 1` of `write(n + 1)`, counts as one symbol.
fn foreign(text: &str) -> Value {
    Value::atom(Kind::Symbol(Name::new(text)))
}

fn items(input: &str, [open, close]: [char; 2], depth: usize) -> IResult<&str, Vec<Value>> {
    if depth > MAX_LABEL_DEPTH {
        return nom::combinator::fail().parse(input);
    }
    let ends_here = peek(alt((char(','), char(close))));
    let ours = terminated(|input| datum(input, depth + 1), ends_here);
    let item = alt((ours, is_not(",()[]{}\"").map(foreign)));
    let comma = (char(','), take_while(|character| character == ' '));
    delimited(char(open), separated_list0(comma, item), char(close)).parse(input)
}

fn datum(input: &str, depth: usize) -> IResult<&str, Value> {
    let text =
        delimited(char('"'), recognize(many0_count(alt((is_not("\""), tag("\"\""))))), char('"'));
    let bracketed = |kind, brackets| {
        (move |input| items(input, brackets, depth))
            .map_res(move |items| Value::compound(kind, items))
    };
    let named =
        (name_prefix, opt(|input| items(input, ['(', ')'], depth))).map_res(|(name, data)| {
            match name {
                "true" | "false" => Ok(Value::Bool(name == "true")),
                _ => Value::compound(Kind::Symbol(Name::new(name)), data.unwrap_or_default()),
            }
        });
    alt((
        integer.map(Value::Int),
        value(Value::Star, char('*')),
        text.map(|text: &str| Value::atom(Kind::Text(Name::new(&text.replace("\"\"", "\""))))),
        named,
        bracketed(Kind::Tuple, ['(', ')']),
        bracketed(Kind::Sequence, ['[', ']']),
        bracketed(Kind::Set, ['{', '}']),
    ))
    .parse(input)
}
