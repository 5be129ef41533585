//! A whole picture, placed: its panels next to each other, with captions, legends and notes.

use super::figure::{Crowds, Figure};
use super::geometry::{Point, Rect, point};
use super::layout::{Layout, Width};
use super::palette::{Ink, Theme};
use super::text::{COLUMN_WIDTH, LINE_HEIGHT, Text, half_size, wrapped};
use super::{Diagram, Panel, Picture, Trimming, chart};
use crate::session::answer::pictures::shortened;

const MARGIN: f64 = 14.0;
const BETWEEN_PANELS: f64 = 44.0;
/// Two panels wider than this together go under one another, if that fits a slide better.
const WIDEST_ROW: f64 = 1100.0;
const FEWEST_COLUMNS: usize = 44;
const MAX_CAPTION: usize = 160;

#[derive(Default)]
pub struct Sheet {
    pub size: Point,
    pub panels: Vec<PlacedPanel>,
    pub paragraphs: Vec<Paragraph>,
    pub theme: Theme,
    pub has_background: bool,
}

pub struct PlacedPanel {
    pub figure: Figure,
    pub layout: Layout,
    /// From the layout's coordinates to the sheet's.
    pub shift: Point,
}

pub struct Paragraph {
    pub lines: Vec<Text>,
    pub rect: Rect,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Centred above.
    Caption,
    /// Below, flush left.
    Legend,
    /// Centred below.
    Note,
}

impl Sheet {
    pub fn of(picture: &Picture) -> Sheet {
        let parts: Vec<Sheet> =
            picture.panels.iter().map(|panel| Sheet::of_panel(panel, picture)).collect();
        let total = parts.iter().fold(Point::default(), |sum, part| sum + part.size);
        let most =
            Rect::around(parts.iter().map(|part| part.size).chain([Point::default()])).half * 2.0;
        let stacked = total.x > WIDEST_ROW && most.x.max(1.6 * total.y) < total.x.max(1.6 * most.y);
        let has_background = picture.has(Trimming::Background);
        let mut sheet = Sheet { theme: picture.look.theme, has_background, ..Sheet::default() };
        for (index, part) in parts.into_iter().enumerate() {
            let gap = if index == 0 { 0.0 } else { BETWEEN_PANELS };
            let corner = match stacked {
                true => point((most.x - part.size.x) / 2.0, sheet.size.y + gap),
                false => point(sheet.size.x + gap, 0.0),
            };
            let far = corner + part.size;
            sheet.size = point(sheet.size.x.max(far.x), sheet.size.y.max(far.y));
            let part = part.moved(corner);
            sheet.panels.extend(part.panels);
            sheet.paragraphs.extend(part.paragraphs);
        }
        let note = sheet
            .fitted(picture.note.as_deref().filter(|_| picture.has(Trimming::Legend)), Ink::Note);
        let mut sheet = sheet.with(note, Role::Note).moved(point(MARGIN, MARGIN));
        sheet.size = sheet.size + point(MARGIN, MARGIN) * 2.0;
        sheet
    }

    fn of_panel(panel: &Panel, picture: &Picture) -> Sheet {
        let (mut figure, layout) = match &panel.diagram {
            Diagram::Chart(chart) => chart::arranged(chart),
            graph => {
                let figure = Figure::of(graph, Crowds::Counted).unwrap_or_default();
                let layout = Layout::of(&figure, Width::among(picture.panels.len()));
                (figure, layout)
            }
        };
        figure.legend.retain(|_| picture.has(Trimming::Legend));
        let bounds = layout.bounds();
        let legend = figure.legend.iter().map(|line| Text::new(line, Ink::Note)).collect();
        let panels = vec![PlacedPanel { figure, layout, shift: bounds.top_left() * -1.0 }];
        let sheet = Sheet { size: bounds.half * 2.0, panels, ..Sheet::default() };
        let mut caption = sheet.fitted(Some(&shortened(&panel.caption, MAX_CAPTION)), Ink::Plain);
        caption.extend(sheet.fitted(panel.note.as_deref(), Ink::Note));
        caption.retain(|_| picture.has(Trimming::Title));
        sheet.with(caption, Role::Caption).with(legend, Role::Legend)
    }

    fn fitted(&self, text: Option<&str>, ink: Ink) -> Vec<Text> {
        let Some(text) = text.filter(|text| !text.is_empty()) else { return Vec::new() };
        let columns = FEWEST_COLUMNS.max((self.size.x / COLUMN_WIDTH) as usize);
        wrapped(text, columns).iter().map(|line| Text::new(line, ink)).collect()
    }

    fn with(self, lines: Vec<Text>, role: Role) -> Sheet {
        if lines.is_empty() {
            return self;
        }
        let half = half_size(&lines);
        let size = point(self.size.x.max(2.0 * half.x), self.size.y + LINE_HEIGHT + 2.0 * half.y);
        let indent = (size.x - self.size.x) / 2.0;
        let (drop, y) = match role {
            Role::Caption => (size.y - self.size.y, half.y),
            Role::Legend | Role::Note => (0.0, size.y - half.y),
        };
        let mut sheet = Sheet { size, ..self.moved(point(indent, drop)) };
        let rect = Rect { centre: point(size.x / 2.0, y), half };
        sheet.paragraphs.push(Paragraph { lines, rect, role });
        sheet
    }

    fn moved(mut self, by: Point) -> Sheet {
        self.panels.iter_mut().for_each(|panel| panel.shift = panel.shift + by);
        self.paragraphs.iter_mut().for_each(|it| it.rect.centre = it.rect.centre + by);
        self
    }
}

impl Paragraph {
    /// Each line with its anchor: its middle, or in a legend its left end.
    pub fn rows(&self) -> impl Iterator<Item = (&Text, Point)> {
        let indent = if self.role == Role::Legend { self.rect.half.x } else { 0.0 };
        rows(&self.lines, self.rect).map(move |(line, middle)| (line, middle - point(indent, 0.0)))
    }
}

/// Each line with the middle of its row in `rect`.
pub fn rows(lines: &[Text], rect: Rect) -> impl Iterator<Item = (&Text, Point)> {
    let middle = move |row: usize| {
        point(rect.centre.x, rect.top_left().y + (row as f64 + 0.5) * LINE_HEIGHT)
    };
    lines.iter().enumerate().map(move |(row, line)| (line, middle(row)))
}

/// A coordinate to a tenth of a pixel, with no needless digits.
pub fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}
