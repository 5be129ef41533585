//! The expected symbols are those that LaTeX shows.

use fastrand::Rng;

use super::PRELUDE;
use crate::session::render::notes::{self, Notes};

fn page(markdown: &str) -> Notes {
    notes::unrun(markdown, "", &mut |_| None)
}

/// The symbols of each formula, with `·` for each space in a text.
fn symbols(html: &str) -> Vec<String> {
    let formula = |rest: &str| {
        let mathml = format!("<math{}</math>", rest.split_once("</math>").unwrap().0);
        let document =
            roxmltree::Document::parse(&mathml).unwrap_or_else(|it| panic!("{it}: {mathml}"));
        let texts = document.descendants().filter(|it| it.is_text()).filter_map(|it| it.text());
        String::from_iter(texts).replace('\u{a0}', "·")
    };
    html.split("<math").skip(1).map(formula).collect()
}

fn assert_set(markdown: &str, expected: &[&str]) -> String {
    let Notes { body, faults, .. } = page(markdown);
    assert_eq!(Vec::from_iter(faults.iter().map(|it| it.message.as_str())), [""; 0], "{markdown}");
    assert_eq!(symbols(&body), expected, "{markdown}");
    body
}

#[test]
fn formulas_show_their_symbols() {
    for (latex, expected) in [
        (r"P\ |\ Q~R", "P·|·Q·R"),
        (r"\texttt{send\_msg \& \% \# \{ \}~\$\ --}", "send_msg·&·%·#·{·}·$·--"),
        (r"\mathrm{a\_b\&c}", "a_b&c"),
        (r"\text{if $x^2<\tau$, caf\'e -- \v{c}\ss}", "if·x2<τ,·café·–·čß"),
        (r"\mbox{\textbf{a} \symbol{64}}", "a·@"),
        (r"p \xRightarrow[b]{a} q", "p⇒baq"),
        (r"\llbracket a \mathbin{\#} b \rrbracket \stackrel{d}{=} c", "⟦a#b⟧=dc"),
        (r"\left< a \middle| b \right>", "⟨a|b⟩"),
        (r"\operatorname{wf-set} \mathbfcal{Aa}", "wf-set𝓐𝓪"),
        (r"x \tag{A$_1$} \label{x}", "x(A1)"),
        (r"a \kern-3mu b \hskip 1em c \hspace*{2pt} d", "abcd"),
        ("a % b }\n+ c", "a+c"),
        (r"a \\[2pt] b \\ [c]d \\[e]f", "ab[c]d[e]f"),
        (r"\begin{array}[t]{l@{=}*{2}{c}} a & b & c \end{array}", "a=bc"),
    ] {
        assert_set(&format!("$${latex}$$"), &[expected]);
    }
}

#[test]
fn what_stands_beside_a_formula_is_not_set_with_it() {
    let body = assert_set(r"\newcommand{\N}{n_{0}} We count with $\N$.", &["n0"]);
    assert!(body.contains("We count with"), "{body}");
    assert!(assert_set(r"\(a\) Give \(p\).", &["p"]).contains("(a) Give"));
    assert_set("```{math}\n:label: first\na = b\n```\n\\ref{first}", &["a=b(1)", "1"]);
    for (environment, rows, formula, number) in [
        ("equation", "a = b", "a=b(1)", "1"),
        ("align", r"a &= b \\ c &= d \\", "a=b(1)c=d(2)", "2"),
        ("align*", "a &= b", "a=b(1)", "1"),
        ("aligned", r"a &= b \\ c &= d", "a=bc=d(1)", "1"),
        ("pmatrix", "a & b", "(ab)(1)", "1"),
    ] {
        let latex = format!("\\begin{{{environment}}}\n{rows}\n\\end{{{environment}}}");
        assert_set(
            &format!("```{{math}}\n:label: e\n{latex}\n```\n\\ref{{e}}"),
            &[formula, number],
        );
    }
    for (notes, formula) in [
        (r"\newcommand\M\alpha \newcommand{\N}n It counts the states. $\M\N$", "αn"),
        (r"\def \N {n} \newenvironment{e}{x}{y} It counts the states. $\begin{e}\N\end{e}$", "xny"),
        (r"\definecolor{my}{rgb}{1,0,0} It counts the states. $\color{my} n$", "n"),
        (r"\newcommand{\N}{n} \(\N\) counts the states.", "n"),
        (r"\newcommand\N{n} [It](a.md) counts the states. $\N$", "n"),
        (r"\let\N=n \def\M#1{#1} It counts the states. $\M\N$", "n"),
        (r"\newcommand*{\f}[1][{x}]{f(#1)} It counts the states. $\f$", "f(x)"),
    ] {
        assert!(assert_set(notes, &[formula]).contains("counts the states."), "{notes}");
    }
    assert_set(r"See (\ref{e}). $$x \tag{A} \label{e}$$", &["A", "x(A)"]);
}

