//! Expressions, by precedence climbing.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::lexer::TokenKind;
use super::{
    Binder, COPIES, Declared, Diagnostic, Expr, ExprKind, INDEX, Infix, Name, NamedCall, Outcome,
    Parser, Qualifier, Span, closest, level,
};
use crate::language::operators::{Gamma, Operator};
use crate::systems::equivalence::Relation;

/// A line that begins with one of these goes on with the one before.
static CONTINUATIONS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let infixes = Operator::all().filter(|it| it.is_infix() && *it != Operator::Iteration);
    infixes.map(Operator::spelling).chain(["||["]).collect()
});

const MIXED: &str = "a call names all of its arguments, or none";
const UNMIXED: &str = "write `P(1, 2)` or `P(x = 1, y = 2)`; to compare data, write `==`";

impl Parser {
    pub fn expression(&mut self) -> Outcome<Expr> {
        self.expression_from(level::IF)
    }

    /// Stops at any operator looser than `lowest`.
    pub fn expression_from(&mut self, lowest: u8) -> Outcome<Expr> {
        self.nested(|parser| {
            let mut left = parser.operand()?;
            while let Some(level) = parser.level_ahead().filter(|&level| level >= lowest) {
                left = if parser.kind() == TokenKind::Relation {
                    parser.go_deeper()?;
                    parser.related(left)?
                } else if parser.eat("|=") {
                    parser.go_deeper()?;
                    parser.satisfies(left)?
                } else {
                    parser.chain(left, level)?
                };
            }
            Ok(left)
        })
    }

    fn operator_ahead(&mut self) -> Option<Infix> {
        if !self.in_block {
            self.continue_onto(&CONTINUATIONS);
            // Without an operand after it, `*` is a value.
            if self.is_command_ahead(1, "*") {
                self.continue_onto(&["*"]);
            }
        }
        let text = if self.at("||[") { "||" } else { self.text() };
        let is_connective = text == "||" && self.comparison_depth == Some(self.bracket_depth());
        Infix::spelled(text).filter(|_| !is_connective)
    }

    fn level_ahead(&mut self) -> Option<u8> {
        if self.kind() == TokenKind::Relation || self.at("|=") {
            return Some(level::COMPARISON);
        }
        self.operator_ahead().map(Infix::level)
    }

    pub(super) fn finish(&self, start: &Span, kind: ExprKind) -> Expr {
        Expr { kind, span: self.since(start) }
    }

    fn chain(&mut self, first: Expr, level: u8) -> Outcome<Expr> {
        let mut rest = Vec::new();
        while let Some(mut operator) =
            self.operator_ahead().filter(|operator| operator.level() == level)
        {
            if self.at("||[") {
                let function = self
                    .bracketed("]", |parser| parser.name("the name of a communication function"))?;
                operator = Infix::Process(Operator::Merge(Gamma::named(function.name)));
            } else {
                self.advance();
            }
            rest.push((operator, self.expression_from(level + 1)?));
        }
        if level == level::MERGE {
            refuse_iteration_beside_merge(&first, &rest)?;
        }
        Ok(self.finish(&first.span.clone(), ExprKind::Chain(Box::new(first), rest)))
    }

    fn related(&mut self, left: Expr) -> Outcome<Expr> {
        let operator = self.text().replace('∼', "~").replace('≤', "<=");
        let span = self.advance();
        let Some(relation) = Relation::from_operator(&operator) else {
            return unknown_relation(&operator, &span).fail();
        };
        let right = self.expression_from(level::SET)?;
        let mut within = None;
        if self.eat("within") {
            within = Some(Box::new(self.expression_from(level::SET)?));
        }
        let start = left.span.clone();
        let operands = Box::new([left, right]);
        Ok(self.finish(&start, ExprKind::Related { relation, operands, within }))
    }

    /// An equivalence by its name or operator, as commands take it; `None` if there is none here.
    pub fn relation(&mut self) -> Option<Relation> {
        let relation = match self.kind() {
            TokenKind::Relation => Relation::from_operator(self.text()),
            TokenKind::Name => Relation::equivalence_named(self.text()),
            _ => None,
        }?;
        self.advance();
        Some(relation)
    }

