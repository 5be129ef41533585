//! The heading, the declarations and the routines of a program.

use super::parser::{Meaning, Parsed, Parser, is_name};
use super::tokens::Class;
use super::{Expr, ExprId, Function, Kind, Point, PointId, ProgramError, Routine, Variable};
use crate::base::budget::deeper;

/// What the search for calls without a step knows of a point.
#[derive(Clone, Copy)]
enum Visit {
    Open,
    Closed { is_idle: bool },
}

impl Parser<'_> {
    pub fn whole_program(&mut self) -> Parsed<()> {
        if self.eat("program") {
            self.name("the program's name")?;
            if self.eat("(") {
                self.list(|parser| parser.name("`input` or `output`"))?;
                self.expect(")")?;
            }
            self.expect(";")?;
        }
        self.declare_procedures()?;
        loop {
            if self.eat("const") {
                self.section(Self::constant)?;
            } else if self.eat("var") {
                self.section(Self::variables)?;
            } else if self.eat("procedure") {
                self.procedure()?;
            } else {
                break;
            }
        }
        let start = self.position;
        if !self.at("begin") {
            let help = "after its declarations, a program has its statements between BEGIN and END";
            let error = self.left_out(self.peek());
            return Err(error.unwrap_or_else(|| self.expected("`BEGIN`").help(help)));
        }
        let main = self.routine("")?;
        let span = self.span_from(start);
        let _ = self.eat(".") || self.eat(";");
        if self.peek().class != Class::End {
            let help = "the END before this closes the main program";
            return Err(self.expected("the end of the program").help(help));
        }
        let mut visits = vec![None; self.program.points.len()];
        self.program.is_idle = (0..visits.len())
            .map(|point| self.is_idle(point, &mut visits))
            .collect::<Parsed<_>>()?;
        if self.program.is_idle[main] {
            return Err(ProgramError::new(span, "this program does nothing")
                .help("a process needs at least one step"));
        }
        Ok(())
    }

    /// Ahead of all else, so that a call of a later procedure is not taken for an action.
    fn declare_procedures(&mut self) -> Parsed<()> {
        let headings =
            self.tokens.windows(2).filter(|pair| pair[0].key == "procedure" && is_name(&pair[1]));
        let names: Vec<_> = headings.map(|pair| pair[1].clone()).collect();
        for (index, name) in names.iter().enumerate() {
            self.declare(name, Meaning::Procedure(index))?;
        }
        Ok(())
    }

    fn section(&mut self, declaration: fn(&mut Self) -> Parsed<()>) -> Parsed<()> {
        loop {
            declaration(self)?;
            self.expect(";")?;
            if !is_name(self.peek())
                || !matches!(self.tokens[self.position + 1].key.as_str(), "," | ":" | "=")
            {
                return Ok(());
            }
        }
    }

    fn constant(&mut self) -> Parsed<()> {
        let name = self.name("the name of a constant")?;
        self.expect("=")?;
        let (value, kind) =
            self.fixed(|parser| parser.expression().map(|value| (value.id, value.kind)))?;
        self.declare(&name, Meaning::Constant(value, kind))
    }

    fn variables(&mut self) -> Parsed<()> {
        let names = self.list(|parser| parser.name("the name of a variable"))?;
        self.expect(":")?;
        let (kind, bounds) = self.fixed(Self::variable_type)?;
        if self.at("=") || self.at(":=") {
            let error = self.peek().error("a declaration gives no value");
            return Err(error.help("assign it after BEGIN"));
        }
        for name in names {
            self.declare(&name, Meaning::Variable(self.program.variables.len()))?;
            self.program.variables.push(Variable { name: name.text.into(), kind, bounds });
        }
        Ok(())
    }

    fn variable_type(&mut self) -> Parsed<(Kind, [ExprId; 2])> {
        if self.eat("boolean") {
            return Ok((Kind::Boolean, [0, 1].map(|bound| self.add(Expr::Number(bound)))));
        } else if self.eat("integer") {
            let high = self.add(Expr::Maxint);
            return Ok((Kind::Integer, [self.add(Expr::Unary(Function::Negate, high)), high]));
        } else if self.peek().class == Class::Word
            && self.meaning(self.peek()).is_none()
            && !self.at("maxint")
        {
            return Err(self.unknown_type());
        }
        let low = self.bound()?;
        self.expect("..")?;
        Ok((Kind::Integer, [low, self.bound()?]))
    }

    /// Parses something that may mention no variable.
    fn fixed<T>(&mut self, part: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let start = self.position;
        let parsed = part(self)?;
        let mut tokens = self.tokens[start..self.position].iter();
        match tokens.find(|token| matches!(self.meaning(token), Some(Meaning::Variable(_)))) {
            Some(token) => Err(token
                .error(format!("`{}` is a variable, but a constant is needed here", token.text))),
            None => Ok(parsed),
        }
    }

    fn procedure(&mut self) -> Parsed<()> {
        let name = self.name("the procedure's name")?;
        if self.eat("(") && !self.eat(")") {
            let error = self.peek().error("a procedure has no parameters");
            return Err(error.help("pass values in variables"));
        }
        self.expect(";")?;
        if self.at("var") || self.at("const") || self.at("procedure") {
            let error = self.peek().error("a procedure has no declarations of its own");
            return Err(error.help("move this to the top of the program"));
        }
        self.routine(name.text)?;
        // The book leaves this semicolon out.
        self.eat(";");
        Ok(())
    }

    fn routine(&mut self, name: &str) -> Parsed<PointId> {
        let start = self.program.points.len();
        self.counter = 0;
        self.expect("begin")?;
        self.statements("end")?;
        self.emit(Point::End);
        let routine = Routine { name: name.into(), start, last_counter: self.counter };
        self.program.routines.push(routine);
        Ok(start)
    }

    fn is_idle(&self, point: PointId, visits: &mut [Option<Visit>]) -> Parsed<bool> {
        if let Some(Visit::Closed { is_idle }) = visits[point] {
            return Ok(is_idle);
        }
        // A cycle without a step passes through a call, and is reported there.
        if let (Some(Visit::Open), Some(span)) =
            (visits[point].replace(Visit::Open), self.call_spans.get(&point))
        {
            let error =
                ProgramError::new(span.clone(), "this call leads back to itself without any step");
            return Err(error.help("put a statement or a test before it"));
        }
        let is_idle = deeper(|| match &self.program.points[point] {
            Point::Steps { .. } => Ok(false),
            Point::End => Ok(true),
            Point::Call { routine, next } => Ok(self
                .is_idle(self.program.routines[*routine].start, visits)?
                && self.is_idle(*next, visits)?),
            Point::Fork { branches, next } => {
                let mut are_idle = true;
                for &branch in branches {
                    are_idle &= self.is_idle(branch, visits)?;
                }
                Ok(are_idle && self.is_idle(*next, visits)?)
            }
        })?;
        visits[point] = Some(Visit::Closed { is_idle });
        Ok(is_idle)
    }
}
