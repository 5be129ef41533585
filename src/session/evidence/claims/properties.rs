//! Why a system has a property or a trace, or lacks it.

use super::sides::deed;
use crate::engine::decide::search::{Means, Searched};
use crate::engine::decide::traces::Followed;
use crate::engine::process::{Step, Term};
use crate::engine::{Builtin, Engine, Env, goal_of, print};
use crate::language::syntax::{Expr, Outcome};
use crate::session::answer::claims::{self, Evidence, Flawed, Pump};
use crate::session::evidence::{actions, nets, path, slips, stuck, unbounded};
use crate::systems::equivalence::{Flaw, Property};
use crate::systems::lts::{Goal, Label};

pub fn evidence(
    engine: &mut Engine,
    builtin: Builtin,
    arguments: &[Expr],
    env: &mut Env,
) -> Outcome<Option<Evidence>> {
    if let Builtin::Net(property) = builtin {
        let evidence = nets::evidence(engine, property, &arguments[0], env)?;
        return Ok(Some(Evidence::Net(Box::new(evidence))));
    }
    if !matches!(builtin, Builtin::Has(_) | Builtin::Regular | Builtin::HasTrace | Builtin::Accepts)
    {
        return Ok(None);
    }
    let state = engine.semantics().state_in(&arguments[0], env)?;
    Ok(Some(match builtin {
        Builtin::HasTrace | Builtin::Accepts => {
            let trace = engine.decider().visible_trace(&arguments[1], env)?;
            of_trace(engine, state, &trace, goal_of(builtin))?
        }
        Builtin::Regular | Builtin::Has(Property::Finite)
            if let Some(found) = pump(engine, state)? =>
        {
            Evidence::Pump(found)
        }
        Builtin::Regular if let Some(argument) = unbounded::endless(engine, state)? => {
            Evidence::Unbounded { argument }
        }
        Builtin::Has(property)
            if let Some(argument) = unbounded::of_property(engine, property, state) =>
        {
            Evidence::Unbounded { argument }
        }
        Builtin::Has(property) => of_property(engine, property, state)?,
        _ => {
            Evidence::Everywhere { states: Some(engine.explorer().whole(state)?.lts.state_count()) }
        }
    }))
}

/// Why a net has infinitely many markings, if it has.
pub fn pump(engine: &mut Engine, state: Term) -> Outcome<Option<Pump>> {
    Ok(engine.semantics().pump(state)?.map(|(place, pump)| Pump {
        prefix: actions(engine, &pump.prefix),
        cycle: actions(engine, &pump.cycle),
        place,
    }))
}

fn of_property(engine: &mut Engine, property: Property, start: Term) -> Outcome<Evidence> {
    let (flaw, means) = match engine.decider().find_flaw(property, start)? {
        Searched::Absent { states } => return Ok(Evidence::Everywhere { states }),
        Searched::Found { found, means } => (found, means),
    };
    let labels = |steps: &[Step]| Vec::from_iter(steps.iter().map(|step| step.label));
    let (trace, flaw) = match &flaw {
        Flaw::Deadlock(steps) => {
            let end = steps.last().map_or(start, |step| step.target);
            let deadlock = claims::Flaw::Deadlock {
                path: path(engine, start, steps, None)?,
                stuck: stuck(engine, end)?,
                slips: slips(engine, start),
            };
            (labels(steps), deadlock)
        }
        Flaw::Cycle(steps, loop_start) => {
            let path = path(engine, start, steps, Some(*loop_start))?;
            (labels(steps), claims::Flaw::Loop { path })
        }
        Flaw::Fork { paths: [first, second], formula } => {
            let paths = [path(engine, start, first, None)?, path(engine, start, second, None)?];
            let action = |&label: &Label| print::action(engine, label);
            let formula = formula.as_ref().map(|formula| formula.text(&action));
            let mut trace = labels(first);
            trace.retain(|label| !label.is_tau());
            (trace, claims::Flaw::Fork { paths: Box::new(paths), formula })
        }
    };
    let trace = actions(engine, &trace);
    Ok(Evidence::Flaw(Box::new(Flawed {
        property,
        trace,
        flaw,
        is_shortest: means.gives_shortest_paths(),
        is_explored: means == Means::Exploration,
    })))
}

fn of_trace(engine: &mut Engine, start: Term, trace: &[Label], goal: Goal) -> Outcome<Evidence> {
    Ok(match engine.decider().follow(start, trace, goal)? {
        Followed::Path(steps) => Evidence::Run { path: path(engine, start, &steps, None)? },
        Followed::Stuck(done, possible) => Evidence::NoRun {
            done: actions(engine, &trace[..done]),
            next: deed(engine, trace.get(done).copied().unwrap_or(Label::DONE)),
            possible: actions(engine, &possible),
        },
    })
}