    fn operand(&mut self) -> Outcome<Expr> {
        self.skip_newlines();
        let start = self.span();
        let kind = match self.kind() {
            TokenKind::Symbol("not") => {
                self.advance();
                ExprKind::Not(Box::new(self.expression_from(level::NOT)?))
            }
            TokenKind::Symbol("-") => {
                self.advance();
                if self.kind() == TokenKind::Number {
                    self.integer("-")?
                } else {
                    ExprKind::Negate(Box::new(self.expression_from(level::UNARY)?))
                }
            }
            TokenKind::Symbol("if") => self.conditional()?,
            TokenKind::Symbol("sum") => self.binder(Binder::Sum)?,
            TokenKind::Symbol("when") => self.binder(Binder::When)?,
            TokenKind::Symbol("par") => self.binder(Binder::Par)?,
            TokenKind::Symbol("seq") => self.binder(Binder::Seq)?,
            _ => return self.iterated_atom(),
        };
        Ok(self.finish(&start, kind))
    }

    fn conditional(&mut self) -> Outcome<ExprKind> {
        self.advance();
        let condition = self.expression()?;
        self.expect("then")?;
        let yes = self.expression()?;
        self.expect("else").map_err(|fault| {
            fault.into_diagnostic().help("without an `else`, write `when c: p`")
        })?;
        Ok(ExprKind::If(Box::new([condition, yes, self.expression()?])))
    }

    fn binder(&mut self, binder: Binder) -> Outcome<ExprKind> {
        let start = self.advance();
        let qualifiers = match binder {
            Binder::When => vec![Qualifier::Condition(self.expression()?)],
            _ => self.qualifiers()?,
        };
        let has_generator = qualifiers.iter().any(|it| matches!(it, Qualifier::Generator(..)));
        if binder != Binder::When && !has_generator {
            let word = binder.word();
            let message = format!("`{word}` needs a variable and the set that it ranges over");
            let help = format!("write `{word} d in D: …`");
            return Diagnostic::new(message).at(&self.since(&start)).help(help).fail();
        }
        self.expect(":")?;
        let body = self.expression_from(binder.operator().level() + 1)?;
        if binder == Binder::Par && self.at("*") {
            let help = "write `par …: (p * q)` or `(par …: p) * q`";
            return self.error("iteration beside `par` needs parentheses").help(help).fail();
        }
        Ok(ExprKind::Binder(binder, qualifiers, Box::new(body)))
    }

    /// Generators and conditions. `x in S` is a condition when an earlier generator binds `x`.
    pub(super) fn qualifiers(&mut self) -> Outcome<Vec<Qualifier>> {
        let mut bound: Vec<Name> = Vec::new();
        self.separated(|parser| {
            let expr = parser.expression()?;
            if let ExprKind::Chain(pattern, rest) = &expr.kind
                && let [(Infix::In, collection)] = rest.as_slice()
                && pattern.non_pattern().is_none()
            {
                let names = pattern.descendants().filter_map(Expr::as_name);
                let fresh = Vec::from_iter(names.filter(|name| !bound.contains(name)));
                let is_wildcard = |part: &Expr| matches!(part.kind, ExprKind::Wildcard);
                if !fresh.is_empty() || pattern.descendants().any(is_wildcard) {
                    bound.extend(fresh);
                    return Ok(Qualifier::Generator((**pattern).clone(), collection.clone()));
                }
            }
            Ok(Qualifier::Condition(expr))
        })
    }

    pub fn optional_qualifiers(&mut self) -> Outcome<Vec<Qualifier>> {
        self.continue_onto(&["for"]);
        if self.eat("for") { self.qualifiers() } else { Ok(Vec::new()) }
    }

    fn iterated_atom(&mut self) -> Outcome<Expr> {
        let mut expr = self.atom()?;
        while self.eat("^") {
            self.go_deeper()?;
            if !(self.eat("w") || self.eat("omega") || self.eat("ω")) {
                let help = "`p^w` repeats `p` for ever; `p * q` repeats it until `q`; `seq i in 1..3: p` does it three times";
                return self.unexpected("`w` after `^`").help(help).fail();
            }
            expr = self.finish(&expr.span.clone(), ExprKind::Omega(Box::new(expr)));
        }
        Ok(expr)
    }

