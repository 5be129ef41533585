//! Terms as formulas. They are set token by token, since an outline with `…` has no syntax tree.

use crate::language::store::FxIndexMap;
use crate::language::syntax::{TokenKind, tokens};
use crate::session::picture::latex::{escape, escape_name};

/// A longer term is told where a line is best broken.
const SHORT_TERM: usize = 40;
/// No line can be broken in a subscript, so a set with more characters gets a name.
const SHORT_SET: usize = 30;
/// A longer name may be broken after so many characters.
const SHORT_WORD: usize = 30;
const COMMA_BREAK: &str = "\\penalty900 ";

/// The operators whose set is a subscript: each with its sign, and the book's letter for that set.
const RELABELLINGS: [(&str, &str, char); 3] =
    [("encap", r"\partial", 'H'), ("hide", r"\tau", 'I'), ("rename", r"\rho", 'R')];

pub struct Setter {
    /// Words of [`RELABELLINGS`] that the user has taken for something else.
    taken: Vec<&'static str>,
    /// Each with its name.
    pub(super) long_sets: FxIndexMap<String, String>,
}

/// A subscript whose end has not been read yet.
struct Subscript {
    /// Where it begins, in the term and in the formula.
    start: [usize; 2],
    /// The token that ends it, in so many brackets.
    end: (&'static str, usize),
    letter: char,
}

impl Setter {
    pub fn new(is_users_name: impl Fn(&str) -> bool) -> Setter {
        let taken = RELABELLINGS.iter().map(|it| it.0).filter(|word| is_users_name(word));
        Setter { taken: taken.collect(), long_sets: FxIndexMap::default() }
    }

    pub(super) fn term(&mut self, term: &str) -> String {
        use TokenKind::{End, Invalid, Name, Newline, Number, Quoted, Symbol};
        let mut tokens = tokens(term);
        tokens.retain(|token| !matches!(token.kind, Newline | End));
        let mut tokens = tokens.into_iter().peekable();
        let (mut formula, mut subscripts) = (String::new(), Vec::<Subscript>::new());
        let (mut depth, mut last_end, mut follows_operand) = (0_usize, 0, false);
        while let Some(token) = tokens.next() {
            let text = &term[token.range.clone()];
            let symbol = if let Symbol(symbol) = token.kind { symbol } else { "" };
            let is_closing = matches!(symbol, ")" | "]" | "}");
            let is_word = matches!(token.kind, Name | Number | Quoted | Invalid);
            let mut is_operand = is_word || is_closing || matches!(symbol, "tau" | "delta" | "^");
            let mut open = |formula: &str, end, letter| {
                let start = [token.range.end, formula.len()];
                subscripts.push(Subscript { start, end, letter });
            };
            if let Some((_, sign, letter)) = RELABELLINGS.iter().find(|it| it.0 == text)
                && !self.taken.contains(&text)
                && tokens.next_if(|next| next.kind == Symbol("(")).is_some()
            {
                formula += sign;
                (depth, is_operand) = (depth + 1, false);
                open(&formula, (",", depth), *letter);
            } else if symbol == "sum" {
                formula += r"\sum\nolimits";
                open(&formula, (":", depth), 'D');
            } else if symbol == "||[" {
                formula += r"\mathbin{\parallel";
                depth += 1;
                open(&formula, ("]", depth), 'G');
            } else if let Some(Subscript { start: [read, written], end, letter }) =
                subscripts.pop_if(|it| it.end.1 == depth && (it.end.0 == symbol || is_closing))
            {
                let inner = formula.split_off(written);
                let is_long = term[read..token.range.start].chars().count() > SHORT_SET;
                formula += &match (end.0, symbol) {
                    (",", ",") if is_long => format!("_{{{}}}(", self.long_set(inner, letter)),
                    (",", ",") => format!("_{{{inner}}}("),
                    // An outline leaves out the set.
                    (",", _) => format!(r"_{{\ldots}}({inner})"),
                    ("]", _) => format!("_{{{inner}}}}}"),
                    _ => format!("_{{{inner}}} "),
                };
                depth = depth.saturating_sub(usize::from(is_closing));
                is_operand = symbol == ")";
            } else if symbol == "^" && tokens.next_if(|next| next.kind == Name).is_some() {
                formula += r"{}^{\omega}";
            } else if let Some(sign) = set_operation(text).filter(|_| follows_operand) {
                formula += sign;
                is_operand = false;
            } else {
                if is_word && follows_operand && last_end < token.range.start {
                    formula += r"\ ";
                }
                formula += &match token.kind {
                    Name => name(text),
                    Number => text.to_string(),
                    Invalid if text == "…" => r"{\ldots}".to_string(),
                    Invalid if text == "√" => r"\surd ".to_string(),
                    _ if let Some(sign) = sign(symbol) => sign.to_string(),
                    Symbol(word) if word.starts_with(char::is_alphabetic) => {
                        let class = if matches!(word, "true" | "false") { "ord" } else { "bin" };
                        format!(r"\math{class}{{\mathsf{{{word}}}}}")
                    }
                    _ => in_pieces(text, |piece| format!(r"\texttt{{{}}}", escape(piece))),
                };
                formula += match symbol {
                    "+" if term.len() > SHORT_TERM && depth == 0 => "\\allowbreak\n",
                    "," if term.len() > 2 * SHORT_TERM => COMMA_BREAK,
                    _ => "",
                };
                depth += usize::from(matches!(symbol, "(" | "[" | "{"));
                depth = depth.saturating_sub(usize::from(is_closing));
            }
            (last_end, follows_operand) = (token.range.end, is_operand);
        }
        // A term that was cut short may end in the name of a merge's function.
        formula + &"}".repeat(subscripts.iter().filter(|it| it.end.0 == "]").count())
    }

