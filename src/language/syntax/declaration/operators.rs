//! Operators that are given by transition rules, and axioms of one's own.

use crate::language::syntax::lexer::TokenKind;
use crate::language::syntax::*;

/// `operator head(parameters) { rules }`
#[derive(Debug)]
pub struct OperatorRules {
    pub head: Declared,
    pub parameters: Vec<Expr>,
    pub rules: Vec<TransitionRule>,
    pub span: Span,
}

/// `premises => source --label--> target for …`
#[derive(Debug)]
pub struct TransitionRule {
    pub premises: Vec<(Premise, Span)>,
    pub conclusion: Transition,
    pub span: Span,
}

#[derive(Debug)]
pub enum Premise {
    /// `x --a--> x'`
    Step(Transition),
    /// `not x --a-->`
    Refusal {
        source: Expr,
        label: Expr,
    },
    /// `a | b = c`
    Communication([Expr; 3]),
    Condition(Expr),
}

/// `axiom head: left = right for …`
#[derive(Debug)]
pub struct Law {
    pub head: Declared,
    pub sides: [Expr; 2],
    pub conditions: Vec<Qualifier>,
    pub span: Span,
}

const FORM: &str =
    "a rule reads `x --a--> x'  =>  f(x) --a--> f(x')`, with commas between premises";

impl Transition {
    /// In a rule: whether its target is √.
    pub fn terminates(&self) -> bool {
        self.target.as_name().is_some_and(|name| name.as_str() == "done")
    }
}

impl TransitionRule {
    /// The premises `x --a--> x'`, each with its place among all premises.
    pub fn steps(&self) -> impl Iterator<Item = (usize, &Transition)> {
        self.premises.iter().enumerate().filter_map(|(place, (premise, _))| match premise {
            Premise::Step(step) => Some((place, step)),
            _ => None,
        })
    }

    /// Of the operator in the conclusion.
    pub fn arguments(&self) -> &[Expr] {
        self.conclusion.source.head().map_or(&[], |(_, arguments)| arguments)
    }

    /// All that is evaluated as data: the labels, the conditions and the `for`.
    pub fn data(&self) -> Vec<&Expr> {
        let mut all = Vec::new();
        for (premise, _) in &self.premises {
            match premise {
                Premise::Step(Transition { label: part, .. })
                | Premise::Refusal { label: part, .. }
                | Premise::Condition(part) => all.push(part),
                Premise::Communication(actions) => all.extend(actions),
            }
        }
        all.extend(self.conclusion.qualifiers.iter().flat_map(Qualifier::parts));
        all.push(&self.conclusion.label);
        all
    }

    /// The data, and then the target.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.data().into_iter().chain([&self.conclusion.target])
    }
}

impl Law {
    /// The sides, and then the conditions.
    pub fn expressions(&self) -> Vec<&Expr> {
        self.sides.iter().chain(self.conditions.iter().flat_map(Qualifier::parts)).collect()
    }
}

impl Premise {
    /// What it tests.
    pub fn source(&self) -> Option<&Expr> {
        match self {
            Premise::Step(Transition { source, .. }) | Premise::Refusal { source, .. } => {
                Some(source)
            }
            Premise::Communication(_) | Premise::Condition(_) => None,
        }
    }
}

impl Parser {
    pub(super) fn operator_rules(&mut self, start: &Span) -> Outcome<OperatorRules> {
        let (head, parameters) = self.head()?;
        self.skip_newlines();
        let opening = self.span();
        self.expect("{").map_err(|fault| {
            let example = "`operator later(x) { later(x) --tick--> x }`";
            fault.into_diagnostic().only_help(format!("the rules stand in braces: {example}"))
        })?;
        self.in_block = true;
        let mut rules = Vec::new();
        while self.next_statement() && !self.at("}") && !self.at_equation() {
            if self.at("if") || self.at("--") || self.at("-") {
                return self.unexpected("a rule").only_help(FORM).fail();
            }
            rules.push(self.transition_rule().map_err(|fault| match fault.into_diagnostic() {
                error if error.helps.is_empty() && !error.incomplete => error.help(FORM),
                error => error,
            })?);
            if !self.at("}") && !self.at_statement_end() {
                return self.unexpected("the end of the rule").only_help(FORM).fail();
            }
        }
        self.in_block = false;
        if self.at_equation() {
            let help = format!("{FORM}; an equation belongs in an `axiom`, after the `}}`");
            return self.error("expected a rule or `}`, found an equation").help(help).fail();
        } else if !self.eat("}") {
            return self.unclosed(&opening, "}").fail();
        }
        Ok(OperatorRules { head, parameters, rules, span: self.since(start) })
    }

