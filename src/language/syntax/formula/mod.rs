//! Modal formulas, after `|=` and in a `formula` statement. The grammar is in [`super`].

mod hints;
mod paths;
mod tree;
mod unannounced;

pub use tree::{Modal, ModalKind, Paths, PathsKind, Quantifier};

use super::lexer::TokenKind;
use super::{Declared, Diagnostic, Expr, ExprKind, Name, Outcome, Parser, Qualifier, Span, tokens};

impl Parser {
    pub(super) fn satisfies(&mut self, process: Expr) -> Outcome<Expr> {
        if self.in_argument {
            let error = Diagnostic::new("the argument of a named formula cannot hold a claim");
            let help = "give the claim a name with `let`, and pass that";
            return error.at(&self.last_span()).help(help).fail();
        }
        let formula = Box::new(self.formula()?);
        let mentions = names_in(&formula.span);
        let start = process.span.clone();
        let process = Box::new(process);
        Ok(self.finish(&start, ExprKind::Satisfies { process, formula, mentions }))
    }

    /// The body of a named formula: a claim that lacks its process.
    pub(super) fn named_claim(&mut self, head: &Declared) -> Outcome<Expr> {
        self.satisfies(Expr { kind: ExprKind::Wildcard, span: head.span.clone() })
    }

    pub fn formula(&mut self) -> Outcome<Modal> {
        let premise = self.joined("or", ModalKind::Or, |parser| {
            parser.joined("and", ModalKind::And, Parser::modal)
        })?;
        self.refuse_foreign_connective()?;
        if !self.eat("=>") {
            return Ok(premise);
        }
        let start = premise.span.clone();
        let conclusion = self.nested(Parser::formula)?;
        let kind = ModalKind::Implies(Box::new([premise, conclusion]));
        Ok(Modal { kind, span: self.since(&start) })
    }

    fn joined(
        &mut self,
        word: &str,
        join: fn(Vec<Modal>) -> ModalKind,
        part: fn(&mut Parser) -> Outcome<Modal>,
    ) -> Outcome<Modal> {
        self.skip_newlines();
        let start = self.span();
        let mut parts = vec![part(self)?];
        loop {
            self.continue_onto(&["and", "or", "=>"]);
            if !self.eat(word) {
                break;
            }
            parts.push(part(self)?);
        }
        Ok(match parts.len() {
            1 => parts.remove(0),
            _ => Modal { kind: join(parts), span: self.since(&start) },
        })
    }

    fn modal(&mut self) -> Outcome<Modal> {
        self.skip_newlines();
        let start = self.span();
        let kind = self.nested(|parser| {
            Ok(match parser.text() {
                "(" => parser.bracketed(")", Parser::formula)?.kind,
                "<" => parser.modality(Quantifier::Exists, ">")?,
                "[" => parser.modality(Quantifier::ForAll, "]")?,
                "not" => {
                    parser.advance();
                    ModalKind::Not(Box::new(parser.modal()?))
                }
                "true" | "false" => ModalKind::Constant(parser.advance().text() == "true"),
                "mu" | "μ" if parser.text_ahead(2) == ":" => parser.fixpoint(ModalKind::Mu)?,
                "nu" | "ν" if parser.text_ahead(2) == ":" => parser.fixpoint(ModalKind::Nu)?,
                "forall" | "∀" if parser.at_quantifier() => {
                    parser.quantified(Quantifier::ForAll)?
                }
                "exists" | "∃" if parser.at_quantifier() => {
                    parser.quantified(Quantifier::Exists)?
                }
                _ => parser.named_formula()?,
            })
        })?;
        Ok(Modal { kind, span: self.since(&start) })
    }

