//! Generators and conditions, and the binders and comprehensions that use them.

use super::{Frame, Machine};
use crate::base::budget::deeper;
use crate::engine::eval::qualifiers::InfiniteSet;
use crate::engine::symbolic::shape::repeated;
use crate::engine::symbolic::{Each, Head, Joint, Linear, Piece, Reasoned, Shape, unsupported};
use crate::language::operators::Gamma;
use crate::language::operators::Operator;
use crate::language::syntax::{Binder, Expr, ExprKind, Qualifier};

/// What each way to meet some qualifiers yields.
pub type Yield<'a, 'e> = dyn FnMut(&mut Machine<'e>, &Frame) -> Reasoned<Vec<Shape>> + 'a;

fn only_items(pieces: Vec<Piece>) -> Reasoned<Vec<Shape>> {
    pieces.iter().map(|piece| piece.as_item().cloned().map_or_else(unsupported, Ok)).collect()
}

impl<'e> Machine<'e> {
    /// All that `each` yields, which must be equally many for all values. It evaluates `body` only.
    pub fn collect(
        &mut self,
        qualifiers: &[Qualifier],
        body: &[&Expr],
        frame: &Frame,
        each: &mut Yield<'_, 'e>,
    ) -> Reasoned<Vec<Shape>> {
        only_items(self.gather(qualifiers, body, frame, each)?)
    }

    fn gather(
        &mut self,
        qualifiers: &[Qualifier],
        body: &[&Expr],
        frame: &Frame,
        each: &mut Yield<'_, 'e>,
    ) -> Reasoned<Vec<Piece>> {
        self.spend(1)?;
        let Some((first, later)) = qualifiers.split_first() else {
            return Ok(each(self, frame)?.into_iter().map(Piece::Item).collect());
        };
        let holds = match first {
            Qualifier::Condition(condition) => self.truth(condition, frame)?,
            Qualifier::Generator(item, set)
                if self.explorer.evaluator().calls_function(item)? =>
            {
                let item = self.eval(item, frame)?;
                self.is_member(&item, set, frame)?
            }
            Qualifier::Generator(pattern, set) => {
                return deeper(|| self.generate([pattern, set], later, body, frame, each));
            }
        };
        if holds { deeper(|| self.gather(later, body, frame, each)) } else { Ok(Vec::new()) }
    }

    fn generate(
        &mut self,
        [pattern, set]: [&Expr; 2],
        later: &[Qualifier],
        body: &[&Expr],
        frame: &Frame,
        each: &mut Yield<'_, 'e>,
    ) -> Reasoned<Vec<Piece>> {
        let elements = match set.range_bounds().filter(|_| !frame.has_values_for(set)) {
            Some(bounds) => {
                let users = later.iter().flat_map(Qualifier::parts).chain(body.iter().copied());
                let mut names = users.flat_map(Expr::descendants).filter_map(Expr::head);
                let is_unused = match pattern.kind {
                    ExprKind::Name(variable) => names.all(|(name, _)| name != variable),
                    _ => matches!(pattern.kind, ExprKind::Wildcard),
                };
                self.range(bounds, is_unused.then(|| Shape::number(0)), frame)?
            }
            None => Machine::elements(&self.eval(set, frame)?)?,
        };
        let mut visit = |machine: &mut Machine<'e>, item: &Shape| {
            let scope = pattern.span.source.module;
            let bound = match pattern.as_name() {
                Some(name) => Some(vec![(name, item.clone())]),
                None => {
                    machine.fit(scope, std::slice::from_ref(pattern), std::slice::from_ref(item))?
                }
            };
            let Some(bound) = bound else { return Ok(Vec::new()) };
            let inner = Frame { bindings: [frame.bindings.clone(), bound].concat(), ..*frame };
            machine.gather(later, body, &inner, each)
        };
        let mut pieces = Vec::new();
        for element in elements {
            match element {
                Piece::Item(item) => pieces.extend(visit(self, &item)?),
                Piece::Each(Each { variable, images: sources, is_reversed }) => {
                    let mut images = vec![Vec::new(); sources.len()];
                    for (image, source) in images.iter_mut().zip(&sources) {
                        for item in source {
                            image.extend(only_items(visit(self, item)?)?);
                        }
                    }
                    pieces.push(Piece::Each(Each { variable, images, is_reversed }));
                }
            }
        }
        Ok(pieces)
    }

    /// The numbers of a range. If nobody looks at them, `filler` stands for each.
    fn range(
        &mut self,
        [low, high]: [&Expr; 2],
        filler: Option<Shape>,
        frame: &Frame,
    ) -> Reasoned<Vec<Piece>> {
        let low = self.integer(low, frame)?;
        let count = self.integer(high, frame)?.minus(&low)?.offset(1)?;
        match (filler, count.as_constant()) {
            _ if !count.is_natural()? => Ok(Vec::new()),
            (Some(filler), _) => repeated(&[filler], &count),
            (None, Some(count)) => {
                self.spend(usize::try_from(count).unwrap_or(usize::MAX))?;
                (0..count).map(|index| Ok(Piece::Item(Shape::number(low.offset(index)?)))).collect()
            }
            (None, None) => unsupported(),
        }
    }

    pub(super) fn sequence(
        &mut self,
        items: &[Expr],
        qualifiers: &[Qualifier],
        frame: &Frame,
    ) -> Reasoned<Shape> {
        let body = Vec::from_iter(items);
        let each = &mut |machine: &mut Machine, frame: &Frame| machine.eval_all(items, frame);
        Shape::list(Joint::Data, self.gather(qualifiers, &body, frame, each)?)
    }

    pub(super) fn binder(
        &mut self,
        binder: Binder,
        qualifiers: &[Qualifier],
        body: &Expr,
        frame: &Frame,
    ) -> Reasoned<Shape> {
        let each =
            &mut |machine: &mut Machine, frame: &Frame| Ok(vec![machine.process(body, frame)?]);
        let pieces = self.gather(qualifiers, &[body], frame, each)?;
        if matches!(binder, Binder::Sum | Binder::When) {
            return Shape::compound(Head::Operator(Operator::Choice), only_items(pieces)?);
        }
        // An empty `seq` or `par` is an error.
        if Shape::list(Joint::Data, pieces.clone())?.split_first()?.is_none() {
            return unsupported();
        } else if binder == Binder::Seq {
            return Shape::list(Joint::Then, pieces);
        }
        let mut members: Vec<(Shape, Linear)> = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Item(item) => members.push((item, 1.into())),
                Piece::Each(Each { variable, images, .. }) => {
                    for (count, image) in variable.counts().zip(images) {
                        members.extend(image.into_iter().map(|member| (member, count.into())));
                    }
                }
            }
        }
        Shape::bag(Gamma::DEFAULT, members)
    }

    pub fn infinite_set<'s>(
        &mut self,
        set: &'s Expr,
        frame: &Frame,
    ) -> Reasoned<Option<InfiniteSet<'s>>> {
        Ok(self.explorer.evaluator().infinite_set(set, &|name| frame.get(name).is_some())?)
    }

    pub(super) fn is_member(&mut self, item: &Shape, set: &Expr, frame: &Frame) -> Reasoned<bool> {
        if item.is_value() && frame.has_values_for(set) {
            return Ok(self.explorer.evaluator().is_member(
                &item.to_value()?,
                set,
                &mut frame.env()?,
            )?);
        }
        match self.infinite_set(set, frame)? {
            Some(InfiniteSet::Naturals) => item.as_number().map_or(Ok(false), Linear::is_natural),
            Some(InfiniteSet::Sequences(items)) => {
                let Some(pieces) = item.pieces(Joint::Data) else { return Ok(false) };
                for piece in &pieces {
                    for element in piece.shapes() {
                        match (self.is_member(element, items, frame)?, piece) {
                            (true, _) => {}
                            (false, Piece::Item(_)) => return Ok(false),
                            (false, Piece::Each(_)) => return unsupported(),
                        }
                    }
                }
                Ok(true)
            }
            None if let Some([low, high]) = set.range_bounds() => {
                let [low, high] = [self.integer(low, frame)?, self.integer(high, frame)?];
                let Some(number) = item.as_number() else { return Ok(false) };
                Ok(number.is_at_least(&low)? && high.is_at_least(number)?)
            }
            None => {
                let collection = self.eval(set, frame)?;
                if item.holds_action() || item.holds_process() || collection.holds_action() {
                    return unsupported();
                }
                for element in only_items(Machine::elements(&collection)?)? {
                    if item.equals(&element)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }
}
