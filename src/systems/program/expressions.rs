//! Expressions. As in the book, and unlike standard PASCAL, comparisons bind tighter than NOT, AND and OR.

use std::ops::Range;

use super::parser::{Meaning, Parsed, Parser};
use super::tokens::Class;
use super::{Expr, ExprId, Function, Kind, Operator, ProgramError};
use crate::base::budget::deeper;

const COMPARISON: u8 = 3;
const SUM: u8 = 4;
const PRODUCT: u8 = 5;

const OPERATORS: [(&str, Operator, u8); 13] = [
    ("or", Operator::Or, 1),
    ("and", Operator::And, 2),
    ("=", Operator::Equal, COMPARISON),
    ("<>", Operator::Unequal, COMPARISON),
    ("<", Operator::Less, COMPARISON),
    ("<=", Operator::AtMost, COMPARISON),
    (">", Operator::Greater, COMPARISON),
    (">=", Operator::AtLeast, COMPARISON),
    ("+", Operator::Add, SUM),
    ("-", Operator::Subtract, SUM),
    ("*", Operator::Multiply, PRODUCT),
    ("div", Operator::Div, PRODUCT),
    ("mod", Operator::Mod, PRODUCT),
];

const FUNCTIONS: [(&str, Function, Kind); 3] = [
    ("abs", Function::Abs, Kind::Integer),
    ("sqr", Function::Sqr, Kind::Integer),
    ("odd", Function::Odd, Kind::Boolean),
];

pub struct Typed {
    pub id: ExprId,
    pub kind: Kind,
    /// Whether it stands in parentheses.
    pub is_enclosed: bool,
    span: Range<usize>,
}

impl Typed {
    /// The expression, if it is of the kind that `role` needs.
    pub fn of(&self, kind: Kind, role: &str) -> Parsed<ExprId> {
        let noun = |kind| if kind == Kind::Integer { "an integer" } else { "a boolean" };
        if self.kind == kind {
            return Ok(self.id);
        }
        let message = format!("this is {}, but {role} needs {}", noun(self.kind), noun(kind));
        Err(ProgramError::new(self.span.clone(), message))
    }
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed<Typed> {
        self.operations(0)
    }

    pub fn bound(&mut self) -> Parsed<ExprId> {
        self.operations(SUM)?.of(Kind::Integer, "a subrange")
    }

    fn operations(&mut self, loosest: u8) -> Parsed<Typed> {
        let start = self.position;
        let mut left = deeper(|| self.operand(loosest))?;
        while let Some(&(key, operator, level)) =
            OPERATORS.iter().find(|row| row.2 >= loosest && self.at(row.0))
        {
            self.position += 1;
            let right = self.operations(level + 1)?;
            let needed = match operator {
                Operator::Or | Operator::And => Kind::Boolean,
                Operator::Equal | Operator::Unequal => left.kind,
                _ => Kind::Integer,
            };
            let role = format!("this `{}`", key.to_uppercase());
            let id =
                self.add(Expr::Binary(operator, left.of(needed, &role)?, right.of(needed, &role)?));
            let kind = if level <= COMPARISON { Kind::Boolean } else { Kind::Integer };
            left = Typed { id, kind, is_enclosed: false, span: self.span_from(start) };
        }
        Ok(left)
    }

    fn operand(&mut self, loosest: u8) -> Parsed<Typed> {
        let start = self.position;
        let is_enclosed = self.at("(");
        let (id, kind) = if is_enclosed {
            let inner = self.enclosed()?;
            (inner.id, inner.kind)
        } else if self.eat("not") {
            let inner = self.operations(COMPARISON.max(loosest))?.of(Kind::Boolean, "NOT")?;
            (self.add(Expr::Unary(Function::Not, inner)), Kind::Boolean)
        } else if self.eat("-") {
            let inner = self.operations(PRODUCT.max(loosest))?.of(Kind::Integer, "`-`")?;
            (self.add(Expr::Unary(Function::Negate, inner)), Kind::Integer)
        } else if self.eat("+") {
            (self.operations(PRODUCT.max(loosest))?.of(Kind::Integer, "`+`")?, Kind::Integer)
        } else if self.peek().class == Class::Number {
            let too_large = |_| self.peek().error("this number needs more than 64 bits");
            let number = self.peek().text.parse().map_err(too_large)?;
            self.position += 1;
            (self.add(Expr::Number(number)), Kind::Integer)
        } else {
            self.named_operand()?
        };
        Ok(Typed { id, kind, is_enclosed, span: self.span_from(start) })
    }

    fn enclosed(&mut self) -> Parsed<Typed> {
        self.expect("(")?;
        let inner = self.expression()?;
        self.expect(")")?;
        Ok(inner)
    }

    fn named_operand(&mut self) -> Parsed<(ExprId, Kind)> {
        let name = self.name("an expression")?;
        let (expression, kind) = match (self.meaning(&name), name.key.as_str()) {
            (Some(Meaning::Constant(id, kind)), _) => return Ok((id, kind)),
            (Some(Meaning::Variable(index)), _) => {
                (Expr::Variable(index), self.program.variables[index].kind)
            }
            (Some(Meaning::Procedure(_)), _) => return Err(name.error("a procedure has no value")),
            (_, "true") => (Expr::Number(1), Kind::Boolean),
            (_, "false") => (Expr::Number(0), Kind::Boolean),
            (_, "maxint") => (Expr::Maxint, Kind::Integer),
            _ if !self.at("(") => return Err(self.undeclared(&name)),
            (_, key) => {
                let Some(&(_, function, kind)) = FUNCTIONS.iter().find(|row| row.0 == key) else {
                    let error = name.error(format!("there is no function `{}`", name.text));
                    return Err(error.help("the functions are `abs`, `sqr` and `odd`"));
                };
                let argument = self.enclosed()?.of(Kind::Integer, &format!("`{key}`"))?;
                (Expr::Unary(function, argument), kind)
            }
        };
        Ok((self.add(expression), kind))
    }
}
