//! A cursor over tokens that knows where statements end.

use std::rc::Rc;

use super::lexer::{Token, TokenKind, tokens};
use super::{Declared, Name, Outcome, Source, Span};
use crate::base::budget::deeper;
use crate::base::markup::grouped;

pub const MAX_NESTING: usize = 2_000;

#[derive(Default)]
pub struct Parser {
    pub(super) source: Rc<Source>,
    /// Without comments; the last is `End`.
    tokens: Vec<Token>,
    position: usize,
    /// The brackets that are open. Inside one, a line break means nothing.
    open: Vec<usize>,
    pub(super) in_block: bool,
    /// In an argument of a named formula, which is read in several ways.
    pub(super) in_argument: bool,
    /// In the formula of a claim, outside any fixpoint with data: the brackets that were open at
    /// its start.
    pub(super) claim_depth: Option<usize>,
    /// The same in a comparison inside a formula, where `||` is `or`.
    pub(super) comparison_depth: Option<usize>,
    /// The variables of the quantifiers around this place.
    pub(super) quantified: Vec<Name>,
    /// The modalities and binders of formulas so far.
    pub(super) operators_read: usize,
    /// In an equation with parameters, which a call such as `P()` can keep.
    pub(super) has_parameters: bool,
    nesting: usize,
    /// The limit on nesting was reached, which another reading would reach too.
    pub(super) is_too_deep: bool,
}

/// Where the parser is, so that the same text can be read in another way.
pub(super) struct Checkpoint {
    pub position: usize,
    open: Vec<usize>,
}

impl Parser {
    pub fn new(source: Source) -> Parser {
        let mut tokens = tokens(&source.text);
        tokens.retain(|token| token.kind != TokenKind::Comment);
        tokens.dedup_by(|next, last| {
            next.kind == TokenKind::Newline && last.kind == TokenKind::Newline
        });
        Parser { source: Rc::new(source), tokens, ..Parser::default() }
    }

    /// For a text whose statements before this offset have been run already.
    pub fn skipping_to(mut self, offset: usize) -> Parser {
        let position = self.tokens.partition_point(|token| token.range.start < offset);
        self.position = position.min(self.tokens.len() - 1);
        self
    }

    /// Reads a piece of a statement that stood in brackets, which `part` must take whole.
    pub fn read<T>(piece: &Span, part: fn(&mut Parser) -> Outcome<T>) -> Option<T> {
        let offset = piece.range().start;
        let mut tokens = tokens(piece.text());
        tokens.retain(|token| !matches!(token.kind, TokenKind::Comment | TokenKind::Newline));
        for Token { range, .. } in &mut tokens {
            *range = offset + range.start..offset + range.end;
        }
        let mut parser = Parser { source: piece.source.clone(), tokens, ..Parser::default() };
        part(&mut parser).ok().filter(|_| parser.kind() == TokenKind::End)
    }

    /// The first of some readings that succeeds and that `then` accepts; or else the error of the
    /// one that came furthest.
    pub fn first_of<T>(
        &mut self,
        readings: &[fn(&mut Parser) -> Outcome<T>],
        then: fn(&mut Parser) -> Outcome<()>,
    ) -> Outcome<T> {
        let start = self.position;
        let open = self.open.len();
        let mut failures = Vec::new();
        for reading in readings {
            self.position = start;
            self.open.truncate(open);
            match self.nested(reading).and_then(|read| then(self).map(|()| read)) {
                Ok(read) => return Ok(read),
                Err(fault) if self.is_too_deep => return Err(fault),
                Err(fault) => failures.push((self.position, fault)),
            }
        }
        let furthest = failures.into_iter().rev().max_by_key(|&(position, _)| position);
        let (position, fault) = furthest.expect("there is a reading");
        self.position = position;
        Err(fault)
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { position: self.position, open: self.open.clone() }
    }

    pub(super) fn go_back_to(&mut self, checkpoint: &Checkpoint) {
        self.position = checkpoint.position;
        self.open.clone_from(&checkpoint.open);
    }

    pub(super) fn bracket_depth(&self) -> usize {
        self.open.len()
    }

