//! The operators of the user's that stand in terms, each with its data.

use std::rc::Rc;

use super::{Call, DefinedId, Operator, Terms};
use crate::engine::rules::Defined;
use crate::language::operators::Preserves;
use crate::language::store::FxIndexMap;

/// The arguments of a call are the data alone.
pub(super) type Operators = FxIndexMap<Call, (DefinedId, Rc<Defined>)>;

impl Terms {
    pub fn known_operator(&self, call: &Call) -> Option<DefinedId> {
        self.operators.get(call).map(|(id, _)| *id)
    }

    pub fn add_operator(
        &mut self,
        call: Call,
        defined: Rc<Defined>,
        preserves: Preserves,
    ) -> DefinedId {
        let id = DefinedId { row: defined.row, preserves, number: self.operators.len() as u32 };
        self.operators.entry(call).or_insert((id, defined)).0
    }

    /// As `only` names it.
    pub fn spelling(&self, operator: Operator) -> &'static str {
        operator.defined_id().map_or(operator.spelling(), |id| self.defined(id).0.key.name.as_str())
    }

    pub fn defined(&self, id: DefinedId) -> (&Call, &Rc<Defined>) {
        let found = self.operators.get_index(id.number as usize);
        found.map(|(call, (_, defined))| (call, defined)).expect("the operator was added")
    }
}
