//! Variable symbols: parameters, SET symbols and system variables.

use std::collections::BTreeMap;

use dsect_ir::Label;
use rustc_hash::FxHashMap;

use super::options::Environment;
use crate::expression::literal;
use crate::operation::SetKind;
use crate::syntax::{operands, parenthesized};
use crate::trail::Fault;

/// What a variable or an expression of conditional assembly is worth.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Number(i32),
    Truth(bool),
    Text(String),
}

impl Item {
    /// As it is substituted. A number loses its sign, as in the assembler.
    pub(super) fn into_text(self) -> String {
        match self {
            Self::Number(number) => number.unsigned_abs().to_string(),
            Self::Truth(truth) => u8::from(truth).to_string(),
            Self::Text(text) => text,
        }
    }

    /// Text counts if it is a self-defining term, or nothing.
    pub(super) fn to_number(&self) -> Option<i32> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Truth(truth) => Some((*truth).into()),
            Self::Text(text) if text.is_empty() => Some(0),
            Self::Text(text) => literal(text)
                .ok()
                .filter(|(rest, _)| rest.is_empty())
                .map(|(_, (value, _))| value.0.cast_signed()),
        }
    }
}

pub(super) struct SetSymbol {
    kind: SetKind,
    is_array: bool,
    /// A scalar has the subscript 0.
    items: BTreeMap<i32, Item>,
}

pub(super) enum Variable {
    /// A parameter or a system variable.
    Fixed(String),
    Local(SetSymbol),
    Global,
}

/// The variables of open code, or of one call.
#[derive(Default)]
pub(super) struct Frame {
    pub(super) variables: FxHashMap<Label, Variable>,
    /// `&SYSLIST`: the name field, and then the positional operands. Empty in open code.
    pub(super) list: Vec<String>,
    /// `&SYSECT`, `&SYSLOC`, `&SYSSTYP` and `&SYSMAC`, as they were at the call.
    pub(super) names: [Option<Label>; 2],
    pub(super) section_type: &'static str,
    pub(super) macro_name: Option<Label>,
    pub(super) index: usize,
    pub(super) depth: usize,
}

pub(super) type Globals = FxHashMap<Label, SetSymbol>;

/// The elements of a sublist. Anything else is a list of one.
fn elements(text: &str) -> Vec<&str> {
    match parenthesized(text) {
        Ok(("", "")) => vec![""],
        Ok(("", inside)) => operands(inside),
        _ => Some(text).filter(|text| !text.is_empty()).into_iter().collect(),
    }
}

/// What has the attributes of an operand: of a sublist, its first element.
pub(super) fn first_element(text: &str) -> &str {
    let mut text = text;
    while text.starts_with('(')
        && let Some(first) =
            elements(text).into_iter().next().filter(|first| first.len() < text.len())
    {
        text = first;
    }
    text
}

fn element<'t>(text: &'t str, subscripts: &[i32]) -> Result<&'t str, Fault> {
    subscripts.iter().try_fold(text, |text, &subscript| {
        Ok(elements(text).get(position(subscript)?).copied().unwrap_or_default())
    })
}

fn position(subscript: i32) -> Result<usize, Fault> {
    let position = usize::try_from(subscript).ok().and_then(|subscript| subscript.checked_sub(1));
    position.ok_or_else(|| {
        Fault::invalid(format!("the subscript is {subscript}, and must be at least 1"))
    })
}

fn count(number: usize) -> i32 {
    i32::try_from(number).unwrap_or(i32::MAX)
}

impl SetSymbol {
    fn new(kind: SetKind, is_array: bool) -> Self {
        Self { kind, is_array, items: BTreeMap::new() }
    }

    fn key(&self, name: &Label, subscripts: &[i32]) -> Result<i32, Fault> {
        match (self.is_array, subscripts) {
            (false, []) => Ok(0),
            (true, &[subscript]) => position(subscript).map(|_| subscript),
            (true, _) => {
                Err(Fault::invalid(format!("&{name} is an array, and needs one subscript")))
            }
            (false, _) => Err(Fault::invalid(format!("&{name} is no array"))),
        }
    }
}

impl Frame {
    fn set_symbol<'s>(&'s self, name: &Label, globals: &'s Globals) -> Option<&'s SetSymbol> {
        match self.variables.get(name)? {
            Variable::Local(symbol) => Some(symbol),
            Variable::Global => globals.get(name),
            Variable::Fixed(_) => None,
        }
    }

    /// Whether `name` is a global number or text that nothing has set. A global truth is how a macro
    /// knows that it is called for the first time.
    pub(super) fn is_unset_global(&self, name: &Label, globals: &Globals) -> bool {
        matches!(self.variables.get(name), Some(Variable::Global))
            && globals
                .get(name)
                .is_some_and(|one| one.items.is_empty() && one.kind != SetKind::Binary)
    }

