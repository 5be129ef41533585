//! Definitions that parse, but hardly mean what their writer thinks.

use crate::language::syntax::{Clause, Declaration, DeclarationKind, Diagnostic, Expr, ExprKind};

impl Declaration {
    pub fn warnings(&self) -> Vec<Diagnostic> {
        Vec::from_iter(match &self.kind {
            DeclarationKind::Equation(clause) => {
                communication(clause).or_else(|| nil(&clause.body))
            }
            DeclarationKind::Let(clause) => unannounced_formula(clause),
            _ => None,
        })
    }
}

fn unannounced_formula(clause: &Clause) -> Option<Diagnostic> {
    let formula = clause.formula()?;
    let before_name = clause.head.span.range().start - clause.span.range().start;
    if clause.span.text()[..before_name].starts_with("formula") {
        return None;
    }
    let name = clause.head.name;
    let warning = Diagnostic::new(format!("`{name}` is taken as a formula")).at(&formula.span);
    Some(warning.help(format!("to say so, write `formula {name} = …`")))
}

/// The book's `γ(a, b) = c`.
fn communication(clause: &Clause) -> Option<Diagnostic> {
    let name = clause.head.name;
    let [left, right] = clause.patterns.as_slice() else { return None };
    let is_action = |expr: &Expr| expr.head().is_some() || matches!(expr.kind, ExprKind::Quoted(_));
    let help = match &clause.body {
        _ if !matches!(name.as_str(), "γ" | "gamma" | "Gamma" | "Γ") => return None,
        _ if !is_action(left) || !is_action(right) => return None,
        result if is_action(result) => {
            format!("for the book's γ, write `comm {left} | {right} = {result}`")
        }
        Expr { kind: ExprKind::Delta, .. } => {
            "leave it out: two actions without a `comm` rule do not communicate".to_string()
        }
        _ => return None,
    };
    let message = format!("this defines a process called `{name}`, so nothing communicates by it");
    Some(Diagnostic::new(message).at(&clause.head.span).help(help))
}

/// CCS's `0`, where only a process can stand.
fn nil(body: &Expr) -> Option<Diagnostic> {
    let mut pending = vec![body];
    while let Some(process) = pending.pop() {
        match &process.kind {
            ExprKind::Int(0) => {
                let warning = Diagnostic::new("this looks like CCS, where `0` is a process");
                return Some(warning.at(&process.span).with_ccs_nil());
            }
            ExprKind::Chain(_, rest) if rest.iter().all(|(it, _)| it.on_processes().is_some()) => {
                pending.extend(process.children().into_iter().rev());
            }
            ExprKind::If(parts) => pending.extend([&parts[2], &parts[1]]),
            ExprKind::Binder(_, _, part) | ExprKind::Omega(part) => pending.push(part),
            ExprKind::Call(name, parts) if matches!(name.as_str(), "encap" | "hide" | "rename") => {
                pending.extend(parts.get(1));
            }
            _ => {}
        }
    }
    None
}
