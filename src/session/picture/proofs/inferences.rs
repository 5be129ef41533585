//! Transition rules and derivation trees, with the premises above a line.

use super::{Setter, remark};
use crate::base::markup::cut;
use crate::language::syntax::{
    Expr, ExprKind, Infix, Parser, Premise, Source, Transition, TransitionRule,
};
use crate::session::answer::walks::{Component, Derivation, Rule};
use crate::session::picture::latex::escape_name;

/// What a slide holds of a tree, in characters and in rows. The rest becomes trees of its own.
const WIDTH: usize = 70;
const HEIGHT: usize = 6;
/// Of a term in a tree. Far more would be wider than TeX can measure.
const MAX_TERM_BYTES: usize = 400;
const STROKE: &str = r"\hfil\raisebox{.2ex}{$\scriptstyle/$}\hfil";

impl Setter {
    /// As in the book, conditions stand beside the line.
    pub(super) fn rule(&mut self, rule: &TransitionRule) -> String {
        let (mut premises, mut conditions) = (Vec::new(), Vec::new());
        for (premise, _) in &rule.premises {
            match premise {
                Premise::Step(step) => premises.push(self.transition(step)),
                Premise::Refusal { source, label } => {
                    let is_any = label.as_name().is_some_and(|name| name.as_str() == "any");
                    let label = if is_any { String::new() } else { self.expression(label) };
                    let source = self.expression(source);
                    let struck = format!(r"$\xrightarrow{{\ {label}\ }}$\cr{STROKE}");
                    premises.push(format!(r"{source} \mathrel{{\ooalign{{{struck}}}}}"));
                }
                Premise::Communication(actions) => {
                    let [a, b, c] = actions.each_ref().map(|it| self.expression(it));
                    conditions.push(format!(r"\gamma({a}, {b}) = {c}"));
                }
                Premise::Condition(condition) => conditions.push(self.expression(condition)),
            }
        }
        conditions.extend(rule.conclusion.qualifiers.iter().map(|it| self.term(&it.to_string())));
        let (premises, conditions) = (premises.join(r" \quad "), conditions.join(r",\ "));
        format!(r"\dfrac{{{premises}}}{{{}}}\ {conditions}", self.transition(&rule.conclusion))
    }

    fn expression(&mut self, expr: &Expr) -> String {
        if let ExprKind::Not(denied) = &expr.kind
            && let ExprKind::Chain(member, rest) = &denied.kind
            && let [(Infix::In, set)] = rest.as_slice()
        {
            let [member, set] = [member, set].map(|it| self.term(&it.to_string()));
            return format!(r"{member} \notin {set}");
        }
        self.term(&expr.to_string())
    }

    fn transition(&mut self, step: &Transition) -> String {
        let target = if step.terminates() { "√".to_string() } else { step.target.to_string() };
        self.arrow([&step.source.to_string(), &step.label.to_string(), &target])
    }

    fn arrow(&mut self, parts: [&str; 3]) -> String {
        let [source, action, target] = parts.map(|it| self.term(&cut(it.into(), MAX_TERM_BYTES)));
        format!(r"{source} \xrightarrow{{{action}}} {target} \vphantom{{\Big|}}")
    }

    pub(super) fn trees(&mut self, trees: &[Derivation], legend: &[Component]) -> String {
        let (mut apart, mut rules) = (Vec::new(), Vec::new());
        let mut formulas = Vec::new();
        while let Some(tree) = trees.iter().chain(apart.iter().copied()).nth(formulas.len()) {
            let number = (formulas.len() + 1).saturating_sub(trees.len());
            let name = if number > 0 { subtree(number) + r"\colon\ " } else { String::new() };
            formulas
                .push(name + &self.tree(tree, HEIGHT, &mut apart, &mut rules) + &overhang(tree));
        }
        let mut latex = String::from_iter(formulas.into_iter().map(|formula| centred([formula])));
        for Component { name, state } in legend {
            latex += &remark(&format!("where ${} = {}$", self.term(name), self.term(state)));
        }
        // A tree shows neither negative premises nor conditions, so the user's rules follow it.
        for (name, text) in rules {
            if let Ok(rule) = Parser::new(Source::new(text)).transition_rule() {
                latex += &centred([format!(r"\text{{{name}:\quad}}{}", self.rule(&rule))]);
            }
        }
        latex
    }