#[test]
fn each_cell_of_a_table_stands_alone() {
    let body = assert_set(
        r"$\begin{matrix} \displaystyle\bf a & \color{red} b \\ c & d \\ \end{matrix}$",
        &["𝐚bcd"],
    );
    assert_eq!([body.matches("<mtr").count(), body.matches("<mtd").count()], [2, 4]);
    assert!(body.find("color:red") < body.find("<mi>b") && body.find("<mi>b") < body.rfind("<mtr"));
}

#[test]
fn macros_hold_for_the_rest_of_the_page() {
    for (definitions, used, expected) in [
        (r"\newcommand\a{x}\renewcommand*{\a}{y}\providecommand{\a}{z}", r"\a", "y"),
        (r"\providecommand{\set}[1]{(#1)}", r"\set a", "(a)"),
        (r"\newcommand{\v}[2][n]{#2_#1}", r"\v{x} \v[k]{y}", "xnyk"),
        (r"\def\p(#1,#2){#2#1}", r"\p(a,{b,c})", "b,ca"),
        (r"\def\a{x}\let\b=\a\def\a{y}\let\old\to\def\to{\old\old}", r"\b\a\to", "xy→→"),
        (r"\DeclareMathOperator*{\am}{am}", r"\am_x", "amx"),
        (
            r"\DeclarePairedDelimiter\abs{\lvert}{\rvert}",
            r"\abs{a}\abs*{b}\abs[\big]c",
            "|a||b||c|",
        ),
        (r"\newcommand{\T}{\ensuremath{\tau}\xspace}", r"\T a \text{\T b\T.}", "τaτ·bτ."),
        ("\\def\\a{x} % \\def\\a{y}\n", r"\a", "x"),
        (r"\def\twice#1{#1#1}\def\a{x}", r"\twice\a\twice{\twice\a}", "xxxxxx"),
        (r"\def\make#1{\def#1##1{(##1)}}\make\a", r"\a b", "(b)"),
        (r"\def\m{\parallel}", r"a\m b", "a∥b"),
        (r"\newenvironment{two}{\begin{matrix}}{\end{matrix}}", r"\begin{two}a&b\end{two}", "ab"),
        (r"\def\go#1{\xrightarrow{#1}}", r"p\not\go{a}", "p→a"),
    ] {
        assert_set(&format!("$${definitions}$$\n\n${used}$"), &[expected]);
    }
    assert_set("$\\def\\a{x} \\a$ $\\a$\n\n\\newcommand{\\b}{\n  y}\n$\\b$", &["x", "x", "y"]);
    let body = assert_set(r"$\def\a{12}\def\b{34}\frac\a\b$", &["1234"]);
    assert!(body.contains("<mfrac><mn>12</mn><mn>34</mn></mfrac>"), "{body}");
}

#[test]
fn a_bad_definition_costs_no_other() {
    for (bad, named) in [
        (r"\newcommand{\bad}[x]{y}", r"`\bad`"),
        (r"\newcommand{\bad}{\frac{y}", r"`\bad`"),
        (r"\newcommand{bad}{y}", "`bad`"),
        (r"\usepackage{x}", r"`\usepackage`"),
    ] {
        let notes = page(&format!("$$\\def\\a{{1}}\n{bad}\n\n\\def\\b{{2}}$$\n\n$\\a\\b$"));
        assert_eq!(symbols(&notes.body), ["12"], "{bad}");
        assert!(
            matches!(&notes.faults[..], [it] if it.message.rsplit(": ").next().unwrap().contains(named)),
            "{bad}"
        );
    }
}

