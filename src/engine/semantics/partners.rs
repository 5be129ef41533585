//! Finds the actions that may communicate, without trying every pair.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::gamma::passes_data_on;
use crate::engine::Semantics;
use crate::engine::process::Gamma;
use crate::language::data::{Bindings, Kind, Value};
use crate::language::syntax::{ExprKind, Name, Outcome, Rule};
use crate::systems::lts::Label;

/// With more pairs than this, partners are looked up instead of tried.
const MANY_PAIRS: usize = 256;

/// All that an action may communicate with.
#[derive(Default)]
pub struct Partners {
    /// Sorted.
    pub exact: Vec<Label>,
    /// With some data, which a pattern decides.
    pub names: Vec<Name>,
    /// The ways in which the action fits a pattern of a rule for one of those names.
    pub sides: Vec<RuleSide>,
}

/// A rule with patterns, and values for the variables that both of its sides have.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Agreement {
    rule: *const Rule,
    shared: Vec<Value>,
}

/// One side of an [`Agreement`]. The rule joins two actions exactly if their sides are opposites.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RuleSide(usize);

impl RuleSide {
    pub fn opposite(self) -> RuleSide {
        RuleSide(self.0 ^ 1)
    }
}

impl Partners {
    pub fn is_empty(&self) -> bool {
        self.exact.is_empty() && self.names.is_empty()
    }
}

/// Where some actions stand in a list.
#[derive(Default)]
struct Positions {
    by_label: FxHashMap<Label, Vec<usize>>,
    by_side: FxHashMap<RuleSide, Vec<usize>>,
}

impl Semantics<'_> {
    /// Each pair that communicates, by position, with its result.
    pub fn communications(
        &mut self,
        gamma: Gamma,
        left: &[Label],
        right: &[Label],
    ) -> Outcome<Vec<(usize, usize, Label)>> {
        let mut found = Vec::new();
        if gamma == Gamma::NONE || right.is_empty() {
            return Ok(found);
        }
        let mut positions = Positions::default();
        let is_indexed = left.len() * right.len() > MANY_PAIRS;
        let mut has_sides = false;
        for (j, &label) in right.iter().enumerate().filter(|_| is_indexed) {
            positions.by_label.entry(label).or_default().push(j);
        }
        for (i, &a) in left.iter().enumerate() {
            let partners = self.partners(gamma, a)?;
            if partners.is_empty() {
                continue;
            }
            if is_indexed && !partners.sides.is_empty() && !std::mem::replace(&mut has_sides, true)
            {
                for (j, &label) in right.iter().enumerate() {
                    for side in self.sides(gamma, label) {
                        positions.by_side.entry(side).or_default().push(j);
                    }
                }
            }
            let candidates = if is_indexed {
                positions.of(&partners)
            } else {
                let fits = |&j: &usize| {
                    partners.exact.binary_search(&right[j]).is_ok()
                        || partners.names.contains(&self.actions.name(right[j]))
                };
                (0..right.len()).filter(fits).collect()
            };
            for j in candidates {
                self.budget.tick()?;
                found.extend(self.communicate(gamma, a, right[j])?.map(|result| (i, j, result)));
            }
        }
        Ok(found)
    }

    pub fn partners(&mut self, gamma: Gamma, label: Label) -> Outcome<Rc<Partners>> {
        if let Some(partners) = self.transitions.gamma.partners.get(&(gamma, label)) {
            return Ok(partners.clone());
        }
        let mut partners = Partners::default();
        if gamma != Gamma::NONE && !label.is_tau() {
            self.check_gamma(gamma)?;
            let function = gamma.name();
            let (name, action) = self.actions.parts(label);
            let rules = self.workspace.store.rules();
            for &other in rules.partners(function, name) {
                let between = rules.between(function, [name, other]);
                let fitting = rules.candidates(function, [name, other], &[(name, action.items())]);
                if fitting.iter().any(|rule| passes_data_on(rule).is_some()) {
                    partners.exact.push(self.workspace.actions.with_data_of(other, &action));
                }
                if between.iter().any(|rule| passes_data_on(rule).is_none()) {
                    partners.names.push(other);
                }
            }
            if let Some([other, _]) = self.handshake(gamma, name)? {
                partners.exact.push(self.actions.with_data_of(other, &action));
            }
            let enumerated = self.enumerated()?;
            let rows = enumerated.get(&(function, label)).into_iter().flatten();
            partners.exact.extend(rows.map(|row| row.0));
            partners.exact.sort_unstable();
            partners.exact.dedup();
            if !partners.names.is_empty() {
                partners.sides = self.sides(gamma, label);
            }
        }
        let partners = Rc::new(partners);
        self.transitions.gamma.partners.insert((gamma, label), partners.clone());
        Ok(partners)
    }

    fn sides(&mut self, gamma: Gamma, label: Label) -> Vec<RuleSide> {
        let function = gamma.name();
        let (name, action) = self.actions.parts(label);
        let rules = self.store.rules();
        let own = rules.partners(function, name).iter();
        let own = own.flat_map(|&other| {
            rules.candidates(function, [name, other], &[(name, action.items())])
        });
        let mut sides = Vec::new();
        for rule in &Vec::from_iter(own.filter(|rule| passes_data_on(rule).is_none())) {
            for side in 0..2 {
                let mut bindings = Bindings::new();
                let fits = match (rule.operands[side].head(), &rule.operands[side].kind) {
                    (Some((wanted, patterns)), _) => {
                        action.kind() == Some(Kind::Action(wanted))
                            && self.matching(rule.span.source.module, &mut bindings, |matcher| {
                                matcher.data(patterns, action.items())
                            })
                    }
                    (None, ExprKind::Quoted(text)) => self.actions.is_spelled(label, text.as_str()),
                    (None, _) => false,
                };
                if fits {
                    let theirs = rule.operands[1 - side].head().map_or(&[][..], |head| head.1);
                    bindings.retain(|(name, _)| theirs.iter().any(|it| it.mentions(*name)));
                    bindings.sort();
                    let shared = bindings.into_iter().map(|(_, value)| value).collect();
                    let agreement = Agreement { rule: Rc::as_ptr(rule), shared };
                    let (index, _) = self.transitions.gamma.agreements.insert_full(agreement);
                    sides.push(RuleSide(2 * index + side));
                }
            }
        }
        sides
    }
}

impl Positions {
    fn of(&self, partners: &Partners) -> Vec<usize> {
        let exact = partners.exact.iter().filter_map(|label| self.by_label.get(label));
        let opposites = partners.sides.iter().filter_map(|side| self.by_side.get(&side.opposite()));
        let mut positions: Vec<usize> = exact.chain(opposites).flatten().copied().collect();
        if !partners.names.is_empty() {
            positions.sort_unstable();
            positions.dedup();
        }
        positions
    }
}
