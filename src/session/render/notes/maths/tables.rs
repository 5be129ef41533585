//! Rows and columns, and the numbers of equations.

use super::Attempt;
use super::setter::{Mode, Setter, css_length};
use super::tokens::{Input, SPACE, Token, spelled, tokens};

pub struct Layout {
    /// For the style sheet: `plain`, `small`, `display` or `aligned`.
    kind: String,
    /// They repeat if a row has more cells. Without any, `&` is a mistake.
    columns: Vec<Column>,
    numbers: Numbers,
}

#[derive(Default)]
struct Column {
    classes: String,
    /// What `@{…}` puts after each of its cells.
    after: Vec<Token>,
}

#[derive(Clone, Copy, PartialEq)]
enum Numbers {
    /// A `\tag` belongs to the row around this table.
    None,
    /// For a row with a `\tag` or a `\label`.
    OnRequest,
    EachRow,
    LastRow,
}

/// What a row says about its number.
#[derive(Default)]
pub struct Numbering {
    /// With whether it is to be in brackets.
    tag: Option<(Vec<Token>, bool)>,
    labels: Vec<String>,
    is_unnumbered: bool,
}

#[derive(Default)]
struct Row {
    classes: String,
    cells: Vec<String>,
    tag: Option<String>,
}

impl Layout {
    pub fn of_formula(is_display: bool) -> Layout {
        let kind = if is_display { "display" } else { "plain" }.to_string();
        Layout { kind, columns: Vec::new(), numbers: Numbers::OnRequest }
    }

    pub fn of_group() -> Layout {
        Layout { numbers: Numbers::None, ..Layout::of_formula(false) }
    }
}

