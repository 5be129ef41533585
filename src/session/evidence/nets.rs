//! Why a net is bounded, safe or live, or is not.

use crate::engine::process::{Step, Term};
use crate::engine::{Engine, Env, print};
use crate::language::syntax::{Expr, Outcome};
use crate::session::answer::formulas::NetEvidence;
use crate::session::answer::paths::Path;
use crate::session::answer::store::NetRow;
use crate::systems::net::{Bag, Liveness, Net, NetFinding, NetProperty, Transition};

pub fn evidence(
    engine: &mut Engine,
    property: NetProperty,
    operand: &Expr,
    env: &mut Env,
) -> Outcome<NetEvidence> {
    let (start, net) = engine.decider().net_operand(operand, env)?;
    let name = |place: usize| net.places()[place].clone();
    let transitions = net.transitions().len();
    Ok(match property.decide(&net, &engine.budget)? {
        NetFinding::NeverGrows => NetEvidence::NeverGrows,
        NetFinding::Finite => {
            let (markings, peaks) = net.peaks(&engine.budget)?;
            let fullest = peaks.entries().iter().rev().max_by_key(|&&(_, tokens)| tokens);
            let tokens = fullest.map_or(0, |&(_, tokens)| tokens);
            NetEvidence::Finite { markings, tokens, place: fullest.map(|&(place, _)| name(place)) }
        }
        NetFinding::Unbounded { firings, cycle, place } => {
            let (path, _) = fire(engine, start, &net, &firings)?;
            NetEvidence::Unbounded { path, cycle, place: name(place) }
        }
        NetFinding::Safe { markings } => NetEvidence::Safe { markings },
        NetFinding::Unsafe { firings, place } => {
            let (path, marking) = fire(engine, start, &net, &firings)?;
            NetEvidence::Unsafe { path, place: name(place), tokens: marking.count(place) }
        }
        NetFinding::Liveness(Liveness::Live { markings }) => {
            NetEvidence::Live { markings, transitions }
        }
        NetFinding::Liveness(Liveness::LiveWithin { tokens }) => {
            NetEvidence::LiveWithin { tokens, transitions }
        }
        NetFinding::Liveness(Liveness::Dead { firings, transition }) => {
            let transition = row(engine, &net, &net.transitions()[transition]);
            NetEvidence::Dead { path: fire(engine, start, &net, &firings)?.0, transition }
        }
    })
}

pub fn row(engine: &Engine, net: &Net, transition: &Transition) -> NetRow {
    let [inputs, outputs] = [&transition.inputs, &transition.outputs].map(|it| net.describe(it));
    NetRow { inputs, action: print::action(engine, transition.label), outputs }
}

/// The path of these transitions, and the marking at its end.
fn fire(engine: &mut Engine, start: Term, net: &Net, firings: &[usize]) -> Outcome<(Path, Bag)> {
    let mut marking = net.initial().clone();
    let mut steps: Vec<Step> = Vec::new();
    for transition in firings.iter().map(|&number| &net.transitions()[number]) {
        marking = transition.fired(&marking).expect("the search has fired it");
        let offered = engine.semantics().steps(steps.last().map_or(start, |step| step.target))?;
        steps.extend(offered.into_iter().find(|step| {
            step.label == transition.label
                && engine.tokens_at(step.target).as_ref() == Some(&marking)
        }));
    }
    Ok((super::path(engine, start, &steps, None)?, marking))
}
