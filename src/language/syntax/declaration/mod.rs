//! Statements that add to the store.

pub(super) mod operators;
pub(super) mod tree;
mod warnings;

use std::rc::Rc;

use super::lexer::TokenKind;
use super::*;

impl Parser {
    /// An equation, or a statement that begins with a word such as `act` or `lts`.
    pub fn declaration(&mut self) -> Outcome<Declaration> {
        let start = self.span();
        let kind = if self.at_equation() {
            match self.clause(&start, Parser::right_side)? {
                clause if clause.formula().is_some() => DeclarationKind::Let(clause),
                clause => DeclarationKind::Equation(clause),
            }
        } else {
            self.advance();
            match start.text() {
                "act" => DeclarationKind::Actions(self.separated(Parser::action)?),
                "data" => self.symbols(&start)?,
                "let" => DeclarationKind::Let(self.clause(&start, Parser::right_side)?),
                "formula" => DeclarationKind::Let(self.clause(&start, Parser::named_claim)?),
                "comm" => DeclarationKind::Rule(Rc::new(self.rule(&start)?)),
                "operator" => DeclarationKind::Operator(Rc::new(self.operator_rules(&start)?)),
                "axiom" => DeclarationKind::Axiom(Rc::new(self.law(&start)?)),
                "ports" => {
                    let items = self.separated(Parser::expression)?;
                    DeclarationKind::Ports(Rc::new(Ports { items, span: self.since(&start) }))
                }
                _ => DeclarationKind::Block(Rc::new(self.block(&start)?)),
            }
        };
        Ok(Declaration { kind, span: self.since(&start) })
    }

    fn action(&mut self) -> Outcome<Declared> {
        if self.kind() == TokenKind::Quoted {
            let help = "a quoted action needs no declaration";
            return self.unexpected("the name of an action").help(help).fail();
        }
        let action = self.name("the name of an action")?;
        if self.at("(") || self.at(":") {
            let help = format!("write `act {}`: an action takes any data", action.name);
            return self.error("an action is declared by its name alone").help(help).fail();
        }
        if self.kind() == TokenKind::Name {
            let help = "put commas between the actions: `act a, b, c`";
            return self.unexpected("`,`").help(help).fail();
        }
        Ok(action)
    }

    /// `NAME` or `NAME(patterns)`.
    fn head(&mut self) -> Outcome<(Declared, Vec<Expr>)> {
        let head = self.name("a name")?;
        if !self.at("(") {
            return Ok((head, Vec::new()));
        }
        let patterns = self.bracketed(")", |parser| parser.separated(Parser::expression))?;
        patterns.iter().try_for_each(require_pattern)?;
        Ok((head, patterns))
    }

    fn clause(
        &mut self,
        start: &Span,
        body: fn(&mut Parser, &Declared) -> Outcome<Expr>,
    ) -> Outcome<Rc<Clause>> {
        let (head, patterns) = self.head()?;
        self.expect("=")?;
        self.has_parameters = !patterns.is_empty();
        let body = body(self, &head);
        self.has_parameters = false;
        Ok(Rc::new(Clause { head, patterns, body: body?, span: self.since(start) }))
    }

    fn symbols(&mut self, start: &Span) -> Outcome<DeclarationKind> {
        if !self.before("=") {
            let heads = self.separated(Parser::head)?.into_iter();
            let symbols = heads.map(|(head, arguments)| (head, arguments.len()));
            return Ok(DeclarationKind::Symbols(symbols.collect(), None));
        }
        let set = self.clause(start, |parser, _| parser.expression())?;
        let members = match &set.body.kind {
            ExprKind::Set(members, qualifiers) if qualifiers.is_empty() => members.as_slice(),
            ExprKind::Chain(_, rest) if rest[0].0.is_merge() => {
                let help = "list the symbols as a set: `data D = {d1, d2}`";
                return Diagnostic::new("`data` takes a set").at(&set.body.span).help(help).fail();
            }
            _ => &[],
        };
        let symbols = members.iter().filter_map(|member| {
            let (name, arguments) = member.head()?;
            Some((Declared { name, span: member.span.clone() }, arguments.len()))
        });
        Ok(DeclarationKind::Symbols(symbols.collect(), Some(set.clone())))
    }

    fn rule(&mut self, start: &Span) -> Outcome<Rule> {
        let (function, operands) = self.rule_head()?;
        if self.at("|") {
            let help = "for three parties, name the partial communications: `comm a | b = ab; comm ab | c = abc`, and so on for each order";
            return self.error("a rule joins two actions").help(help).fail();
        }
        if self.at("->") {
            return self.unexpected("`=`").help("write `comm s | r = c`").fail();
        }
        self.expect("=")?;
        let result = self.rule_action()?;
        let qualifiers = self.optional_qualifiers()?;
        if qualifiers.is_empty() {
            operands.iter().try_for_each(require_pattern)?;
        }
        Ok(Rule { function, operands, result, qualifiers, span: self.since(start) })
    }

