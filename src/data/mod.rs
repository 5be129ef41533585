//! Values, their operations, and actions as both values and labels.

mod actions;
mod operations;
mod value;

pub use actions::{ActionSet, Actions, Renaming};
pub use operations::{arithmetic, range, set_operation};
pub use value::{Kind, MAX_VALUE_SIZE, ProcessId, Value};
