//! Derivation trees in words: each conclusion above its premises.

use super::transition;
use crate::base::markup::{Line, Style};
use crate::session::answer::walks::{Component, Derivation, Rule};

pub fn lines(trees: &[Derivation], legend: &[Component]) -> Vec<Line> {
    let mut lines = Vec::new();
    trees.iter().for_each(|tree| draw(tree, "", "", &mut lines));
    for (index, part) in legend.iter().enumerate() {
        let word = if index == 0 { "where " } else { "      " };
        lines.push(text![word, Style::State.of(&part.name), " = ", Style::State.of(&part.state)]);
    }
    let mut rules = Vec::new();
    trees.iter().for_each(|tree| own_rules(tree, &mut rules));
    lines.extend(
        rules
            .into_iter()
            .map(|(name, text)| text![Style::Dim.of(name + ":  "), Style::Code.of(text)]),
    );
    lines
}

/// The user's rules in the tree, each once, with their names.
fn own_rules<'a>(tree: &'a Derivation, rules: &mut Vec<(String, &'a str)>) {
    if let Rule::Defined { text, .. } = &tree.rule
        && !rules.iter().any(|it| it.1 == text)
    {
        rules.push((rule(tree), text));
    }
    tree.premises.iter().for_each(|premise| own_rules(premise, rules));
}

/// `branch` comes before the tree's own line, and `indent` before those under it.
fn draw(tree: &Derivation, branch: &str, indent: &str, lines: &mut Vec<Line>) {
    let whole = [&tree.source, &tree.target];
    let [source, target] = tree.outline.as_ref().map_or(whole, |outline| outline.each_ref());
    let rule = Style::Dim.of(format!("   [{}]", rule(tree)));
    lines.push(text![Style::Dim.of(branch), transition(source, &tree.action, target), rule]);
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
        Rule::Merges { times } => format!("merge, {times} times: one side moves alone"),
        Rule::Operator { halves: Some(_), .. } if tree.outline.is_some() => "communication".into(),
        Rule::Operator { caption, halves, of, .. } => {
            let [a, b] = halves.clone().unwrap_or([of.clone().unwrap_or_default(), String::new()]);
            let pieces = caption.split(['{', '}']).map(|piece| match piece {
                "a" => &a,
                "b" => &b,
                "c" => action,
                words => words,
            });
            pieces.collect()
        }
        Rule::Defined { operator, number, .. } => format!("rule {number} of {operator}"),
        Rule::Given if tree.outline.is_some() => "given".into(),
        Rule::Given => "a transition of the given system".into(),
        Rule::Cut => "the tree is too large to go on".into(),
    }
}

/// An outline, and a merge of equal sides, whose rule the first wording could get wrong.
pub fn is_reworded(tree: &Derivation) -> bool {
    let is_mirrored = matches!(tree.rule, Rule::Operator { rule: "merge_right", .. })
        && tree.premises.iter().any(|it| tree.source.starts_with(&it.source));
    is_mirrored
        || tree.outline.is_some()
        || tree.rule == Rule::Cut
        || tree.premises.iter().any(is_reworded)
}
