//! Derivation trees in words: each conclusion above its premises.

use super::arrow;
use crate::base::markup::{Line, Style};
use crate::session::answer::walks::{Component, Derivation, Rule};

pub fn lines(trees: &[Derivation], legend: &[Component]) -> Vec<Line> {
    let mut lines = Vec::new();
    trees.iter().for_each(|tree| draw(tree, "", "", &mut lines));
    for (index, part) in legend.iter().enumerate() {
        let word = if index == 0 { "where " } else { "      " };
        lines.push(text![word, Style::State.of(&part.name), " = ", Style::State.of(&part.state)]);
    }
    lines
}

/// `branch` comes before the tree's own line, and `indent` before those under it.
fn draw(tree: &Derivation, branch: &str, indent: &str, lines: &mut Vec<Line>) {
    let whole = [&tree.source, &tree.target];
    let [source, target] = tree
        .outline
        .as_ref()
        .map_or(whole, |outline| outline.each_ref())
        .map(|text| Style::State.of(text));
    let rule = Style::Dim.of(format!("   [{}]", rule(tree)));
    lines.push(text![Style::Dim.of(branch), source, " ", arrow(&tree.action), " ", target, rule]);
    for (index, premise) in tree.premises.iter().enumerate() {
        let [branch, under] =
            if index + 1 == tree.premises.len() { ["└ ", "  "] } else { ["├ ", "│ "] };
        draw(premise, &format!("{indent}{branch}"), &format!("{indent}{under}"), lines);
    }
}

fn rule(tree: &Derivation) -> String {
    // An outline saves its width: the action stands in the arrow anyway.
    let action = if tree.outline.is_some() { "it" } else { &tree.action };
    match &tree.rule {
        Rule::Equation => "its equation".into(),
        Rule::Action => "an action happens and terminates".into(),
        Rule::Choice => "choice: one summand moves".into(),
        Rule::SequenceMoves => "sequence: the first part moves".into(),
        Rule::SequenceEnds => "sequence: the first part terminates".into(),
        Rule::IterationBody => "iteration: the body moves".into(),
        Rule::IterationExit => "iteration: the exit moves".into(),
        Rule::MergeLeft => "merge: the left moves alone".into(),
        Rule::MergeRight => "merge: the right moves alone".into(),
        Rule::Merges { times } => format!("merge, {times} times: one side moves alone"),
        Rule::LeftMerge => "left merge: the left moves first".into(),
        Rule::Communication { .. } if tree.outline.is_some() => "communication".into(),
        Rule::Communication { halves: [left, right] } => {
            format!("communication: {left} | {right} = {action}")
        }
        Rule::Encapsulation => format!("encapsulation: {action} is not blocked"),
        Rule::Hidden { of } => format!("abstraction: {of} is hidden"),
        Rule::NotHidden => format!("abstraction: {action} is left as it is"),
        Rule::Renaming { of } => format!("renaming of {of}"),
        Rule::Given if tree.outline.is_some() => "given".into(),
        Rule::Given => "a transition of the given system".into(),
        Rule::Cut => "the tree is too large to go on".into(),
    }
}

/// An outline, and a merge of equal sides, whose rule the first wording could get wrong.
pub fn is_reworded(tree: &Derivation) -> bool {
    let is_mirrored = tree.rule == Rule::MergeRight
        && tree.premises.iter().any(|it| tree.source.starts_with(&it.source));
    is_mirrored
        || tree.outline.is_some()
        || tree.rule == Rule::Cut
        || tree.premises.iter().any(is_reworded)
}
