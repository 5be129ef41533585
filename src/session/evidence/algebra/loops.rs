//! Systems whose loops are nested, and so can be written with `+`, `.` and `*` alone.
//!
//! States are eliminated one by one. `X = p . X + q` becomes `p * q`, and an `X` that is used once
//! or has no loop is put in where it is used. Only distribution from the right is needed, so the
//! result is strongly bisimilar to the system.

use crate::systems::lts::{Edge, Label, Lts, State};

const MAX_STATES: usize = 200;
const MAX_BYTES: usize = 20_000;

/// An expression, and whether it needs parentheses as a part of a sequence.
#[derive(Clone)]
struct Text(String, bool);

impl Text {
    fn operand(&self) -> String {
        if self.1 { format!("({})", self.0) } else { self.0.clone() }
    }

    fn then(&self, next: &Text) -> Text {
        Text(format!("{} . {}", self.operand(), next.operand()), false)
    }

    fn atom(&self) -> String {
        if self.0.contains(' ') { format!("({})", self.0) } else { self.0.clone() }
    }
}

/// Where an expression leads when it terminates; `None` is √, or nowhere if it never terminates.
type Exit = Option<State>;

/// The summands of a state, each a prefix and what follows it; `Never` ones do not terminate.
#[derive(Clone, Copy, PartialEq)]
enum After {
    To(Exit),
    Never,
}

fn sum(parts: Vec<&Text>) -> Text {
    match parts.as_slice() {
        [] => Text("delta".to_string(), false),
        [only] => (*only).clone(),
        _ => Text(Vec::from_iter(parts.iter().map(|part| part.0.as_str())).join(" + "), true),
    }
}

/// The state as one expression and what follows it, if all its ways out lead to one place.
fn solved(state: State, summands: &[(Text, After)]) -> Option<(Text, After)> {
    let own = After::To(Some(state));
    let afters = summands.iter().map(|summand| summand.1);
    let mut exits = afters.filter(|&after| after != own && after != After::Never);
    let exit = exits.next().unwrap_or(After::Never);
    if exits.any(|other| other != exit) {
        return None;
    }
    let (loops, others): (Vec<_>, Vec<_>) = summands.iter().partition(|summand| summand.1 == own);
    let [body, rest] =
        [&loops, &others].map(|parts| sum(parts.iter().map(|part| &part.0).collect()));
    let text = match (loops.is_empty(), others.is_empty()) {
        (true, _) => rest,
        (false, true) => Text(format!("{}^w", body.atom()), false),
        (false, false) => Text(format!("{} * {}", body.atom(), rest.atom()), true),
    };
    Some((text, exit))
}

pub fn expression(lts: &Lts, action: &dyn Fn(Label) -> String) -> Option<String> {
    if lts.state_count() > MAX_STATES {
        return None;
    }
    let summands = |state: State| {
        let after = |target: State| After::To(Some(target).filter(|&target| !lts.is_final(target)));
        let summand = |edge: &Edge| (Text(action(edge.label), false), after(edge.target));
        Vec::from_iter(lts.edges(state).iter().map(summand))
    };
    let live = lts.states().filter(|&state| !lts.is_final(state));
    let mut equations = Vec::from_iter(live.map(|state| (state, summands(state))));
    let mut root = vec![(Text(String::new(), false), After::To(Some(State::INITIAL)))];
    while !equations.is_empty() {
        let solve = |at: usize| Some((at, solved(equations[at].0, &equations[at].1)?));
        let (index, (text, exit)) = (0..equations.len()).rev().find_map(solve)?;
        let (state, _) = equations.remove(index);
        let summands = equations.iter_mut().flat_map(|(_, summands)| summands).chain(&mut root);
        for summand in summands.filter(|summand| summand.1 == After::To(Some(state))) {
            *summand =
                (if summand.0.0.is_empty() { text.clone() } else { summand.0.then(&text) }, exit);
            if summand.0.0.len() > MAX_BYTES {
                return None;
            }
        }
    }
    root.pop().map(|(text, _)| text.0)
}