    /// With any `[i]` after it. CSP's `P[]Q` is left to be complained of.
    pub(super) fn atom(&mut self) -> Outcome<Expr> {
        let mut expr = self.primary()?;
        while self.at("[") && self.is_attached(0) && !self.before("]") {
            self.go_deeper()?;
            let index = self.bracketed("]", Parser::expression)?;
            let start = expr.span.clone();
            expr = self.finish(&start, ExprKind::Call(Name::new(INDEX), vec![expr, index]));
        }
        Ok(expr)
    }

    fn primary(&mut self) -> Outcome<Expr> {
        let start = self.span();
        let kind = match self.kind() {
            TokenKind::Number => self.integer("")?,
            TokenKind::Quoted => ExprKind::Quoted(Name::new(&self.quoted("")?.0)),
            TokenKind::Name if self.at_subscripted_tau() => self.book_operator("τ")?,
            TokenKind::Name => {
                let is_call = self.before("(") && self.is_attached(1);
                let name = self.name("")?;
                if is_call { self.call(name)? } else { ExprKind::Name(name.name) }
            }
            TokenKind::Symbol("∂") => self.book_operator("∂")?,
            TokenKind::Symbol("tau")
                if self.is_attached(1) && (self.before("(") || self.before("{")) =>
            {
                self.book_operator("τ")?
            }
            TokenKind::Symbol("(") => {
                let mut items =
                    self.bracketed(")", |parser| parser.separated(Parser::expression))?;
                if items.len() == 1 { items.remove(0).kind } else { ExprKind::Tuple(items) }
            }
            TokenKind::Symbol("[") => {
                let (items, qualifiers) = self.collection("]")?;
                ExprKind::Sequence(items, qualifiers)
            }
            TokenKind::Symbol("{") => {
                let (items, qualifiers) = self.collection("}")?;
                ExprKind::Set(items, qualifiers)
            }
            _ => self.constant()?,
        };
        Ok(self.finish(&start, kind))
    }

    fn constant(&mut self) -> Outcome<ExprKind> {
        let kind = match self.text() {
            "tau" => ExprKind::Tau,
            "delta" => ExprKind::Delta,
            "true" => ExprKind::Bool(true),
            "false" => ExprKind::Bool(false),
            "*" => ExprKind::Star,
            "_" => ExprKind::Wildcard,
            "∅" => ExprKind::Set(Vec::new(), Vec::new()),
            _ if self.last_span().text() == "*" => {
                let help = "iteration needs an exit: `p * q` repeats `p` until `q`, and `p^w` repeats it for ever";
                return self.unexpected("an expression").help(help).fail();
            }
            _ => return self.unexpected("an expression").fail(),
        };
        self.advance();
        Ok(kind)
    }

    fn integer(&mut self, sign: &str) -> Outcome<ExprKind> {
        let number = format!("{sign}{}", self.text()).parse();
        let span = self.advance();
        let Ok(number) = number else {
            let error = Diagnostic::new("this number is too large").at(&span);
            return error.note(format!("the largest is {}", i64::MAX)).fail();
        };
        Ok(ExprKind::Int(number))
    }

    /// Its arguments are all in order, or all named.
    fn call(&mut self, Declared { name, span }: Declared) -> Outcome<ExprKind> {
        let first = if self.ahead(1).kind == TokenKind::Newline { 2 } else { 1 };
        let keeps_all = self.has_parameters && self.text_ahead(first) == ")";
        if !keeps_all && !self.is_named_argument(first) {
            return Ok(ExprKind::Call(name, self.arguments()?));
        }
        let mut seen = FxHashSet::default();
        let argument = |parser: &mut Parser| {
            if parser.at(")") {
                return parser.unexpected("an argument").fail();
            } else if !parser.is_named_argument(0) {
                return parser.error(MIXED).help(UNMIXED).fail();
            }
            let parameter = parser.name("")?;
            if !seen.insert(parameter.name) {
                let message = format!("this call gives `{}` twice", parameter.name);
                return Diagnostic::new(message).at(&parameter.span).fail();
            }
            parser.advance();
            Ok((parameter, parser.expression()?))
        };
        let given = self.bracketed(")", |parser| match keeps_all {
            true => Ok(Vec::new()),
            false => parser.separated(argument),
        })?;
        let callee = Expr { kind: ExprKind::Name(name), span };
        Ok(ExprKind::Named(Box::new(NamedCall { callee, given, mistake: None })))
    }

