//! A sequence chart: a line down from each component, and a row for each step.

use super::figure::{Ends, Figure, Glyph, Link, Stroke};
use super::geometry::{Curve, Point, Rect, point};
use super::layout::Layout;
use super::palette::{Fill, Ink};
use super::text::{Text, half_size, printable};
use crate::session::answer::pictures::{Chart, ChartEvent, shortened};

const MAX_NAME: usize = 28;
const MAX_LABEL: usize = 40;
const ROW: f64 = 34.0;
/// Between neighbours, side by side.
const GAP: f64 = 22.0;
/// Above and below the steps of the loop.
const LOOP_PADDING: f64 = 8.0;

/// The first nodes are the components.
#[derive(Default)]
struct Draft {
    figure: Figure,
    nodes: Vec<Rect>,
    curves: Vec<Curve>,
    labels: Vec<Option<Rect>>,
}

pub fn arranged(chart: &Chart) -> (Figure, Layout) {
    let name = |name: &str| Text::new(&shortened(name, MAX_NAME), Ink::Plain);
    let head = |full: &String| Glyph::boxed(name(full), printable(full), Fill::Box);
    let heads = Vec::from_iter(chart.components.iter().map(head));
    let columns = columns(chart, &heads);
    let mut draft = Draft::default();
    heads.into_iter().zip(&columns).for_each(|(head, &x)| draft.node(head, point(x, 0.0)));

    let looping = chart.loop_start.filter(|&start| start < chart.events.len());
    let row = |index: usize| {
        let drop = if looping.is_some_and(|start| index >= start) { ROW * 0.6 } else { 0.0 };
        ROW * (index as f64 + 1.4) + drop
    };
    let end = row(chart.events.len());
    for (component, &x) in columns.iter().enumerate() {
        let line =
            Link { stroke: Stroke::Line, ..Link::new(Ends::OutOf(component), None, Ink::Beyond) };
        let top = draft.nodes[component].half.y;
        draft.link(line, [point(x, top), point(x, end)], None);
    }
    for (index, event) in chart.events.iter().enumerate() {
        draft.event(event, &columns, row(index));
    }
    let span = Rect::around(draft.nodes.iter().flat_map(|node| node.corners()));
    if let Some(start) = looping {
        let top_left = point(span.top_left().x - GAP / 2.0, row(start) - ROW * 0.85);
        let bottom_right = point(span.corners()[1].x + GAP / 2.0, end - ROW / 2.0 + LOOP_PADDING);
        draft.frame(Rect::around([top_left, bottom_right]));
    } else if chart.deadlock {
        let text = Text::new("deadlock", Ink::Deadlock);
        let sign = Glyph::boxed(text, "deadlock".into(), Fill::Deadlock);
        let sign_half = sign.half();
        draft.figure.nodes.push(sign);
        let half = point(sign_half.x.max(span.half.x), sign_half.y);
        draft.nodes.push(Rect { centre: point(span.centre.x, end + half.y), half });
    }
    let layout = Layout::fixed(draft.nodes, draft.curves, draft.labels);
    (draft.figure, layout)
}

fn label(event: &ChartEvent) -> Text {
    let action = shortened(&event.label, MAX_LABEL);
    match event.label.as_str() {
        "tau" => Text::new("τ", Ink::Silent),
        _ if event.silent => Text::new(&format!("τ: {action}"), Ink::Silent),
        _ => Text::new(&action, Ink::Plain),
    }
}

/// The neighbour of its sender on the side of an arrow, which the label stands next to.
fn first_gap(sender: usize, receiver: usize) -> usize {
    if receiver > sender { sender } else { sender - 1 }
}

/// Where the lines go, so that no box or label lies on one but its own.
fn columns(chart: &Chart, heads: &[Glyph]) -> Vec<f64> {
    let halves = heads.windows(2).map(|pair| pair[0].half().x + pair[1].half().x);
    let mut gaps = Vec::from_iter(halves.map(|width| width + GAP));
    for event in &chart.events {
        let width = 2.0 * half_size(&[label(event)]).x;
        let mut widen = |gap: usize, least: f64| {
            gaps.get_mut(gap).into_iter().for_each(|gap| *gap = gap.max(least + GAP));
        };
        match event.movers[..] {
            [sender, receiver, ..] if sender != receiver => {
                widen(first_gap(sender, receiver), width)
            }
            [only, ..] => {
                [only.wrapping_sub(1), only].into_iter().for_each(|gap| widen(gap, width / 2.0))
            }
            [] => {}
        }
    }
    let mut columns = vec![0.0];
    for (index, gap) in gaps.iter().enumerate() {
        columns.push(columns[index] + gap);
    }
    columns.truncate(heads.len());
    columns
}

impl Draft {
    fn node(&mut self, glyph: Glyph, centre: Point) {
        self.nodes.push(Rect { centre, half: glyph.half() });
        self.figure.nodes.push(glyph);
    }

    fn link(&mut self, link: Link, [from, to]: [Point; 2], label_at: Option<Point>) {
        self.curves.push(Curve::straight(from, to));
        self.labels.push(label_at.map(|centre| Rect { centre, half: half_size(&link.label) }));
        self.figure.links.push(link);
    }

    fn event(&mut self, event: &ChartEvent, columns: &[f64], y: f64) {
        let Some((&sender, others)) = event.movers.split_first() else { return };
        let text = label(event);
        let receivers = Vec::from_iter(others.iter().copied().filter(|&other| other != sender));
        if receivers.is_empty() {
            let glyph = Glyph::boxed(text, printable(&event.label), Fill::Paper);
            return self.node(glyph, point(columns[sender], y));
        }
        let y = y + ROW * 0.2;
        for (index, &receiver) in receivers.iter().enumerate() {
            let mut link = Link::new(Ends::Between(sender, receiver), None, text.ink);
            link.dashed = event.silent;
            link.label.extend((index == 0).then(|| text.clone()));
            let gap = first_gap(sender, receiver);
            let middle = point((columns[gap] + columns[gap + 1]) / 2.0, y - ROW * 0.33);
            let ends = [sender, receiver].map(|component| point(columns[component], y));
            self.link(link, ends, (index == 0).then_some(middle));
        }
    }

    fn frame(&mut self, around: Rect) {
        let [low, high] = around.corners();
        let corners = [low, point(high.x, low.y), high, point(low.x, high.y)];
        for (index, &from) in corners.iter().enumerate() {
            let title = (index == 0).then_some("loop");
            let side =
                Link { stroke: Stroke::Line, ..Link::new(Ends::OutOf(0), title, Ink::Marked) };
            let half = half_size(&side.label);
            let label_at = title.map(|_| low + point(-half.x - 5.0, half.y));
            self.link(side, [from, corners[(index + 1) % 4]], label_at);
        }
    }
}
