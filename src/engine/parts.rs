//! The parts of the engine, and which may call which.
//!
//! A part borrows the [`Workspace`] and its own cache, whose fields are private to its module. It
//! holds the other caches only to lend them to the parts below it, which its methods here give.
//! There are two ways up: [`Evaluator::ask_decider`] and [`Vocabulary::describe`].

use std::ops::{Deref, DerefMut};

use super::eval::SystemQuestion;
use super::print::{Content, Vocabulary};
use super::semantics::systems::Describe;
use super::{Engine, Env, Workspace, decide, eval, explore, semantics};
use crate::language::data::Value;
use crate::language::syntax::Outcome;
use crate::systems::lts::State;

/// Gives expressions their values. A process becomes a term, whose calls are not unfolded.
pub struct Evaluator<'a> {
    pub(super) workspace: &'a mut Workspace,
    pub(super) evaluation: &'a mut eval::Cache,
    transitions: &'a mut semantics::Cache,
    exploration: &'a mut explore::Cache,
    decisions: &'a mut decide::Cache,
}

/// Turns a term into a state, and gives the steps of a state.
pub struct Semantics<'a> {
    pub(super) workspace: &'a mut Workspace,
    evaluation: &'a mut eval::Cache,
    pub(super) transitions: &'a mut semantics::Cache,
    exploration: &'a mut explore::Cache,
    decisions: &'a mut decide::Cache,
}

/// Finds what a state can reach: state by state, component by component, or symbolically.
pub struct Explorer<'a> {
    pub(super) workspace: &'a mut Workspace,
    evaluation: &'a mut eval::Cache,
    transitions: &'a mut semantics::Cache,
    pub(super) exploration: &'a mut explore::Cache,
    decisions: &'a mut decide::Cache,
}

/// Gives the verdicts on relations, properties and formulas.
pub struct Decider<'a> {
    pub(super) workspace: &'a mut Workspace,
    evaluation: &'a mut eval::Cache,
    transitions: &'a mut semantics::Cache,
    exploration: &'a mut explore::Cache,
    pub(super) decisions: &'a mut decide::Cache,
}

macro_rules! lend {
    ($owner:ident as $Part:ident) => {
        $Part {
            workspace: &mut $owner.workspace,
            evaluation: &mut $owner.evaluation,
            transitions: &mut $owner.transitions,
            exploration: &mut $owner.exploration,
            decisions: &mut $owner.decisions,
        }
    };
}

/// Gives a caller the workspace, printing, and a method for each of the listed parts.
macro_rules! may_call {
    ($Caller:ty: $($method:ident -> $Part:ident),+) => {
        impl $Caller {
            $(#[inline]
            pub fn $method(&mut self) -> $Part<'_> {
                lend!(self as $Part)
            })+
        }

        impl Deref for $Caller {
            type Target = Workspace;

            fn deref(&self) -> &Workspace {
                &self.workspace
            }
        }

        impl DerefMut for $Caller {
            fn deref_mut(&mut self) -> &mut Workspace {
                &mut self.workspace
            }
        }

        impl Vocabulary for $Caller {
            fn describe(&mut self, describe: &Describe, state: State) -> Content {
                describe(&mut lend!(self as Explorer), state)
            }
        }
    };
}

may_call!(Evaluator<'_>: evaluator -> Evaluator);
may_call!(Semantics<'_>: evaluator -> Evaluator);
may_call!(Explorer<'_>: evaluator -> Evaluator, semantics -> Semantics, explorer -> Explorer);
may_call!(Decider<'_>: evaluator -> Evaluator, semantics -> Semantics, explorer -> Explorer);
may_call!(Engine: evaluator -> Evaluator, semantics -> Semantics, explorer -> Explorer, decider -> Decider);

impl Evaluator<'_> {
    /// An expression may speak of whole systems: `minimize(p)` is a process, `states(p)` a number.
    pub(super) fn ask_decider(
        &mut self,
        question: SystemQuestion,
        env: &mut Env,
    ) -> Outcome<Value> {
        lend!(self as Decider).answer(question, env)
    }
}
