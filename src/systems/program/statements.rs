//! Statements, turned into the flow graph as they are read.

use std::mem::take;

use super::parser::{Meaning, Parsed, Parser, is_name};
use super::tokens::{Class, Token};
use super::{ActionId, Effect, Expr, Kind, Operator, Point, PointId};
use crate::base::budget::deeper;

/// The ways out of a test.
const HOLDS: usize = 0;
const FAILS: usize = 1;

impl<'a> Parser<'a> {
    /// Statements up to and including the word that closes them.
    pub fn statements(&mut self, closer: &str) -> Parsed<()> {
        self.sequence(closer, Self::statement)
    }

    fn sequence(
        &mut self,
        closer: &str,
        mut statement: impl FnMut(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        let opener = self.tokens[self.position - 1].clone();
        statement(self)?;
        while self.eat(";") {
            statement(self)?;
        }
        if self.eat(closer) {
            return Ok(());
        }
        let (next, closer) = (self.peek(), closer.to_uppercase());
        let error = self.expected(&format!("`;` or `{closer}`"));
        Err(match next.key.as_str() {
            "" | "." | "procedure" => {
                opener.error(format!("this {} has no {closer}", opener.key.to_uppercase()))
            }
            "else" if self.tokens[self.position - 1].key == ";" => {
                error.help("remove the `;` before ELSE")
            }
            key if is_name(next)
                || matches!(key, "if" | "while" | "repeat" | "begin" | "cobegin") =>
            {
                error.help("put a `;` between two statements")
            }
            _ => error,
        })
    }

    fn statement(&mut self) -> Parsed<()> {
        deeper(|| {
            let start = self.program.points.len();
            if self.eat("begin") {
                self.statements("end")?;
            } else if self.eat("if") {
                self.test()?;
                self.expect("then")?;
                self.statement()?;
                let after_then = std::mem::replace(&mut self.loose_ends, vec![(start, FAILS)]);
                if self.eat("else") {
                    self.statement()?;
                }
                self.loose_ends.extend(after_then);
            } else if self.eat("while") {
                self.test()?;
                self.expect("do")?;
                self.statement()?;
                self.tie_to(start);
                self.loose_ends.push((start, FAILS));
            } else if self.eat("repeat") {
                self.statements("until")?;
                let test = self.test()?;
                self.link((test, FAILS), start);
            } else if self.eat("cobegin") {
                self.cobegin()?;
            } else if is_name(self.peek()) {
                self.simple_statement()?;
            }
            Ok(())
        })
    }

    fn cobegin(&mut self) -> Parsed<()> {
        let fork = self.emit(Point::End);
        let mut branches = Vec::new();
        self.sequence("coend", |parser| {
            branches.push(parser.program.points.len());
            parser.statement()?;
            parser.emit(Point::End);
            Ok(())
        })?;
        self.program.points[fork] = Point::Fork { branches, next: fork };
        self.loose_ends.push((fork, 0));
        Ok(())
    }

    fn simple_statement(&mut self) -> Parsed<()> {
        let start = self.position;
        let name = self.name("a statement")?;
        let effect = match (self.meaning(&name), name.key.as_str()) {
            _ if self.at("=") => {
                return Err(self.peek().error("`=` compares").help("write `:=` to assign"));
            }
            _ if self.eat(":=") => {
                let variable = self.variable(&name)?;
                let target = &self.program.variables[variable];
                let (kind, role) = (target.kind, format!("`{}`", target.name));
                Effect::Assign(variable, self.expression()?.of(kind, &role)?)
            }
            (Some(Meaning::Variable(_) | Meaning::Constant(..)), _) => {
                return Err(self.expected("`:=`"));
            }
            (Some(Meaning::Procedure(routine)), _) => {
                if self.eat("(") && !self.eat(")") {
                    return Err(self.peek().error("a procedure has no parameters"));
                }
                let call = self.emit(Point::Call { routine, next: 0 });
                self.call_spans.insert(call, name.span);
                self.loose_ends.push((call, 0));
                return Ok(());
            }
            (None, "read" | "readln") => Effect::Read(self.arguments(|parser| {
                let name = parser.name("a variable")?;
                parser.variable(&name)
            })?),
            (None, "write" | "writeln") => {
                Effect::Evaluate(self.arguments(Self::written)?.into_iter().flatten().collect())
            }
            _ => self.own_action(&name)?,
        };
        let action = self.action(self.spelling_from(start), effect);
        self.steps(&[action]);
        Ok(())
    }

    fn own_action(&mut self, name: &Token<'a>) -> Parsed<Effect> {
        if !matches!(self.peek().key.as_str(), ";" | "end" | "else" | "until" | "coend")
            && let Some(error) = self.left_out(name)
        {
            return Err(error);
        } else if self.at("(") {
            let error =
                name.error(format!("`{}` is not a procedure that takes arguments", name.text));
            return Err(error
                .help("only `read` and `write` do; an undeclared name on its own is an action"));
        } else if self.meaning(name).is_none() {
            self.declare(name, Meaning::Action)?;
        }
        Ok(Effect::Evaluate(Vec::new()))
    }

    fn arguments<T>(&mut self, argument: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if !self.eat("(") || self.eat(")") {
            return Ok(Vec::new());
        }
        let arguments = self.list(argument)?;
        self.expect(")")?;
        Ok(arguments)
    }

    fn written(&mut self) -> Parsed<Option<usize>> {
        if self.peek().class == Class::Text {
            self.position += 1;
            return Ok(None);
        }
        Ok(Some(self.expression()?.id))
    }

    fn variable(&self, name: &Token) -> Parsed<usize> {
        match self.meaning(name) {
            Some(Meaning::Variable(variable)) => Ok(variable),
            Some(Meaning::Constant(..)) => {
                Err(name.error(format!("`{}` is a constant and cannot change", name.text)))
            }
            _ => Err(self.undeclared(name)),
        }
    }

    /// Leaves the way on which the test holds loose; the caller sees to the other.
    fn test(&mut self) -> Parsed<PointId> {
        let start = self.position;
        let condition = self.expression()?;
        let id = condition.of(Kind::Boolean, "a test")?;
        let text = self.spelling_from(start);
        let is_loose =
            matches!(self.program.expressions[id], Expr::Binary(Operator::And | Operator::Or, ..));
        let opposite = if is_loose && !condition.is_enclosed {
            format!("NOT ({text})")
        } else {
            format!("NOT {text}")
        };
        let holds = self.action(text, Effect::Test(id, true));
        let fails = self.action(opposite, Effect::Test(id, false));
        Ok(self.steps(&[holds, fails]))
    }

    fn steps(&mut self, actions: &[ActionId]) -> PointId {
        let ways = actions.iter().map(|&action| (action, 0)).collect();
        let point = self.emit(Point::Steps { counter: self.counter, ways });
        self.counter += 1;
        self.loose_ends.push((point, HOLDS));
        point
    }

    pub fn emit(&mut self, point: Point) -> PointId {
        let id = self.program.points.len();
        self.tie_to(id);
        self.program.points.push(point);
        id
    }

    fn tie_to(&mut self, target: PointId) {
        take(&mut self.loose_ends).into_iter().for_each(|end| self.link(end, target));
    }

    fn link(&mut self, (point, way): (PointId, usize), target: PointId) {
        match &mut self.program.points[point] {
            Point::Steps { ways, .. } => ways[way].1 = target,
            Point::Call { next, .. } | Point::Fork { next, .. } => *next = target,
            Point::End => {}
        }
    }
}
