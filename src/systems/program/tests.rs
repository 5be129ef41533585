use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Execution, Program};
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Label, Labels, Lts, State};

const FACTORIAL: &str = "PROGRAM factorial(input,output); VAR i,n,f: 0..maxint;
    BEGIN read(n); i := 0; f := 1; WHILE i < n DO BEGIN i := i + 1; f := f * i END; write(f) END";
const GCD: &str = "var M, n: 0..MaxInt; begin Read(m); read(N);
    repeat while m>n do m:=m-n; while n>m do n:=n-m until m=n; write(m) end.";
const PETERSON: &str = "PROGRAM peterson; VAR c0, c1: boolean; t: 0..1;
    PROCEDURE p0; BEGIN WHILE true DO BEGIN c0 := true; t := 0; REPEAT UNTIL c1 = false OR t = 1;
        enter0; {enter} leave0; c0 := false; END END
    PROCEDURE p1; BEGIN WHILE true DO BEGIN c1 := true; t := 1; REPEAT UNTIL c0 = false OR t = 0;
        enter1; (* enter *) leave1; c1 := false; END END
    BEGIN c0 := false; c1 := false; t := 0; COBEGIN p0; p1 COEND END";

enum View {
    Flow,
    Procedure(&'static str),
    Run(i64),
    Machine(i64),
}

struct Explored {
    execution: Execution,
    lts: Lts,
    labels: Labels,
}

fn explore(source: &str, view: View) -> Explored {
    let (program, mut labels) = (Arc::new(Program::parse(source).unwrap()), Labels::default());
    let label = |text: &str| labels.intern(text);
    let mut execution = match view {
        View::Flow => Execution::control_flow(program, label),
        View::Procedure(name) => Execution::procedure(program, name, label).unwrap(),
        View::Run(maxint) => Execution::on_machine(program, maxint, label).unwrap(),
        View::Machine(maxint) => Execution::machine(program, maxint, label).unwrap(),
    };
    let (mut lts, mut edges) = (Lts::default(), Vec::new());
    while !lts.is_complete() && lts.explored_count() < 5000 {
        let state = State::at(lts.explored_count());
        execution.edges(state, &Budget::default(), &mut edges).unwrap();
        lts.push_state(&edges);
        if execution.is_final(state) {
            lts.set_final(state);
        }
    }
    Explored { execution, lts, labels }
}

impl Explored {
    fn size(&self) -> (usize, usize) {
        (self.lts.state_count(), self.lts.transition_count())
    }

    fn table(&self) -> BTreeSet<String> {
        let name = |state| self.execution.describe(state);
        let row = |(from, label, to)| {
            format!("{} [{}] {}", name(from), self.labels.text(label), name(to))
        };
        self.lts.transitions().map(row).collect()
    }

    fn ends(&self) -> Vec<String> {
        self.lts.finals().map(|state| self.execution.describe(state)).collect()
    }

