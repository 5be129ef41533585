//! What to say when the parser meets something that does not belong.

use super::lexer::TokenKind;
use super::{Diagnostic, Parser, Span};
use crate::systems::equivalence::Relation;

const FROM_CCS: &str =
    "CCS's `a.0` is `a . delta`; `a` alone is another process, which terminates after its step";
const CO_ACTIONS: &str =
    "after `use ccs`, the co-action `'b` is `co(b)`, and CCS's `P | Q` is `compose(P, Q)`";
const INTERNAL_CHOICE: &str = "after `use csp`, CSP's internal choice is `internal(P, Q)`";

/// Signs of other notations, by the text that they begin with.
#[rustfmt::skip]
const BORROWED: &[(&str, &str)] = &[
    ("|~|", INTERNAL_CHOICE),
    ("⊓", INTERNAL_CHOICE),
    ("□", "after `use csp`, CSP's external choice is `external(P, Q)`; in a formula, a box is `[a]false`"),
    ("[|", "after `use csp`, CSP's `P [| A |] Q` is `sync(A, P, Q)`"),
    ("[T=", "CSP's `P [T= Q` is `check Q <=_trace P`"),
    ("[F=", "CSP's `P [F= Q` is `check Q <=_failures P`"),
    ("[FD=", "CSP's `P [FD= Q` is `check Q <=_fd P`"),
    ("⊑", "the preorders are `<=_trace`, `<=_sim`, `<=_failures` and `<=_fd`"),
    ("~~", "weak bisimilarity is `P ~_weak Q`, and branching bisimilarity `P ~_b Q`"),
    ("≈", "weak bisimilarity is `P ~_weak Q`, and branching bisimilarity `P ~_b Q`"),
    ("↔", "bisimilarity is `P ~ Q`, and the book's equality `P ~_rb Q`"),
    ("<>", "mCRL2's `c -> P <> Q` is `if n > 0 then P else Q`"),
    ("|>", "mCRL2's `x |> s` is `[x] ++ s`"),
    ("<|", "mCRL2's `s <| x` is `s ++ [x]`, and a condition is `if n > 0 then P else Q`"),
    ("::", "put an item in front with `[x] ++ s`"),
    (">>", "a sequence is `P . Q`; `use textbook` defines `priority` and `disrupt`"),
    ("/\\", "after `use textbook`, CSP's `P /\\ Q` is close to `disrupt(P, Q)`; a conjunction is `true and false`"),
    ("[>", "after `use textbook`, LOTOS's `P [> Q` is `disrupt(P, Q)`"),
    ("⌊", "the left merge is `P ||_ Q`"),
    ("@", "there is no time; a state that is shown as `L@s` is typed `at(L, s)`"),
    ("$", "formulas are typed as plain text, without LaTeX's `$`"),
];

/// LaTeX's commands, and how they are typed.
#[rustfmt::skip]
const LATEX: &[(&str, &str)] = &[
    ("cdot", "."), ("parallel", "||"), ("Vert", "||"), ("mid", "|"), ("lfloor", "||_"),
    ("leftmerge", "||_"), ("tau", "tau"), ("delta", "delta"), ("partial", "encap(H, P)"),
    ("gamma", "comm a | b = c"), ("sum", "sum d in D: P"), ("in", "in"), ("omega", "w"),
    ("ast", "*"), ("star", "*"), ("times", "*"), ("sim", "~"), ("approx", "~_weak"),
    ("leftrightarrow", "~"), ("models", "|="), ("langle", "<"), ("rangle", ">"), ("neg", "not"),
    ("lnot", "not"), ("wedge", "and"), ("land", "and"), ("vee", "or"), ("lor", "or"),
    ("mu", "mu"), ("nu", "nu"), ("cup", "union"), ("cap", "inter"), ("setminus", "diff"),
    ("emptyset", "{}"), ("leq", "<="), ("le", "<="), ("geq", ">="), ("ge", ">="), ("neq", "!="),
    ("ne", "!="), ("to", "->"), ("rightarrow", "->"), ("mapsto", "->"), ("forall", "forall"),
    ("exists", "exists"),
];

