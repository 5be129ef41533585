//! Whether the store's equations are guarded (5.4), and the warning on those that are not.
//!
//! The analysis is [`Guards`]. It first sees the equations as they are written, for all values of
//! their parameters at once. Only if that leaves a suspicion are the calls evaluated one by one.

mod evaluated;
mod written;

use rustc_hash::FxHashSet;

use crate::base::budget::{Limit, deeper};
use crate::engine::Semantics;
use crate::engine::algebra::guards::{Cycle, Guardedness, Guards, watched_name};
use crate::engine::process::{Node, Term};
use crate::language::store::Key;
use crate::language::syntax::{Diagnostic, Outcome};
use evaluated::Effort;
use written::{Extent, Written};

const FOR_A_VERDICT: Effort =
    Effort { equations: 10_000, terms: 2_000_000, silent_states: 100_000 };
/// The warning comes unasked, when a process is first unfolded.
const FOR_A_WARNING: Effort = Effort { equations: 200, terms: 20_000, silent_states: 200 };

impl Semantics<'_> {
    /// Of the equations that these calls lead to. A name in a cycle is the number of a call's term.
    /// `settled` collects the definitions that are guarded for all arguments, to spare a second look.
    pub fn guardedness(
        &mut self,
        calls: &[Term],
        settled: &mut FxHashSet<Key>,
    ) -> Outcome<Guardedness> {
        let keys = calls.iter().filter_map(|&call| self.key_of(call));
        let keys: Vec<Key> = keys.filter(|key| !settled.contains(key)).collect();
        let written = Written::read(self, &keys, Extent::Whole)?;
        if written.is_complete && Guards::of(&written.forms).verdict() == Guardedness::Guarded {
            settled.extend(written.definitions);
            return Ok(Guardedness::Guarded);
        }
        let evaluated = self.evaluated(calls, FOR_A_VERDICT)?;
        Ok(match (Guards::of(&evaluated.forms).verdict(), evaluated.limit) {
            // Only a cycle that was found stands, whatever was left unread.
            (found @ (Guardedness::Unguarded { .. } | Guardedness::ThroughHide { .. }), _)
            | (found, None) => found,
            (_, Some(limit)) => Guardedness::Unknown { limit },
        })
    }

    /// Of guarded equations. Equal processes for a name under an operator that sees τ may give
    /// unequal solutions.
    pub fn uniqueness_under_operators(&mut self, calls: &[Term]) -> Outcome<Guardedness> {
        let keys = Vec::from_iter(calls.iter().filter_map(|&call| self.key_of(call)));
        let written = Written::read(self, &keys, Extent::Whole)?;
        if written.is_complete && watched_name(&written.forms).is_none() {
            return Ok(Guardedness::Guarded);
        }
        let evaluated = self.evaluated(calls, FOR_A_VERDICT)?;
        Ok(match (watched_name(&evaluated.forms), evaluated.limit) {
            (None, None) => Guardedness::Guarded,
            // Without a name, one may stand in what was left unread.
            (name, _) => {
                Guardedness::ThroughOperator { cycle: Vec::from_iter(name), may_hide: false }
            }
        })
    }

    /// Looks at this definition and those that it uses, unless that has been done.
    pub fn warn_of_recursion(&mut self, call: Term, key: Key) {
        if key.scope.is_none() && self.transitions.checked_for_guards.insert(key) {
            // A fault is reported when the equation that has it is needed.
            let warnings = deeper(|| self.warnings_on_recursion(call, key)).unwrap_or_default();
            warnings.into_iter().for_each(|warning| self.warn(warning));
        }
    }

    fn warnings_on_recursion(&mut self, call: Term, key: Key) -> Outcome<Vec<Diagnostic>> {
        let written = Written::read(self, &[key], Extent::Unchecked)?;
        if !written.passes_processes && Guards::of(&written.forms).verdict() == Guardedness::Guarded
        {
            return Ok(Vec::new());
        }
        let evaluated = match self.evaluated(&[call], FOR_A_WARNING) {
            Err(fault) if fault.limit() == Some(Limit::Interrupted) => return Err(fault),
            evaluated => evaluated.ok(),
        };
        let is_settled = evaluated.as_ref().is_some_and(|evaluated| evaluated.limit.is_none());
        let guards = evaluated.as_ref().map(|evaluated| Guards::of(&evaluated.forms));
        let warning = |kind: Cycle| {
            let certain = guards.as_ref().and_then(|guards| {
                let names = guards.names_on(&guards.cycle(kind)?);
                Some([self.key_of(Term(names[0]))?, self.key_of(Term(names[1]))?])
            });
            let [from, to] = certain.or_else(|| written.likely(kind).filter(|_| !is_settled))?;
            let (what, why) = match kind {
                Cycle::ThroughHide => (
                    "passes through `hide`",
                    "`hide` can turn a guard into `tau`, which is no guard",
                ),
                _ => (
                    "is guarded only by `tau`",
                    "`X = tau . X` is solved by `tau . p` for every `p`",
                ),
            };
            let message =
                format!("the recursion of `{}` {what}, so its solution may not be unique", to.name);
            let (_, definition) = self.store.get(from.scope, from.name)?;
            let place = written.place(kind, [from, to]).unwrap_or(definition.span());
            let warning = Diagnostic::new(message).at(place).note(why);
            from.scope.is_none().then(|| {
                warning.note(
                    "you can still use it: its steps are those that the transition rules give",
                )
            })
        };
        Ok([Cycle::Silent, Cycle::ThroughHide].into_iter().filter_map(warning).collect())
    }

    fn key_of(&self, term: Term) -> Option<Key> {
        let Node::Call(call) = self.terms.node(term) else { return None };
        Some(self.terms.call(call).key)
    }
}
