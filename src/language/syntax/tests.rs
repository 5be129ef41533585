use fastrand::Rng;

use super::*;

fn parsed(text: &str) -> Expr {
    let mut parser = Parser::new(Source::new(text));
    let expression =
        parser.expression().and_then(|expression| parser.end_statement().map(|()| expression));
    expression.unwrap_or_else(|fault| panic!("{text}: {}", fault.into_diagnostic().message))
}

/// The tree without its spans. It does not go through the printer, except for the leaves.
fn shape(expr: &Expr) -> String {
    let parts = Vec::from_iter(expr.children().into_iter().map(shape)).join(", ");
    let head = match &expr.kind {
        ExprKind::Chain(_, rest) => {
            format!("{:?}", Vec::from_iter(rest.iter().map(|(operator, _)| operator)))
        }
        ExprKind::Binder(binder, qualifiers, _) => format!("{binder:?}{}", qualifiers.len()),
        ExprKind::Related { relation, .. } => format!("{relation:?}"),
        ExprKind::Satisfies { formula, .. } => format!("{formula:?}"),
        ExprKind::Call(name, _) => name.to_string(),
        _ if parts.is_empty() => expr.to_string(),
        kind => format!("{:?}", std::mem::discriminant(kind)),
    };
    format!("{head}({parts})")
}

/// With parentheses around every operand, so that the printer must decide which to keep.
fn expression(rng: &mut Rng, depth: u32) -> String {
    const LEAVES: [&str; 11] =
        ["a", "S''", "café", "0", "-3", "tau", "delta", "*", "true", "\"i := \"\"1\"\"\"", "[]"];
    const FORMS: [&str; 42] = [
        "@ + @",
        "@ . @",
        "@ * @",
        "@ || @",
        "@ ||| @",
        "@ ||_ @",
        "@ | @",
        "@ ||[g] @",
        "@^w",
        "-@",
        "not @",
        "@ and @",
        "@ or @",
        "@ == @",
        "@ < @",
        "@ in @",
        "@ union @",
        "@ diff @",
        "@ .. @",
        "@ - @",
        "@ ++ @",
        "@ % @",
        "@ ~ @",
        "@ ~_rb @ within @",
        "@ <=_fd @",
        "f(@, @)",
        "(@, @)",
        "[@]",
        "@[@]",
        "{@ × @, @}",
        "{@, @ for x in @, x != @}",
        "{@ -> @}",
        "if @ then @ else @",
        "sum x in @: @",
        "when @: @",
        "par (x, y) in @: @",
        "seq x in @, x > @: @",
        "@ |= [a* . b]<any>true",
        "@ |= nu X: <a + b?>X and not done",
        "@ |= forall d in @: [[not a(d, _)]]F(a*, <b>true) => done",
        "@ + @ + @",
        "@ . @ . @",
    ];
    if depth == 0 {
        return rng.choice(LEAVES).unwrap().to_string();
    }
    let pieces = rng.choice(FORMS).unwrap().split('@').map(str::to_string);
    let joined = pieces.reduce(|text, piece| {
        let depth = rng.u32(..depth);
        format!("{text}({}){piece}", expression(rng, depth))
    });
    joined.unwrap()
}

#[test]
fn a_printed_expression_parses_to_the_same_tree() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..3_000 {
        let tree = parsed(&expression(&mut rng, 4));
        assert_eq!(
            shape(&parsed(&tree.to_string())),
            shape(&tree),
            "{}\nwas printed as\n{tree}",
            tree.span.text()
        );
    }
}

#[test]
fn operators_bind_as_the_language_says() {
    for (text, meaning) in [
        ("a . b + c", "(a . b) + c"),
        ("a || b . c + d", "(a || (b . c)) + d"),
        ("a . b^w", "a . (b^w)"),
        ("a . b * c", "(a . b) * c"),
        ("sum d in D: a . b + c", "(sum d in D: (a . b)) + c"),
        ("par i in I: a . b || c", "(par i in I: (a . b)) || c"),
        ("seq i in I: a . b", "(seq i in I: a) . b"),
        ("0..n - 1 union S", "(0..(n - 1)) union S"),
        ("not a ~ b and c or d", "((not (a ~ b)) and c) or d"),
        ("if c then a else b + d", "if c then a else (b + d)"),
        ("a · τ ‖ δ^ω", "(a . tau) || (delta^w)"),
        ("a\n  + b", "a + b"),
    ] {
        assert_eq!(shape(&parsed(text)), shape(&parsed(meaning)), "{text}");
    }
}