impl Parser {
    /// About the token under the cursor.
    pub(super) fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).at(&self.span())
    }

    /// The error for the token under the cursor, where `expected` should be.
    pub fn unexpected(&self, expected: &str) -> Diagnostic {
        let error = self.misplaced(expected);
        match self.borrowed_notation().filter(|_| !error.incomplete) {
            Some(help) => Diagnostic { is_borrowed: true, ..error.only_help(help) },
            None => error,
        }
    }

    /// For a sign of another notation at the cursor, or one that the parser is halfway through.
    fn borrowed_notation(&self) -> Option<String> {
        let text = self.source.text.as_str();
        let at = self.span().range().start;
        let last = self.last_span();
        if let Some(command) = text[at..].strip_prefix('\\').filter(|_| !text[..at].ends_with('/'))
        {
            let word =
                &command[..command.len() - command.trim_start_matches(char::is_alphabetic).len()];
            return match LATEX.iter().find(|(name, _)| *name == word) {
                Some((_, typed)) => Some(format!("LaTeX's `\\{word}` is typed `{typed}`")),
                None if command.starts_with('|') => Some("LaTeX's `\\|` is typed `||`".to_string()),
                None if command.starts_with('{') && text[at..].contains("\\}") => {
                    Some("braces need no backslash".to_string())
                }
                None => None,
            };
        }
        let before_last = &text[..last.range().start];
        let stem = ["~", "<="].into_iter().find(|stem| before_last.ends_with(stem));
        if let Some(operator) = stem.map(|stem| format!("{stem}_{}", last.text()))
            && Relation::from_operator(&operator).is_some()
        {
            return Some(format!("the name of a relation follows an underscore: `{operator}`"));
        }
        let begins_at = |sign: &str| {
            let mut starts = (at + 1).saturating_sub(sign.len())..=at;
            starts.any(|start| text.get(start..).is_some_and(|rest| rest.starts_with(sign)))
        };
        BORROWED.iter().find(|(sign, _)| begins_at(sign)).map(|(_, help)| help.to_string())
    }

    fn misplaced(&self, expected: &str) -> Diagnostic {
        let text = self.text();
        let span = self.span();
        let found = match self.kind() {
            TokenKind::End => {
                if let Some(opening) = self.innermost_open() {
                    return self.unclosed(&opening, closing(opening.text()));
                }
                let error = Diagnostic::new(format!("expected {expected}, but the input ends"));
                let error = error.label(&self.last_span(), "after this");
                return Diagnostic { incomplete: true, ..error };
            }
            TokenKind::Newline => {
                let error = Diagnostic::new(format!("expected {expected}, but the line ends"));
                return error.label(&self.last_span(), "after this");
            }
            TokenKind::Invalid => return self.stray_character(),
            TokenKind::Pascal { .. } => "`{`".to_string(),
            TokenKind::Symbol(word) if word.starts_with(char::is_alphabetic) => {
                format!("the reserved word `{word}`")
            }
            _ => format!("`{}`", span.text()),
        };
        let error = Diagnostic::new(format!("expected {expected}, found {found}")).at(&span);
        let wants_operator = expected.starts_with("an operator") || expected == "`)`";
        match text {
            "=" if self.starts_line(&self.last_span()) => {
                error.help("the line above seems unfinished, so this one was read as its continuation")
            }
            "=" if matches!(expected, "`:`" | "`then`") => error.help("a comparison is written `==`"),
            "=" => error.help("did you mean `~`? It compares processes; `==` compares data, and `prove p = q` uses the axioms"),
            ")" | "]" | "}" if self.innermost_open().is_none() && !self.in_block => {
                error.help("nothing is open here; remove it, or add the opening one")
            }
            "(" if wants_operator => error.help("a call has no space before its `(`; a sequence needs a `.`"),
            "<" | "=>" if expected == "an expression" || wants_operator => {
                error.help("a formula stands after `|=`, or in a definition `formula F = …`")
            }
            "->" => error.help("`a -> b` belongs in a renaming. For an action before a process, write `a . P`. For a condition, write `when c: P`. For a transition, write `s --a--> t`"),
            "--" | "-->" => error.help("a transition `s --a--> t` belongs in a block: `lts Name { init s; s --a--> t }`"),
            "/" if self.before("/") || self.before("*") || self.last_span().text() == "/" => error.help("a comment starts with `#`"),
            "%" if !wants_operator => error.help("a comment starts with `#`"),
            "[" if wants_operator => error.help("CCS's relabelling `P[b/a]` is `rename({a -> b}, P)`, and after `use csp`, CSP's `P [] Q` is `external(P, Q)`"),
            "?" => error.help("sending and receiving are actions like any other: `ports 1` declares `s_1` and `r_1`"),
            ":" if self.before("=") => error.help("a definition is `X = …`; as an action, an assignment is quoted: `\"x := 1\"`"),
            ":" if expected == "`in`" || self.last_span().text().starts_with(char::is_alphabetic) && wants_operator => {
                error.help("names have no types here: write `act a`, `X(n) = …` or `sum d in D: …`")
            }
            "." if expected == "`:`" => error.help("a binder's head ends with a colon: `sum d in D: a(d)`"),
            _ if expected == "`:`" => error.help("write `sum d in D: a(d)` or `when n > 0: a`"),
            _ if expected == "`else`" => error.help("an `if` always has an `else`; `when c: p` needs none"),
            _ if wants_operator && matches!(self.kind(), TokenKind::Name | TokenKind::Quoted | TokenKind::Symbol("tau" | "delta")) => {
                error.help("put `.` between two processes for a sequence, or `+` for a choice")
            }
            _ => error,
        }
    }

    fn starts_line(&self, span: &Span) -> bool {
        let start = span.range().start;
        let (_, line_start) = self.source.line_at(start);
        line_start > 0 && self.source.text[line_start..start].trim().is_empty()
    }

    pub(super) fn unclosed(&self, opening: &Span, close: &str) -> Diagnostic {
        let at_end = self.kind() == TokenKind::End;
        if !at_end && !self.at(";") && self.span().line() == self.last_span().line() {
            let error = self.unexpected(&format!("`{close}`"));
            return error.label(opening, "opened here");
        }
        let error = Diagnostic::new(format!("this `{}` is never closed", opening.text()))
            .label(opening, "opened here")
            .help(format!("add a `{close}`"));
        Diagnostic { incomplete: at_end, ..error }
    }

    fn stray_character(&self) -> Diagnostic {
        let character = self.text().chars().next().unwrap_or(' ');
        let code = format!("U+{:04X}", character as u32);
        let name = match character {
            _ if character.is_control() => format!("the control character {code}"),
            _ if character.is_ascii() => format!("`{character}`"),
            _ => format!("`{character}` ({code})"),
        };
        let error = self.error(format!("{name} means nothing here"));
        match character {
            '"' => self.error("this quotation is not closed on its line").help("add a `\"`"),
            '\'' if self.before_closing_prime() => {
                error.help("text goes between double quotes: `\"like this\"`")
            }
            '\'' => {
                let error = self.error("this looks like CCS, which is spelled differently here");
                error.help(CO_ACTIONS).help(FROM_CCS)
            }
            '\\' => error.help(
                "after `use ccs`, CCS's restriction `P \\ {a}` is `restrict({a}, P)`; \
                CSP's hiding is `hide({a}, P)`, and a set difference is `A diff B`",
            ),
            '&' => error.help("write `and`"),
            '!' => error.help("write `not`; to send, use an action such as `s_1(d)`"),
            '—' => {
                error.help("this long dash may have been `--` or `-`; type the one that is meant")
            }
            '×' => error.help(
                "write `*` to multiply, or `{(x, y) for x in A, y in B}` for a product of sets",
            ),
            '√' | '✓' => error.help(
                "a process terminates by itself after its last action; in a formula, write `done`",
            ),
            _ => error,
        }
    }

    fn before_closing_prime(&self) -> bool {
        let rest =
            self.source.text[self.span().range().end..].lines().next().unwrap_or("").trim_end();
        rest.ends_with('\'') || rest.ends_with("')")
    }
}

impl Diagnostic {
    pub fn with_ccs_nil(self) -> Diagnostic {
        self.help(FROM_CCS)
    }
}

fn closing(opening: &str) -> &'static str {
    match opening {
        "(" => ")",
        "{" => "}",
        "<" | "⟨" => ">",
        _ => "]",
    }
}
