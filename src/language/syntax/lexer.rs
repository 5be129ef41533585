//! Tokens. Lexing never fails: what fits nothing is an `Invalid` token, reported if it is reached.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::LazyLock;

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_while};
use nom::character::complete::{anychar, char, digit1, satisfy};
use nom::combinator::{opt, recognize, value};
use nom::multi::many0_count;
use nom::{IResult, Parser};

use crate::language::operators::Operator;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Number,
    Quoted,
    /// An operator, punctuation or reserved word, in its plain spelling.
    Symbol(&'static str),
    /// `~`, `~_b`, `<=_trace`.
    Relation,
    /// A `program`'s text, with its braces; the last is missing if the input ends first.
    Pascal {
        closed: bool,
    },
    Comment,
    Newline,
    Invalid,
    End,
}

#[derive(Debug, Clone)]
pub struct Token {
    pub kind: TokenKind,
    pub range: Range<usize>,
}

const RESERVED: [&str; 15] = [
    "tau", "delta", "sum", "par", "seq", "when", "if", "then", "else", "for", "and", "or", "not",
    "true", "false",
];

/// Besides those of the table of operators.
const SYMBOLS: [&str; 36] = [
    "-->", "||[", "--", "->", "|=", "=>", "==", "!=", "<=", ">=", "++", "..", "(", ")", ",", "+",
    "=", "{", "}", "[", "]", ":", ";", "-", "*", "/", "%", "<", ">", "^", "?", "_", "∂", "∅", "∀",
    "∃",
];

/// The book's symbols, and their plain spellings.
const ALIASES: [(&str, &str); 25] = [
    ("‖_", "||_"),
    ("∥_", "||_"),
    ("‖[", "||["),
    ("∥[", "||["),
    ("‖", "||"),
    ("∥", "||"),
    ("·", "."),
    ("⋅", "."),
    ("∙", "."),
    ("∑", "sum"),
    ("∈", "in"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("∪", "union"),
    ("∩", "inter"),
    ("∖", "diff"),
    ("→", "->"),
    ("⊨", "|="),
    ("⇒", "=>"),
    ("¬", "not"),
    ("∧", "and"),
    ("∨", "or"),
    ("⟨", "<"),
    ("⟩", ">"),
];

/// Every token of the text, comments included, and then `End`.
pub fn tokens(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut rest = text;
    loop {
        rest = rest
            .trim_start_matches(|character: char| character != '\n' && character.is_whitespace());
        let start = text.len() - rest.len();
        let lexed = if rest.starts_with('{') && follows_program_header(text, &tokens) {
            pascal(rest)
        } else {
            token(rest)
        };
        let Ok((after, kind)) = lexed else {
            tokens.push(Token { kind: TokenKind::End, range: start..start });
            return tokens;
        };
        rest = after;
        tokens.push(Token { kind, range: start..text.len() - rest.len() });
    }
}

fn token(input: &str) -> IResult<&str, TokenKind> {
    let quoted = (char('"'), many0_count(alt((is_not("\"\n"), tag("\"\"")))), char('"'));
    alt((
        value(TokenKind::Newline, char('\n')),
        value(TokenKind::Comment, (char('#'), take_till(|character| character == '\n'))),
        name_prefix.map(word_kind),
        value(TokenKind::Number, digit1),
        value(TokenKind::Quoted, quoted),
        value(TokenKind::Relation, (alt((tag("~"), tag("∼"))), opt((char('_'), opt(name_prefix))))),
        value(TokenKind::Relation, (alt((tag("<=_"), tag("≤_"))), name_prefix)),
        operator.map(TokenKind::Symbol),
        value(TokenKind::Invalid, anychar),
    ))
    .parse(input)
}

/// A letter, then letters, digits or `_`, then any primes.
pub fn name_prefix(input: &str) -> IResult<&str, &str> {
    let rest = take_while(|character: char| character.is_alphanumeric() || character == '_');
    recognize((satisfy(char::is_alphabetic), rest, take_while(|character| character == '\'')))
        .parse(input)
}

/// Whether a user could declare this.
pub fn is_name(text: &str) -> bool {
    name_prefix(text)
        .is_ok_and(|(rest, word)| rest.is_empty() && word_kind(word) == TokenKind::Name)
}

fn word_kind(word: &str) -> TokenKind {
    match word {
        "τ" => TokenKind::Symbol("tau"),
        "δ" => TokenKind::Symbol("delta"),
        _ if let Some(reserved) = RESERVED.iter().find(|it| **it == word) => {
            TokenKind::Symbol(reserved)
        }
        _ => TokenKind::Name,
    }
}

fn operator(input: &str) -> IResult<&str, &'static str> {
    static LONGEST_FIRST: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
        let infixes = Operator::all().filter(|it| it.is_infix()).map(Operator::spelling);
        let mut symbols = Vec::from_iter(infixes.chain(SYMBOLS));
        symbols.sort_by_key(|symbol| Reverse(symbol.len()));
        symbols.into_iter().map(|symbol| (symbol, symbol)).chain(ALIASES).collect()
    });
    let is_here =
        |spelling: &str| input.starts_with(spelling) && (spelling != "--" || opens_arrow(input));
    match LONGEST_FIRST.iter().find(|(spelling, _)| is_here(spelling)) {
        Some(&(spelling, operator)) => Ok((&input[spelling.len()..], operator)),
        None => nom::combinator::fail().parse(input),
    }
}

/// Tells the `--` of `--a-->` from that of `1--1`.
fn opens_arrow(input: &str) -> bool {
    input[2..].find(['>', '\n']).is_some_and(|at| input[2 + at..].starts_with('>'))
}

fn follows_program_header(text: &str, tokens: &[Token]) -> bool {
    let is_blank = |token: &Token| matches!(token.kind, TokenKind::Newline | TokenKind::Comment);
    let mut before = tokens.iter().rev().filter(|token| !is_blank(token));
    before.next().is_some_and(|name| name.kind == TokenKind::Name)
        && before.next().is_some_and(|keyword| &text[keyword.range.clone()] == "program")
}

/// Runs to the matching brace; PASCAL's own comments are in braces too.
fn pascal(input: &str) -> IResult<&str, TokenKind> {
    let mut depth = 0;
    let mut at = 0;
    while let Some(&byte) = input.as_bytes().get(at) {
        match byte {
            b'{' => depth += 1,
            b'}' if depth == 1 => {
                return Ok((&input[at + 1..], TokenKind::Pascal { closed: true }));
            }
            b'}' => depth -= 1,
            b'(' if depth == 1 && input[at..].starts_with("(*") => {
                at += input[at..].find("*)").unwrap_or(0)
            }
            _ => {}
        }
        at += 1;
    }
    Ok(("", TokenKind::Pascal { closed: false }))
}