    /// Whether a parenthesis after `name` starts a subscript.
    pub(super) fn takes_subscripts(&self, name: &Label, globals: &Globals) -> bool {
        match self.variables.get(name) {
            Some(Variable::Fixed(_)) => true,
            Some(_) => self.set_symbol(name, globals).is_some_and(|symbol| symbol.is_array),
            None => name.is("SYSLIST") || name.is("SYSMAC"),
        }
    }

    pub(super) fn get(
        &self,
        name: &Label,
        subscripts: &[i32],
        globals: &Globals,
        environment: &Environment,
    ) -> Result<Item, Fault> {
        if let Some(symbol) = self.set_symbol(name, globals) {
            return Ok(symbol.items.get(&symbol.key(name, subscripts)?).cloned().unwrap_or(
                match symbol.kind {
                    SetKind::Arithmetic => Item::Number(0),
                    SetKind::Binary => Item::Truth(false),
                    SetKind::Character => Item::Text(String::new()),
                },
            ));
        }
        match (self.variables.get(name), subscripts) {
            (Some(Variable::Fixed(text)), _) => {
                Ok(Item::Text(element(text, subscripts)?.to_owned()))
            }
            (_, &[first, ref rest @ ..]) if name.is("SYSLIST") && !self.list.is_empty() => {
                let operand =
                    self.list.get(position(first.saturating_add(1))?).map_or("", String::as_str);
                Ok(Item::Text(element(operand, rest)?.to_owned()))
            }
            (_, [] | [0]) => self
                .system(name)
                .or_else(|| environment.variable(name))
                .ok_or_else(|| Fault::invalid(format!("the variable &{name} is not defined"))),
            _ => Err(Fault::new(
                dsect_ir::Code::Unsupported,
                format!("&{name} with this subscript is not supported"),
            )),
        }
    }

    /// `N'`
    pub(super) fn number_of(
        &self,
        name: &Label,
        subscripts: &[i32],
        globals: &Globals,
        environment: &Environment,
    ) -> Result<i32, Fault> {
        match self.set_symbol(name, globals) {
            Some(symbol) if subscripts.is_empty() => {
                Ok(symbol.items.keys().next_back().copied().unwrap_or(0))
            }
            None if name.is("SYSLIST") && subscripts.is_empty() => {
                Ok(count(self.list.len().saturating_sub(1)))
            }
            _ => match self.get(name, subscripts, globals, environment)? {
                Item::Text(text) => Ok(count(elements(&text).len())),
                _ => Ok(0),
            },
        }
    }

    /// The system variables that belong to one call.
    fn system(&self, name: &Label) -> Option<Item> {
        let label = |label: &Option<Label>| label.as_ref().map(Label::to_upper).unwrap_or_default();
        let upper = name.to_upper();
        let in_macro = self.depth > 0;
        Some(Item::Text(match upper.strip_prefix("SYS")? {
            "NDX" if in_macro => format!("{:04}", self.index),
            "ECT" if in_macro => label(&self.names[0]),
            "LOC" if in_macro => label(&self.names[1]),
            "STYP" if in_macro => self.section_type.to_owned(),
            "MAC" if in_macro => label(&self.macro_name),
            "NEST" if in_macro => return Some(Item::Number(count(self.depth))),
            _ => return None,
        }))
    }

    /// Declares a SET symbol; with `globals`, a global one. Declaring it again changes nothing.
    pub(super) fn declare(
        &mut self,
        name: Label,
        kind: SetKind,
        is_array: bool,
        globals: Option<&mut Globals>,
    ) -> Result<(), Fault> {
        let symbol = SetSymbol::new(kind, is_array);
        let variable = match globals {
            Some(globals) => {
                if globals.entry(name.clone()).or_insert(symbol).kind != kind {
                    return Err(Fault::invalid(format!(
                        "the global &{name} already has another type"
                    )));
                }
                Variable::Global
            }
            None => Variable::Local(symbol),
        };
        self.variables.entry(name).or_insert(variable);
        Ok(())
    }

    /// Sets a SET symbol, and declares it if need be.
    pub(super) fn set(
        &mut self,
        name: &Label,
        subscripts: &[i32],
        kind: SetKind,
        item: Item,
        globals: &mut Globals,
    ) -> Result<(), Fault> {
        let fresh = || Variable::Local(SetSymbol::new(kind, !subscripts.is_empty()));
        let symbol = match self.variables.entry(name.clone()).or_insert_with(fresh) {
            Variable::Local(symbol) => Some(symbol),
            Variable::Global => globals.get_mut(name),
            Variable::Fixed(_) => None,
        };
        let symbol = symbol.filter(|symbol| symbol.kind == kind);
        let symbol = symbol.ok_or_else(|| {
            Fault::invalid(format!("&{name} is a parameter, or has another type"))
        })?;
        symbol.items.insert(symbol.key(name, subscripts)?, item);
        Ok(())
    }
}
