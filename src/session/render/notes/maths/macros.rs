//! The macros of a page: how they are defined, and what they expand to.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Attempt;
use super::tokens::{CLOSE, Input, OPEN, SPACE, Token, spelled};

const HASH: Token = Token::Char('#');

#[derive(Default)]
pub struct Macros {
    /// An environment is the two macros `begin{name}` and `end{name}`.
    meanings: FxHashMap<Rc<str>, Rc<Macro>>,
    /// Those that the notes define. `\providecommand` replaces any other.
    own: FxHashSet<Rc<str>>,
    /// The environments that this formula has begun and not yet ended.
    pub open: Vec<String>,
}

#[derive(Default)]
struct Macro {
    /// What must follow its name, such as the `(` of `\def\pair(#1,#2)`.
    prefix: Vec<Token>,
    parameters: Vec<Parameter>,
    body: Vec<Token>,
}

#[derive(Clone)]
enum Parameter {
    /// With what ends it; for most, that is nothing.
    Required(Vec<Token>),
    /// With its default.
    Optional(Vec<Token>),
}

impl Macros {
    pub fn end_prelude(&mut self) {
        self.own.clear();
    }

    /// Carries out every good definition in the input, and passes over all else.
    pub fn define_all(&mut self, input: &mut Input) {
        while input.peek().is_some() {
            if self.expand(input, false).is_ok() {
                input.take();
            }
        }
    }

    pub fn has_no_parameters(&self, name: &str) -> bool {
        self.meanings.get(name).is_some_and(|it| it.parameters.is_empty() && it.prefix.is_empty())
    }

    /// Goes on until the next token is a character or a built-in command.
    pub fn expand(&mut self, input: &mut Input, is_text: bool) -> Attempt<()> {
        while let Some(token @ (Token::Command(name) | Token::Builtin(name))) = input.peek() {
            let meaning = self.meanings.get(name).filter(|_| matches!(token, Token::Command(_)));
            let (name, meaning) = (name.clone(), meaning.cloned());
            input.take();
            let is_expanded = match meaning {
                Some(meaning) => meaning.call(input).map(|()| true),
                None => self.primitive(&name, input, is_text),
            };
            if !is_expanded.map_err(|why| format!("{why}, at `\\{name}`"))? {
                input.put_back(Token::Builtin(name));
                break;
            }
        }
        Ok(())
    }

