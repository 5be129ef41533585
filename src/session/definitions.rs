//! The statements that change or show the store.

use super::{Activity, Deed, Reply, Session, deed};
use crate::engine::Meaning;
use crate::library;
use crate::markup::{Line, Style, counted};
use crate::print;
use crate::store::{Definition, Entry, Rules, Scope};
use crate::syntax::{Declaration, Diagnostic, Expr, Name, Outcome, Parser, Source, Span, closest};

pub fn declaration(parser: &mut Parser) -> Outcome<Deed> {
    let declaration = parser.declaration()?;
    deed(move |session| {
        let declaration =
            match session.with_here_spelled_out(&declaration.span, &declaration.bodies())? {
                Some(source) => Parser::new(source).declaration()?,
                None => declaration,
            };
        session.engine.apply(Entry::Declare(declaration))?;
        Ok(Reply::default())
    })
}

pub fn use_module(parser: &mut Parser) -> Outcome<Deed> {
    let modules = parser.separated(|parser| parser.name("the name of a module"))?;
    deed(move |session| {
        modules.iter().try_for_each(|module| {
            session.use_module(module.span.source.module, module.name, &module.span)
        })?;
        Ok(Reply::default().tip(text![
            Style::Code.of(format!("help {}", modules[0].name)),
            " shows what it defines."
        ]))
    })
}

pub fn list(_: &mut Parser) -> Outcome<Deed> {
    deed(|session| {
        let statements: Vec<String> =
            session.engine.store().statements().into_iter().map(|it| it.text).collect();
        let reply = Reply::code(&statements.join("\n"));
        Ok(if statements.is_empty() { reply.tip("Nothing is defined yet.") } else { reply })
    })
}

pub fn show(parser: &mut Parser) -> Outcome<Deed> {
    let subject = parser.expression()?;
    deed(move |session| session.show(&subject))
}

pub fn drop(parser: &mut Parser) -> Outcome<Deed> {
    if parser.at("comm") && parser.is_followed_by_operand() {
        let start = parser.advance();
        let (function, operands) = parser.rule_head()?;
        let (names, span) = (operands.each_ref().map(Rules::name_of), parser.since(&start));
        return deed(move |session| {
            if !session.engine.store().rules().all().any(|rule| Rules::joins(rule, function, names))
            {
                return Diagnostic::new("there is no such rule")
                    .at(&span)
                    .help("`list` shows the rules")
                    .fail();
            }
            session.engine.apply(Entry::DropRules(function, names)).map(|()| Reply::default())
        });
    }
    let names = parser.separated(|parser| parser.name("a name"))?;
    deed(move |session| {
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
                    error.helps.extend(
                        closest(name.as_str(), known)
                            .map(|other| format!("did you mean `{other}`?")),
                    );
                    return error.fail();
                }
            }
        }
        Ok(Reply::default())
    })
}

pub fn undo(_: &mut Parser) -> Outcome<Deed> {
    deed(|session| {
        if let Activity::Goal(proving) = &session.activity
            && proving.is_newer_than(session.engine.store())
        {
            return session.back_in_goal(1);
        }
        let Some((version, span)) = session.changes.last().cloned() else {
            let mut error = Diagnostic::new("there is nothing to undo");
            error.helps.extend(
                session.walk.as_ref().map(|_| "`back` takes back a step of the walk".to_string()),
            );
            return error.fail();
        };
        session.engine.go_back_to(version);
        Ok(Reply::default()
            .tip(text!["Took back ", Style::Code.of(span.text().lines().next().unwrap_or(""))]))
    })
}

pub fn reset(_: &mut Parser) -> Outcome<Deed> {
    deed(|session| {
        session.engine.apply(Entry::Reset)?;
        (session.walk, session.activity) = (None, Activity::Nothing);
        Ok(Reply::default().tip(text![
            "The store is empty; ",
            Style::Code.of("undo"),
            " brings it back."
        ]))
    })
}