#[test]
fn equations_are_numbered_and_referred_to() {
    let notes = "\\eqref{c}\n\n\\begin{align} a \\\\ b \\notag \\\\ c \\label{c} \\end{align}\n\n\
        \\begin{equation}\\begin{split} d \\\\ e \\end{split}\\end{equation} $\\ref{c}$";
    assert_set(notes, &["(2)", "a(1)bc(2)", "de(3)", "2"]);
}

#[test]
fn the_lines_of_a_formula_are_no_markdown() {
    for start in ["+", "-", "*", ">", "\\#", "1.", "=", "|", "    =", "===", "---"] {
        let expected =
            format!("a{}b", start.trim().replace('\\', "").replace('-', "−").replace('*', "∗"));
        for [first, margin] in [["", ""], ["> ", "> "], ["- ", "  "], ["1. > ", "   > "]] {
            for [open, close] in
                [["$$", "$$"], ["\\[", "\\]"], ["\\begin{gather*}", "\\end{gather*}"]]
            {
                let lines = [open, "a", start, "", "b", close, "*after*"];
                let body = assert_set(
                    &(first.to_string() + &lines.join(&format!("\n{margin}"))),
                    &[&expected],
                );
                assert!(body.contains("</math>\n<em>after</em>"), "{body}");
            }
        }
    }
    let table = assert_set("| x | y |\n|-|-|\n| $a|b$ $d \\| e$ | $|f|$ |", &["a|b", "d|e", "|f|"]);
    assert_eq!(table.matches("<td>").count(), 2);
    assert_set(
        "$a\n+ b$, $ c_1 $, \\(d\\), \\\\(e\\\\), \\[f^2\\], $`g`$, $\\times$2",
        &["a+b", "c1", "d", "e", "f2", "g", "×"],
    );
    assert_set("$\\text{``a''}$ $b$ $\\text{``c''}$ `$d$`", &["“a”", "b", "“c”"]);
    assert_set(
        "<summary>$a$</summary>\n\n# $b$\n\n[$c$](x$y$)\n\n```math\nd\n```",
        &["a", "b", "c", "d"],
    );
}

#[test]
fn prose_and_code_are_no_formulas() {
    for (markdown, shown) in [
        ("9$ or 10$, $5 and $6, $7-$8", "9$ or 10$, $5 and $6, $7-$8"),
        ("\\$a\\$ $HOME and $PATH", "$a$ $HOME and $PATH"),
        ("$5, or `$x`", "$5, or <code>$x</code>"),
        ("\\[a\\] \\[1\\] \\[a+b\\]false \\(see below\\)", "[a] [1] [a+b]false (see below)"),
        ("\\[a\\]", "<p>[a]</p>"),
        ("`\\(a\\)` ``$$`$$``", "<code>\\(a\\)</code> <code>$$`$$</code>"),
        ("```\n$$\na\n$$\n```\n\n    \\begin{align}a\\end{align}", "<code>\\begin{align}a"),
        ("| a ($) | b ($) |\n|-|-|\n|5$|6$|", "<td>5$</td><td>6$</td>"),
        ("[a]($b + c$)", "[a]($b + c$)"),
        ("- $5\n- 6$", "<li>6$</li>"),
    ] {
        let body = assert_set(markdown, &[]);
        assert!(body.contains(shown), "{body}");
    }
}

