//! Builds syntax trees, and prints them.
//!
//! Parsing, copying and printing trees is most of the cost of generation. So the items that a page
//! has hundreds of, methods and constants, are put together here, and two things stand in the tree
//! only as a number: the words of doc comments, which it would escape and unescape, and the bodies
//! of methods. Even unlike blocks have the same types at the same offsets, so a body is printed once.

use std::cell::RefCell;
use std::rc::Rc;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};
use rustc_hash::FxHashMap;
use syn::parse::Parse;
use syn::{
    Attribute, Expr, ExprLit, ImplItem, ImplItemFn, Item, ItemConst, Lit, LitStr, Meta, parse_quote,
};

use super::docs::{Docs, LINE_BREAK};

/// The forms that generated methods have.
#[derive(Clone, Copy)]
pub(super) enum Form {
    /// `const fn(&self) -> T`
    Getter,
    /// `const fn(self) -> T`
    CopyGetter,
    /// `fn(&mut self) -> T`
    MutGetter,
    /// `fn(&mut self, value: T)`
    Setter,
    /// `fn(&mut self, value: T) -> support::Result`
    CheckedSetter,
    /// `fn(&mut self)`
    Chooser,
    /// `fn<R>(&mut self, change: impl FnOnce(&mut T) -> R) -> R`
    Updater,
    /// The same, with a `Result`.
    CheckedUpdater,
}

struct Templates {
    methods: [ImplItemFn; 8],
    constant: ItemConst,
    flag: syn::ImplItemConst,
    doc: Attribute,
}

/// What a placeholder stands for.
enum Text {
    Docs(Docs),
    Body(Rc<str>),
}