impl Declaration {
    fn bodies(&self) -> Vec<&Expr> {
        use crate::syntax::DeclarationKind::*;
        match &self.kind {
            Let(clause) | Equation(clause)
                if !clause.patterns.iter().any(|it| it.mentions(Name::new("here"))) =>
            {
                if clause.head.name.as_str() == "here" { Vec::new() } else { vec![&clause.body] }
            }
            _ => Vec::new(),
        }
    }
}

impl Session {
    fn use_module(&mut self, user: Scope, module: Name, span: &Span) -> Outcome<()> {
        let Some(text) = library::module(module.as_str()) else {
            let names: Vec<&str> = library::modules().map(|(name, _)| name).collect();
            let help = match closest(module.as_str(), names.iter().copied()) {
                Some(other) => format!("did you mean `{other}`?"),
                None => format!(
                    "the modules are {}; a file of your own is run by `load \"f.acp\"`",
                    names.join(", ")
                ),
            };
            return Diagnostic::new(format!("there is no module `{module}`"))
                .at(span)
                .help(help)
                .fail();
        };
        let is_loaded = self.engine.store().has_module(module);
        self.engine.apply(Entry::Use { user, module })?;
        if is_loaded {
            return Ok(());
        }
        let mut source = Source::new(text);
        (source.name, source.module) = (Some(format!("prelude/{module}.acp")), Some(module));
        let mut parser = Parser::new(source);
        while parser.next_statement() {
            if !parser.at_equation() && parser.eat("use") {
                let inner = parser.name("the name of a module")?;
                self.use_module(Some(module), inner.name, &inner.span)?;
            } else {
                self.engine.apply(Entry::Declare(parser.declaration()?))?;
            }
        }
        Ok(())
    }

    fn show(&mut self, subject: &Expr) -> Outcome<Reply> {
        let head = subject.head().filter(|(_, arguments)| arguments.is_empty());
        let store = self.engine.store();
        let Some((key, definition)) = head.and_then(|(name, _)| store.get(None, name)) else {
            return self.show_value(subject);
        };
        let statements: Vec<String> =
            store.statements_of(key, definition).into_iter().map(|it| it.text).collect();
        let mut reply = Reply::code(&statements.join("\n"));
        if let Definition::Block(block) = definition
            && matches!(block.body, crate::syntax::BlockBody::ComposedNet(_))
            && block.parameters.is_empty()
        {
            reply.lines.extend(self.show_value(subject)?.lines);
        }
        Ok(reply)
    }

    /// A net as its places and transitions, another process as its first unfolding, a value as itself.
    fn show_value(&mut self, subject: &Expr) -> Outcome<Reply> {
        if let Some(name) = subject.as_name()
            && self.engine.meaning(None, name)? == Meaning::Action
        {
            return Ok(Reply::code(&format!("# {name} is the action of a port")));
        }
        let value = self.engine.eval(subject, &mut Default::default())?;
        let crate::data::Value::Process(term) = value else {
            return Ok(Reply::code(&print::value(&mut self.engine, &value, 1 << 20)));
        };
        let state = self.engine.normal(term)?;
        let Some(net) = self.engine.net_at(state) else {
            return Ok(Reply::code(&print::unfolded(&mut self.engine, state)));
        };
        let size =
            [counted(net.places().len(), "place"), counted(net.transitions().len(), "transition")]
                .join(" and ");
        let mut lines: Vec<Line> = vec![text!["A net of ", size, ":"]];
        lines.push(text!["  init ", Style::State.of(net.describe(net.initial()))]);
        for transition in net.transitions() {
            let [inputs, outputs] = [&transition.inputs, &transition.outputs]
                .map(|bag| Style::State.of(net.describe(bag)));
            lines.push(text!["  ", inputs, " ", self.engine.arrow(transition.label), " ", outputs]);
        }
        Ok(Reply::saying(lines))
    }
}
