//! Damaged input gets a reply, and never an internal error. `FUZZ_ROUNDS` makes the run longer.

use fastrand::Rng;

use crate::*;

const PIECES: &str = "( ) [ ] { } , . + * - | || ||_ ^w : ; = == ~ ~_rb <=_fd |= < > \" ' # _ .. ++ -> --a--> \n \\ é √ \
    0 1 -1 9223372036854775807 tau delta sum par seq when if then else for in not true mu X a here Nat Seq(D) \
    within by encap hide minimize graph after at init final states BEGIN END WHILE := </place> &amp; back why hint";

fn rounds() -> usize {
    std::env::var("FUZZ_ROUNDS").map_or(2_500, |rounds| rounds.parse().unwrap())
}

fn damaged(rng: &mut Rng, text: &str) -> String {
    let mut words = Vec::from_iter(
        text.split_inclusive(|letter: char| !letter.is_alphanumeric()).flat_map(|word| {
            let (head, last) = word
                .split_at(word.trim_end_matches(|letter: char| !letter.is_alphanumeric()).len());
            [head, last].into_iter().filter(|piece| !piece.is_empty())
        }),
    );
    let pieces = Vec::from_iter(PIECES.split(' '));
    for _ in 0..rng.usize(1..=2) {
        let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
        match rng.u8(..5) {
            0 => words[at] = "",
            1 => words[at] = words[other],
            2 => words.swap(at, other),
            3 => words[at] = rng.choice(&pieces).unwrap(),
            _ => _ = words.splice(at..at, [" ", rng.choice(&pieces).unwrap(), " "]),
        }
    }
    words.concat()
}

/// Whether it ran without an error.
fn survives(statements: &str) -> bool {
    let session = &mut session("set max_states 200");
    let replies = Vec::from_iter(statements.split("\n\n").flat_map(|part| session.run(part)));
    for reply in &replies {
        assert!(!reply.text().contains("internal error"), "{statements}");
        assert!(serde_json::from_str::<Value>(&reply.json()).is_ok(), "{statements}");
    }
    replies.iter().all(|reply| reply.status() != Status::Error)
}

#[test]
fn damaged_statements_get_a_reply() {
    let manual = std::fs::read_to_string(root().join("docs/commands.md")).unwrap();
    let commands =
        manual.lines().filter_map(|row| row.strip_prefix("| `")?.split([' ', '`']).next());
    let example = |command| {
        Some(
            Session::new().run(&format!("help {command}"))[0]
                .text()
                .split_once("example:\n")?
                .1
                .to_string(),
        )
    };
    let mut samples = Vec::from_iter(
        commands
            .filter_map(example)
            .filter(|text| !text.contains("save") && !text.contains("export")),
    );
    samples.extend([
        "act a, b; X(n) = a(n) . X((n + 1) % 3) + when n > 0: b; check X(0) |= nu Y: [a* . b]done and <any>Y",
        "let f([]) = 0; let f([x] ++ s) = x + f(s); {f([i, j]) for i in 0..2, j in {1, 2}, i != j} diff 1..2",
        "act a, b; net N { init {p}; {p} --a--> {p, q} }; net M = hide({a}, N || N); info M; show M",
        "program P { PROGRAM p; VAR n: 0..2; BEGIN n := 0; WHILE n < 2 DO n := n + 1 END }\nfind deadlock in execute(P, 2)",
        "act a, b; compare minimize(a * b, weak), after(graph(b . a^w), [b]); prove x . (y + z) = x . y",
    ].map(String::from));
    assert!(samples.len() > 40);
    let rng = &mut Rng::with_seed(1);
    let clean = (0..rounds())
        .filter(|round| survives(&damaged(rng, &samples[round % samples.len()])))
        .count();
    assert!(clean > rounds() / 20 && clean < rounds(), "{clean}");
}

#[test]
fn damaged_files_get_a_reply() {
    let stored =
        |name: &str| std::fs::read_to_string(root().join("tests/files").join(name)).unwrap();
    let program = "PROGRAM p; VAR t: boolean; PROCEDURE q; BEGIN REPEAT t := NOT t UNTIL t END;
        BEGIN t := true; COBEGIN q; IF t THEN q ELSE t := false COEND END.";
    let samples = [
        ("f.aut", stored("labels.aut")),
        ("f.pnml", stored("weights.pnml")),
        ("f.pas", program.to_string()),
    ];
    let (rng, folder, mut clean) = (&mut Rng::with_seed(2), folder(&[]), [0; 3]);
    for round in 0..rounds() / 2 {
        let (name, text) = &samples[round % 3];
        std::fs::write(folder.path().join(name), damaged(rng, text)).unwrap();
        clean[round % 3] += usize::from(survives(&format!(
            "info import(\"{}\")",
            folder.path().join(name).display()
        )));
    }
    assert!(clean.iter().all(|&count| count > 0 && count < rounds() / 6), "{clean:?}");
}