    /// Premises for which there is no room go to `apart`, and the user's rules to `rules`.
    fn tree<'a>(
        &mut self,
        tree: &'a Derivation,
        rows: usize,
        apart: &mut Vec<&'a Derivation>,
        rules: &mut Vec<(String, &'a str)>,
    ) -> String {
        let name = escape_name(&rule_name(&tree.rule));
        if let Rule::Defined { text, .. } = &tree.rule
            && !rules.iter().any(|it| it.0 == name)
        {
            rules.push((name.clone(), text));
        }
        let mut premises = Vec::new();
        for (premise, number) in tree.premises.iter().zip(1..) {
            let is_crowded =
                tree.premises.len() > 1 && width(premise) * tree.premises.len() > WIDTH;
            premises.push(if is_crowded || rows <= 1 && !premise.premises.is_empty() {
                apart.push(premise);
                subtree(apart.len())
            } else {
                let gap =
                    if number < tree.premises.len() { overhang(premise) } else { String::new() };
                self.tree(premise, rows.saturating_sub(1), apart, rules) + &gap
            });
        }
        let above =
            if tree.rule == Rule::Cut { r"\vdots".into() } else { premises.join("\\quad\n") };
        format!("\\dfrac{{{above}}}\n{{{}}}\\rlap{{\\tiny\\ {name}}}", self.arrow(conclusion(tree)))
    }
}

/// The names of rules take no room, which keeps a tree upright. This is room for the longest.
fn overhang(tree: &Derivation) -> String {
    fn longest(tree: &Derivation) -> String {
        let names = tree.premises.iter().map(longest).chain([rule_name(&tree.rule)]);
        names.max_by_key(String::len).unwrap_or_default()
    }
    format!(r"\hphantom{{\text{{\tiny\ {}}}}}", escape_name(&longest(tree)))
}

fn subtree(number: usize) -> String {
    format!(r"\mathcal{{D}}_{{{number}}}")
}

fn conclusion(tree: &Derivation) -> [&str; 3] {
    let whole = [&tree.source, &tree.target];
    let [source, target] = tree.outline.as_ref().map_or(whole, |outline| outline.each_ref());
    [source, &tree.action, target]
}

/// In characters, roughly.
fn width(tree: &Derivation) -> usize {
    let own: usize = conclusion(tree).iter().map(|part| part.chars().count()).sum();
    own.max(tree.premises.iter().map(width).sum())
}

fn rule_name(rule: &Rule) -> String {
    match rule {
        Rule::Action | Rule::Cut => String::new(),
        Rule::Equation => "equation".into(),
        Rule::Given => "given".into(),
        Rule::Merges { times } => format!("{times} merges"),
        Rule::Defined { operator, number, .. } => format!("{operator} {number}"),
        Rule::Operator { caption, .. } => {
            caption.split(':').next().unwrap_or_default().trim_end_matches(" of {a}").into()
        }
    }
}

/// As many in a row as fit. One that is wider than the line is made smaller.
pub fn centred(formulas: impl IntoIterator<Item = String>) -> String {
    const FITTED: &str = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}";
    let boxes = formulas.into_iter().map(|formula| format!("{FITTED}{{%\n${formula}$}}"));
    let boxes = Vec::from_iter(boxes).join("\\hskip 2em\n");
    format!("\\begin{{center}}\\lineskip=10pt \\lineskiplimit=10pt\n{boxes}\n\\end{{center}}\n")
}
