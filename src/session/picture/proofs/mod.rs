//! Calculations, derivation trees and transition rules as LaTeX, in the book's notation.
//!
//! The text defines no macro, so it can be pasted into a beamer frame.

mod calculations;
mod inferences;
mod terms;

use crate::language::syntax::TransitionRule;
use crate::session::answer::Answer;
use crate::session::answer::walks::WalkAnswer;
pub use terms::Setter;

impl Setter {
    pub fn proof(mut self, answer: &Answer) -> String {
        let body = match answer {
            Answer::Algebra(answer) => self.algebra(answer),
            Answer::Walk(answer) if let WalkAnswer::Derivations { trees, legend } = &**answer => {
                self.trees(trees, legend)
            }
            _ => String::new(),
        };
        self.fragment(body)
    }

    pub fn operator(mut self, rules: &[TransitionRule]) -> String {
        let body = inferences::centred(rules.iter().map(|rule| self.rule(rule)));
        self.fragment(body)
    }

    fn fragment(self, mut body: String) -> String {
        for (set, name) in &self.long_sets {
            body += &remark(&format!("where ${name} = {set}$"));
        }
        format!("% Needs the packages amsmath, amssymb and graphicx.\n{body}")
    }
}

fn remark(text: &str) -> String {
    format!("{{\\raggedright\\small {text}\\par}}\n")
}

/// A whole document. Its pages are as wide as a slide, and end where the text does.
pub fn document(fragment: &str) -> String {
    const BEFORE: &str = r"\documentclass{article}
\usepackage{amsmath,amssymb,graphicx}
\begin{document}
\setbox0=\vbox{
";
    const AFTER: &str = r"}
\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth \let\pdfpageheight\pageheight\fi
\hoffset=\dimexpr 6pt-1in\relax \voffset=\hoffset \vbadness=10000
\loop
  \setbox2=\vsplit0 to 600pt \setbox2=\vbox{\unvbox2}
  \pdfpagewidth=\dimexpr\textwidth+12pt\relax \pdfpageheight=\dimexpr\ht2+\dp2+12pt\relax
  \shipout\box2
\ifvbox0 \repeat
\end{document}
";
    format!("{BEFORE}{fragment}{AFTER}")
}
