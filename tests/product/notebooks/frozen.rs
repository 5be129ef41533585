//! The files in `tests/frozen` were written by release 0.1.0, except for `wording-4.md`. They are
//! never made again.

use crate::*;

const NOTEBOOK: &str = include_str!("../../frozen/notebook.md");

fn in_frozen(arguments: &[&str]) -> Ran {
    acplab(&root().join("tests/frozen"), arguments)
}

#[test]
fn a_notebook_of_the_first_wording_passes_until_it_is_tampered_with() {
    in_frozen(&["test", "notebook.md"]).ends(0, &["the wording has changed", "--update"]);
    for (right, wrong) in [
        ("\n42\n", "\n43\n"),
        ("equivalent.\n3\n", "equivalent.\n4\n"),
        ("```output\nfalse\n", "```output\ntrue\n"),
        ("true: ABP", "unknown: ABP"),
        ("are trace equivalent.", "are the same."),
        ("error: unknown name", "error: known name"),
        ("Only the left has the trace [coin(1)", "Only the left has the trace [coin(0)"),
    ] {
        assert!(NOTEBOOK.contains(right), "{right}");
        let folder = folder(&[("n.md", &NOTEBOOK.replace(right, wrong))]);
        acplab(folder.path(), &["test", "n.md"]).ends(1, &["the output differs"]);
    }
}

#[test]
fn a_game_against_the_machine_passes_with_the_same_moves_and_winner_only() {
    const OLD: &str = include_str!("../../frozen/games-and-pictures.md");
    let replayed = |text: &str| acplab(folder(&[("n.md", text)]).path(), &["test", "n.md"]);
    replayed(OLD).ends(0, &["the wording has changed"]);
    replayed(&OLD.replace("```output\n", "```output wording=2\n")).ends(0, &[]);
    for (right, wrong) in [
        ("Machine: the left does a and becomes b + c", "Machine: the left does a and becomes b"),
        ("You: the right does a and becomes b\n", "You: the right does a and becomes b + c\n"),
        ("Machine: on with <c>true", "You: on with <c>true"),
        ("Machine: the left does c and becomes √\n", ""),
        ("The machine wins.", "You win."),
        ("Take 1.", "Take 2."),
        ("are strongly bisimilar. States", "are weakly bisimilar. States"),
        ("10 states", "11 states"),
        ("found `colour`", "found `color`"),
        ("```output\n", "```output wording=3\n"),
    ] {
        assert!(OLD.contains(right), "{right}");
        replayed(&OLD.replace(right, wrong)).ends(1, &["the output differs"]);
    }
}

#[test]
fn replaced_phrases_pass_only_with_all_the_rest() {
    const OLD: &str = include_str!("../../frozen/wording-4.md");
    let replayed = |text: &str| acplab(folder(&[("n.md", text)]).path(), &["test", "n.md"]);
    replayed(OLD).ends(0, &["the wording has changed"]);
    for (right, wrong) in [
        ("The last 1 step", "The last 2 steps"),
        ("a and a can fire", "a and b can fire"),
        ("Round 2 parts", "Round 1 parts"),
        ("holds for the 2 pairs", "holds for the 3 pairs"),
        ("`use` needs more", "`load` needs more"),
        ("error: there is no help on `next`", "error: unknown name `next`"),
    ] {
        assert!(OLD.contains(right), "{right}");
        replayed(&OLD.replace(right, wrong)).ends(1, &[]);
    }
}

#[test]
fn recorded_again_it_is_marked_and_compared_exactly() {
    let folder = folder(&[("n.md", NOTEBOOK)]);
    acplab(folder.path(), &["test", "--update", "n.md"]);
    let updated = read(&folder, "n.md");
    assert!(updated.contains("```output wording="));
    assert!(!acplab(folder.path(), &["test", "n.md"]).out.contains("--update"));
    let marked = NOTEBOOK.replace("```output\n", "```output wording=2\n");
    std::fs::write(folder.path().join("n.md"), marked).unwrap();
    acplab(folder.path(), &["test", "n.md"]).ends(1, &["the output differs"]);
}

#[test]
fn a_saved_store_means_the_same() {
    let claims = "assert next(3) == 1 and states(Turn(1)) == 3 and states(Ladder(4)) == 5
        assert Forked ~ (fork . join)^w and Echo ~ \"read(n)\" . \"write(n)\"
        assert give | take ~ pass and s_2(milk) | r_2(milk) ~ c_2(milk)";
    in_frozen(&["store.acp", "-e", claims]).ends(0, &[]);
}

#[test]
fn every_old_field_of_the_json_keeps_its_value() {
    let now = in_frozen(&["--json", "run", "transcript.acp"]);
    let old = include_str!("../../frozen/transcript.jsonl");
    assert_eq!(now.ends(2, &[]).out.lines().count(), old.lines().count());
    for lines in old.lines().zip(now.out.lines()) {
        let [old, now] = [lines.0, lines.1].map(|it| serde_json::from_str::<Value>(it).unwrap());
        for (field, value) in old.as_object().unwrap().iter().filter(|(field, _)| *field != "text")
        {
            assert_eq!(now.get(field), Some(value), "`{field}` of {}", old["input"]);
        }
    }
}

#[test]
fn an_exercise_gives_the_same_marks() {
    in_frozen(&["test", "exercise.md"]).ends(0, &[]);
    let exercise = root().join("tests/frozen/exercise.md");
    let folder = folder(&[("right.acp", "P = a . a"), ("long.acp", "P = a . a . a")]);
    let attempt = |name| acplab(folder.path(), &["exercise", exercise.to_str().unwrap(), name]);
    attempt("right.acp").ends(0, &["3 of 3"]);
    attempt("long.acp").ends(1, &["2 of 3"]);
}