    /// Reads the token under the cursor as two symbols, as the `->` of `<->` is.
    pub(super) fn split_token(&mut self, [first, second]: [&'static str; 2]) {
        let whole = self.ahead(0).range.clone();
        if self.source.text[whole.clone()].ends_with(second) {
            let middle = whole.end - second.len();
            let token = |symbol, range| Token { kind: TokenKind::Symbol(symbol), range };
            let halves = [token(first, whole.start..middle), token(second, middle..whole.end)];
            self.tokens.splice(self.position..=self.position, halves);
        }
    }

    pub(super) fn ahead(&self, distance: usize) -> &Token {
        &self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    /// A name as it is, and a symbol in its plain spelling.
    pub(super) fn text_ahead(&self, distance: usize) -> &str {
        let token = self.ahead(distance);
        match token.kind {
            TokenKind::Symbol(symbol) => symbol,
            _ => &self.source.text[token.range.clone()],
        }
    }

    /// Whether no space comes before that token.
    pub(super) fn is_attached(&self, distance: usize) -> bool {
        let index = self.position + distance;
        index > 0
            && index < self.tokens.len()
            && self.tokens[index - 1].range.end == self.tokens[index].range.start
    }

    pub fn kind(&self) -> TokenKind {
        self.ahead(0).kind
    }

    pub fn text(&self) -> &str {
        self.text_ahead(0)
    }

    pub fn at(&self, text: &str) -> bool {
        self.text() == text
    }

    /// Whether the token after this one is `text`.
    pub fn before(&self, text: &str) -> bool {
        self.text_ahead(1) == text
    }

    pub fn span(&self) -> Span {
        Span::new(&self.source, self.ahead(0).range.clone())
    }

    /// Of the last token taken, line breaks aside.
    pub fn last_span(&self) -> Span {
        let last =
            self.tokens[..self.position].iter().rfind(|token| token.kind != TokenKind::Newline);
        Span::new(&self.source, last.map_or(0..0, |token| token.range.clone()))
    }

    pub fn since(&self, start: &Span) -> Span {
        start.to(&self.last_span())
    }

    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        if !self.open.is_empty() {
            self.skip_newlines();
        }
        span
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.advance();
        }
        found
    }

    pub fn skip_newlines(&mut self) {
        if self.kind() == TokenKind::Newline {
            self.position += 1;
        }
    }

    /// Goes on to the next line if that begins with one of `starts`.
    pub fn continue_onto(&mut self, starts: &[&str]) {
        if self.kind() == TokenKind::Newline && starts.contains(&self.text_ahead(1)) {
            self.position += 1;
        }
    }

    /// Takes a symbol or word that has to come, on this line or the next.
    pub fn expect(&mut self, text: &str) -> Outcome<()> {
        self.continue_onto(&[text, ""]);
        if self.eat(text) { Ok(()) } else { self.unexpected(&format!("`{text}`")).fail() }
    }

    pub fn name(&mut self, what: &str) -> Outcome<Declared> {
        if self.kind() != TokenKind::Name {
            return self.unexpected(what).fail();
        }
        Ok(Declared { name: Name::new(self.text()), span: self.advance() })
    }

    pub fn quoted(&mut self, what: &str) -> Outcome<(String, Span)> {
        if self.kind() != TokenKind::Quoted {
            return self.unexpected(what).fail();
        }
        let text = self.text();
        Ok((text[1..text.len() - 1].replace("\"\"", "\""), self.advance()))
    }

    pub fn number(&mut self, what: &str) -> Outcome<usize> {
        match self.text().parse() {
            Ok(number) => {
                self.advance();
                Ok(number)
            }
            Err(_) if self.kind() == TokenKind::Number => {
                self.error("this number is too large").fail()
            }
            Err(_) => self.unexpected(what).fail(),
        }
    }

