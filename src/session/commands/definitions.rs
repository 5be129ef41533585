//! The statements that change or show the store.

use super::expressions::MAX_VALUE_BYTES;
use super::{Activity, Job, Reply, did_you_mean, job, walk};
use crate::engine::print::{self, Event};
use crate::engine::process::Term;
use crate::engine::{Engine, Meaning};
use crate::language::data::Value;
use crate::language::library;
use crate::language::operators::{Gamma, Operator, TABLE};
use crate::language::store::{Definition, Entry, Rules, Scope};
use crate::language::syntax::{
    BlockBody, DeclarationKind, Diagnostic, Expr, ExprKind, Name, Outcome, Parser, Source, Span,
};
use crate::session::answer::store::{NetListing, StoreAnswer};
use crate::session::evidence::nets;

pub fn declaration(parser: &mut Parser) -> Outcome<Job> {
    let declaration = parser.declaration()?;
    job(move |session| {
        let declaration = walk::with_here_spelled_out(&mut session.engine, declaration)?;
        let warnings = declaration.warnings();
        session.engine.apply(Entry::Declare(declaration.clone()))?;
        warnings.into_iter().for_each(|warning| session.engine.warn(warning));
        match &declaration.kind {
            DeclarationKind::Axiom(law) => super::algebra::try_axiom(session, law),
            _ => Ok(Reply::default()),
        }
    })
}

pub fn use_module(parser: &mut Parser) -> Outcome<Job> {
    let modules = parser.separated(|parser| parser.name("the name of a module"))?;
    job(move |session| {
        for module in &modules {
            bring_in(&mut session.engine, module.span.source.module, module.name, &module.span)?;
        }
        let modules = modules.iter().map(|module| module.name.to_string()).collect();
        Ok(Reply::of(StoreAnswer::Used { modules }))
    })
}

pub fn list(_: &mut Parser) -> Outcome<Job> {
    job(|session| {
        let statements =
            session.engine.store().statements().into_iter().map(|it| it.text).collect();
        Ok(Reply::of(StoreAnswer::Listing { statements, net: None }))
    })
}

pub fn show(parser: &mut Parser) -> Outcome<Job> {
    let subject = parser.expression()?;
    job(move |session| listing(&mut session.engine, &subject).map(Reply::of))
}

pub fn drop(parser: &mut Parser) -> Outcome<Job> {
    if parser.at("comm") && parser.is_followed_by_operand() {
        let start = parser.advance();
        let (function, operands) = parser.rule_head()?;
        let (names, span) = (operands.each_ref().map(Rules::name_of), parser.since(&start));
        return job(move |session| {
            if !session.engine.store().rules().all().any(|rule| Rules::joins(rule, function, names))
            {
                let error = Diagnostic::new("there is no such rule").at(&span);
                return error.help("`list` shows the rules").fail();
            }
            session.engine.apply(Entry::DropRules(function, names)).map(|()| Reply::default())
        });
    }
    let names = parser.separated(|parser| parser.name("a name"))?;
    job(move |session| {
        for dropped in &names {
            let name = dropped.name;
            match session.engine.store().get(None, name).map(|(key, _)| key.scope) {
                Some(None) => session.engine.apply(Entry::Drop(name))?,
                Some(Some(module)) => {
                    let error =
                        Diagnostic::new(format!("`{name}` belongs to the module `{module}`"))
                            .at(&dropped.span);
                    return error.help("a definition of your own would hide it").fail();
                }
                None => {
                    let known = session.engine.store().visible().map(|(key, _)| key.name.as_str());
                    let mut error = Diagnostic::new(format!("`{name}` has no definition to drop"))
                        .at(&dropped.span);
                    error.helps.extend(did_you_mean(name.as_str(), known));
                    return error.fail();
                }
            }
        }
        Ok(Reply::default())
    })
}

pub fn undo(_: &mut Parser) -> Outcome<Job> {
    job(|session| {
        if let Activity::Goal(proving, _) = &session.activity
            && proving.is_newer_than(session.engine.store())
        {
            return session.back_in_goal(1);
        }
        let Some(span) = session.history.undo(&mut session.engine) else {
            let mut error = Diagnostic::new("there is nothing to undo");
            if session.walker.has_walk() {
                error = error.help("`back` takes back a step of the walk");
            }
            return error.fail();
        };
        Ok(Reply::of(StoreAnswer::Undone { statement: span.text().to_string() }))
    })
}

pub fn reset(_: &mut Parser) -> Outcome<Job> {
    job(|session| {
        session.engine.apply(Entry::Reset)?;
        session.walker.end_walk();
        session.activity = Activity::Nothing;
        Ok(Reply::of(StoreAnswer::Reset))
    })
}