impl Setter<'_> {
    /// After `\@table`, which takes the kind, the columns, and which rows have numbers.
    pub fn environment(&mut self) -> Attempt<String> {
        let kind = self.word()?.replace(|it: char| !it.is_ascii_alphabetic(), "");
        let columns = columns(&self.input.argument()?)?;
        let numbers = match self.word()?.as_str() {
            "each" => Numbers::EachRow,
            "last" => Numbers::LastRow,
            "asked" => Numbers::OnRequest,
            _ => Numbers::None,
        };
        let name = self.page.macros.open.last().cloned().unwrap_or_default();
        if matches!(name.as_str(), "aligned" | "gathered") {
            self.skip_option(|position| matches!(position, "t" | "c" | "b"))?;
        }
        let mode = std::mem::replace(&mut self.mode, Mode::Maths);
        let latex = self.table(&Layout { kind, columns, numbers })?;
        if !self.eat("@endtable")? {
            return Err(format!("`\\end{{{name}}}` is missing, or a `{{` or a `\\left` before it"));
        }
        self.mode = mode;
        Ok(format!("{{{latex}}}"))
    }

    /// Up to the end of the group. Most groups turn out to be one cell, and so no table.
    pub fn table(&mut self, layout: &Layout) -> Attempt<String> {
        let mut rows = Vec::<Row>::new();
        loop {
            let mut row = self.row(layout)?;
            let is_last = !self.eat("\\")?;
            if is_last
                && row.cells == [""]
                && let Some(above) = rows.last_mut()
            {
                above.classes += &row.classes.replace("top", "bottom");
                if layout.numbers == Numbers::LastRow && above.tag.is_none() {
                    above.tag = self.tag(true)?;
                }
                break;
            }
            row.tag = match layout.numbers {
                Numbers::None => None,
                Numbers::OnRequest => self.tag(false)?,
                Numbers::EachRow => self.tag(true)?,
                Numbers::LastRow if is_last => self.tag(true)?,
                Numbers::LastRow => None,
            };
            rows.push(row);
            if is_last {
                break;
            }
            self.input.eat(&Token::Char('*'));
            self.skip_option(|distance| css_length(distance).is_some())?;
        }
        Ok(match rows.as_mut_slice() {
            [Row { cells, tag: None, .. }] if layout.columns.is_empty() => cells.swap_remove(0),
            _ => self.written(layout, &rows)?,
        })
    }

    fn row(&mut self, layout: &Layout) -> Attempt<Row> {
        let mut row = Row::default();
        while !layout.columns.is_empty() {
            if self.eat("hline")? {
                row.classes += " tex-top";
            } else if self.eat("hdashline")? {
                row.classes += " tex-dashed-top";
            } else {
                break;
            }
        }
        row.cells.push(self.cell()?);
        while self.input.eat(&Token::Char('&')) {
            if layout.columns.is_empty() {
                return Err("`&` needs an environment such as `aligned`; the sign is `\\&`".into());
            }
            row.cells.push(self.cell()?);
        }
        Ok(row)
    }

    /// Brackets that hold no option begin the next cell, as in `[a]false`.
    fn skip_option(&mut self, is_option: fn(&str) -> bool) -> Attempt<()> {
        if self.input.eat(&Token::Char('[')) {
            match self.input.until(&tokens("]")) {
                Ok(inside) if is_option(&spelled(&inside)) => {}
                Ok(inside) => self.input.put(&[tokens("["), inside, tokens("]")].concat())?,
                Err(_) => self.input.put(&tokens("["))?,
            }
        }
        Ok(())
    }

    fn written(&mut self, layout: &Layout, rows: &[Row]) -> Attempt<String> {
        let style = match layout.kind.as_str() {
            "display" | "aligned" => " displaystyle=\"true\"",
            "small" => " scriptlevel=\"1\"",
            _ => "",
        };
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        self.input.count(width * rows.len())?;
        let centred = Column::default();
        let mut latex = String::new();
        let mut markup = format!("<mtable class=\"tex-{}\"{style}>", layout.kind);
        for row in rows {
            markup += &format!("<mtr class=\"{}\">", row.classes.trim());
            for index in 0..width {
                let column = layout.columns.get(index % layout.columns.len().max(1));
                let column = column.unwrap_or(&centred);
                markup += &format!("<mtd class=\"{}\">", column.classes.trim());
                // In `a &= b`, the relation is spaced as if something stood before it.
                let before = if layout.kind == "aligned" && index % 2 == 1 { "{}" } else { "" };
                let mut cell = row.cells.get(index).cloned().unwrap_or_default();
                if !column.after.is_empty() && index + 1 < row.cells.len() {
                    cell += &self.group_of(&column.after, Mode::Maths)?;
                }
                latex += &format!("{}{{{before}{cell}}}", self.mark(markup));
                markup = "</mtd>".to_string();
            }
            if let Some(tag) = &row.tag {
                latex += &(self.mark(markup + "<mtd class=\"tex-tag\">") + tag);
                markup = "</mtd>".to_string();
            }
            markup += "</mtr>";
        }
        Ok(latex + &self.mark(markup + "</mtable>"))
    }

    /// Of the row that has just ended.
    fn tag(&mut self, is_counted: bool) -> Attempt<Option<String>> {
        let Numbering { tag, labels, is_unnumbered } = std::mem::take(&mut self.numbering);
        let (tag, has_brackets) = match tag {
            Some(tag) => tag,
            None if is_unnumbered || !is_counted && labels.is_empty() => return Ok(None),
            None => {
                self.page.last_number += 1;
                (tokens(&self.page.last_number.to_string()), true)
            }
        };
        for label in labels {
            self.input.count(tag.len())?;
            self.page.labels.insert(label, tag.clone());
        }
        let shown = if has_brackets { [tokens("("), tag, tokens(")")].concat() } else { tag };
        self.group_of(&shown, Mode::Text).map(Some)
    }

    /// After `\@tag`, `\label`, `\notag` or `\ref`.
    pub fn about_numbers(&mut self, command: &str) -> Attempt<String> {
        match command {
            "@tag" => {
                let has_brackets = self.word()? == "brackets";
                let tag = self.input.argument()?;
                if self.numbering.tag.replace((tag, has_brackets)).is_some() {
                    return Err("one equation has a second `\\tag`".to_string());
                }
            }
            "label" => {
                let label = self.word()?;
                self.numbering.labels.push(label);
            }
            "notag" => self.numbering.is_unnumbered = true,
            _ => {
                let label = self.word()?;
                let tag = self.page.labels.get(&label).cloned().unwrap_or_else(|| {
                    self.page.has_missed_label = true;
                    self.doubts.push(format!("this page has no `\\label{{{label:.30}}}`"));
                    tokens("??")
                });
                return self.group_of(&tag, Mode::Text);
            }
        }
        Ok(String::new())
    }
}

/// From such as `l|cr`.
fn columns(written: &[Token]) -> Attempt<Vec<Column>> {
    let mut input = Input::of("");
    input.put(written)?;
    let mut columns = Vec::<Column>::new();
    let mut first_line = "";
    while let Some(token) = input.take() {
        match (token, columns.last_mut()) {
            (SPACE, _) => {}
            (Token::Char(letter @ ('l' | 'c' | 'r' | 'p')), _) => {
                if letter == 'p' {
                    input.argument()?;
                }
                let classes = format!("tex-{letter}{}", std::mem::take(&mut first_line));
                columns.push(Column { classes, after: Vec::new() });
            }
            (Token::Char('|'), None) => first_line = " tex-left",
            (Token::Char(':'), None) => first_line = " tex-dashed-left",
            (Token::Char('|'), Some(last)) => last.classes += " tex-right",
            (Token::Char(':'), Some(last)) => last.classes += " tex-dashed-right",
            (Token::Char('@'), None) => drop(input.argument()?),
            (Token::Char('@'), Some(last)) => last.after = input.argument()?,
            (Token::Char('*'), _) => {
                let times = spelled(&input.argument()?).parse().unwrap_or(1u8);
                let repeated = input.argument()?;
                (0..times).try_for_each(|_| input.put(&repeated))?;
            }
            (other, _) => return Err(format!("`{}` is no kind of column", spelled(&[other]))),
        }
    }
    if columns.is_empty() {
        columns.push(Column::default());
    }
    Ok(columns)
}