    pub fn transition_rule(&mut self) -> Outcome<TransitionRule> {
        let start = self.span();
        let mut premises = Vec::new();
        if !self.at("=>") {
            premises = self.separated(|parser| {
                let start = parser.span();
                Ok((parser.premise()?, parser.since(&start)))
            })?;
        }
        self.continue_onto(&["=>"]);
        let last = match self.eat("=>") {
            true => Some(self.premise()?),
            false if premises.len() == 1 => premises.pop().map(|(only, _)| only),
            false => return self.unexpected("`=>` and a conclusion").only_help(FORM).fail(),
        };
        let Some(Premise::Step(mut conclusion)) = last else {
            return self.unexpected("a transition `--a-->`").only_help(FORM).fail();
        };
        conclusion.qualifiers = self.optional_qualifiers()?;
        Ok(TransitionRule { premises, conclusion, span: self.since(&start) })
    }

    fn premise(&mut self) -> Outcome<Premise> {
        let source = self.expression()?;
        if self.at("->") || self.at("-->") {
            return self.unexpected("a transition `--a-->`").only_help(FORM).fail();
        } else if self.at("=") {
            return self.communication_premise(source);
        } else if !self.eat("--") {
            return Ok(Premise::Condition(source));
        }
        let label = self.expression().and_then(|label| self.expect("-->").map(|_| label));
        let label = label.map_err(|fault| {
            let negative = "that a step is impossible is written `not x --a-->`";
            fault.into_diagnostic().only_help(if self.at("/") { negative } else { FORM })
        })?;
        let has_target = !self.at(",") && !self.at("=>") && !self.at_statement_end();
        if let ExprKind::Not(source) = source.kind {
            if has_target {
                let help = format!("write `not {source} --{label}-->`");
                return self.error("a premise with `not` has no target").help(help).fail();
            }
            return Ok(Premise::Refusal { source: *source, label });
        } else if !has_target {
            let help = "write a variable such as `x'`, or `done` for a step that terminates";
            return self.unexpected("the target of the transition").only_help(help).fail();
        }
        let target = match self.at("√") || self.at("✓") {
            true => Expr { kind: ExprKind::Name(Name::new("done")), span: self.advance() },
            false => self.expression_from(level::NOT)?,
        };
        Ok(Premise::Step(Transition { source, label, target, qualifiers: Vec::new() }))
    }

    /// After `a | b`, at the `=`.
    fn communication_premise(&mut self, halves: Expr) -> Outcome<Premise> {
        let ExprKind::Chain(left, rest) = halves.kind else {
            return self.unexpected("`,` or `=>`").only_help("`==` compares data").fail();
        };
        match <[_; 1]>::try_from(rest) {
            Ok([(bar, right)]) if bar.symbol() == "|" => {
                self.advance();
                Ok(Premise::Communication([*left, right, self.expression()?]))
            }
            _ => self.unexpected("`,` or `=>`").only_help("`==` compares data").fail(),
        }
    }

    pub(super) fn law(&mut self, start: &Span) -> Outcome<Law> {
        if self.kind() != TokenKind::Name || !self.before(":") {
            let help = "write `axiom NAME: p = q`; `axioms` lists those that there are";
            return self.error("an axiom needs a name and a colon").help(help).fail();
        }
        let head = self.name("a name")?;
        self.advance();
        let left = self.expression()?;
        self.expect("=").map_err(|fault| {
            fault.into_diagnostic().only_help("an axiom is an equation, with a single `=`")
        })?;
        let sides = [left, self.expression()?];
        if self.at("if") {
            let help = "write `for` in front of the conditions: `for a in H, n > 0`";
            return self.unexpected("the end of the axiom").only_help(help).fail();
        }
        Ok(Law { head, sides, conditions: self.optional_qualifiers()?, span: self.since(start) })
    }
}
