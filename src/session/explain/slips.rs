//! Notes on likely modelling slips.

use crate::base::markup::{Line, Style};
use crate::session::answer::slips::Slip;

pub fn note(slip: &Slip) -> Line {
    let action = |name: &String| Style::Action.of(name);
    let lonely = |name: &String, reason: Line| {
        text![action(name), " is encapsulated but never communicates: ", reason, "."]
    };
    let remark = match slip {
        Slip::Absent { operator, actions } => {
            let verb = if actions.len() == 1 { "occurs" } else { "occur" };
            let actions = Line::join(actions.iter().map(action), ", ");
            text![Style::Code.of(*operator), " names ", actions, ", which never ", verb, " there."]
        }
        Slip::DataDisagree { action: name, own, partner } => {
            let example = text![action(own), " and ", action(partner)];
            lonely(name, text!["its data never agree with its partner's, as in ", example])
        }
        Slip::PartnerAbsent { action: name, partner } => {
            lonely(name, text!["no other component does ", action(partner)])
        }
        Slip::NoRule { action: name } => {
            lonely(name, text!["no ", Style::Code.of("comm"), " rule names it"])
        }
    };
    text![Style::Doubt.of("note: "), remark]
}
