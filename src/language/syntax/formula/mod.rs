//! Modal formulas, after `|=` and in a `formula` statement. The grammar is in [`super`].

mod data;
mod hints;
mod paths;
mod tree;
mod unannounced;

pub use tree::{Fixpoint, Modal, ModalKind, Paths, PathsKind, Quantifier};

use super::lexer::TokenKind;
use super::{Declared, Diagnostic, Expr, ExprKind, Name, Outcome, Parser, Qualifier, Span, tokens};

impl Parser {
    pub(super) fn satisfies(&mut self, process: Expr) -> Outcome<Expr> {
        if self.in_argument {
            let error = Diagnostic::new("the argument of a named formula cannot hold a claim");
            let help = "give the claim a name with `let`, and pass that";
            return error.at(&self.last_span()).help(help).fail();
        }
        let formula = Box::new(self.whole_formula(!matches!(process.kind, ExprKind::Wildcard))?);
        let mentions = names_in(&formula.span);
        let start = process.span.clone();
        let process = Box::new(process);
        Ok(self.finish(&start, ExprKind::Satisfies { process, formula, mentions }))
    }

    /// The body of a named formula: a claim that lacks its process.
    pub(super) fn named_claim(&mut self, head: &Declared) -> Outcome<Expr> {
        self.satisfies(Expr { kind: ExprKind::Wildcard, span: head.span.clone() })
    }

    /// A formula that `may_be_compared` ends before a last `== true`, which then compares the claim.
    fn whole_formula(&mut self, may_be_compared: bool) -> Outcome<Modal> {
        let depth = may_be_compared.then(|| self.bracket_depth());
        let outer = std::mem::replace(&mut self.claim_depth, depth);
        let formula = self.formula();
        self.claim_depth = outer;
        formula
    }

    /// Takes `and` or `or`, which may also be spelled `&&` or `||`.
    fn eat_connective(&mut self, word: &str) -> bool {
        // In an argument, `p ||[g] q` may be a process.
        if word == "or"
            && self.at("||[")
            && (!self.in_argument || self.text_ahead(2) != "]" || self.is_attached(3))
        {
            self.split_token(["||", "["]);
        }
        self.eat(word)
            || word == "or" && self.eat("||")
            || word == "and" && self.before("&") && self.eat("&") && self.eat("&")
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
            self.continue_onto(&["and", "or", "=>", "&", "||", "||["]);
            if !self.eat_connective(word) {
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
            if let Some(condition) = parser.comparison()? {
                return Ok(ModalKind::Condition(condition));
            }
            Ok(match parser.text() {
                "(" => parser.bracketed(")", Parser::formula)?.kind,
                "<" => parser.modality(Quantifier::Exists, ">")?,
                "[" => parser.modality(Quantifier::ForAll, "]")?,
                "not" | "!" => {
                    parser.advance();
                    ModalKind::Not(Box::new(parser.modal()?))
                }
                "true" | "false" => ModalKind::Constant(parser.advance().text() == "true"),
                "mu" | "μ" if parser.at_fixpoint() => parser.fixpoint(true)?,
                "nu" | "ν" if parser.at_fixpoint() => parser.fixpoint(false)?,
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
        self.operators_read += 1;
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
        self.operators_read += 1;
        let patterns = qualifiers.iter().filter_map(|qualifier| match qualifier {
            Qualifier::Generator(pattern, _) => Some(pattern),
            Qualifier::Condition(_) => None,
        });
        let outside = self.quantified.len();
        self.quantified.extend(patterns.flat_map(Expr::descendants).filter_map(Expr::as_name));
        let body = self.formula();
        self.quantified.truncate(outside);
        Ok(ModalKind::Quantified(quantifier, qualifiers, Box::new(body?)))
    }

    fn named_formula(&mut self) -> Outcome<ModalKind> {
        self.refuse_foreign_formula()?;
        let is_call = self.before("(") && self.is_attached(1);
        let name = self.name("a formula")?.name;
        let arguments = match is_call {
            true => self.bracketed(")", |parser| match parser.at(")") {
                true => Ok(Vec::new()),
                false => parser.separated(Parser::argument),
            })?,
            false => Vec::new(),
        };
        Ok(ModalKind::Named(name, arguments))
    }

    /// Anything that reads as a formula, as paths, as data or as `k = 0`. If nothing does, the error is that of
    /// the reading that came furthest.
    fn argument(&mut self) -> Outcome<Span> {
        let readings: [fn(&mut Parser) -> Outcome<()>; 4] = [
            |parser| parser.formula().map(drop),
            |parser| parser.paths().map(drop),
            |parser| parser.expression().map(drop),
            |parser| parser.assignment().map(drop),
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