    /// No name of the user's is set in these letters.
    fn long_set(&mut self, set: String, letter: char) -> &str {
        let number = self.long_sets.len() + 1;
        // It may break after any comma, however long the term is that it was met in.
        let set = set.replace(COMMA_BREAK, "").replace(", ", &format!(", {COMMA_BREAK}"));
        self.long_sets.entry(set).or_insert(format!(r"\mathcal{{{letter}}}_{{{number}}}"))
    }
}

/// These words are not reserved: `in` may be an action too.
fn set_operation(word: &str) -> Option<&'static str> {
    let signs = [("in", r" \in "), ("union", r" \cup "), ("inter", r" \cap ")];
    let all = signs.into_iter().chain([("diff", r" \setminus "), ("×", r" \times ")]);
    all.into_iter().find(|it| it.0 == word).map(|it| it.1)
}

fn sign(symbol: &str) -> Option<&str> {
    Some(match symbol {
        "(" | ")" | "[" | "]" | "-" | "/" | ":" | "=" | "<" | ">" => symbol,
        "," => ", ",
        "+" => " + ",
        "*" => " * ",
        "." => r" \cdot ",
        "||" => r" \mathbin{\parallel} ",
        "|||" => r" \mathbin{|\mkern-2mu|\mkern-2mu|} ",
        "||_" => r" \mathbin{\lfloor\mkern-4.5mu\lfloor} ",
        "|" => r" \mathbin{\mid} ",
        "tau" => r"\tau ",
        "delta" => r"\delta ",
        "{" => r"\{",
        "}" => r"\}",
        "->" => r" \mapsto ",
        "==" => " = ",
        "!=" => r" \neq ",
        "<=" => r" \leq ",
        ">=" => r" \geq ",
        "in" => r" \in ",
        "not" => r"\neg ",
        "%" => r" \bmod ",
        "++" => r" \mathbin{{+}{+}} ",
        ".." => "{..}",
        _ => return None,
    })
}

/// One letter is in italics, as the book's variables are, and a word or port is as its actions are.
fn name(name: &str) -> String {
    let stem = name.trim_end_matches('\'');
    let primes = &name[stem.len()..];
    let is_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let mut characters = stem.chars();
    let (first, rest) = (characters.next().unwrap_or_default(), characters.as_str());
    let is_port = "src".contains(first);
    let is_index =
        |it: &&str| (1..5).contains(&it.len()) && is_number(it) || is_port && it.len() == 1;
    let set = match rest.strip_prefix('_').filter(is_index).filter(|it| *it != "_") {
        Some(index) if is_port => format!(r"\mathsf{{{first}}}_{{{index}}}"),
        Some(index) if first.is_ascii() => format!("{first}_{{{index}}}"),
        _ if first.is_ascii() && rest.is_empty() => stem.to_string(),
        _ if rest.len() < 5 && is_number(rest) => format!(r"\textit{{{}}}", escape_name(stem)),
        _ => in_pieces(stem, |piece| format!(r"\textsf{{{}}}", escape_name(piece))),
    };
    set + primes
}

fn in_pieces(word: &str, set: impl Fn(&str) -> String) -> String {
    let characters = Vec::from_iter(word.chars());
    let pieces = characters.chunks(SHORT_WORD).map(|piece| set(&String::from_iter(piece)));
    Vec::from_iter(pieces).join("\\penalty990\n")
}
