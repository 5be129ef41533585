//! Values, their operations, and actions as both values and labels.

mod actions;
mod labels;
mod operations;
mod pattern;
mod value;

pub use actions::{ActionSet, Actions, Renaming};
pub use labels::action_name;
pub use operations::{arithmetic, covers, range, set_operation};
pub use pattern::{Bindings, Matcher};
pub use value::{Kind, ProcessId, Value};
