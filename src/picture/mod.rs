//! Pictures of systems and nets.

mod model;

pub use model::{Arrow, Diagram, NetTransition, Panel, Picture, Place, StateNode};