thread_local! {
    /// The doc comments and bodies of the module that is being built. The tree has their positions in here.
    static TEXTS: RefCell<Vec<Text>> = const { RefCell::new(Vec::new()) };
    /// The lines that some tokens have been printed as.
    static BODIES: RefCell<FxHashMap<String, Rc<str>>> = RefCell::default();
    // Syntax trees cannot be shared between threads.
    static TEMPLATES: Templates = Templates {
        methods: [
            parse_quote!(#[inline] pub const fn name(&self) -> T {}),
            parse_quote!(#[inline] pub const fn name(self) -> T {}),
            parse_quote!(#[inline] pub fn name(&mut self) -> T {}),
            parse_quote!(#[inline] pub fn name(&mut self, value: T) {}),
            parse_quote!(#[inline] pub fn name(&mut self, value: T) -> support::Result {}),
            parse_quote!(#[inline] pub fn name(&mut self) {}),
            parse_quote!(#[inline] pub fn name<R>(&mut self, change: T) -> R {}),
            parse_quote!(#[inline] pub fn name<R>(&mut self, change: T) -> core::result::Result<R, support::OutOfRange> {}),
        ],
        constant: parse_quote!(pub const NAME: T = 0;),
        flag: parse_quote!(pub const NAME: Self = support::flags();),
        doc: parse_quote!(#[doc = ""]),
    };
}

/// Starts a string that is only a position in `TEXTS`. No label has it.
const PLACEHOLDER: char = '%';
const MAX_BODIES: usize = 1 << 14;

const WELL_FORMED: &str = "names are legal, and all text is in literals";

pub(super) fn parse<T: Parse>(tokens: TokenStream) -> T {
    syn::parse2(tokens).expect(WELL_FORMED)
}

pub(super) fn items(tokens: TokenStream) -> Vec<Item> {
    parse::<syn::File>(tokens).items
}

/// A type that is one word.
pub(super) fn named_type(name: Ident) -> syn::Type {
    syn::Type::Path(syn::TypePath { attrs: Vec::new(), qself: None, path: name.into() })
}

pub(super) fn method(
    form: Form,
    docs: &Docs,
    name: Ident,
    of_type: syn::Type,
    body: TokenStream,
) -> ImplItem {
    let of_type = match form {
        Form::Updater | Form::CheckedUpdater => parse(quote!(impl FnOnce(&mut #of_type) -> R)),
        _ => of_type,
    };
    let mut method = TEMPLATES.with(|templates| templates.methods[form as usize].clone());
    method.attrs.insert(0, attribute(docs));
    method.sig.ident = name;
    match (method.sig.inputs.last_mut(), &mut method.sig.output) {
        (Some(syn::FnArg::Typed(value)), _) => *value.ty = of_type,
        (_, syn::ReturnType::Type(_, output)) => **output = of_type,
        _ => {}
    }
    method.block.stmts = vec![syn::Stmt::Expr(placeholder(Text::Body(printed(body))), None)];
    ImplItem::Fn(method)
}

/// The lines of a method's body, as they stand in an `impl` at the top of a module.
fn printed(body: TokenStream) -> Rc<str> {
    let print = |body: TokenStream| {
        let text = prettyplease::unparse(&parse(quote!(impl T { fn f() { #body } })));
        let lines = text.strip_prefix("impl T {\n    fn f() {\n");
        lines.and_then(|lines| lines.strip_suffix("\n    }\n}\n")).expect(WELL_FORMED).into()
    };
    BODIES.with_borrow_mut(|seen| {
        if seen.len() >= MAX_BODIES {
            seen.clear();
        }
        seen.entry(body.to_string()).or_insert_with(|| print(body)).clone()
    })
}

/// A string literal in whose place [`format`] puts `text`.
fn placeholder(text: Text) -> Expr {
    let position = TEXTS.with_borrow_mut(|texts| {
        texts.push(text);
        texts.len() - 1
    });
    literal(Lit::Str(LitStr::new(&format!("{PLACEHOLDER}{position}"), Span::call_site())))
}

pub(super) fn constant(docs: &Docs, name: Ident, of_type: &str, value: Literal) -> ItemConst {
    let mut constant = TEMPLATES.with(|templates| templates.constant.clone());
    constant.attrs = vec![attribute(docs)];
    constant.ident = name;
    *constant.ty = named_type(Ident::new(of_type, Span::call_site()));
    *constant.expr = literal(Lit::Verbatim(value));
    constant
}

/// A constant of a flag type.
pub(super) fn flag(docs: &Docs, name: Ident, bits: Literal) -> ImplItem {
    let mut constant = TEMPLATES.with(|templates| templates.flag.clone());
    (constant.attrs, constant.ident) = (vec![attribute(docs)], name);
    if let Expr::Call(call) = &mut constant.expr {
        call.args.push(literal(Lit::Verbatim(bits)));
    }
    ImplItem::Const(constant)
}

pub(super) fn implementation(name: &Ident, methods: Vec<ImplItem>) -> Item {
    Item::Impl(syn::ItemImpl { items: methods, ..parse(quote!(impl #name {})) })
}

fn literal(lit: Lit) -> Expr {
    Expr::Lit(ExprLit { attrs: Vec::new(), lit })
}

/// A doc comment and its alias, as one attribute.
fn attribute(docs: &Docs) -> Attribute {
    let mut doc = TEMPLATES.with(|templates| templates.doc.clone());
    if let Meta::NameValue(pair) = &mut doc.meta {
        pair.value = placeholder(Text::Docs(docs.clone()));
    }
    doc
}

impl ToTokens for Docs {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        attribute(self).to_tokens(tokens);
    }
}

/// Prints a module. prettyplease leaves no blank lines, so one is put between items, and the
/// placeholders get their text.
pub(super) fn format(docs: &Docs, items: Vec<Item>) -> String {
    let text = &docs.text;
    let dense = prettyplease::unparse(&syn::File { items, ..parse(quote!(#![doc = #text])) });
    let texts = TEXTS.take();
    let mut spaced = String::with_capacity(3 * dense.len());
    let mut ends_item = false;
    for line in dense.lines() {
        let code = line.trim_ascii_start();
        let (indent, is_comment) = (&line[..line.len() - code.len()], code.starts_with("//"));
        let (lead, rest) = code.split_at(if is_comment { 3 } else { 0 });
        if ends_item && (is_comment || line.starts_with("impl") || line.starts_with("support::")) {
            spaced.push('\n');
        }
        let position = rest
            .trim_start_matches('"')
            .strip_prefix(PLACEHOLDER)
            .and_then(|digits| digits.trim_end_matches('"').parse::<usize>().ok());
        let mut write = |text: &str| {
            text.split(LINE_BREAK).for_each(|part| spaced.extend([indent, lead, part, "\n"]))
        };
        match position.map(|position| &texts[position]) {
            Some(Text::Docs(Docs { text, alias })) => {
                write(text);
                if let Some(label) = alias {
                    spaced.extend([indent, "#[doc(alias = \"", label.as_str(), "\")]\n"]);
                }
            }
            Some(Text::Body(body)) => spaced.extend([body, "\n"]),
            None if is_comment => write(rest),
            None => spaced.extend([line, "\n"]),
        }
        if lead == "//!" {
            spaced.push('\n');
        }
        ends_item = !is_comment && code.ends_with(['}', ';']);
    }
    spaced
}
