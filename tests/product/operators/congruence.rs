//! No pair of processes contradicts a "true" of `congruence`, and the pair of a "false" is one.

use super::relations::RELATIONS;
use super::*;

const OTHERS: &str = "~_iso; ~_readysim; ~_sim; ~_strongtrace; ~_divbranching; ~_rweak; ~_readiness; \
    ~_completed; ~_l; <=_readysim; <=_sim; <=_fd; <=_failures; <=_trace";
const BOOK: &str = "@ + @; @ . @; @ * @; @^w; @ || @; @ ||_ @; @ | @; encap({a}, @); hide({b}, @)";

impl Case<'_> {
    /// Of the naive systems. The relations that have no twin here have one in `systems/equivalence`.
    fn relates(&mut self, relation: &str, sides: &[String; 2]) -> Option<bool> {
        if RELATIONS.contains(&relation) {
            return self.naively(relation, sides);
        }
        let (left, right) = (self.naive.system(&sides[0])?, self.naive.system(&sides[1])?);
        let blocks = format!("{}; {}", left.block("Left"), right.block("Right"));
        let reply = succeeds(&mut self.session, &format!("{blocks}; check Left {relation} Right"));
        reply["verdict"].as_str()?.parse().ok()
    }

    /// Related processes that the context tells apart.
    fn counterexample(&mut self, relation: &str, context: &str) -> Option<[String; 2]> {
        (0..30).find_map(|_| {
            let [left, right, _] = self.rng.choice(LAWS).unwrap();
            let around = pick(&mut self.rng, "p; p; p; a . p; b . p + w; tau . p; p . w");
            let [left, right] = put(around, [left, right]);
            let [context, left, right] = self.instance([context, &left, &right]);
            let pair = if self.rng.bool() { [left, right] } else { [right, left] };
            let is_one = self.relates(relation, &pair)?
                && !self.relates(relation, &put(&context, pair.clone()))?;
            is_one.then_some(pair)
        })
    }

    /// A search that finds nothing takes seconds. With one state it ends at once, and theorems remain.
    fn has_theorem(&mut self, topic: &str, relation: &str, context: &str) -> bool {
        let statement = format!("congruence {relation} {context}");
        succeeds(&mut self.session, "set max_states 1");
        let verdict = self.ask(topic, &statement).0;
        succeeds(&mut self.session, "set max_states 2000");
        verdict == Some(true)
    }

    /// With `p` for one variable, and others from `u`, `v` and `w`.
    fn open_context(&mut self, forms: &str, depth: u32) -> Option<String> {
        let context = self.context(forms, depth).replace(['X', 'Y'], "v");
        context.contains("(p)").then_some(context)
    }
}

#[test]
fn an_operator_of_a_good_format_is_a_congruence() {
    let expected = [("~_rb true", 30), ("~_b true", 15), ("no congruence", 20)];
    for_cases(100, &expected, |case| {
        let mut names = ["u", "v", "w"].into_iter();
        let call = filled(&case.forms[0], || names.next().unwrap().into());
        for relation in ["~_rb", "~_b"] {
            let is_proved = call.contains('u') && case.has_theorem(relation, relation, &call);
            let mut variables = ["u", "v", "w"].into_iter().filter(|&it| call.contains(it));
            let found = variables
                .find_map(|it| Some((it, case.counterexample(relation, &call.replace(it, "p"))?)));
            if found.is_some() {
                assert!(!is_proved, "congruence {relation} {call}\n{found:?}");
                case.count("no congruence");
            }
            if !is_proved {
                return;
            }
        }
    });
}

#[test]
fn the_theorems_hold_for_each_relation() {
    for_cases(25, &[("theorem true", 30), ("theorem unknown", 30)], |case| {
        for _ in 0..5 {
            let relation =
                pick(&mut case.rng, &format!("{}; {OTHERS}", RELATIONS.join("; "))).to_string();
            let depth = case.rng.u32(1..3);
            if let Some(context) = case.open_context(&format!("f; f; {BOOK}"), depth)
                && case.has_theorem("theorem", &relation, &context)
            {
                assert_eq!(case.counterexample(&relation, &context), None, "{relation} {context}");
            }
        }
    });
}

#[test]
fn the_pair_of_a_refutation_is_related_and_its_results_are_not() {
    for_cases(30, &[("refuted false", 3)], |case| {
        let relation =
            &pick(&mut case.rng, &format!("~_rb; ~_b; ~_weak; ~_tr; {OTHERS}")).to_string();
        let forms = if case.rng.u8(..3) == 0 { BOOK } else { "f" };
        let Some(context) = case.open_context(forms, 1) else { return };
        // The naive systems are isomorphic less often than the real ones, which share more states.
        if relation == "~_iso" || case.counterexample(relation, &context).is_none() {
            return;
        }
        let statement = format!("congruence {relation} {context}");
        let (verdict, reply) = case.ask("refuted", &statement);
        assert_ne!(verdict, Some(true), "{statement}");
        if verdict == Some(false) {
            let found = &reply["answer"]["preservation"];
            let text = |it: &Value| it.as_str().unwrap().to_string();
            let value = |name, body| (text(name).into(), Term::read(&text(body)));
            let sides = [0, 1].map(|side| {
                let others = found["others"].as_array().unwrap().iter();
                let mut values = Vec::from_iter(others.map(|it| value(&it["name"], &it["body"])));
                values.push(value(&found["variable"], &found["pair"][side]));
                Term::read(&context).with(&values).text.to_string()
            });
            let pair = [0, 1].map(|side| text(&found["pair"][side]));
            assert_eq!(case.relates(relation, &pair), Some(true), "{statement}\n{pair:?}");
            assert_ne!(case.relates(relation, &sides), Some(true), "{statement}\n{sides:?}");
        }
    });
}
