//! The verdicts on `bounded`, `safe` and `live`.

use std::sync::Arc;

use crate::engine::process::Term;
use crate::engine::{Decider, Env};
use crate::language::syntax::{Diagnostic, Expr, Outcome};
use crate::systems::net::{Net, NetProperty};

impl Decider<'_> {
    pub fn net_property(
        &mut self,
        property: NetProperty,
        operand: &Expr,
        env: &mut Env,
    ) -> Outcome<bool> {
        let (_, net) = self.net_operand(operand, env)?;
        Ok(property.decide(&net, &self.budget)?.holds())
    }

    /// The state that the operand starts in, and the net with that marking.
    pub fn net_operand(&mut self, operand: &Expr, env: &mut Env) -> Outcome<(Term, Arc<Net>)> {
        let state = self.semantics().state_in(operand, env)?;
        if let Some(net) = self.net_at(state) {
            return Ok((state, net));
        }
        let help = match self.semantics().compose_nets(state) {
            Ok(_) => format!("compose the nets into a net first: `net Whole = {operand}`"),
            Err(_) => format!(
                "of any process one can ask `regular({operand})` and `deadlock_free({operand})`"
            ),
        };
        Diagnostic::new(format!("`{operand}` is not a net"))
            .at(&operand.span)
            .note("this property speaks of places and transitions, which only a `net` has")
            .help(help)
            .fail()
    }
}