    /// False if this is no command about macros.
    fn primitive(&mut self, name: &str, input: &mut Input, is_text: bool) -> Attempt<bool> {
        match name {
            "newcommand" | "renewcommand" | "providecommand" | "def" | "let" => {
                input.eat(&Token::Char('*'));
                let defined = defined_name(input)?;
                let meaning = match name {
                    "def" => Macro::of_def(input).map(Rc::new),
                    "let" => self.meaning_of_next(input),
                    _ => Macro::of_newcommand(input).map(Rc::new),
                };
                let meaning = meaning.map_err(|why| format!("{why} for `\\{defined}`"))?;
                if self.own.insert(defined.clone()) || name != "providecommand" {
                    self.meanings.insert(defined, meaning);
                }
            }
            "newenvironment" | "renewenvironment" => {
                input.eat(&Token::Char('*'));
                let defined = spelled(&input.argument()?);
                let begin = Macro::of_newcommand(input)?;
                let end = Macro { body: input.argument()?, ..Macro::default() };
                self.meanings.insert(format!("begin{{{defined}}}").into(), Rc::new(begin));
                self.meanings.insert(format!("end{{{defined}}}").into(), Rc::new(end));
            }
            "begin" | "end" => self.environment(name, input)?,
            "@ifstar" | "TextOrMath" => {
                let [first, second] = [input.argument()?, input.argument()?];
                let holds = if name == "@ifstar" { input.eat(&Token::Char('*')) } else { is_text };
                input.put(if holds { &first } else { &second })?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn meaning_of_next(&self, input: &mut Input) -> Attempt<Rc<Macro>> {
        input.skip_spaces();
        input.eat(&Token::Char('='));
        input.eat(&SPACE);
        let token = match input.take().ok_or("the meaning is missing")? {
            Token::Command(name) => match self.meanings.get(&name) {
                Some(meaning) => return Ok(meaning.clone()),
                None => Token::Builtin(name),
            },
            other => other,
        };
        Ok(Rc::new(Macro { body: vec![token], ..Macro::default() }))
    }

    /// `side` is `begin` or `end`.
    fn environment(&mut self, side: &str, input: &mut Input) -> Attempt<()> {
        let name = spelled(&input.argument()?);
        let Some(meaning) = self.meanings.get(format!("{side}{{{name}}}").as_str()) else {
            return Err(format!("the environment `{name}` is not known"));
        };
        // One environment may end with another, so their ends come in either order.
        match (side, self.open.iter().rposition(|open| *open == name)) {
            ("begin", _) => self.open.push(name),
            (_, Some(index)) => drop(self.open.remove(index)),
            (_, None) => return Err(format!("the environment `{name}` has not begun")),
        }
        meaning.call(input)
    }
}

fn defined_name(input: &mut Input) -> Attempt<Rc<str>> {
    let mut written = input.argument()?;
    written.retain(|token| *token != SPACE);
    match written.as_slice() {
        [Token::Command(name)] => Ok(name.clone()),
        _ => Err(format!("`{:.30}` is no name for a macro", spelled(&written))),
    }
}

impl Macro {
    /// From `[2][default]{body}`.
    fn of_newcommand(input: &mut Input) -> Attempt<Macro> {
        let count = input.optional()?.map_or(Ok(0), |count| spelled(&count).parse::<usize>());
        let Ok(count @ 0..=9) = count else {
            return Err("the number of arguments must be from 0 to 9".to_string());
        };
        let mut parameters = vec![Parameter::Required(Vec::new()); count];
        if let (Some(default), Some(first)) = (input.optional()?, parameters.first_mut()) {
            *first = Parameter::Optional(default);
        }
        Ok(Macro { prefix: Vec::new(), parameters, body: input.argument()? })
    }

    /// From `(#1,#2){body}`.
    fn of_def(input: &mut Input) -> Attempt<Macro> {
        let pattern = input.until(&[OPEN])?;
        let mut pieces = pattern.split(|token| *token == HASH);
        let prefix = pieces.next().unwrap_or_default().to_vec();
        let mut parameters = Vec::new();
        for piece in pieces {
            match piece.split_first() {
                Some((digit, end)) if index_of(digit) == Some(parameters.len()) => {
                    parameters.push(Parameter::Required(end.to_vec()));
                }
                _ => return Err("the parameters must be `#1`, `#2` and so on".to_string()),
            }
        }
        Ok(Macro { prefix, parameters, body: input.until(&[CLOSE])? })
    }

    /// Reads the arguments, and puts the body in their place.
    fn call(&self, input: &mut Input) -> Attempt<()> {
        input.count(1 + self.body.len())?;
        if !self.prefix.iter().all(|token| input.eat(token)) {
            return Err(format!("`{}` must follow", spelled(&self.prefix)));
        }
        let mut arguments = Vec::new();
        for parameter in &self.parameters {
            arguments.push(match parameter {
                Parameter::Required(end) if end.is_empty() => input.argument()?,
                Parameter::Required(end) => input.until(end)?,
                Parameter::Optional(default) => input.optional()?.unwrap_or(default.clone()),
            });
        }
        let mut pieces = Vec::new();
        let mut rest = self.body.as_slice();
        while !rest.is_empty() {
            let (piece, length) = match rest {
                [HASH, HASH, ..] => (&rest[..1], 2),
                [HASH, digit, ..]
                    if let Some(it) = index_of(digit).and_then(|i| arguments.get(i)) =>
                {
                    (it.as_slice(), 2)
                }
                _ => (&rest[..1], 1),
            };
            pieces.push(piece);
            rest = &rest[length..];
        }
        pieces.into_iter().rev().try_for_each(|piece| input.put(piece))
    }
}

/// Of the parameter with this digit.
fn index_of(digit: &Token) -> Option<usize> {
    let Token::Char(digit @ '1'..='9') = digit else { return None };
    Some(*digit as usize - '1' as usize)
}
