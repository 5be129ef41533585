//! Runs statements, and shows their answers as words, pictures, pages and marks.

pub mod answer;
pub mod commands;
pub mod course;
pub mod evidence;
pub mod explain;
pub mod notebook;
pub mod picture;
pub mod render;