    fn modality(&mut self, quantifier: Quantifier, close: &str) -> Outcome<ModalKind> {
        let is_weak = self.before("<") && self.at("<") || self.at_double_bracket();
        let paths = self.bracketed(close, |parser| match is_weak {
            true => parser.bracketed(close, Parser::listed_paths),
            false => parser.listed_paths(),
        })?;
        let modality = if is_weak { ModalKind::Weak } else { ModalKind::Strong };
        Ok(modality(quantifier, paths, Box::new(self.modal()?)))
    }

    /// Not if the inner bracket opens a sequence of actions: `[[a] . b]`, `[[a(d) for d in D]]`.
    fn at_double_bracket(&self) -> bool {
        if !self.at("[") || !self.before("[") {
            return false;
        }
        let mut depth = 0;
        let mut ahead =
            (1..).map(|distance| self.text_ahead(distance)).filter(|&text| text != "\n");
        loop {
            match ahead.next() {
                Some("]") if depth == 1 => return ahead.next() == Some("]"),
                Some("for") if depth == 1 => return false,
                Some("[" | "(" | "{" | "||[") => depth += 1,
                Some("]" | ")" | "}") if depth > 1 => depth -= 1,
                Some("" | ";") | None => return true,
                _ => {}
            }
        }
    }

    fn fixpoint(&mut self, bind: fn(Name, Box<Modal>) -> ModalKind) -> Outcome<ModalKind> {
        self.advance();
        let variable = self.name("a variable")?.name;
        self.expect(":")?;
        Ok(bind(variable, Box::new(self.formula()?)))
    }

    /// `forall` and `exists` are names too.
    fn at_quantifier(&self) -> bool {
        self.kind() != TokenKind::Name
            || self.before("_")
            || self.is_followed_by_operand() && !(self.before("as") && self.text_ahead(2) != "in")
    }

    fn quantified(&mut self, quantifier: Quantifier) -> Outcome<ModalKind> {
        let start = self.advance();
        let qualifiers = self.qualifiers()?;
        let has_generator = qualifiers.iter().any(|it| matches!(it, Qualifier::Generator(..)));
        let help = format!("write `{} d in D: …`", start.text());
        if !has_generator {
            let message = "a quantifier needs a variable and the set that it ranges over";
            return Diagnostic::new(message).at(&self.since(&start)).help(help).fail();
        } else if !self.eat(":") {
            return self.unexpected("`:`").only_help(help).fail();
        }
        Ok(ModalKind::Quantified(quantifier, qualifiers, Box::new(self.formula()?)))
    }

    fn named_formula(&mut self) -> Outcome<ModalKind> {
        self.refuse_foreign_formula()?;
        let is_call = self.before("(") && self.is_attached(1);
        let name = self.name("a formula")?.name;
        let arguments = match is_call {
            true => self.bracketed(")", |parser| parser.separated(Parser::argument))?,
            false => Vec::new(),
        };
        Ok(ModalKind::Named(name, arguments))
    }

    /// Anything that reads as a formula, as paths or as data. If nothing does, the error is that of
    /// the reading that came furthest.
    fn argument(&mut self) -> Outcome<Span> {
        let readings: [fn(&mut Parser) -> Outcome<()>; 3] = [
            |parser| parser.formula().map(drop),
            |parser| parser.paths().map(drop),
            |parser| parser.expression().map(drop),
        ];
        let start = self.span();
        let outer = std::mem::replace(&mut self.in_argument, true);
        let outcome = self.first_of(&readings, |parser| match parser.at(",") || parser.at(")") {
            true => Ok(()),
            false => parser.unexpected("`,` or `)`").fail(),
        });
        self.in_argument = outer;
        outcome.map(|()| self.since(&start))
    }
}

fn names_in(text: &Span) -> Vec<Expr> {
    let offset = text.range().start;
    let names = tokens(text.text()).into_iter().filter(|token| token.kind == TokenKind::Name);
    let spans =
        names.map(|it| Span::new(&text.source, offset + it.range.start..offset + it.range.end));
    spans.map(|span| Expr { kind: ExprKind::Name(Name::new(span.text())), span }).collect()
}
