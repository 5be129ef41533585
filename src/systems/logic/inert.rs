//! Recognises formulas that cannot see an inert silent step: they hold alike in all states that are
//! divergence-preserving branching bisimilar, so a reduced system may answer for a large one.
//!
//! A related state can match a visible step only after silent ones, so each visible step of a
//! modality must come right after a `*` that takes any number of τ. The same goes for `done` and for
//! deadlock. A fixpoint of such formulas is such a formula. In doubt, the answer is no.

use super::{Formula, Regular};
use crate::base::budget::deeper;

/// Which actions a step takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Everything,
    /// τ, and maybe others.
    Silent,
    Visible,
}

/// What stands right before a formula.
#[derive(Clone, Copy, PartialEq)]
enum Padding {
    None,
    /// `<…τ*>`
    Diamond,
    /// `[…τ*]`
    Box,
}

/// What some paths need before them and leave after them.
#[derive(Clone, Copy)]
struct PaddingUse {
    needs_padding: bool,
    /// `None` if they leave what they found.
    leaves_padding: Option<bool>,
}

impl<A> Formula<A> {
    pub fn ignores_inert_steps(&self, reach: &dyn Fn(&A) -> Reach) -> bool {
        self.is_blind(Padding::None, reach)
    }

    fn is_blind(&self, padding: Padding, reach: &dyn Fn(&A) -> Reach) -> bool {
        let only = |kept: Padding| if padding == kept { padding } else { Padding::None };
        deeper(|| match self {
            _ if padding == Padding::Box && self.denies_deadlock(reach) => true,
            Formula::True | Formula::False | Formula::Var(_) | Formula::Condition(_) => true,
            Formula::Instance(_) => false,
            Formula::Done => padding == Padding::Diamond,
            Formula::Shown(_, body) => body.is_blind(padding, reach),
            Formula::Not(body) => {
                let dual = match padding {
                    Padding::None => Padding::None,
                    Padding::Diamond => Padding::Box,
                    Padding::Box => Padding::Diamond,
                };
                body.is_blind(dual, reach)
            }
            Formula::And(parts) => parts.iter().all(|it| it.is_blind(only(Padding::Box), reach)),
            Formula::Or(parts) => parts.iter().all(|it| it.is_blind(only(Padding::Diamond), reach)),
            Formula::Diamond(paths, body) | Formula::Box(paths, body) => {
                let own = if let Formula::Box(..) = self { Padding::Box } else { Padding::Diamond };
                paths.padding_use(reach).is_some_and(|used| {
                    let is_padded = used.leaves_padding.unwrap_or(padding == own);
                    (padding == own || !used.needs_padding)
                        && body.is_blind(if is_padded { own } else { Padding::None }, reach)
                })
            }
            Formula::Mu(variable, body) if body.ends_silent_runs(variable, reach) => true,
            Formula::Mu(_, body) | Formula::Nu(_, body) => body.is_blind(Padding::None, reach),
        })
    }

    /// `<any>true`, or that or `done`.
    fn denies_deadlock(&self, reach: &dyn Fn(&A) -> Reach) -> bool {
        match self {
            Formula::Diamond(Regular::Step(step), body) => {
                reach(step) == Reach::Everything && matches!(**body, Formula::True)
            }
            Formula::Or(parts) => match parts.as_slice() {
                [Formula::Done, other] | [other, Formula::Done] => {
                    !matches!(other, Formula::Or(_)) && other.denies_deadlock(reach)
                }
                _ => false,
            },
            _ => false,
        }
    }

    /// `[S]X`, where S has τ, or that and no deadlock. Under `mu X` it speaks of whole runs of S.
    fn ends_silent_runs(&self, variable: &str, reach: &dyn Fn(&A) -> Reach) -> bool {
        let recurs = |part: &Formula<A>| {
            matches!(part, Formula::Box(Regular::Step(step), body) if reach(step) != Reach::Visible
                && matches!(&**body, Formula::Var(name) if name == variable))
        };
        match self {
            Formula::And(parts) if let [one, other] = parts.as_slice() => {
                recurs(one) && other.denies_deadlock(reach)
                    || recurs(other) && one.denies_deadlock(reach)
            }
            other => recurs(other),
        }
    }
}

impl<A> Regular<A> {
    /// `None` if the paths can count silent steps.
    fn padding_use(&self, reach: &dyn Fn(&A) -> Reach) -> Option<PaddingUse> {
        const EMPTY: PaddingUse = PaddingUse { needs_padding: false, leaves_padding: None };
        deeper(|| match self {
            Regular::Step(step) => (reach(step) == Reach::Visible)
                .then_some(PaddingUse { needs_padding: true, leaves_padding: Some(false) }),
            Regular::Star(body) if matches!(&**body, Regular::Step(step) if reach(step) != Reach::Visible) => {
                Some(PaddingUse { needs_padding: false, leaves_padding: Some(true) })
            }
            Regular::Star(body) => {
                let once = body.padding_use(reach)?;
                Some(once.then(once)?.or(EMPTY))
            }
            Regular::Optional(body) => Some(body.padding_use(reach)?.or(EMPTY)),
            Regular::Sequence(parts) => {
                parts.iter().try_fold(EMPTY, |used, part| used.then(part.padding_use(reach)?))
            }
            Regular::Choice(parts) => {
                let uses = parts.iter().map(|part| part.padding_use(reach));
                uses.reduce(|one, other| Some(one?.or(other?)))?
            }
        })
    }
}

impl PaddingUse {
    fn then(self, next: PaddingUse) -> Option<PaddingUse> {
        let needs_padding = match (next.needs_padding, self.leaves_padding) {
            (true, Some(false)) => return None,
            (true, None) => true,
            _ => self.needs_padding,
        };
        let leaves_padding = next.leaves_padding.or(self.leaves_padding);
        Some(PaddingUse { needs_padding, leaves_padding })
    }

    fn or(self, other: PaddingUse) -> PaddingUse {
        let leaves_padding = match (self.leaves_padding, other.leaves_padding) {
            (Some(false), _) | (_, Some(false)) => Some(false),
            (one, other) => one.and(other),
        };
        PaddingUse { needs_padding: self.needs_padding || other.needs_padding, leaves_padding }
    }
}
