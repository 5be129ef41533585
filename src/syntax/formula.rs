//! Modal formulas, after `|=`.

use super::lexer::TokenKind;
use super::{Diagnostic, Expr, ExprKind, Operator, Outcome, Parser, level};
use crate::logic::{Formula, Regular};

#[derive(Default)]
struct Context {
    actions: Vec<Expr>,
    /// The fixpoint variables in scope, each with the `negated` of its binder.
    variables: Vec<(String, bool)>,
    /// Under an odd number of `not`.
    negated: bool,
}

impl Parser {
    pub(super) fn satisfies(&mut self, process: Expr) -> Outcome<Expr> {
        let mut context = Context::default();
        let formula = Box::new(self.disjunction(&mut context)?);
        let start = process.span.clone();
        Ok(self.finish(
            &start,
            ExprKind::Satisfies { process: Box::new(process), formula, actions: context.actions },
        ))
    }

    /// One `item`, or several with `separator` between them, joined by `join`.
    fn joined<T>(
        &mut self,
        separator: &str,
        join: fn(Vec<T>) -> T,
        mut item: impl FnMut(&mut Parser) -> Outcome<T>,
    ) -> Outcome<T> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(if items.len() == 1 { items.remove(0) } else { join(items) })
    }

    fn disjunction(&mut self, context: &mut Context) -> Outcome<Formula<usize>> {
        self.joined("or", Formula::Or, |parser| {
            parser.joined("and", Formula::And, |parser| parser.modal(context))
        })
    }

    fn modal(&mut self, context: &mut Context) -> Outcome<Formula<usize>> {
        self.skip_newlines();
        self.nested(|parser| {
            Ok(match parser.text() {
                "(" => parser.bracketed(")", |parser| parser.disjunction(context))?,
                "<" => {
                    let path = parser.bracketed(">", |parser| parser.regular(context))?;
                    Formula::Diamond(path, Box::new(parser.modal(context)?))
                }
                "[" => {
                    let path = parser.bracketed("]", |parser| parser.regular(context))?;
                    Formula::Box(path, Box::new(parser.modal(context)?))
                }
                "not" => {
                    parser.advance();
                    context.negated = !context.negated;
                    let operand = parser.modal(context)?;
                    context.negated = !context.negated;
                    Formula::Not(Box::new(operand))
                }
                "mu" | "μ" if parser.text_ahead(2) == ":" => {
                    parser.fixpoint(context, Formula::Mu)?
                }
                "nu" | "ν" if parser.text_ahead(2) == ":" => {
                    parser.fixpoint(context, Formula::Nu)?
                }
                _ => parser.formula_atom(context)?,
            })
        })
    }

    fn fixpoint(
        &mut self,
        context: &mut Context,
        bind: fn(String, Box<Formula<usize>>) -> Formula<usize>,
    ) -> Outcome<Formula<usize>> {
        self.advance();
        let variable = self.name("a variable")?.name.to_string();
        self.expect(":")?;
        context.variables.push((variable.clone(), context.negated));
        let body = self.disjunction(context)?;
        context.variables.pop();
        Ok(bind(variable, Box::new(body)))
    }

    fn formula_atom(&mut self, context: &Context) -> Outcome<Formula<usize>> {
        let word = self.text().to_string();
        let formula = match (
            context.variables.iter().rfind(|(variable, _)| *variable == word),
            word.as_str(),
        ) {
            (Some(&(_, negated)), _) if negated == context.negated => Formula::Var(word),
            (Some(_), _) => {
                return Diagnostic::new(format!("`{word}` stands under an odd number of `not`"))
                    .at(&self.span())
                    .note("such a formula need not have a fixpoint")
                    .fail();
            }
            (None, "true") => Formula::True,
            (None, "false") => Formula::False,
            (None, "done") => Formula::Done,
            (None, _) => {
                let error = self.unexpected("a formula");
                let error = match word.as_str() {
                    "tt" | "ff" => error.help("write `true` and `false`"),
                    "mu" | "nu" => error.help(format!("write `{word} X: …`, with a colon")),
                    _ if self.kind() == TokenKind::Name => error
                        .help(format!("`<{word}>true` says that `{word}` can happen; a variable needs `mu {word}:` or `nu {word}:`"))
                        .note("a formula reaches to the end of the statement; put `(p |= F)` in parentheses to go on after it"),
                    _ => error.help("a formula is `true`, `false`, `done`, `<a>F`, `[a]F`, `mu X: F`, `nu X: F`, or built with `not`, `and`, `or`"),
                };
                return error.fail();
            }
        };
        self.advance();
        Ok(formula)
    }

    fn regular(&mut self, context: &mut Context) -> Outcome<Regular<usize>> {
        self.joined("+", Regular::Choice, |parser| {
            parser.joined(".", Regular::Sequence, |parser| {
                parser.nested(|parser| parser.repeated(context))
            })
        })
    }

    fn repeated(&mut self, context: &mut Context) -> Outcome<Regular<usize>> {
        let mut path = if self.at("(") {
            self.bracketed(")", |parser| parser.regular(context))?
        } else {
            context.actions.push(self.action_set()?);
            Regular::Step(context.actions.len() - 1)
        };
        loop {
            path = match () {
                () if self.eat("*") => Regular::Star(Box::new(path)),
                () if self.eat("?") => Regular::Optional(Box::new(path)),
                () => return Ok(path),
            };
            self.go_deeper()?;
        }
    }

    fn action_set(&mut self) -> Outcome<Expr> {
        if self.at("<") {
            let help = "CAAL's weak `<<a>>` is `<tau* . a . tau*>`";
            return self.unexpected("an action").help(help).fail();
        }
        let first = self.atom()?;
        let mut rest = Vec::new();
        while let Some(operator) =
            Operator::spelled(self.text()).filter(|operator| operator.level() == level::SET)
        {
            self.advance();
            rest.push((operator, self.atom()?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(self.finish(&first.span.clone(), ExprKind::Chain(Box::new(first), rest)))
    }
}
