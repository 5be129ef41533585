//! The parser's state, and what its three parts share. It checks types and builds the flow graph
//! in its one pass.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::tokens::{Class, Token, tokens};
use super::{Action, ActionId, Effect, Expr, ExprId, Kind, PointId, Program, ProgramError};

pub type Parsed<T> = Result<T, ProgramError>;

const KEYWORDS: [&str; 20] = [
    "and",
    "begin",
    "cobegin",
    "coend",
    "const",
    "div",
    "do",
    "else",
    "end",
    "if",
    "mod",
    "not",
    "or",
    "procedure",
    "program",
    "repeat",
    "then",
    "until",
    "var",
    "while",
];

const ONLY_TYPES: &str = "a variable is an `integer`, a `boolean` or in a subrange such as `0..9`";

/// Keywords of PASCAL beyond the book's, and what to do without them.
const LEFT_OUT: [(&str, &str); 11] = [
    ("array", ONLY_TYPES),
    ("case", "use IF … THEN … ELSE"),
    ("for", "use WHILE, with a counter of your own"),
    ("function", "use a PROCEDURE that assigns to a variable"),
    ("goto", "use WHILE or REPEAT"),
    ("label", "use WHILE or REPEAT"),
    ("record", ONLY_TYPES),
    ("set", ONLY_TYPES),
    ("type", "write the subrange after each variable"),
    ("uses", "remove this line"),
    ("with", ONLY_TYPES),
];

#[derive(Clone, Copy)]
pub enum Meaning {
    Variable(usize),
    Constant(ExprId, Kind),
    Procedure(usize),
    /// An undeclared name, used as a statement.
    Action,
}

#[derive(Default)]
pub struct Parser<'a> {
    pub tokens: Vec<Token<'a>>,
    pub position: usize,
    pub program: Program,
    /// By key: the name as it was first spelled, and what it stands for.
    pub names: FxHashMap<String, (&'a str, Meaning)>,
    action_by_text: FxHashMap<String, ActionId>,
    /// The ways out of points that lead to whichever point comes next.
    pub loose_ends: Vec<(PointId, usize)>,
    pub counter: usize,
    pub call_spans: FxHashMap<PointId, Range<usize>>,
}

impl Program {
    /// Reads a program in any letter case. Its `PROGRAM` line and its last full stop are optional.
    pub fn parse(source: &str) -> Result<Program, ProgramError> {
        let mut parser = Parser { tokens: tokens(source)?, ..Parser::default() };
        parser.whole_program()?;
        Ok(parser.program)
    }
}

pub fn is_name(token: &Token) -> bool {
    token.class == Class::Word && !KEYWORDS.contains(&token.key.as_str())
}

impl<'a> Parser<'a> {
    pub fn peek(&self) -> &Token<'a> {
        &self.tokens[self.position]
    }

    pub fn at(&self, key: &str) -> bool {
        self.peek().key == key
    }

    pub fn eat(&mut self, key: &str) -> bool {
        let is_there = self.at(key);
        self.position += usize::from(is_there);
        is_there
    }

    pub fn expect(&mut self, key: &str) -> Parsed<()> {
        if self.eat(key) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{}`", key.to_uppercase())))
        }
    }

    pub fn expected(&self, what: &str) -> ProgramError {
        let token = self.peek();
        self.left_out(token).unwrap_or_else(|| match token.class {
            Class::End => token.error(format!("expected {what}, but the program ends here")),
            _ => token.error(format!("expected {what}, found `{}`", token.text.escape_debug())),
        })
    }

    /// Such a keyword is still free as a name.
    pub fn left_out(&self, token: &Token) -> Option<ProgramError> {
        let (word, help) =
            LEFT_OUT.iter().find(|row| row.0 == token.key && !self.names.contains_key(row.0))?;
        let message = format!("{} is not part of the book's PASCAL", word.to_uppercase());
        Some(token.error(message).help(*help))
    }

    pub fn unknown_type(&self) -> ProgramError {
        self.expected("a type").help(ONLY_TYPES)
    }

    pub fn name(&mut self, what: &str) -> Parsed<Token<'a>> {
        if !is_name(self.peek()) {
            return Err(self.expected(what));
        }
        self.position += 1;
        Ok(self.tokens[self.position - 1].clone())
    }

    /// Items with commas between them.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn meaning(&self, token: &Token) -> Option<Meaning> {
        self.names.get(&token.key).map(|entry| entry.1)
    }

    pub fn declare(&mut self, name: &Token<'a>, meaning: Meaning) -> Parsed<()> {
        let text = name.text;
        if matches!(name.key.as_str(), "true" | "false" | "maxint") {
            let error = name.error(format!("`{text}` already has a meaning"));
            return Err(error.help("choose another name"));
        }
        let Some((first, _)) = self.names.insert(name.key.clone(), (text, meaning)) else {
            return Ok(());
        };
        let mut error = name.error(format!("`{text}` is declared twice"));
        if first != text {
            error = error.help(format!("PASCAL ignores letter case, so this is `{first}`"));
        }
        Err(error)
    }

    pub fn undeclared(&self, name: &Token) -> ProgramError {
        let is_close = |variable: &&String| {
            name.key.chars().count() > 2
                && strsim::osa_distance(&variable.to_lowercase(), &name.key) == 1
        };
        let help = match self.program.variables.iter().map(|variable| &variable.name).find(is_close)
        {
            Some(close) => format!("did you mean `{close}`?"),
            None => format!("declare it at the top: `VAR {}: 0..maxint;`", name.text),
        };
        name.error(format!("`{}` is not a declared variable", name.text)).help(help)
    }

    pub fn add(&mut self, expression: Expr) -> ExprId {
        self.program.expressions.push(expression);
        self.program.expressions.len() - 1
    }

    /// All variables are global, so equal texts have equal effects.
    pub fn action(&mut self, text: String, effect: Effect) -> ActionId {
        *self.action_by_text.entry(text).or_insert_with_key(|text| {
            self.program.actions.push(Action { text: text.clone(), effect });
            self.program.actions.len() - 1
        })
    }

    pub fn span_from(&self, start: usize) -> Range<usize> {
        self.tokens[start].span.start..self.tokens[self.position - 1].span.end
    }

    /// The tokens from `start` on, with single spaces, keywords in capitals and names as declared.
    pub fn spelling_from(&self, start: usize) -> String {
        let mut text = String::new();
        let (mut is_glued, mut follows_operand) = (true, false);
        for token in &self.tokens[start..self.position] {
            let key = token.key.as_str();
            if !(is_glued || key == ")" || key == "," || (key == "(" && follows_operand)) {
                text.push(' ');
            }
            match (token.class, self.names.get(key)) {
                (_, Some((declared, _))) => text.push_str(declared),
                (Class::Text, _) => text.push_str(token.text),
                (Class::Word, _) if !is_name(token) => text.push_str(&key.to_uppercase()),
                _ => text.push_str(key),
            }
            is_glued = key == "(" || (matches!(key, "-" | "+") && !follows_operand);
            follows_operand =
                key == ")" || is_name(token) || matches!(token.class, Class::Number | Class::Text);
        }
        text
    }
}