    fn obstacles(&mut self) -> Vec<String> {
        let stuck = self.lts.states().filter(|&state| self.lts.is_deadlock(state));
        stuck
            .flat_map(|state| self.execution.obstacles(state, &Budget::default()).unwrap())
            .collect()
    }
}

fn rows(text: &str) -> BTreeSet<String> {
    text.split(',').map(|row| row.trim().into()).collect()
}

#[test]
fn abstract_execution_has_the_books_transitions_and_program_counters() {
    let factorial = "0 [read(n)] 1, 1 [i := 0] 2, 2 [f := 1] 3, 3 [i < n] 4, 4 [i := i + 1] 5, 5 [f := f * i] 3,
        3 [NOT i < n] 6, 6 [write(f)] 7";
    assert_eq!(explore(FACTORIAL, View::Flow).table(), rows(factorial));
    let gcd =
        "0 [read(M)] 1, 1 [read(n)] 2, 2 [M > n] 3, 3 [M := M - n] 2, 2 [NOT M > n] 4, 4 [n > M] 5,
        5 [n := n - M] 4, 4 [NOT n > M] 6, 6 [NOT M = n] 2, 6 [M = n] 7, 7 [write(M)] 8";
    assert_eq!(explore(GCD, View::Flow).table(), rows(gcd));
    let p0 = "0 [true] 1, 1 [c0 := true] 2, 2 [t := 0] 3, 3 [NOT (c1 = false OR t = 1)] 3, 3 [c1 = false OR t = 1] 4,
        4 [enter0] 5, 5 [leave0] 6, 6 [c0 := false] 0, 0 [NOT true] 7";
    assert_eq!(explore(PETERSON, View::Procedure("P0")).table(), rows(p0));
    assert_eq!(explore(PETERSON, View::Flow).size(), (3 + 64, 3 + 144));
}

#[test]
fn execution_on_a_machine_has_the_books_figures() {
    let factorial = explore(FACTORIAL, View::Run(2));
    assert_eq!(factorial.size(), (25, 24));
    assert_eq!(
        factorial.ends(),
        ["(7, i=0, n=0, f=1)", "(7, i=1, n=1, f=1)", "(7, i=2, n=2, f=2)"]
    );
    let peterson = explore(PETERSON, View::Run(1));
    assert_eq!(peterson.size(), (53, 103));
    assert_eq!(peterson.execution.describe(State(3)), "(p0:0 || p1:0, c0=false, c1=false, t=0)");
    let ends = rows("(8; M=0; n=0), (8; M=1; n=1), (8; M=2; n=2), (8; M=3; n=3)");
    assert_eq!(
        explore(GCD, View::Run(3))
            .ends()
            .iter()
            .map(|end| end.replace(',', ";"))
            .collect::<BTreeSet<_>>(),
        ends
    );
}

#[test]
fn execution_is_the_flow_of_control_in_step_with_the_machine() {
    for source in [
        FACTORIAL,
        GCD,
        PETERSON,
        "VAR x: 0..2; BEGIN COBEGIN x := x + 1; read(x); a COEND; write(x) END",
    ] {
        let [flow, machine, run] =
            [View::Flow, View::Machine(3), View::Run(3)].map(|view| explore(source, view));
        let name = |(at, storage)| {
            format!(
                "({}, {}",
                flow.execution.describe(at),
                &machine.execution.describe(storage)[1..]
            )
        };
        let (mut table, mut pending) = (BTreeSet::new(), vec![(State::INITIAL, State::INITIAL)]);
        while let Some(pair) = pending.pop() {
            for asked in flow.lts.edges(pair.0) {
                for done in
                    machine.lts.edges(pair.1).iter().filter(|done| done.label == asked.label)
                {
                    let next = (asked.target, done.target);
                    if table.insert(format!(
                        "{} [{}] {}",
                        name(pair),
                        flow.labels.text(asked.label),
                        name(next)
                    )) {
                        pending.push(next);
                    }
                }
            }
        }
        assert_eq!(table, run.table());
        assert_eq!(machine.ends(), [""; 0]);
    }
}

#[test]
fn a_blocked_program_says_why() {
    let why = |source| explore(source, View::Run(3)).obstacles();
    assert_eq!(why(FACTORIAL), ["\"f := f * i\" would give f the value 6, outside its range 0..3"]);
    assert_eq!(
        why("VAR x: integer; BEGIN IF x > 0 THEN a END"),
        ["\"x > 0\" reads x, which has no value yet"]
    );
    assert_eq!(
        why("VAR x: 0..1; BEGIN read(x); write(1 DIV x) END"),
        ["\"write(1 DIV x)\" divides by zero"]
    );
    assert_eq!(why("BEGIN write(9223372036854775807 + 1) END").len(), 1);
    assert_eq!(why("VAR x: 0..1; BEGIN read(x); IF x > 0 AND 1 DIV x = 1 THEN a END").len(), 0);
}

#[test]
fn expressions_have_their_values() {
    for (expression, value) in [
        ("1 + 2 * 3", 7),
        ("7 - 2 - 1", 4),
        ("-7 MOD 3", -1),
        ("(-7) MOD 3", 2),
        ("(-7) DIV 2", -3),
        ("8 DIV -2 * 2", -8),
        ("abs(-3) + sqr(k)", 7),
        ("maxint - k", 7),
    ] {
        let source = format!("CONST k = 2; VAR x: integer; BEGIN x := {expression} END");
        assert_eq!(
            explore(&source, View::Run(9)).ends(),
            [format!("(1, x={value})")],
            "{expression}"
        );
    }
    for test in [
        "NOT 2 < 1",
        "true OR false AND false",
        "NOT false AND odd(-3)",
        "(1 <> 2) = NOT false",
        "2 ≥ 2",
    ] {
        assert_eq!(
            explore(&format!("VAR b: boolean; BEGIN b := {test} END"), View::Run(1)).ends(),
            ["(1, b=true)"]
        );
    }
}

#[test]
fn actions_are_spelled_with_single_spaces() {
    let source = "var X: integer; b: boolean; begin x:=-( x-1 )mod+2; WriteLn( 'it''s',ABS(x) );
        if(b)or not(b)then Go else GO; while (b or B) do; end";
    let Explored { lts, labels, .. } = explore(source, View::Flow);
    let texts: Vec<_> = lts.labels().into_iter().map(|label| labels.text(label)).collect();
    let expected = [
        "X := -(X - 1) MOD +2",
        "writeln('it''s', abs(X))",
        "(b) OR NOT (b)",
        "NOT ((b) OR NOT (b))",
        "Go",
    ];
    assert_eq!(texts, [&expected[..], &["(b OR b)", "NOT (b OR b)"]].concat());
}

#[test]
fn calls_return_and_take_no_step() {
    let table = |source| explore(source, View::Flow).table();
    let nested = "PROCEDURE p; BEGIN a; q; b END; PROCEDURE q; BEGIN c END; PROCEDURE e; BEGIN END; BEGIN e; p; e; q END";
    assert_eq!(
        table(nested),
        rows("p:0; e [a] q:0; p:1; e, q:0; p:1; e [c] p:1; e, p:1; e [b] q:0, q:0 [c] 0")
    );
    assert_eq!(table("PROCEDURE p; BEGIN a; p END; BEGIN p END"), rows("p:0 [a] p:0"));
    let fork = "(0 || 1); 2 [a] 1; 2, (0 || 1); 2 [b] 0; 2, 1; 2 [b] 2, 0; 2 [a] 2, 2 [c] 3";
    assert_eq!(table("BEGIN COBEGIN a; b; COEND; c END"), rows(fork));
    let dangling = "0 [true] 1, 0 [NOT true] 4, 1 [false] 2, 1 [NOT false] 3, 2 [a] 4, 3 [b] 4";
    assert_eq!(table("BEGIN IF true THEN IF false THEN a ELSE b END"), rows(dangling));
    let deep = explore("PROCEDURE p; BEGIN a; p; b END; BEGIN p END", View::Flow);
    assert!(!deep.lts.is_complete() && deep.execution.describe(State(4000)).len() < 500);
}

#[test]
fn mistakes_are_pointed_at() {
    for (source, place, words) in [
        ("VAR x: 0..1; BEGIN x = 1 END", "=", "write `:=`"),
        ("VAR count: 0..1; BEGIN cuont := 1 END", "cuont", "did you mean `count`"),
        ("VAR x: 0..1; BEGIN x := 1 x := 0 END", "x", "put a `;`"),
        ("VAR x: 0..1; BEGIN x := 1 < 2 END", "1 < 2", "is a boolean, but `x` needs an integer"),
        ("VAR x: 0..1; BEGIN WHILE x DO a END", "x", "a test needs a boolean"),
        ("BEGIN IF true THEN a; ELSE b END", "ELSE", "remove the `;`"),
        ("VAR i: 0..3; BEGIN for i := 1 to 3 do a END", "for", "FOR is not part"),
        ("VAR x: array[1..2] of boolean; BEGIN a END", "array", "subrange"),
        ("VAR x, X: boolean; BEGIN a END", "X", "ignores letter case"),
        ("VAR n: 0..3; x: 0..n; BEGIN a END", "n", "a constant is needed"),
        ("begin REPEAT a UNTIL true", "begin", "this BEGIN has no END"),
        ("BEGIN a { oops END", "{", "never closed"),
        ("BEGIN IF 1 == 1 THEN a END", "==", "write `=`"),
        ("PROCEDURE p; BEGIN COBEGIN a; p COEND END; BEGIN p END", "p", "without any step"),
        ("PROCEDURE p(x: integer); BEGIN END; BEGIN a END", "x", "no parameters"),
        ("BEGIN ; END.", "BEGIN ; END", "does nothing"),
        ("BEGIN a END; b END", "b", "closes the main program"),
        ("", "", "the program ends here"),
    ] {
        let error = Program::parse(source).unwrap_err();
        let said = format!("{} {}", error.message, error.help.unwrap_or_default());
        assert!(&source[error.span] == place && said.contains(words), "{source}: {said}");
    }
}

#[test]
fn bad_machines_and_huge_inputs_are_refused() {
    let program = Arc::new(Program::parse("VAR x: 1..maxint; BEGIN read(x) END").unwrap());
    let run = |maxint| Execution::on_machine(program.clone(), maxint, |_| Label(2));
    assert!(run(0).is_err_and(|message| message.contains("1..0 of `x` is empty")));
    let outcome = run(i64::MAX).unwrap().edges(State::INITIAL, &Budget::default(), &mut Vec::new());
    assert!(matches!(outcome, Err(Limit::States(_))));
    assert!(
        Execution::procedure(program, "p", |_| Label(2))
            .is_err_and(|message| message.contains("it has none"))
    );
}

#[test]
fn deep_and_damaged_programs_do_not_crash() {
    let depth = 20_000;
    let sum = format!("{}x{}", "(1 + ".repeat(depth), ")".repeat(depth));
    let source = format!(
        "VAR x: integer; {} x := 0; x := {sum} {}",
        "BEGIN ".repeat(depth),
        "END ".repeat(depth)
    );
    assert_eq!(explore(&source, View::Run(20_000)).ends(), ["(2, x=20000)"]);
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..1000 {
        let mut words: Vec<_> =
            rng.choice([FACTORIAL, GCD, PETERSON]).unwrap().split(' ').collect();
        let (from, to) = (rng.usize(..words.len()), rng.usize(..words.len()));
        words[to] = if rng.bool() { words[from] } else { "" };
        let source = words.join(" ");
        match Program::parse(&source) {
            Ok(_) => assert!(explore(&source, View::Flow).size().1 > 0),
            Err(error) => assert!(source.get(error.span).is_some()),
        }
    }
}
