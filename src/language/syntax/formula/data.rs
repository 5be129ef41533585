//! Data in a formula: comparisons, and the parameters of a fixpoint.

use std::rc::Rc;

use super::{Fixpoint, ModalKind};
use crate::language::syntax::{
    Declared, Diagnostic, Expr, ExprKind, Infix, Name, Outcome, Parser, TokenKind, level,
};

impl Parser {
    /// A comparison such as `k + 1 < n`, if one begins here.
    pub(super) fn comparison(&mut self) -> Outcome<Option<Expr>> {
        let Some(operator) = self.operator_after_operand() else { return Ok(None) };
        let start = self.checkpoint();
        // In `p |= F == true`, the claim is compared.
        let may_end_claim = matches!(operator, Infix::Equal | Infix::Unequal | Infix::In)
            && self.claim_depth == Some(self.bracket_depth())
            && !self.quantified.iter().any(|variable| variable.as_str() == self.text());
        match self.inside_formula(level::COMPARISON) {
            Ok(read)
                if is_comparison(&read)
                    && !(may_end_claim
                        && has_no_data(&read, &self.quantified)
                        && self.ends_as_expression()) =>
            {
                return Ok(Some(read));
            }
            // `<` may also open a modality, and `+` or `*` belong to paths.
            Err(fault) if self.is_too_deep => return Err(fault),
            Err(fault)
                if operator != Infix::Less
                    && operator.level() == level::COMPARISON
                    && !may_end_claim =>
            {
                return Err(fault);
            }
            _ => self.go_back_to(&start),
        }
        Ok(None)
    }

    /// What `val(…)` holds, unless it has `&&`, `||` or `!`, and so is to be read as a formula.
    pub fn condition(&mut self) -> Outcome<Expr> {
        self.inside_formula(level::IF)
    }

    fn inside_formula(&mut self, lowest: u8) -> Outcome<Expr> {
        let depth = self.bracket_depth();
        let outer = (self.comparison_depth.replace(depth), self.in_argument);
        // A claim inside would be read again by each comparison around it.
        self.in_argument = true;
        let read = self.expression_from(lowest);
        (self.comparison_depth, self.in_argument) = outer;
        read
    }

    /// The operator on data that follows the operand under the cursor, if one does.
    fn operator_after_operand(&self) -> Option<Infix> {
        let mut distance = usize::from(self.at("-"));
        let is_word = |kind: TokenKind| {
            use TokenKind::*;
            matches!(kind, Name | Number | Quoted | Symbol("*" | "∅"))
        };
        distance = match self.text_ahead(distance) {
            "(" | "[" | "{" => self.after_bracket(distance)?,
            "true" | "false" if matches!(self.text_ahead(distance + 1), "==" | "!=") => {
                distance + 1
            }
            _ if is_word(self.ahead(distance).kind) => distance + 1,
            _ => return None,
        };
        while matches!(self.text_ahead(distance), "(" | "[") && self.is_attached(distance) {
            // In `[a][b]F` no index follows, and a long row of boxes is not to be read over and over.
            if self.at("[") {
                return None;
            }
            distance = self.after_bracket(distance)?;
        }
        let operator = Infix::spelled(self.text_ahead(distance))?;
        let fits = match operator {
            // `<=>` and `==>` get their advice.
            _ if self.text_ahead(distance + 1) == ">" => false,
            Infix::Equal | Infix::Unequal | Infix::Concat => true,
            Infix::Process(_) | Infix::And | Infix::Or => false,
            // `[a]<b>F` is a box, and so is `[a]k < 3`.
            _ => !self.at("["),
        };
        fits.then_some(operator)
    }

    /// The distance of the token after the bracket that closes the one at this distance.
    fn after_bracket(&self, mut distance: usize) -> Option<usize> {
        let mut depth = 0;
        loop {
            match self.text_ahead(distance) {
                "(" | "[" | "{" | "||[" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                "" => return None,
                _ => {}
            }
            distance += 1;
            if depth == 0 {
                return Some(distance);
            }
        }
    }

    /// Whether all that is left of the statement, or of its brackets, goes on as an expression.
    fn ends_as_expression(&mut self) -> bool {
        let start = self.checkpoint();
        // No formula holds a further claim, so that settles it. To read on would double the work.
        let outer = std::mem::replace(&mut self.in_argument, true);
        let is_read = !(self.eat("and") || self.eat("or")) || self.expression().is_ok();
        self.in_argument = outer;
        let has_claim = matches!(self.last_span().text(), "|=" | "⊨");
        self.continue_onto(&["and", "or", "=>", "&", "||"]);
        let ends = is_read && !matches!(self.text(), "and" | "or" | "=>" | "&" | "||" | "||[");
        self.go_back_to(&start);
        has_claim || ends
    }

    /// At `mu` or `nu`, which are names too.
    pub(super) fn at_fixpoint(&self) -> bool {
        self.text_ahead(2) == ":"
            || self.ahead(1).kind == TokenKind::Name
                && self.text_ahead(2) == "("
                && self.is_attached(2)
    }

    pub(super) fn fixpoint(&mut self, is_least: bool) -> Outcome<ModalKind> {
        let binder = self.advance();
        let variable = self.name("a variable")?.name;
        let mut parameters = Vec::new();
        if self.at("(") {
            let help = format!(
                "write `{} {variable}(k = 0): …`: each parameter has a first value, and no type",
                binder.text()
            );
            let list = self.bracketed(")", |parser| parser.separated(Parser::assignment));
            let list = list.and_then(|list| self.expect(":").map(|()| list));
            for (Declared { name, span }, value) in
                list.map_err(|fault| fault.map_error(|error| error.only_help(help)))?
            {
                if parameters.iter().any(|&(other, _)| other == name) {
                    let message = format!("`{variable}` has two parameters called `{name}`");
                    return Diagnostic::new(message).at(&span).fail();
                }
                parameters.push((name, value));
            }
        } else {
            self.expect(":")?;
        }
        self.operators_read += 1;
        let body = if parameters.is_empty() { self.formula()? } else { self.whole_formula(false)? };
        Ok(ModalKind::Fixpoint(Rc::new(Fixpoint { is_least, variable, parameters, body })))
    }

    /// `k = 0`
    pub fn assignment(&mut self) -> Outcome<(Declared, Expr)> {
        let name = self.name("a parameter")?;
        self.expect("=")?;
        Ok((name, self.expression()?))
    }
}

/// Whether the sides of a comparison could be a formula and a truth value, or a set of those.
fn has_no_data(comparison: &Expr, quantified: &[Name]) -> bool {
    let is_data = |side: &&Expr| match &side.kind {
        ExprKind::Int(_) | ExprKind::Quoted(_) | ExprKind::Star | ExprKind::Tuple(_) => true,
        ExprKind::Chain(_, rest) => rest[0].0.level() > level::SET,
        _ => false,
    };
    let sides = comparison.children();
    let may_be_formula = matches!(sides[0].kind, ExprKind::Bool(_)) || !sides.iter().any(is_data);
    // After the claim, its variables would mean nothing.
    may_be_formula && !quantified.iter().any(|&variable| sides[1].mentions(variable))
}

/// Not `AG <a>true`, which also reads as one.
fn is_comparison(read: &Expr) -> bool {
    let ExprKind::Chain(_, rest) = &read.kind else { return false };
    rest[0].0.level() == level::COMPARISON
        && !rest.windows(2).any(|pair| (pair[0].0, pair[1].0) == (Infix::Less, Infix::Greater))
}
