//! Notebooks and saved work: nothing of the user's is lost, and old files keep working.

mod frozen;
mod jupyter;
mod pages;
mod saving;
mod unrun;
mod updating;
