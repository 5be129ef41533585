//! States and actions under the names that the user knows.

use crate::engine::Workspace;
use crate::engine::print::{self, Vocabulary};
use crate::engine::process::Term;
use crate::session::answer::NamedState;
use crate::systems::lts::Label;

pub fn named(engine: &mut dyn Vocabulary, term: Term) -> NamedState {
    NamedState { name: print::state(engine, term), term }
}

pub fn actions(workspace: &Workspace, labels: &[Label]) -> Vec<String> {
    labels.iter().map(|&label| print::action(workspace, label)).collect()
}
