//! What every other part uses: limits, a second core, names, and text as it comes in and goes out.

pub mod budget;
pub mod encoding;
#[macro_use]
pub mod markup;
pub mod name;
pub mod threads;