    fn is_named_argument(&self, distance: usize) -> bool {
        self.ahead(distance).kind == TokenKind::Name && self.text_ahead(distance + 1) == "="
    }

    fn arguments(&mut self) -> Outcome<Vec<Expr>> {
        self.bracketed(")", |parser| {
            if parser.at(")") {
                let help = "a name without arguments needs no `()`";
                return parser.unexpected("an argument").help(help).fail();
            }
            parser.separated(|parser| {
                // On a new line it is more likely the next equation, after a missing `)`.
                if parser.is_named_argument(0) && parser.span().column() > 1 {
                    return parser.error(MIXED).help(UNMIXED).fail();
                }
                parser.expression()
            })
        })
    }

    fn collection(&mut self, close: &str) -> Outcome<(Vec<Expr>, Vec<Qualifier>)> {
        self.bracketed(close, |parser| {
            if parser.at(close) {
                return Ok((Vec::new(), Vec::new()));
            }
            let items = parser.separated(|parser| {
                let item = parser.expression()?;
                let start = item.span.clone();
                let kind = if parser.eat("->") {
                    ExprKind::Arrow(Box::new([item, parser.expression()?]))
                } else if parser.eat(COPIES) {
                    ExprKind::Call(Name::new(COPIES), vec![item, parser.expression()?])
                } else {
                    return Ok(item);
                };
                Ok(parser.finish(&start, kind))
            })?;
            Ok((items, parser.optional_qualifiers()?))
        })
    }

    /// `τ_I(` or `τ_{`; other names that begin with `τ_` are just names.
    fn at_subscripted_tau(&self) -> bool {
        self.text().strip_prefix("τ_").is_some_and(|set| {
            if set.is_empty() { self.before("{") } else { super::is_name(set) && self.before("(") }
        })
    }

    /// `∂(H, p)`, `∂_H(p)` and `∂_{a}(p)`, and the same with `τ`.
    fn book_operator(&mut self, symbol: &str) -> Outcome<ExprKind> {
        let start = self.advance();
        self.eat("_");
        let mut arguments = Vec::new();
        if let Some(set) = start.text().strip_prefix("τ_").filter(|set| !set.is_empty()) {
            arguments.push(Expr { kind: ExprKind::Name(Name::new(set)), span: start.clone() });
        } else if self.at("{") {
            arguments.push(self.primary()?);
        } else if !self.at("(") {
            let set = self.name("a set of actions")?;
            arguments.push(Expr { kind: ExprKind::Name(set.name), span: set.span });
        }
        if !self.at("(") {
            return self.unexpected("`(`").fail();
        }
        arguments.extend(self.arguments()?);
        Ok(ExprKind::Call(Name::new(symbol), arguments))
    }
}

fn refuse_iteration_beside_merge(first: &Expr, rest: &[(Infix, Expr)]) -> Outcome<()> {
    let clash = |one: Infix, other: Infix| one == Infix::Times && other.is_merge();
    let found = rest.windows(2).position(|it| clash(it[0].0, it[1].0) || clash(it[1].0, it[0].0));
    let Some(at) = found else { return Ok(()) };
    let x = if at == 0 { first } else { &rest[at - 1].1 };
    let ((one, y), (other, z)) = (&rest[at], &rest[at + 1]);
    let span = x.span.to(&z.span);
    let [x, y, z] = [x, y, z].map(|operand| operand.span.text());
    Diagnostic::new(format!("`{one}` beside `{other}` can be read in two ways"))
        .at(&span)
        .help(format!("write `({x} {one} {y}) {other} {z}` or `{x} {one} ({y} {other} {z})`"))
        .fail()
}

fn unknown_relation(operator: &str, span: &Span) -> Diagnostic {
    let sign = |relation: Relation| if relation.is_preorder() { "<=" } else { "~" };
    let names = Vec::from_iter(Relation::all().map(|it| format!("{}_{}", sign(it), it.name())));
    let error = Diagnostic::new(format!("there is no relation `{operator}`")).at(span);
    match closest(operator, names.iter().map(String::as_str)) {
        Some(name) => error.help(format!("did you mean `{name}`?")),
        None => error.help(format!("the relations are {}", names.join(", "))),
    }
}
