//! What stands inside a modality.

use super::{Paths, PathsKind};
use crate::language::syntax::{Expr, ExprKind, Infix, Outcome, Parser, level};

impl Parser {
    pub(super) fn listed_paths(&mut self) -> Outcome<Paths> {
        let start = self.span();
        if self.at("-") && !self.before(",") && self.before_comma() {
            // CAAL's `-a, b` is every step but those two.
            self.advance();
            let kind = PathsKind::Not(Box::new(self.joined_paths(
                ",",
                PathsKind::Choice,
                Parser::paths,
            )?));
            return Ok(Paths { kind, span: self.since(&start) });
        }
        self.joined_paths(",", PathsKind::Choice, Parser::paths)
    }

    /// Whether a comma follows the step under the cursor.
    fn before_comma(&mut self) -> bool {
        let start = self.checkpoint();
        let is_listed = self.negated().is_ok() && self.at(",");
        self.go_back_to(&start);
        is_listed
    }

    pub fn paths(&mut self) -> Outcome<Paths> {
        self.joined_paths("+", PathsKind::Choice, |parser| {
            parser.joined_paths(".", PathsKind::Sequence, |parser| parser.nested(Parser::repeated))
        })
    }

    fn joined_paths(
        &mut self,
        separator: &str,
        join: fn(Vec<Paths>) -> PathsKind,
        part: fn(&mut Parser) -> Outcome<Paths>,
    ) -> Outcome<Paths> {
        let start = self.span();
        let mut parts = vec![part(self)?];
        while self.eat_connective(separator) {
            parts.push(part(self)?);
        }
        Ok(match parts.len() {
            1 => parts.remove(0),
            _ => Paths { kind: join(parts), span: self.since(&start) },
        })
    }

    fn repeated(&mut self) -> Outcome<Paths> {
        let start = self.span();
        let mut paths = self.joined_paths("or", PathsKind::Choice, |parser| {
            parser.joined_paths("and", PathsKind::And, Parser::negated)
        })?;
        self.refuse_foreign_connective()?;
        while self.at("*") || self.at("?") {
            let repeat = if self.at("*") { PathsKind::Star } else { PathsKind::Optional };
            self.advance();
            paths = Paths { kind: repeat(Box::new(paths)), span: self.since(&start) };
            self.go_deeper()?;
        }
        Ok(paths)
    }

    fn negated(&mut self) -> Outcome<Paths> {
        if self.at("->") {
            self.split_token(["-", ">"]);
        }
        let start = self.span();
        let ends = matches!(self.text_ahead(1), ">" | "]" | ")" | "." | "*" | "?" | "+" | ",");
        let any = || PathsKind::Actions(Expr { kind: ExprKind::Wildcard, span: start.clone() });
        let kind = if ends && self.eat("-") || self.eat("true") {
            any()
        } else if self.eat("false") {
            PathsKind::Not(Box::new(Paths { kind: any(), span: start.clone() }))
        } else if self.eat("not") || self.eat("!") || self.eat("-") {
            PathsKind::Not(Box::new(self.nested(Parser::negated)?))
        } else {
            self.action_set()?
        };
        Ok(Paths { kind, span: self.since(&start) })
    }

    fn action_set(&mut self) -> Outcome<PathsKind> {
        self.refuse_foreign_action()?;
        let start = self.span();
        let first = match self.at("(") {
            false => self.atom()?,
            true => match self.bracketed(")", Parser::paths)?.kind {
                PathsKind::Actions(first) => first,
                other => return Ok(other),
            },
        };
        let mut rest = Vec::new();
        while let Some(operator) =
            Infix::spelled(self.text()).filter(|operator| operator.level() == level::SET)
        {
            self.advance();
            rest.push((operator, self.atom()?));
        }
        Ok(PathsKind::Actions(match rest.is_empty() {
            true => first,
            false => self.finish(&start, ExprKind::Chain(Box::new(first), rest)),
        }))
    }
}
