//! Why a net is bounded, safe or live, or is not, in words.

use crate::base::markup::{Line, Style, counted};
use crate::session::answer::formulas::NetEvidence;
use crate::session::explain::claims::gains_tokens;
use crate::session::explain::store::net_row;
use crate::session::explain::{Explain, headed, paths, state};

impl Explain for NetEvidence {
    fn lines(&self) -> Vec<Line> {
        let tokens_of = |&tokens: &u64| counted(tokens.try_into().unwrap_or(usize::MAX), "token");
        let has = |&markings: &usize| text!["The net has ", counted(markings, "marking")];
        match self {
            NetEvidence::NeverGrows => {
                vec![text!["No transition gives more tokens than it takes."]]
            }
            NetEvidence::Finite { markings, tokens, place: Some(place) } => {
                let peak = text![tokens_of(tokens), " of ", Style::State.of(place)];
                vec![text![has(markings), ", and no place gets more than the ", peak, "."]]
            }
            NetEvidence::Finite { markings, .. } => vec![text![has(markings), "."]],
            NetEvidence::Unbounded { path, cycle, place } => {
                let gain = text!["The last ", paths::last_steps(*cycle), gains_tokens(place)];
                [vec![text!["The net is unbounded:"]], paths::path(path), vec![gain]].concat()
            }
            NetEvidence::Safe { markings } => {
                vec![text![has(markings), ", and none has two tokens in a place."]]
            }
            NetEvidence::Unsafe { path, place, tokens } => {
                let crowd = text![tokens_of(tokens), " in ", Style::State.of(place)];
                match path.length {
                    0 => vec![text!["The net starts with ", crowd, "."]],
                    _ => headed(text!["This path leaves ", crowd, ":"], paths::path(path)),
                }
            }
            NetEvidence::Live { markings, transitions } => {
                vec![text![
                    has(markings),
                    ", and from every marking ",
                    all(*transitions),
                    " fire again."
                ]]
            }
            NetEvidence::LiveWithin { tokens, transitions } => {
                let live = text!["The net is unbounded, but from each marking ", all(*transitions)];
                let even = " fire again, even if no place keeps more than ";
                vec![text![live, even, tokens_of(tokens), "."]]
            }
            NetEvidence::Dead { path, transition } => {
                let dead = text!["The transition ", net_row(transition), " can never fire"];
                match path.length {
                    0 => vec![text![dead, " from ", state(&path.start), "."]],
                    _ => headed(text![dead, " after this path:"], paths::path(path)),
                }
            }
        }
    }
}

fn all(transitions: usize) -> Line {
    match transitions {
        1 => text!["its one transition can"],
        2 => text!["both transitions can"],
        _ => text!["all ", transitions, " transitions can"],
    }
}
