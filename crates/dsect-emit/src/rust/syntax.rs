//! Builds syntax trees, and prints them.
//!
//! Parsing tokens is most of the cost of generation. So the items that a page has hundreds of,
//! methods and constants, are put together here, and a body that has been seen is not parsed again.
//! The words of doc comments stay out of the tree, which would escape and unescape them.

use std::cell::RefCell;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};
use rustc_hash::FxHashMap;
use syn::parse::{Parse, ParseStream, Parser};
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

thread_local! {
    /// The doc comments of the module that is being built. The tree has their positions in here.
    static DOCS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    static BODIES: RefCell<FxHashMap<String, Vec<syn::Stmt>>> = RefCell::default();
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

/// Starts a doc comment that is only a position in `DOCS`.
const PLACEHOLDER: char = '@';
const MAX_BODIES: usize = 4096;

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
    method.attrs.splice(0..0, attributes(docs));
    method.sig.ident = name;
    match (method.sig.inputs.last_mut(), &mut method.sig.output) {
        (Some(syn::FnArg::Typed(value)), _) => *value.ty = of_type,
        (_, syn::ReturnType::Type(_, output)) => **output = of_type,
        _ => {}
    }
    method.block.stmts = statements(body);
    ImplItem::Fn(method)
}

fn statements(body: TokenStream) -> Vec<syn::Stmt> {
    let parser = |input: ParseStream<'_>| syn::Block::parse_within(input);
    BODIES.with_borrow_mut(|seen| {
        if seen.len() >= MAX_BODIES {
            seen.clear();
        }
        seen.entry(body.to_string())
            .or_insert_with(|| parser.parse2(body).expect(WELL_FORMED))
            .clone()
    })
}

pub(super) fn constant(docs: &Docs, name: Ident, of_type: &str, value: Literal) -> ItemConst {
    let mut constant = TEMPLATES.with(|templates| templates.constant.clone());
    constant.attrs = attributes(docs).collect();
    constant.ident = name;
    *constant.ty = named_type(Ident::new(of_type, Span::call_site()));
    *constant.expr = literal(Lit::Verbatim(value));
    constant
}

/// A constant of a flag type.
pub(super) fn flag(docs: &Docs, name: Ident, bits: Literal) -> ImplItem {
    let mut constant = TEMPLATES.with(|templates| templates.flag.clone());
    (constant.attrs, constant.ident) = (attributes(docs).collect(), name);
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

fn attributes(docs: &Docs) -> impl Iterator<Item = Attribute> {
    let template = || TEMPLATES.with(|templates| templates.doc.clone());
    let mut doc = template();
    if let Meta::NameValue(pair) = &mut doc.meta {
        let position = DOCS.with_borrow_mut(|texts| {
            texts.push(docs.text.clone());
            texts.len() - 1
        });
        pair.value =
            literal(Lit::Str(LitStr::new(&format!("{PLACEHOLDER}{position}"), Span::call_site())));
    }
    let alias = docs.alias.as_ref().map(|label| {
        let (label, path) = (label.as_str(), doc.path().clone());
        let list = syn::MetaList {
            path,
            delimiter: syn::MacroDelimiter::Paren(Default::default()),
            tokens: quote!(alias = #label),
        };
        Attribute { meta: Meta::List(list), ..template() }
    });
    std::iter::once(doc).chain(alias)
}

impl ToTokens for Docs {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        attributes(self).for_each(|attribute| attribute.to_tokens(tokens));
    }
}

/// Prints a module. prettyplease leaves no blank lines, so one is put between items, and the
/// doc comments get their words.
pub(super) fn format(docs: &Docs, items: Vec<Item>) -> String {
    let text = &docs.text;
    let dense = prettyplease::unparse(&syn::File { items, ..parse(quote!(#![doc = #text])) });
    let texts = DOCS.take();
    let mut spaced = String::with_capacity(2 * dense.len());
    let mut ends_item = false;
    for line in dense.lines() {
        let code = line.trim_ascii_start();
        let (lead, rest) =
            line.split_at(if code.starts_with("//") { line.len() - code.len() + 3 } else { 0 });
        if ends_item
            && (!lead.is_empty() || line.starts_with("impl") || line.starts_with("support::"))
        {
            spaced.push('\n');
        }
        let position =
            rest.strip_prefix(PLACEHOLDER).and_then(|digits| digits.parse::<usize>().ok());
        let rest = position.map_or(rest, |position| &texts[position]);
        rest.split(LINE_BREAK).for_each(|part| spaced.extend([lead, part, "\n"]));
        if lead == "//!" {
            spaced.push('\n');
        }
        ends_item = lead.is_empty() && code.ends_with(['}', ';']);
    }
    spaced
}
