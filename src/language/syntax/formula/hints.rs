//! The ways of other tools and books to write a formula, and ours.

use crate::language::syntax::{Diagnostic, Outcome, Parser, TokenKind};

const FORMS: &str = "a formula is `true`, `false`, `done`, `<a>F`, `[a]F`, `mu X: F`, `nu X: F`, \
                     or built with `not`, `and`, `or`";

impl Parser {
    /// Where a formula begins that can only be a name.
    pub(super) fn refuse_foreign_formula(&self) -> Outcome<()> {
        let word = self.text();
        let binder =
            if word == "mu" || word == "min" || word.starts_with('μ') { "mu" } else { "nu" };
        let help = match word {
            "~" | "-" => "write `not`".to_string(),
            _ if self.kind() != TokenKind::Name => FORMS.to_string(),
            "mu" | "nu" | "μ" | "ν" | "min" | "max"
                if self.is_followed_by_operand() && !self.before("as") =>
            {
                format!("write `{binder} X: …`, with a colon")
            }
            _ if word.starts_with(['μ', 'ν']) && (self.before(".") || self.before(":")) => {
                format!("write `{binder} X: …`, with a space and a colon")
            }
            _ if self.before("<")
                || self.before("[")
                || self.before("(") && !self.is_attached(1) =>
            {
                "a named formula has its arguments right after it, in parentheses; after \
                 `use patterns`, `Always(F)` and `Possibly(F)` are AG and EF"
                    .to_string()
            }
            _ => return Ok(()),
        };
        self.refusal("a formula", help)
    }

    /// Where an action begins.
    pub(super) fn refuse_foreign_action(&self) -> Outcome<()> {
        let is_end = |text: &str| matches!(text, ">" | "]" | ")" | "." | "*");
        let help = match self.text() {
            text if is_end(text) && self.last_span().text() == "+" => {
                "`+` is a choice; for `a` once or more, write `a . a*`"
            }
            ">" | "]" => "for a step of any kind, write `any`",
            _ => return Ok(()),
        };
        self.refusal("an action", help.to_string())
    }

    /// After a formula, or a set of actions.
    pub(super) fn refuse_foreign_connective(&self) -> Outcome<()> {
        let help = match (self.text(), self.text_ahead(1)) {
            ("|", _) | ("\\", "/") => "write `or`",
            ("=", _) => "a comparison is written `==`",
            ("&", _) | ("/", "\\") => "write `and`",
            ("->" | "implies", _) | ("==", ">") => "an implication is `F => G`",
            ("<=", ">") | ("<", "->") | ("iff", _) => "write `(F => G) and (G => F)`",
            _ => return Ok(()),
        };
        self.refusal("`and`, `or` or `=>`", help.to_string())
    }

    fn refusal(&self, expected: &str, help: String) -> Outcome<()> {
        let error = self.unexpected(expected).only_help(help);
        Diagnostic { is_misspelled_formula: true, ..error }.fail()
    }
}
