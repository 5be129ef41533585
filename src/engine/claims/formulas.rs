//! The verdict on `p |= F`.

use std::cell::Cell;

use crate::data::{ActionSet, Actions, Kind};
use crate::engine::{Engine, Env, Meaning};
use crate::logic::{self, Formula, Path};
use crate::lts::{Label, State};
use crate::print;
use crate::process::Term;
use crate::syntax::{Diagnostic, Expr, Outcome};

/// The actions that a step of a formula may take.
pub enum StepSet {
    Any,
    Among(ActionSet),
    /// One action. It remembers meeting its own name with data, which the user may have meant too.
    Just(Label, Cell<Option<Label>>),
}

impl StepSet {
    fn allows(&self, label: Label, actions: &Actions) -> bool {
        let name = |label: Label| actions.read(label).kind().and_then(Kind::name);
        match self {
            StepSet::Any => true,
            StepSet::Among(set) => {
                set.exact.contains(&label)
                    || name(label).is_some_and(|name| set.names.contains(&name))
            }
            StepSet::Just(own, namesake) => {
                if label != *own
                    && name(label).is_some_and(|name| name.as_str() == actions.labels.text(*own))
                {
                    namesake.set(Some(label));
                }
                label == *own
            }
        }
    }
}

impl Engine {
    pub(super) fn satisfies_claim(&mut self, claim: &Expr, env: &mut Env) -> Outcome<bool> {
        let crate::syntax::ExprKind::Satisfies { process, formula, actions } = &claim.kind else {
            return self.truth(claim, env);
        };
        self.formula_claim(process, formula, actions, env)
    }

    pub(super) fn formula_claim(
        &mut self,
        process: &Expr,
        formula: &Formula<usize>,
        actions: &[Expr],
        env: &mut Env,
    ) -> Outcome<bool> {
        let (state, sets) = (self.state_in(process, env)?, self.step_sets(actions, env)?);
        let outcome = self.satisfies(state, formula, &sets, false);
        self.warn_of_namesakes(actions, &sets);
        Ok(outcome?.0)
    }

    pub fn step_sets(&mut self, actions: &[Expr], env: &mut Env) -> Outcome<Vec<StepSet>> {
        let set = |action: &Expr| match action.as_name() {
            Some(name)
                if name.as_str() == "any"
                    && env.get(name).is_none()
                    && self.meaning(action.span.source.module, name)? == Meaning::Unknown =>
            {
                Ok(StepSet::Any)
            }
            _ => match self.eval(action, env)? {
                value if value.is_collection() => {
                    self.as_action_set(&value, &action.span).map(StepSet::Among)
                }
                value => Ok(StepSet::Just(self.as_label(&value, &action.span)?, Cell::default())),
            },
        };
        actions.iter().map(set).collect()
    }

    fn warn_of_namesakes(&mut self, actions: &[Expr], sets: &[StepSet]) {
        for (action, set) in actions.iter().zip(sets) {
            if let StepSet::Just(own, namesake) = set
                && let Some(namesake) = namesake.get()
            {
                let [own, namesake] = [*own, namesake].map(|label| print::action(self, label));
                let warning = Diagnostic::new(format!(
                    "`{own}` is the action without data, so it does not cover `{namesake}`"
                ));
                self.warn(
                    warning
                        .at(&action.span)
                        .help(format!("for `{own}` with any data, write the set `{{{own}}}`")),
                );
            }
        }
    }

    /// The states on the path are terms, as in [`crate::lts::Lazy`].
    pub fn satisfies(
        &mut self,
        state: Term,
        formula: &Formula<usize>,
        sets: &[StepSet],
        wants_path: bool,
    ) -> Outcome<(bool, Option<Path>)> {
        if formula.is_bounded() {
            let matches = |engine: &Engine, &index: &usize, label: Label| {
                sets[index].allows(label, &engine.actions)
            };
            let budget = self.budget.clone();
            return logic::holds_lazily(formula, self, State(state.0), &matches, &budget);
        }
        let search = self.deepen([state], |engine, [space]| {
            let matches = |&index: &usize, label: Label| sets[index].allows(label, &engine.actions);
            let Some(verdict) = logic::holds(formula, &space.lts, &matches, &engine.budget)? else {
                return Ok(None);
            };
            let mut path = if wants_path {
                logic::evidence(formula, &space.lts, &matches, verdict, &engine.budget)?
            } else {
                None
            };
            for edge in path.iter_mut().flat_map(|path| &mut path.edges) {
                edge.target = State(engine.term_at(space, edge.target).0);
            }
            Ok(Some((verdict, path)))
        });
        Ok(search?.answer?)
    }
}
