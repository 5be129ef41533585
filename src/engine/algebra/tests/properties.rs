use std::collections::BTreeMap;

use super::super::axiom_use::Binding;
use super::super::axioms::{A, SLOTS};
use super::super::moves::moves;
use super::*;

/// `ACPLAB_ROUNDS=50` makes the random tests fifty times as long.
fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("ACPLAB_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

#[test]
fn each_axiom_is_sound() {
    let mut world = World::with("X = a . X + b");
    for axiom in Axiom::all().filter(|&axiom| !Axioms::FOR_RECURSION.contains(axiom)) {
        let mut instances = 0;
        for seed in 0..2_000 {
            let rng = &mut Rng::with_seed(seed);
            let slots: [_; SLOTS.len()] = std::array::from_fn(|slot| {
                let leaves = if slot < A { rng.usize(1..4) } else { 1 };
                Some(random_term(rng, leaves, ITERATING).flat())
            });
            let set = rng.u32(..3);
            let mut binding = Binding {
                slots: slots.into(),
                wrapper: rng.choice([relabel(Encap, set), relabel(Hide, set), relabel(Rename, 0)]),
            };
            if axiom == Axiom::Def {
                binding.slots[0] = Some(term("X"));
            }
            if let Some([left, right]) = binding.instance(axiom, &mut world).unwrap() {
                assert!(world.holds(&left, &right).unwrap(), "{axiom}: {}", left.text());
                instances += 1;
            }
            if instances == 60 {
                break;
            }
        }
        assert_eq!(instances, 60, "{axiom}");
    }
}

#[test]
fn normal_forms_are_basic_and_equal_exactly_for_equal_processes() {
    let mut world = World::default();
    for seed in rounds(250) {
        let rng = &mut Rng::with_seed(seed);
        let start = random_term(rng, 2 + seed as usize % 5, FINITE);
        let derivation = normalize(&start, None, &mut world).unwrap().derivation;
        let end = &derivation.ends()[1];
        let is_basic = |part: &Term| match part.op() {
            Op::SEQ => {
                part.parts().iter().rev().skip(1).all(|factor| matches!(factor.op(), Op::Action(_)))
            }
            op => op.is_constant() || op == Op::ALT,
        };
        assert!(end.descendants().all(is_basic), "{}", end.text());
        assert!(world.holds(&start, end).unwrap(), "{}", start.text());
        world.assert_passes_as_a_students(&derivation);
    }
}

/// Terms over `a` and τ alone fall into few classes, so that the τ laws are put to work.
#[test]
fn equal_processes_have_one_normal_form() {
    let mut world = World::default();
    let mut representatives: Vec<(Term, Term)> = Vec::new();
    let mut merged = 0;
    for seed in rounds(400) {
        let rng = &mut Rng::with_seed(seed);
        let tail = random_term(rng, 2 + seed as usize % 7, BASIC);
        let tail = tail.substituted(&mut |op| {
            (op.is_constant() && rng.bool())
                .then(|| term("tau"))
                .or((op != Op::Delta).then(|| term("a")))
        });
        let start = Term::new(Op::SEQ, [term("a"), tail]);
        let normal = normalize(&start, None, &mut world).unwrap().derivation.ends()[1].clone();
        if representatives.iter().any(|(_, known)| *known == normal) {
            merged += 1;
            continue;
        }
        for (other, _) in representatives.iter().take(40) {
            assert!(!world.holds(&start, other).unwrap(), "{} = {}", start.text(), other.text());
        }
        representatives.push((start, normal));
    }
    assert!(merged > 100 && representatives.len() > 40);
}

/// Some uses of axioms, in both directions, chosen axiom first so that the rare ones get their turn.
fn wander(start: &Term, count: usize, rng: &mut Rng, world: &mut World) -> Vec<AxiomUse> {
    let mut steps: Vec<AxiomUse> = Vec::new();
    for _ in 0..count {
        let term = steps.last().map_or(start, |step| &step.after);
        let mut by_axiom: BTreeMap<Axiom, Vec<AxiomUse>> = BTreeMap::new();
        for step in moves(term, Axioms::REWRITING, rng.bool(), &[], world).unwrap() {
            by_axiom.entry(step.axiom).or_default().push(step);
        }
        steps.extend(rng.choice(by_axiom.into_values()).and_then(|choices| rng.choice(choices)));
    }
    steps
}

#[test]
fn prove_succeeds_exactly_when_the_processes_are_equal() {
    let mut world = World::default();
    let mut verdicts = [0; 2];
    for seed in rounds(120) {
        let rng = &mut Rng::with_seed(seed);
        let left = random_term(rng, 2 + seed as usize % 4, FINITE);
        let mut right =
            wander(&left.flat(), 4, rng, &mut world).pop().map_or(left.clone(), |step| step.after);
        if rng.bool() {
            right = right.substituted(&mut |_| (rng.usize(..4) == 0).then(|| random_constant(rng)));
        }
        let holds = world.holds(&left, &right).unwrap();
        verdicts[usize::from(holds)] += 1;
        match investigate(&left, &right, &mut world).unwrap() {
            Finding::Derived(derivation) if holds => world.assert_passes_as_a_students(&derivation),
            Finding::Refuted(_) if !holds => {}
            _ => panic!("{} = {}", left.text(), right.text()),
        }
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

#[test]
fn every_move_is_sound_and_accepted_from_a_student() {
    let mut world = World::with("P = a + b; X = a . Y; Y = b . X + c");
    for seed in rounds(150) {
        let rng = &mut Rng::with_seed(seed);
        let start = random_term(rng, 2 + seed as usize % 4, ITERATING);
        let start =
            start.substituted(&mut |_| (rng.usize(..6) == 0).then(|| term(NAMES[rng.usize(..3)])));
        let steps = wander(&start, 2, rng, &mut world);
        for step in &steps {
            assert!(
                step.is_valid(&mut world).unwrap()
                    && step.clone().reversed().is_valid(&mut world).unwrap()
            );
            assert!(world.holds(&step.before, &step.after).unwrap());
            let found = review(&step.before, &step.after, step.axiom.into(), &mut world).unwrap();
            let (before, after) = (step.before.text(), step.after.text());
            assert!(matches!(found, Review::Valid { .. }), "{before} = {after} by {}", step.axiom);
        }
    }
}

#[test]
fn the_checker_refuses_a_step_that_was_tampered_with() {
    let mut world = World::default();
    let mut refused = 0;
    for seed in rounds(300) {
        let rng = &mut Rng::with_seed(seed);
        let start = random_term(rng, 4, ITERATING).flat();
        for mut step in wander(&start, 2, rng, &mut world) {
            match rng.usize(..3) {
                0 => step.axiom = rng.choice(Axiom::all().collect::<Vec<_>>()).unwrap(),
                1 => {
                    step.binding.slots[rng.usize(..SLOTS.len())] = Some(random_term(rng, 2, BASIC))
                }
                _ => {
                    step.after =
                        step.after.substituted(&mut |_| rng.bool().then(|| random_constant(rng)))
                }
            }
            if step.is_valid(&mut world).unwrap() {
                assert!(world.holds(&step.before, &step.after).unwrap());
            } else {
                assert!(
                    Derivation::checked(
                        [&step.before, &step.after],
                        vec![step.clone()],
                        &mut world
                    )
                    .is_err()
                );
                refused += 1;
            }
        }
    }
    assert!(refused > 200);
}

#[test]
fn expansions_of_endless_terms_pass_the_checker() {
    let mut world = World::with("P = a + b; X = a . Y; Y = b . X + tau . c");
    for seed in rounds(80) {
        let rng = &mut Rng::with_seed(seed);
        let start = random_term(rng, 3, ITERATING);
        let start = start.substituted(&mut |_| rng.bool().then(|| term(NAMES[rng.usize(..3)])));
        let derivation =
            normalize(&start, Some(1 + seed as usize % 2), &mut world).unwrap().derivation;
        let end = &derivation.ends()[1];
        assert!(
            end.items(Op::ALT).iter().all(|summand| summand.items(Op::SEQ)[0].op().is_constant())
        );
        assert!(world.holds(&start, end).unwrap());
        world.assert_passes_as_a_students(&derivation);
        let proved = matches!(investigate(&start, end, &mut world).unwrap(), Finding::Derived(_));
        assert!(proved, "{} = {}", start.text(), end.text());
    }
}
