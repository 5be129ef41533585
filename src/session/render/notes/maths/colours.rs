//! Colours in a formula.

use super::Attempt;
use super::setter::{Mode, Setter};
use super::tokens::spelled;

/// The colours that CSS has names for.
const NAMES: &str = "\
    aliceblue antiquewhite aqua aquamarine azure beige bisque black blanchedalmond blue \
    blueviolet brown burlywood cadetblue chartreuse chocolate coral cornflowerblue cornsilk \
    crimson cyan darkblue darkcyan darkgoldenrod darkgray darkgreen darkgrey darkkhaki \
    darkmagenta darkolivegreen darkorange darkorchid darkred darksalmon darkseagreen \
    darkslateblue darkslategray darkslategrey darkturquoise darkviolet deeppink deepskyblue \
    dimgray dimgrey dodgerblue firebrick floralwhite forestgreen fuchsia gainsboro ghostwhite \
    gold goldenrod gray green greenyellow grey honeydew hotpink indianred indigo ivory khaki \
    lavender lavenderblush lawngreen lemonchiffon lightblue lightcoral lightcyan \
    lightgoldenrodyellow lightgray lightgreen lightgrey lightpink lightsalmon lightseagreen \
    lightskyblue lightslategray lightslategrey lightsteelblue lightyellow lime limegreen linen \
    magenta maroon mediumaquamarine mediumblue mediumorchid mediumpurple mediumseagreen \
    mediumslateblue mediumspringgreen mediumturquoise mediumvioletred midnightblue mintcream \
    mistyrose moccasin navajowhite navy oldlace olive olivedrab orange orangered orchid \
    palegoldenrod palegreen paleturquoise palevioletred papayawhip peachpuff peru pink plum \
    powderblue purple rebeccapurple red rosybrown royalblue saddlebrown salmon sandybrown \
    seagreen seashell sienna silver skyblue slateblue slategray slategrey snow springgreen \
    steelblue tan teal thistle tomato turquoise violet wheat white whitesmoke yellow yellowgreen";

impl Setter<'_> {
    /// The rest of the cell, after `\color`, `\@background` or `\@frame`.
    pub fn coloured(&mut self, command: &str) -> Attempt<String> {
        let model = spelled(&self.input.optional()?.unwrap_or_default());
        let colour = self.colour(&model)?;
        let style = match command {
            // The author has black letters in mind, also where the page is dark.
            "@background" => format!("padding:.15em;color:black;background:{colour}"),
            "@frame" => format!("border:.06em solid {colour}"),
            _ => format!("color:{colour}"),
        };
        let mut rest = self.cell()?;
        // Beside empty groups, an operator keeps the space around it.
        let is_word = |name: &str| name.trim_end().chars().all(|it| it.is_ascii_alphabetic());
        if rest.chars().count() == 1 || rest.strip_prefix('\\').is_some_and(is_word) {
            rest = format!("{{}}{rest}{{}}");
        } else if self.mode == Mode::Maths && !rest.starts_with('-') {
            rest = format!("{{}}{rest}");
        }
        Ok(self.wrapped("mrow", &format!("style=\"{style}\""), &rest))
    }

    pub fn define_colour(&mut self) -> Attempt<String> {
        let [name, model] = [self.word()?, self.word()?];
        let colour = self.colour(&model)?;
        self.page.colours.insert(name, colour);
        Ok(String::new())
    }

    /// The next argument, as CSS.
    fn colour(&mut self, model: &str) -> Attempt<String> {
        let written = self.word()?;
        let is_hex = written.strip_prefix('#').is_some_and(|digits| {
            matches!(digits.len(), 3 | 6) && digits.chars().all(|it| it.is_ascii_hexdigit())
        });
        let lower = written.to_lowercase();
        let is_css = is_hex || NAMES.split(' ').any(|name| name == lower);
        let of_latex = self.page.library.colour(model, &written);
        // `Green` is the colour of dvips, and `green` that of the web, as in Jupyter.
        let colour = match self.page.colours.get(&written) {
            Some(own) => Some(own.clone()),
            None if is_css && (lower == written || of_latex.is_none()) => Some(lower),
            None => of_latex,
        };
        Ok(colour.unwrap_or_else(|| {
            self.doubts.push(format!("the colour `{written:.30}` is not known"));
            "inherit".to_string()
        }))
    }
}
