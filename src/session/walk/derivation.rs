//! The derivation tree of a transition, from the rules of 6.1: each conclusion above its premises.

use crate::engine::{Engine, Premise};
use crate::markup::{Line, Style};
use crate::print;
use crate::process::{DONE, Node, Operation, Step, Term};
use crate::syntax::Outcome;

const MAX_LINES: usize = 2_000;

pub fn draw(engine: &mut Engine, source: Term, step: Step, lines: &mut Vec<Line>) -> Outcome<()> {
    // Each with what comes before its own line and before those under it, and whether its name is unfolded.
    let mut pending = vec![(Premise { source, step }, String::new(), String::new(), false)];
    while let Some((conclusion, branch, indent, is_unfolded)) =
        pending.pop().filter(|_| lines.len() < MAX_LINES)
    {
        let (unfolded, named) =
            (print::unfolded(engine, conclusion.source), print::term(engine, conclusion.source));
        let is_call = !is_unfolded
            && named != unfolded
            && !matches!(engine.terms.node(conclusion.source), Node::Act(_));
        let premises = if is_call {
            vec![conclusion]
        } else {
            engine
                .inference(conclusion.source, conclusion.step)?
                .map_or(Vec::new(), |it| it.premises)
        };
        let rule =
            if is_call { "its equation".to_string() } else { rule(engine, conclusion, &premises) };
        let [source, target] =
            [if is_call { named } else { unfolded }, print::term(engine, conclusion.step.target)]
                .map(|text| Style::State.of(text));
        lines.push(text![
            Style::Dim.of(branch),
            source,
            " ",
            engine.arrow(conclusion.step.label),
            " ",
            target,
            Style::Dim.of(format!("   [{rule}]"))
        ]);
        for (index, &premise) in premises.iter().enumerate().rev() {
            let [branch, under] =
                if index + 1 == premises.len() { ["└ ", "  "] } else { ["├ ", "│ "] };
            pending.push((
                premise,
                format!("{indent}{branch}"),
                format!("{indent}{under}"),
                is_call,
            ));
        }
    }
    Ok(())
}

fn rule(engine: &mut Engine, conclusion: Premise, premises: &[Premise]) -> String {
    let action = |premise: &Premise| print::action(engine, premise.step.label);
    let text = match (engine.terms.node(conclusion.source), premises) {
        (_, [left, right]) => {
            return format!(
                "communication: {} | {} = {}",
                action(left),
                action(right),
                action(&conclusion)
            );
        }
        (Node::Act(_), _) => "an action happens and terminates",
        (Node::Choice(..), _) => "choice: one summand moves",
        (Node::Seq(..), [first]) if first.step.target == DONE => {
            "sequence: the first part terminates"
        }
        (Node::Seq(..), _) => "sequence: the first part moves",
        (Node::Star(_, exit), [only]) if only.source == exit && only.step == conclusion.step => {
            "iteration: the exit moves"
        }
        (Node::Star(..) | Node::Omega(_), _) => "iteration: the body moves",
        (Node::Merge(_, left, _), [only]) if only.source == left => "merge: the left moves alone",
        (Node::Merge(..), _) => "merge: the right moves alone",
        (Node::LeftMerge(..), _) => "left merge: the left moves first",
        (Node::Apply(id, _), [inner]) => {
            let (action, is_changed) = (action(inner), inner.step.label != conclusion.step.label);
            return match (&*engine.terms.operation(id).clone(), is_changed) {
                (Operation::Encap(_), _) => format!("encapsulation: {action} is not blocked"),
                (Operation::Hide(_), true) => format!("abstraction: {action} is hidden"),
                (Operation::Hide(_), false) => format!("abstraction: {action} is left as it is"),
                (Operation::Rename(_), _) => format!("renaming of {action}"),
            };
        }
        _ => "a transition of the given system",
    };
    text.to_string()
}