    /// `s | r` or `g: s | r`.
    pub fn rule_head(&mut self) -> Outcome<(Option<Name>, [Expr; 2])> {
        let mut function = None;
        if self.before(":") {
            function = Some(self.name("the name of a communication function")?.name);
            self.advance();
        }
        let left = self.rule_action()?;
        self.expect("|")?;
        Ok((function, [left, self.rule_action()?]))
    }

    fn rule_action(&mut self) -> Outcome<Expr> {
        self.skip_newlines();
        if self.at("tau") || self.at("\"tau\"") {
            let note =
                "a partner could tell that the silent step happened, so it would not be silent";
            let error = self.error("`tau` never takes part in a communication").note(note);
            return error.help("communicate to a visible action, then `hide` that action").fail();
        }
        if !matches!(self.kind(), TokenKind::Name | TokenKind::Quoted) {
            let help = "a rule reads `comm s | r = c`; pairs without a rule do not communicate";
            return self.unexpected("an action").help(help).fail();
        }
        self.atom()
    }

    fn block(&mut self, start: &Span) -> Outcome<Block> {
        let (head, parameters) = self.head()?;
        self.skip_newlines();
        let body = match (start.text(), self.kind()) {
            ("program", TokenKind::Pascal { closed: true }) => {
                let braces = self.advance().range();
                BlockBody::Program(Span::new(&self.source, braces.start + 1..braces.end - 1))
            }
            ("program", TokenKind::Pascal { closed: false }) => {
                let brace = self.advance().range().start;
                return self.unclosed(&Span::new(&self.source, brace..brace + 1), "}").fail();
            }
            ("program", _) => {
                return self.unexpected("`{`").help("write `program Name { PASCAL text }`").fail();
            }
            ("net", TokenKind::Symbol("=")) => {
                self.advance();
                BlockBody::ComposedNet(self.expression()?)
            }
            ("net", _) => BlockBody::Net(self.items(true)?),
            ("lts", _) => BlockBody::Lts(self.items(false)?),
            _ => BlockBody::Automaton(self.items(false)?),
        };
        Ok(Block { head, parameters, body, span: self.since(start) })
    }

    fn items(&mut self, is_net: bool) -> Outcome<Items> {
        let opening = self.span();
        self.expect("{")?;
        self.in_block = true;
        let mut initial: Option<Expr> = None;
        let (mut states, mut finals, mut transitions) = (Vec::new(), Vec::new(), Vec::new());
        while self.next_statement() && !self.at("}") && !self.at_equation() {
            // A state may be called `init` or `final`.
            let is_keyword = !self.before("--");
            let start = self.span();
            if is_keyword && self.eat("init") {
                if let Some(first) = &initial {
                    let error = Diagnostic::new("a system has one `init`").at(&start);
                    return error.label(&first.span, "given here already").fail();
                }
                initial = Some(self.expression()?);
            } else if is_keyword && self.eat("final") {
                if is_net {
                    let error = Diagnostic::new("the book's nets have no successful termination");
                    return error.at(&start).fail();
                }
                let (listed, qualifiers) =
                    (self.separated(Parser::expression)?, self.optional_qualifiers()?);
                finals.extend(listed.into_iter().map(|state| (state, qualifiers.clone())));
            } else if is_keyword && (self.eat("states") || is_net && self.eat("places")) {
                states.push(self.expression()?);
            } else {
                transitions.push(self.transition()?);
            }
            if !self.at("}") {
                self.end_statement()?;
            }
        }
        self.in_block = false;
        if !self.eat("}") {
            return self.unclosed(&opening, "}").fail();
        }
        let Some(initial) = initial else {
            let help = if is_net {
                "add the initial marking: `init {p, q}`"
            } else {
                "add the initial state: `init s`"
            };
            return Diagnostic::new("this block has no `init`").at(&opening).help(help).fail();
        };
        Ok(Items { initial, states, finals, transitions })
    }

    fn transition(&mut self) -> Outcome<Transition> {
        let source = self.expression()?;
        if !self.eat("--") {
            let help = "a line of a block is `init s`, `final s`, `states S` or `s --a--> t`";
            return self.unexpected("a transition").only_help(help).fail();
        }
        let label = self.expression()?;
        self.expect("-->")?;
        let target = self.expression()?;
        Ok(Transition { source, label, target, qualifiers: self.optional_qualifiers()? })
    }
}

fn require_pattern(pattern: &Expr) -> Outcome<()> {
    let Some(part) = pattern.non_pattern() else { return Ok(()) };
    let help = "a pattern is a number, symbol, variable, `_`, tuple, constructor, `n + 1`, `[]`, `[x] ++ s` or `s ++ [x]`";
    Diagnostic::new(format!("`{part}` is not a pattern")).at(&part.span).help(help).fail()
}
