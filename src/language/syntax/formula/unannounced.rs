//! A formula on the right of an equation that does not begin with `formula`.

use crate::language::syntax::{Declared, Expr, ExprKind, Infix, Outcome, Parser, TokenKind, level};

impl Parser {
    /// What follows the `=` of an equation or a `let`. It is read as a formula only if it has no
    /// meaning as an expression: `[1, 2][i] < n and m > k` reads as both.
    pub(in crate::language::syntax) fn right_side(&mut self, head: &Declared) -> Outcome<Expr> {
        let start = self.checkpoint();
        let value = self.expression();
        if self.is_too_deep
            || self.at_statement_end() && value.as_ref().is_ok_and(|it| !is_senseless(it))
        {
            return value;
        }
        let after_value = self.checkpoint();
        self.go_back_to(&start);
        let operators_read = self.operators_read;
        let formula = self.named_claim(head).and_then(|body| self.end_statement().map(|()| body));
        let after_formula = self.checkpoint();
        let is_no_value = value.as_ref().is_ok_and(is_senseless);
        let fits_better =
            is_no_value || self.at_binder(0) || after_formula.position > after_value.position;
        self.go_back_to(&start);
        let length = after_formula.position - start.position;
        if !(0..=length).any(|distance| self.at_binder(distance) || self.at_modality(distance))
            || formula.is_err() && !fits_better
            || formula.as_ref().is_ok_and(|_| self.operators_read == operators_read)
        {
            self.go_back_to(&after_value);
            return value;
        }
        self.go_back_to(&after_formula);
        formula.map_err(|fault| {
            let help = format!("a formula is defined with `formula {} = …`", head.name);
            fault.into_diagnostic().help(help).into()
        })
    }

    fn at_binder(&self, distance: usize) -> bool {
        let word = self.text_ahead(distance);
        matches!(word, "∀" | "∃")
            || ["mu", "nu", "μ", "ν", "forall", "exists"].contains(&word)
                && self.is_command_ahead(distance, word)
    }

    /// At the start of a diamond, or the end of a box. `[1, 2] rest` is rather a slip in a sequence.
    fn at_modality(&self, distance: usize) -> bool {
        let next = self.text_ahead(distance + 1);
        match self.text_ahead(distance) {
            "<" => true,
            "]" if self.ahead(distance + 1).kind == TokenKind::Name => {
                self.is_attached(distance + 1)
                    || next == "done"
                    || next.starts_with(char::is_uppercase)
            }
            "]" => matches!(next, "true" | "false" | "not" | "("),
            _ => false,
        }
    }
}

/// Whether it has a `<` or `>` beside what can never be a number, as `[a]<b>true` has.
fn is_senseless(value: &Expr) -> bool {
    value.descendants().any(|part| match &part.kind {
        ExprKind::Chain(_, rest) if rest[0].0.level() == level::COMPARISON => {
            let is_no_number =
                |side: &Expr| matches!(side.kind, ExprKind::Sequence(..) | ExprKind::Bool(_));
            rest.iter().all(|(sign, _)| matches!(sign, Infix::Less | Infix::Greater))
                && (rest.len() > 1 || part.children().into_iter().any(is_no_number))
        }
        _ => false,
    })
}
