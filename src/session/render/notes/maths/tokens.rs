//! A formula as TeX reads it: commands and characters, without comments.

use std::rc::Rc;

use super::Attempt;

/// Of one formula, with all that its macros give.
const MAX_TOKENS: usize = 200_000;

#[derive(Clone, PartialEq)]
pub enum Token {
    /// Without its backslash.
    Command(Rc<str>),
    /// A command that is no macro, whatever is defined later.
    Builtin(Rc<str>),
    /// A run of blanks is one space.
    Char(char),
}

pub const OPEN: Token = Token::Char('{');
pub const CLOSE: Token = Token::Char('}');
pub const SPACE: Token = Token::Char(' ');

pub fn tokens(latex: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut characters = latex.chars().peekable();
    let mut skips_blanks = false;
    while let Some(character) = characters.next() {
        match character {
            '%' => {
                characters.find(|&it| it == '\n');
                skips_blanks = true;
            }
            '\\' => {
                let first = characters.next().filter(|it| !it.is_whitespace()).unwrap_or(' ');
                let mut name = String::from(first);
                let is_word = first.is_ascii_alphabetic() || first == '@';
                while let Some(letter) =
                    characters.next_if(|it| is_word && it.is_ascii_alphabetic())
                {
                    name.push(letter);
                }
                tokens.push(Token::Command(name.into()));
                skips_blanks = is_word || first == ' ';
            }
            _ if character.is_ascii_whitespace() => {
                if !skips_blanks {
                    tokens.push(SPACE);
                }
                skips_blanks = true;
            }
            _ => {
                tokens.push(Token::Char(character));
                skips_blanks = false;
            }
        }
    }
    tokens
}

pub fn spelled(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        match token {
            Token::Command(name) | Token::Builtin(name) => text += &format!("\\{name}"),
            Token::Char(character) => text.push(*character),
        }
    }
    text.trim().to_string()
}

pub fn braced(tokens: &[Token]) -> Vec<Token> {
    [&[OPEN], tokens, &[CLOSE]].concat()
}

/// What is still to be read of a formula.
pub struct Input {
    /// The next token is last.
    rest: Vec<Token>,
    /// How many tokens have been put in or searched.
    work: usize,
}

impl Input {
    pub fn of(latex: &str) -> Input {
        let rest = Vec::from_iter(tokens(latex).into_iter().rev());
        Input { work: rest.len(), rest }
    }

    pub fn peek(&self) -> Option<&Token> {
        self.rest.last()
    }

    pub fn take(&mut self) -> Option<Token> {
        self.rest.pop()
    }

    pub fn put_back(&mut self, token: Token) {
        self.rest.push(token);
    }

    /// These are read next.
    pub fn put(&mut self, tokens: &[Token]) -> Attempt<()> {
        self.count(tokens.len())?;
        self.rest.extend(tokens.iter().rev().cloned());
        Ok(())
    }

    pub fn count(&mut self, work: usize) -> Attempt<()> {
        self.work += work;
        if self.work > MAX_TOKENS {
            self.rest.clear();
            return Err(format!("with its macros, it has more than {MAX_TOKENS} symbols"));
        }
        Ok(())
    }

    pub fn eat(&mut self, token: &Token) -> bool {
        self.rest.pop_if(|next| next == token).is_some()
    }

    pub fn skip_spaces(&mut self) {
        while self.eat(&SPACE) {}
    }

    /// The tokens before the first `end` outside braces. If there is none, nothing is read.
    pub fn until(&mut self, end: &[Token]) -> Attempt<Vec<Token>> {
        let mut depth = 0;
        let mut at = self.rest.len();
        while at > 0 && depth >= 0 {
            if depth == 0 && self.rest[..at].iter().rev().take(end.len()).eq(end) {
                let taken = self.rest.drain(at..).rev().collect();
                self.rest.truncate(at - end.len());
                return Ok(taken);
            }
            at -= 1;
            depth += i32::from(self.rest[at] == OPEN) - i32::from(self.rest[at] == CLOSE);
            self.count(end.len())?;
        }
        Err(format!("a `{}` is missing", spelled(end)))
    }

    /// One token, or what is between braces.
    pub fn argument(&mut self) -> Attempt<Vec<Token>> {
        self.skip_spaces();
        match self.rest.pop_if(|next| *next != CLOSE) {
            Some(OPEN) => self.until(&[CLOSE]),
            Some(token) => Ok(vec![token]),
            None => Err("an argument is missing".to_string()),
        }
    }

    /// What is between square brackets, if they follow.
    pub fn optional(&mut self) -> Attempt<Option<Vec<Token>>> {
        let next = self.rest.iter().rfind(|token| **token != SPACE);
        if next != Some(&Token::Char('[')) {
            return Ok(None);
        }
        self.skip_spaces();
        self.take();
        self.until(&[Token::Char(']')]).map(Some)
    }
}
