//! What keeps a learner company at the prompt: the tutorial, or an exercise.

use crate::base::markup::Line;
use crate::session::commands::{Reply, Session};

pub trait Guide {
    /// What follows the program's name in the first line.
    fn greeting(&self) -> Line;

    /// Sets up the current task, and gives its text.
    fn introduce(&mut self, session: &mut Session) -> Vec<Line>;

    /// The answer to one of the guide's own words; `None` for a statement.
    fn command(&mut self, input: &str, session: &mut Session) -> Option<Vec<Line>>;

    /// What to say after the learner's statements got these replies.
    fn react(&mut self, replies: &[Reply], session: &mut Session) -> Vec<Line>;

    fn is_over(&self) -> bool;

    /// What to keep for [`super::Tutor::resuming`], if this is the tutorial.
    fn progress(&self) -> Option<usize> {
        None
    }
}