fn bring_in(engine: &mut Engine, user: Scope, module: Name, span: &Span) -> Outcome<()> {
    let Some(text) = library::module(module.as_str()) else {
        let names: Vec<&str> = library::modules().map(|(name, _)| name).collect();
        let all = names.join(", ");
        let help = did_you_mean(module.as_str(), names).unwrap_or(format!(
            "the modules are {all}; a file of your own is run by `load \"f.acp\"`"
        ));
        let error = Diagnostic::new(format!("there is no module `{module}`"));
        return error.at(span).help(help).fail();
    };
    let is_loaded = engine.store().has_module(module);
    engine.apply(Entry::Use { user, module })?;
    if is_loaded {
        return Ok(());
    }
    let mut source = Source::new(text);
    (source.name, source.module) = (Some(format!("prelude/{module}.acp")), Some(module));
    let mut parser = Parser::new(source);
    while parser.next_statement() {
        if !parser.at_equation() && parser.eat("use") {
            let inner = parser.name("the name of a module")?;
            bring_in(engine, Some(module), inner.name, &inner.span)?;
        } else {
            engine.apply(Entry::Declare(parser.declaration()?))?;
        }
    }
    Ok(())
}

fn listing(engine: &mut Engine, subject: &Expr) -> Outcome<StoreAnswer> {
    if let Some(operator) = built_in_operator(engine, subject) {
        return Ok(StoreAnswer::Listing { statements: rules_of(operator), net: None });
    }
    let store = engine.store();
    let found = match subject.kind {
        ExprKind::Quoted(name) => {
            store.get(None, name).filter(|it| matches!(it.1, Definition::Operator(_)))
        }
        _ => subject.as_name().and_then(|name| store.get(None, name)),
    };
    let Some((key, definition)) = found else {
        return show_value(engine, subject);
    };
    let statements = store.statements_of(key, definition).into_iter().map(|it| it.text).collect();
    let is_composed_net = matches!(definition, Definition::Block(block)
            if matches!(block.body, BlockBody::ComposedNet(_)) && block.parameters.is_empty());
    if key.scope.is_some() {
        engine.note(Event::ShowedModuleText);
    }
    let state = is_composed_net.then(|| engine.semantics().state(subject)).transpose()?;
    Ok(StoreAnswer::Listing { statements, net: state.and_then(|state| net_listing(engine, state)) })
}

/// Of a built-in operator, as they can be typed.
pub fn rules_of(operator: Operator) -> Vec<String> {
    let rules = TABLE[operator.row()].cases.iter().flat_map(|case| case.rules);
    let own = |rule: &&str| {
        if operator.gamma() == Gamma::NONE {
            (!rule.contains(" | ")).then(|| rule.replace("||", "|||"))
        } else {
            Some(rule.to_string())
        }
    };
    rules.filter_map(own).collect()
}

/// `"||"`; or `encap`, unless that is a name of the user's.
pub fn built_in_operator(engine: &Engine, subject: &Expr) -> Option<Operator> {
    match subject.kind {
        ExprKind::Quoted(text) => Operator::spelled(text.as_str()),
        ExprKind::Name(name) if engine.store().get(None, name).is_none() => {
            Operator::spelled(name.as_str())
        }
        _ => None,
    }
}

/// A net as its places and transitions, another process as its first unfolding, a value as itself.
fn show_value(engine: &mut Engine, subject: &Expr) -> Outcome<StoreAnswer> {
    let code = |text: String| StoreAnswer::Listing { statements: vec![text], net: None };
    if let Some(name) = subject.as_name()
        && engine.evaluator().meaning(None, name)? == Meaning::Action
    {
        return Ok(code(format!("# {name} is the action of a port")));
    }
    let value = engine.evaluator().eval(subject, &mut Default::default())?;
    let Value::Process(term) = value else {
        return Ok(code(print::value(engine, &value, MAX_VALUE_BYTES)));
    };
    let state = engine.semantics().normal(term)?;
    if let Some(net) = net_listing(engine, state) {
        return Ok(StoreAnswer::Listing { statements: Vec::new(), net: Some(net) });
    }
    let text = print::unfolded(engine, state, MAX_VALUE_BYTES);
    if text.len() > print::NAME_LENGTH {
        engine.note(Event::ShowedLongTerm);
    }
    Ok(code(text))
}

fn net_listing(engine: &Engine, state: Term) -> Option<NetListing> {
    let net = engine.net_at(state)?;
    let transitions = net.transitions().iter().map(|it| nets::row(engine, &net, it)).collect();
    let initial = net.describe(net.initial());
    Some(NetListing { places: net.places().len(), initial, transitions })
}
