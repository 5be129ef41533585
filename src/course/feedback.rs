//! Why a claim about a learner's work does not hold.

use crate::markup::Line;
use crate::session::{Reply, Session};

pub fn on_claim(reply: &Reply, _: &mut Session) -> Vec<Line> {
    reply.lines.iter().skip(1).cloned().collect()
}
