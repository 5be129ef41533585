//! Seeded random expressions and models, as text. Most are well typed, and some are not.

use fastrand::Rng;

pub const DEFINITIONS: &str = r#"act a, b, c, d; data red, green, job(n), pair(x, y); comm a | b = c
    let K = 3; let Colours = {red, green}; let Some = {a(0), b}; let Huge = 4611686018427387904
    let nth(s, i) = if i == 0 then first(s) else nth(rest(s), i - 1)
    let total([]) = 0; let total([x] ++ s) = x + total(s)
    let mirror([]) = []; let mirror(s ++ [x]) = [x] ++ mirror(s)
    let fib(0) = 0; let fib(1) = 1; let fib(n + 2) = fib(n + 1) + fib(n)
    let circle(n) = if n == 2 then circle(0) else if n < 2 then circle(n + 1) else n
    let kind(red) = 0; let kind(job(n + 1)) = n; let kind(pair(x, x)) = 1; let kind((x, _)) = x
    let kind([x] ++ _ ++ [x]) = 2; let kind("b") = 3; let kind(a(x)) = 4; let kind(true) = 5
    let kind(*) = 6; let kind(_) = 7
    let table(0) = 5; let table(1) = 2; let table(2) = 0; let table(red) = 1; let table([]) = 3
    let table((0, 1)) = 4; let table(job(0)) = 6; let table("b") = 7; let table([1]) = 8
    let table(n + 5) = n; let table(6) = 9
    let ask(f, x) = f(x)
    let repeat(p, n) = if n <= 0 then p else p . repeat(p, n - 1)
    Idle = d . Idle + b"#;

/// `#` is a number, `$` a sequence, `%` a set, `?` a condition, `&` any value and `@` a process;
/// `!` is a variable that the form binds.
const FORMS: [(char, &[&str], &[&str]); 6] = [
    (
        '#',
        &["0", "1", "2", "n", "n", "n", "K", "-1"],
        &[
            "# + #",
            "# + 1",
            "# - #",
            "# - 1",
            "# * # * 2",
            "# / 2",
            "7 / #",
            "# %% 3",
            "# %% -2",
            "-#",
            "len($)",
            "len(%)",
            "abs(#)",
            "min(#, #, #)",
            "max([0] ++ $)",
            "min(%)",
            "first($)",
            "last($ ++ [#])",
            "nth($, #)",
            "$[#]",
            "total($)",
            "fib(abs(#) %% 9)",
            "circle(#)",
            "kind(&)",
            "table(&)",
            "table(#)",
            "if ? then # else #",
            "Huge - # - Huge",
            "(# + 1073741823) %% 5",
            "Huge * #",
        ],
    ),
    (
        '$',
        &["[]", "s", "s", "s", "[1, 0]"],
        &[
            "$ ++ $",
            "[#] ++ $",
            "$ ++ [#]",
            "[#, #]",
            "rest($)",
            "front([#] ++ $)",
            "mirror($)",
            "update($, #, #)",
            "[# for ! in $, ?]",
            "[#, # for ! in #..2]",
            "if ? then $ else $",
            "[# for (!, 1) in [(#, #), (#, #), 2]]",
            "[# for job(! + 1) in {job(#), red}]",
        ],
    ),
    (
        '%',
        &["{}", "t", "t", "0..2"],
        &[
            "% union %",
            "% inter %",
            "% diff %",
            "{#} union %",
            "{#, #, #}",
            "#..#",
            "{# for ! in %, ?}",
            "{# for ! in 0..40}",
            "{# for abs(#) in %}",
        ],
    ),
    (
        '?',
        &["true", "n > 0", "s != []", "n in t"],
        &[
            "# < #",
            "# <= 1",
            "# >= #",
            "# == #",
            "# != 0",
            "$ == $",
            "% != %",
            "& == &",
            "$ == []",
            "? and ?",
            "? or ? or ?",
            "not ?",
            "# in %",
            "# in $",
            "& in {&, &}",
            "& in Some",
            "& in 0..#",
            "& in Nat",
            "& in Seq(%)",
            "deadlock_free(Idle)",
            "if ? then ? else ?",
        ],
    ),
    (
        '&',
        &["red", "green", "*", "b", "\"b\"", "\"a(0)\"", "tau", "Huge", "Colours", "Idle"],
        &[
            "#",
            "#",
            "$",
            "%",
            "?",
            "(&, &)",
            "job(#)",
            "pair(&, &)",
            "[&, &]",
            "{&, &, &}",
            "a(&)",
            "ask(b, #)",
            "{&} diff {&}",
            "{&, &} union {&}",
            "{&, &} inter {&, &}",
            "job(#, #)",
        ],
    ),
    (
        '@',
        &[
            "a . P(~)",
            "b(n) . Q(~)",
            "tau . P(~)",
            "a . d . P(~)",
            "d . R",
            "a",
            "delta",
            "c . Idle",
        ],
        &[
            "@ + @",
            "@ + @ + @",
            "@ + @ + @",
            "when ?: @",
            "when ?: @",
            "if ? then @ else @",
            "sum ! in %: @",
            "sum ! in 0..#, ?: @",
            "a(#) . P(~)",
            "a(#) . b . Q(~)",
            "d . (@ + @)",
            "(a + b(#)) . P(~)",
            "(a . b + d) . @",
            "Q(~)",
            "Inner(#) + @",
            "Inner(#) . @",
            "repeat(a, # %% 3) . @",
            "(seq ! in 0..1: a(#)) . @",
            "(par ! in 0..1: a(#)) . @",
            "hide({a}, Inner(#)) . @",
            "(a * b) . @",
            "(a || b) . @",
            "a^w",
            "a . Block",
        ],
    ),
];

