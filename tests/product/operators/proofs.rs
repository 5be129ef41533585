//! What is proved equal under an operator is rooted branching bisimilar.

use super::*;

impl Case<'_> {
    fn assert_equal(&mut self, statement: &str, [left, right]: [&str; 2]) {
        let has_variables =
            |it: &str| it.split(['(', ' ']).any(|word| word.starts_with(['u', 'v', 'w']));
        for _ in 0..if has_variables(left) { 8 } else { 1 } {
            let sides = self.instance([left, right]);
            assert_ne!(self.naively("~_rb", &sides), Some(false), "{statement}\n{sides:?}");
        }
    }

    fn prove(&mut self, topic: &str, [left, right]: [&str; 2], reasons: &str) -> bool {
        let statement = format!("prove {left} = {right} {reasons}");
        let is_proved = self.ask(topic, &statement).0 == Some(true);
        if is_proved {
            self.assert_equal(&statement, [left, right]);
        }
        is_proved
    }
}

#[test]
fn steps_under_an_operator_are_sound() {
    let expected =
        ["step true", "step false", "found true", "found false", "HNF true", "HNF false"]
            .map(|it| (it, 10));
    for_cases(35, &expected, |case| {
        case.tell("set max_states 200; prove Lemma: u . tau . tau + v = v + u by B1, A1");
        let [left, right, reason] = LAWS[case.rng.usize(..6)];
        let depth = case.rng.u32(1..3);
        let context = case.context("f; f; f; f; f; g; a . @; @ + @", depth);
        let open = put(&context, [left, right]);
        let closed = put(&context, case.instance([left, right]));
        if case.naively("~", &closed).is_none() {
            return;
        }
        for [left, right] in [&open, &closed] {
            case.prove("step", [left, right], &format!("by {reason}"));
            case.prove("found", [left, right], "");
            let statement = format!("normalize {left}");
            if !left.contains(['X', 'Y', '*', '^'])
                && let Some(normal) = case.ask("normalize", &statement).1["value"].as_str()
            {
                case.assert_equal(&statement, [left, normal]);
            }
        }
        // The first steps of either side, as those of the left.
        for side in &closed {
            let steps = case.naive.steps(&Term::read(side));
            let summands = steps.iter().map(|[a, x]| format!(" + {} . {}", a.text, x.text));
            let sum = format!("delta{}", String::from_iter(summands).replace(" . done", ""));
            case.prove("HNF", [&closed[0], &sum], "by HNF");
        }
    });
}

#[test]
fn rsp_is_refused_where_an_equation_has_several_solutions() {
    let tails = "delta; tau; b; c; a^w; b^w; b . delta; c . delta; (b + c)";
    for_cases(20, &[("guarded true", 3), ("RSP false", 10), ("several", 5)], |case| {
        for (name, operator) in [("U", "f"), ("V", "f"), ("W", "g")] {
            let first = pick(&mut case.rng, "a; a; b; tau");
            let [outer, inner] = case
                .rng
                .choice([["@ . p", "p"], ["p", "@ . p"], ["p", "p"]])
                .unwrap()
                .map(|it| it.replace('@', first));
            let [body] = put(&outer, put(&case.context(operator, 1), [inner]));
            let equation = |it: String| [put(&body, [&it])[0].clone(), it];
            let mut solved =
                Vec::from_iter(tails.split("; ").map(|it| equation(format!("{first} . {it}"))));
            solved.retain(|sides| case.naively("~_rb", sides) == Some(true));
            let Some([unfolded, solution]) = solved.first() else { continue };
            let differs = |it: &[String; 2]| {
                case.naively("~_rb", &[it[1].clone(), solution.clone()]) == Some(false)
            };
            let has_several = solved.iter().any(differs);
            case.tell(&format!("set max_states 12; {name} = {}", put(&body, [name])[0]));
            case.naive = Naive::new(&case.script);
            case.prove("equation", [solution, unfolded], "");
            let is_proved = case.prove("RSP", [solution, name], "by RSP, HNF");
            let (verdict, reply) = case.ask("guarded", &format!("guarded {name}"));
            let is_unique =
                verdict == Some(true) && !reply["text"].to_string().contains("up to strong");
            if has_several {
                assert!(!is_proved && !is_unique, "{name} is not only {solution}");
                case.count("several");
            }
        }
    });
}
