//! Values, their operations, and actions as both values and labels.

mod actions;
mod operations;
mod pattern;
mod value;

pub use actions::{ActionSet, Actions, Renaming, action_name};
pub use operations::{arithmetic, range, set_operation};
pub use pattern::{Bindings, Matcher};
pub use value::{Kind, ProcessId, Value};