    /// One or more, with commas between them.
    pub fn separated<T>(
        &mut self,
        mut item: impl FnMut(&mut Parser) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            self.skip_newlines();
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Takes the opening bracket under the cursor, `inside`, and `close`.
    pub fn bracketed<T>(
        &mut self,
        close: &str,
        inside: impl FnOnce(&mut Parser) -> Outcome<T>,
    ) -> Outcome<T> {
        let opening = self.span();
        self.open.push(self.position);
        self.advance();
        let result = inside(self)?;
        if !self.at(close) {
            return self.unclosed(&opening, close).fail();
        }
        self.open.pop();
        self.advance();
        Ok(result)
    }

    pub(super) fn nested<T>(
        &mut self,
        inside: impl FnOnce(&mut Parser) -> Outcome<T>,
    ) -> Outcome<T> {
        let outside = self.nesting;
        self.go_deeper()?;
        let result = deeper(|| inside(self));
        self.nesting = outside;
        result
    }

    /// Counts one more level until the enclosing [`Parser::nested`] ends.
    pub(super) fn go_deeper(&mut self) -> Outcome<()> {
        self.nesting += 1;
        self.is_too_deep = self.nesting > MAX_NESTING;
        if !self.is_too_deep {
            return Ok(());
        }
        let message =
            format!("the limit of {} levels of nesting was reached", grouped(MAX_NESTING));
        self.error(message).help("give some of the parts a name").fail()
    }

    pub(super) fn innermost_open(&self) -> Option<Span> {
        self.open.last().map(|&index| Span::new(&self.source, self.tokens[index].range.clone()))
    }

    /// Moves to the next statement; false if there is none.
    pub fn next_statement(&mut self) -> bool {
        while self.kind() == TokenKind::Newline || self.at(";") {
            self.advance();
        }
        self.kind() != TokenKind::End
    }

    pub fn at_statement_end(&self) -> bool {
        self.ends_statement(0)
    }

    pub fn end_statement(&self) -> Outcome<()> {
        if self.at_statement_end() {
            Ok(())
        } else {
            self.unexpected("an operator or the end of the statement").fail()
        }
    }

    /// From `start` to the end of the line on which parsing stopped.
    pub fn abandoned(&self, start: &Span) -> Span {
        let from = self.last_span().range().end.max(start.range().start);
        let end =
            self.source.text[from..].find('\n').map_or(self.source.text.len(), |at| from + at);
        Span::new(&self.source, start.range().start..end)
    }

    /// Whether the word under the cursor is followed by something that no expression would put there.
    pub fn is_followed_by_operand(&self) -> bool {
        self.is_operand_ahead(1)
    }

    /// Whether `word` stands at this distance, as a command and not as a name.
    pub fn is_command_ahead(&self, distance: usize, word: &str) -> bool {
        self.text_ahead(distance) == word && self.is_operand_ahead(distance + 1)
    }

    fn is_operand_ahead(&self, distance: usize) -> bool {
        match self.ahead(distance).kind {
            TokenKind::Name => {
                super::Infix::spelled(self.text_ahead(distance)).is_none()
                    || self.ends_statement(distance + 1)
            }
            TokenKind::Number | TokenKind::Quoted => true,
            TokenKind::Symbol("(" | "[") => !self.is_attached(distance),
            TokenKind::Symbol(symbol) => {
                matches!(symbol, "{" | "∂")
                    || symbol.starts_with(char::is_alphabetic)
                        && !matches!(symbol, "and" | "or" | "in" | "union" | "inter" | "diff")
            }
            _ => false,
        }
    }

    /// Whether the token at this distance ends a statement.
    fn ends_statement(&self, distance: usize) -> bool {
        use TokenKind::*;
        matches!(self.ahead(distance).kind, Newline | End | Symbol(";"))
    }

    /// Whether `NAME = …` or `NAME(…) = …` begins here.
    pub fn at_equation(&self) -> bool {
        if self.kind() != TokenKind::Name {
            return false;
        }
        let mut distance = 1;
        if self.before("(") && self.is_attached(1) {
            let mut depth = 0;
            while distance == 1 || depth > 0 {
                match self.ahead(distance).kind {
                    TokenKind::Symbol("(") => depth += 1,
                    TokenKind::Symbol(")") => depth -= 1,
                    TokenKind::End => return false,
                    _ => {}
                }
                distance += 1;
            }
        }
        self.text_ahead(distance) == "="
    }
}