/// Arguments from a finite range.
const ARGUMENTS: &str = "# %% 4, [x %% 2 for x in $, len(s) < 3], % inter 0..2";

pub fn expression(rng: &mut Rng, sort: char, depth: u32) -> String {
    let sort = if rng.u32(..400) == 0 { '&' } else { sort };
    let (_, leaves, forms) = FORMS.iter().find(|row| row.0 == sort).unwrap();
    let forms = if depth == 0 || rng.u8(..5) == 0 { leaves } else { forms };
    let form = rng.choice(*forms).unwrap();
    filled(rng, form, depth.saturating_sub(1))
}

pub fn filled(rng: &mut Rng, form: &str, depth: u32) -> String {
    let form = form.replace('~', ARGUMENTS).replace("%%", "\0").replace("!=", "\u{1}");
    let piece = |character: char| match character {
        '\0' => "%".to_string(),
        '\u{1}' => "!=".to_string(),
        '!' => "n".to_string(),
        '#' | '$' | '%' | '?' | '&' | '@' => {
            // Faults in the data of a model would end most explorations early.
            let depth = if character == '@' { depth } else { depth.min(rng.u32(..4)) };
            format!("({})", expression(rng, character, depth))
        }
        _ => character.to_string(),
    };
    form.chars().map(piece).collect()
}

/// Equations for `P`, `Q` and `R`.
pub fn equations(rng: &mut Rng) -> String {
    let walk = "a(n) . P((n + 1) %% 7, s, t) + when len(s) < 2: d . Q(n, [n %% 2] ++ s, t)";
    let mut text = String::from(
        "lts Block { init 0; final 2; 0 --b--> 1; 1 --a(0)--> 0; 1 --d--> 2 }
        Inner(n) = if n > 1 then a(1) + b . d else b(n)\n",
    );
    for form in [
        format!("P(n, s, t) = {walk} + @"),
        "Q(0, s, t) = (when 0 in t: a . P(1, s, t)) + b . R".to_string(),
        "Q(n, [], t) = b . P(n, [], {n %% 3})".to_string(),
        "Q(n, s, t) = @".to_string(),
        "R = P(0, [], {}) + tau . Q(2, [1], {0})".to_string(),
    ] {
        let depth = rng.u32(1..4);
        text += &(filled(rng, &form, depth) + "\n");
    }
    text
}

/// A block `B(k)`, with finite and infinite generators.
pub fn block(rng: &mut Rng) -> String {
    const LINES: [&str; 12] = [
        "(n, s) --a(#)--> (# %% 4, s) for n in 0..3, s in {[], [0], [1]}, t in {{k}}, ?",
        "(n, s) --b--> (n + 1, s) for n in Nat, s in Seq(0..1), n < k",
        "(n + 1, s) --c(#)--> (n, s) for t in {{0}, {1}}, n in Nat, s in Seq(0..1)",
        "(n, s) --d(x)--> (n, [x] ++ s) for n in Nat, s in Seq(0..1), x in 0..1, len(s) < 3",
        "(n, s ++ [x]) --a(x)--> (# %% 4, s) for x in 0..1, t in {{x}}, n in Nat, s in Seq(0..1), ?",
        "(n, [n] ++ s) --b(n)--> idle(n) for n in Nat, s in Seq(Nat)",
        "(2 * n, s) --tau--> (n, s) for n in Nat, s in Seq(0..1)",
        "(n - 1, s ++ u) --c--> (0, u) for n in Nat, s in Seq(0..1), u in Seq(0..1)",
        "idle(1 + n) --ask(a, n)--> a for n in Nat",
        "x --x--> (0, []) for x in {a, b}",
        "final (n, [1, 1] ++ s) for n in Nat, s in Seq(0..1), n > 2",
        "(n, s) --a--> stop for n in Nat, s in Seq(0..1), t in {{}}, ?",
    ];
    let word = rng.choice(["lts", "automaton", "automaton"]).unwrap();
    let mut text = format!("{word} B(k) {{\n init (0, [])\n");
    for line in LINES {
        if rng.u8(..3) > 0 {
            text += &(filled(rng, line, 2) + "\n");
        }
    }
    text + "}"
}
