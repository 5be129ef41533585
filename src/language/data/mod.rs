//! Values, their operations, and actions as both values and labels.

mod actions;
mod anchored;
mod labels;
mod operations;
mod pattern;
mod pool;
mod records;
mod value;
mod word;

pub use actions::{ActionSet, Actions, Renaming};
pub use anchored::Anchored;
pub use labels::action_name;
pub use operations::{arithmetic, covers, range, set_operation};
pub use pattern::{Bindings, Matcher};
pub use pool::Pool;
pub use records::Records;
pub use value::{Kind, MAX_VALUE_SIZE, ProcessId, Value};
pub use word::{Item, Shape, Word};