#[test]
fn what_cannot_be_set_is_named_where_it_stands() {
    for (markdown, named) in [
        (r"$\def\a{\nosuch} x \a$", r"`\nosuch` is not known"),
        (r"$\text{\nosuch}$", r"`\nosuch` is not known"),
        (r"$\begin{tikzcd}a\end{tikzcd}$", "`tikzcd` is not known"),
        (r"$\frac{a}$", r"at `\frac`"),
        (r"$\left( a$", r"has no `\right`"),
        ("$50% of a$", "`%` begins a comment"),
        (r"$a & b$", "`&` needs"),
        (r"$\color{nosuch} a$", "colour `nosuch`"),
        (r"$\eqref{nosuch}$", r"no `\label{nosuch}`"),
        (r"\begin{itemize}", r"`\begin{itemize}` is no environment for formulas"),
        (r"\begin{align} a", r"has no `\end{align}`"),
        ("$$\na\n\nProse.\n\n$$\nb\n$$", "`$$` is not closed"),
        (r"$\def\a{\a}\a$", "more than 200000 symbols"),
        (r"$\def\a#1{\a{#1#1}}\a x$", "more than 200000 symbols"),
        (r"$\def\a{{\a}}\a$", "nested more than 100 deep"),
    ] {
        let faults = page(&format!("Before.\n\n{markdown}")).faults;
        let found = Vec::from_iter(faults.iter().map(|it| (it.range.start, it.message.as_str())));
        assert!(matches!(found[..], [(9, message)] if message.contains(named)), "{found:?}");
    }
}

#[test]
fn deep_formulas_do_not_overflow_the_stack() {
    for link in
        ["{", r"\hat", r"\sum_", r"\not", r"\displaystyle", r"\color{red}", r"\sideset", r"\text{$"]
    {
        assert_eq!(
            page(&format!("```math\n{} x\n```", link.repeat(5000))).faults.len(),
            1,
            "{link}"
        );
    }
    let deepest = r"\begin{matrix}".repeat(99) + "x" + &r"\end{matrix}".repeat(99);
    assert_set(&deepest, &["x"]);
}

#[test]
fn whatever_is_written_gives_nothing_but_mathml() {
    let ours = PRELUDE
        .split('\\')
        .filter_map(|it| it.split(|it: char| !it.is_ascii_alphabetic() && it != '@').next());
    let ours = Vec::from_iter(ours.map(|name| format!("\\{name} ")));
    let others = r#"{ { } } {a} {a} {<b>} {"><b>} {1em} {red} a 1 < & \& ^ _ ' @ @0@ $ [ ] # \\ \left( \right) \over \not
        \frac \sqrt \mathcal \mathrm \operatorname \text \tag \ref \color \limits \sum \def\x#1 \x \href
        \begin{align} \end{align} \begin{array} \end{array} \hline"#;
    let others = Vec::from_iter(others.split_whitespace().map(|it| format!("{it} ")));
    let rng = &mut Rng::with_seed(1);
    let mut notes = String::new();
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(20, |it| it.parse::<usize>().unwrap() / 100);
    let mut set = 0;
    for _ in 0..rounds {
        notes.clear();
        for _ in 0..100 {
            notes += "```math\n";
            for _ in 0..rng.usize(1..8) {
                let pool = if rng.u8(..4) == 0 { &ours } else { &others };
                notes += rng.choice(pool).unwrap();
            }
            notes += "\n```\n";
        }
        let body = page(&notes).body;
        set += symbols(&body).len();
        let is_ours = |tag: &str| tag.starts_with('m') || tag.starts_with("code");
        let foreign = body.split('<').skip(1).find(|tag| !is_ours(tag.trim_start_matches('/')));
        assert_eq!(foreign, None);
    }
    assert!(set > 10 * rounds, "{set}");
}

#[test]
fn no_mask_reaches_the_page() {
    let pieces = [
        "$",
        "$",
        "$a+b$",
        "$$",
        "\\(",
        "\\)",
        "\\[",
        "\\]",
        "\\begin{align}",
        "\\end{align}",
        "é",
        "x",
        " ",
        "\n",
        "\n",
        "\n\n",
        "`",
        "```",
        "> ",
        "- ",
        "    ",
        "\t",
        "|",
        "\n|-|\n",
        "[",
        "]",
        "](",
        ")",
        "<sub>",
        "<",
        ">",
        "{",
        "}",
        "\\",
        "*",
        "# ",
        "\\def\\a",
        "&amp;",
    ];
    let rng = &mut Rng::with_seed(2);
    for _ in 0..std::env::var("FUZZ_ROUNDS").map_or(500, |it| it.parse().unwrap()) {
        let markdown = String::from_iter((0..12).map(|_| rng.choice(pieces).unwrap()));
        let body = page(&markdown).body;
        assert!(
            !body.contains("$$$$$") || markdown.replace('\\', "").contains("$$$"),
            "{markdown:?}\n{body}"
        );
    }
}
