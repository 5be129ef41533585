//! Warns where `P | Q` can do nothing. Its writer most likely means CCS's parallel composition.

use crate::engine::Engine;
use crate::engine::process::{Node, Operator, Term};
use crate::language::syntax::{Diagnostic, Span, TokenKind, tokens};

const MAX_WATCHED: usize = 100;

/// The first term that each `|` has given, until its steps are known.
pub type Bars = Vec<(Term, Span)>;

impl Engine {
    pub(in crate::engine) fn watch_bar(&mut self, merge: Term, span: &Span) {
        let bars = &mut self.cache.semantics.bars;
        if bars.len() < MAX_WATCHED && !bars.iter().any(|(_, other)| is_same(other, span)) {
            bars.push((merge, span.clone()));
        }
    }

    /// Looks only at steps that some statement has needed, so it explores nothing.
    pub fn warn_of_idle_bars(&mut self) {
        for (merge, span) in std::mem::take(&mut self.cache.semantics.bars) {
            let state = self.cache.semantics.normal_forms.get(merge).unwrap_or(merge);
            match (self.known_steps(state), self.terms.node(state)) {
                (None, _) => self.cache.semantics.bars.push((merge, span)),
                (Some([]), Node::Binary(Operator::CommunicationMerge, x, y))
                    if self.can_act(x) && self.can_act(y) && !is_surely_meant(&span) =>
                {
                    self.warn(idle(&span));
                }
                _ => {}
            }
        }
    }

    fn can_act(&self, state: Term) -> bool {
        matches!(self.terms.node(state), Node::Act(_))
            || self.known_steps(state).is_some_and(|steps| !steps.is_empty())
    }
}

fn is_same(one: &Span, other: &Span) -> bool {
    std::rc::Rc::ptr_eq(&one.source, &other.source) && one.range() == other.range()
}

/// As in the expansion of a merge, or in the claim `a | b ~ delta`.
fn is_surely_meant(span: &Span) -> bool {
    let text = &span.source.text;
    let before = text[..span.range().start].rsplit('\n').next().unwrap_or_default();
    let after = text[span.range().end..].split('\n').next().unwrap_or_default();
    let mut next = tokens(after).into_iter().map(|token| token.kind);
    next.find(|&kind| kind != TokenKind::Symbol(")")) == Some(TokenKind::Relation)
        && next.next() == Some(TokenKind::Symbol("delta"))
        || [before, after].iter().any(|half| half.contains("||_"))
}

fn idle(span: &Span) -> Diagnostic {
    Diagnostic::new("this `|` can do nothing: the first steps of its two sides do not communicate")
        .at(span)
        .note("`|` is the communication merge, which must begin with a communication")
        .help("to run two processes side by side, as CCS's `|` does, write `||`")
}
