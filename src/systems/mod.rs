//! Transition systems, nets and programs, and the analyses on them. Nothing here knows of terms.

pub mod equivalence;
pub mod formats;
pub mod game;
pub mod logic;
pub mod lts;
pub mod net;
pub mod program;
