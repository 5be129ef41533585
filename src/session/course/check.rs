//! One check of an exercise.

use super::points::Points;
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::notebook::{Cell, OPTION};

#[derive(Clone)]
pub struct Check {
    /// Its place among the exercise's cells.
    pub cell: usize,
    pub title: String,
    /// What the teacher says when it fails.
    pub advice: Vec<String>,
    pub points: Points,
    /// It counts only if these checks pass, which are given by their places among the checks.
    pub needs: Vec<usize>,
}

impl Check {
    /// Its first comment is its title, and the others are advice. There are `count` checks.
    pub fn read(index: usize, cell: &Cell, count: usize) -> Outcome<Check> {
        let fault = |what: &str| Diagnostic::new(format!("the check on line {} {what}", cell.line));
        let lines = || cell.code.lines().map(str::trim);
        if !lines().any(|line| line.starts_with("assert")) {
            return fault("has no `assert`, so it cannot fail").fail();
        }
        let points = match values(cell, "points")[..] {
            [] => Some(Points::ONE),
            [points] => Points::read(points),
            _ => None,
        };
        let place =
            |number: &str| number.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < count);
        let needs: Option<Vec<usize>> = values(cell, "needs").into_iter().map(place).collect();
        let mut comments = lines()
            .filter(|line| !line.starts_with(OPTION))
            .filter_map(|line| Some(line.strip_prefix('#')?.trim().to_string()));
        let title = comments.next().unwrap_or(format!("the check on line {}", cell.line));
        let points =
            points.ok_or_else(|| fault("needs a number such as 2 or 0.5 after `points=`"))?;
        let wanted = format!("needs numbers of checks, from 1 to {count}, after `needs=`");
        let needs = needs.ok_or_else(|| fault(&wanted))?;
        Ok(Check { cell: index, title, advice: comments.collect(), points, needs })
    }
}

/// What follows each `name=`. A comma ends a mark, so the numbers after one belong to it too.
fn values<'a>(cell: &'a Cell, name: &str) -> Vec<&'a str> {
    let mut is_inside = false;
    let value = |mark: &'a String| {
        let own = mark.strip_prefix(name).and_then(|rest| rest.strip_prefix('='));
        is_inside = own.is_some() || is_inside && mark.starts_with(|it: char| it.is_ascii_digit());
        own.or(is_inside.then_some(mark.as_str()))
    };
    cell.marks.iter().filter_map(value).collect()
}
