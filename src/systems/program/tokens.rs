//! The words and signs of PASCAL.

use std::ops::Range;

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_until, take_while};
use nom::character::complete::{anychar, char, digit1, satisfy};
use nom::combinator::{opt, recognize, value};
use nom::multi::{many0_count, many1_count};
use nom::{IResult, Parser};

use super::ProgramError;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Word,
    Number,
    Text,
    Sign,
    End,
}

#[derive(Debug, Clone)]
pub struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    /// A word in lower case; a sign as PASCAL spells it.
    pub key: String,
    pub span: Range<usize>,
}

impl Token<'_> {
    pub fn error(&self, message: impl Into<String>) -> ProgramError {
        ProgramError::new(self.span.clone(), message)
    }
}

/// The last token is of the class `End`, and lies just after the last word.
pub fn tokens(source: &str) -> Result<Vec<Token<'_>>, ProgramError> {
    let mut tokens = Vec::<Token>::new();
    let mut rest = source;
    loop {
        rest = blank(rest).map_or(rest, |(after, _)| after);
        let Ok((after, class)) = token(rest) else { break };
        let (text, start) = (&rest[..rest.len() - after.len()], source.len() - rest.len());
        let key = match text {
            "≤" => "<=".into(),
            "≥" => ">=".into(),
            "≠" => "<>".into(),
            _ => text.to_lowercase(),
        };
        let token = Token { class, text, key, span: start..start + text.len() };
        if let Some(error) = mistake(&token) {
            return Err(error);
        }
        tokens.push(token);
        rest = after;
    }
    let end = tokens.last().map_or(0, |token| token.span.end);
    tokens.push(Token { class: Class::End, text: "", key: String::new(), span: end..end });
    Ok(tokens)
}

fn blank(input: &str) -> IResult<&str, usize> {
    let comment = |open, close| recognize((tag(open), take_until(close), tag(close)));
    let line_comment =
        recognize((alt((tag("//"), tag("#"))), take_till(|character| character == '\n')));
    let space = recognize(satisfy(char::is_whitespace));
    many0_count(alt((space, comment("{", "}"), comment("(*", "*)"), line_comment))).parse(input)
}

fn token(input: &str) -> IResult<&str, Class> {
    let is_inner = |character: char| character.is_alphanumeric() || character == '_';
    let quoted = (char('\''), opt(is_not("'\n")), char('\''));
    let pairs = alt((tag(":="), tag(".."), tag("<="), tag(">="), tag("<>"), tag("(*")));
    let foreign = alt((tag("=="), tag("!="), tag("&&"), tag("||")));
    let word = (satisfy(|first| first.is_alphabetic() || first == '_'), take_while(is_inner));
    alt((
        value(Class::Word, word),
        value(Class::Number, (digit1, opt((char('.'), digit1)))),
        value(Class::Text, many1_count(quoted)),
        value(Class::Sign, alt((pairs, foreign, recognize(anychar)))),
    ))
    .parse(input)
}

fn mistake(token: &Token) -> Option<ProgramError> {
    let text = token.text;
    let error = |message: &str, help: &str| token.error(message).help(help);
    let spelled =
        |ours: &str| error(&format!("PASCAL has no `{text}`"), &format!("write `{ours}`"));
    Some(match text {
        "{" => error("this comment is never closed", "end it with `}`"),
        "(*" => error("this comment is never closed", "end it with `*)`"),
        "}" => error("this `}` closes no comment", "PASCAL groups statements with BEGIN and END"),
        "'" => error("this text is never closed", "end it with `'` on the same line"),
        "\"" => spelled("'"),
        "==" => spelled("="),
        "!=" => spelled("<>"),
        "&&" | "&" => spelled("AND"),
        "||" | "|" => spelled("OR"),
        "!" => spelled("NOT"),
        "%" => spelled("MOD"),
        "/" => error("`/` gives a real number, and there are only integers here", "write `DIV`"),
        _ if token.class == Class::Number && text.contains('.') => {
            error(&format!("`{text}` is no integer"), "there are only integers and booleans here")
        }
        _ => return None,
    })
}
