//! Attribute references, such as `T'&FIELD`.

use dsect_ir::{Code, Label};

use super::functions::length;
use super::operators::Term;
use super::{Context, Evaluator, Read, unreadable};
use crate::expand::variables::{Item, first_element};
use crate::expression::Attribute;
use crate::syntax::symbol;
use crate::trail::Fault;

impl Evaluator<'_, '_> {
    /// `input` follows the quote.
    pub(super) fn attribute<'t>(
        &self,
        letter: u8,
        input: &'t str,
        context: Context,
    ) -> Read<'t, Term> {
        let (rest, item) = if input.starts_with('&') {
            let (rest, (name, subscripts)) = self.reference(input, false, context)?;
            if letter == b'N' {
                let number =
                    self.frame.number_of(&name, &subscripts, self.globals, self.environment)?;
                return Ok((rest, Term::plain(Item::Number(number))));
            }
            (rest, self.variable(&name, &subscripts)?)
        } else {
            let (rest, name) = symbol(input).map_err(|_| unreadable(input))?;
            (rest, Item::Text(name.to_string()))
        };
        let whole = item.into_text();
        let text = first_element(&whole);
        let unknown = |what: &str| Fault {
            missing: symbol(text).ok().map(|(_, label)| label),
            ..Fault::new(Code::Unresolved, format!("the {what} of {text} is not known here"))
        };
        let number =
            |attribute, what| self.attributes.number(attribute, text).ok_or_else(|| unknown(what));
        let item = match letter {
            b'T' => return Ok((rest, Term::string(self.attributes.kind(text).into()))),
            b'O' => {
                let kind = Label::new(text).map_or('U', |name| (self.operation_kind)(&name));
                return Ok((rest, Term::string(kind.into())));
            }
            b'K' => Item::Number(length(&whole)),
            b'D' => Item::Truth(self.attributes.is_defined(text)),
            b'L' => Item::Number(
                self.attributes.length(text).ok_or_else(|| unknown("length"))?.0.cast_signed(),
            ),
            b'S' => Item::Number(number(Attribute::Scale, "scale")?),
            b'I' => Item::Number(number(Attribute::Integer, "integer attribute")?),
            _ => return Err(Fault::invalid(format!("{}' needs a variable", char::from(letter)))),
        };
        Ok((rest, Term::plain(item)))
    }
}
