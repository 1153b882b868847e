//! Builds syntax trees, and prints them.
//!
//! Parsing tokens is most of the cost of generation. So the items that a page has hundreds of,
//! methods and constants, are put together here, and only their types and bodies are parsed.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};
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
    methods: [ImplItemFn; 6],
    constant: ItemConst,
    flag: syn::ImplItemConst,
    doc: Attribute,
}

thread_local! {
    // Syntax trees cannot be shared between threads.
    static TEMPLATES: Templates = Templates {
        methods: [
            parse_quote!(#[inline] pub const fn name(&self) -> T {}),
            parse_quote!(#[inline] pub const fn name(self) -> T {}),
            parse_quote!(#[inline] pub fn name(&mut self) -> T {}),
            parse_quote!(#[inline] pub fn name(&mut self, value: T) {}),
            parse_quote!(#[inline] pub fn name(&mut self, value: T) -> support::Result {}),
            parse_quote!(#[inline] pub fn name(&mut self) {}),
        ],
        constant: parse_quote!(pub const NAME: T = 0;),
        flag: parse_quote!(pub const NAME: Self = support::flags();),
        doc: parse_quote!(#[doc = ""]),
    };
}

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
    let output = match form {
        Form::Updater => Some(quote!(R)),
        Form::CheckedUpdater => Some(quote!(core::result::Result<R, support::OutOfRange>)),
        _ => None,
    };
    if let Some(output) = output {
        return parse(quote! {
            #docs
            #[inline]
            pub fn #name<R>(&mut self, change: impl FnOnce(&mut #of_type) -> R) -> #output { #body }
        });
    }
    let mut method = TEMPLATES.with(|templates| templates.methods[form as usize].clone());
    method.attrs.splice(0..0, attributes(docs));
    method.sig.ident = name;
    match (method.sig.inputs.last_mut(), &mut method.sig.output) {
        (Some(syn::FnArg::Typed(value)), _) => *value.ty = of_type,
        (_, syn::ReturnType::Type(_, output)) => **output = of_type,
        _ => {}
    }
    let statements = |input: ParseStream<'_>| syn::Block::parse_within(input);
    method.block.stmts = statements.parse2(body).expect(WELL_FORMED);
    ImplItem::Fn(method)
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
        pair.value = literal(Lit::Str(LitStr::new(&docs.text, Span::call_site())));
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

/// Prints a module. prettyplease leaves no blank lines, so one is put between items, and it is
/// given each doc comment as one line, which is broken up here.
pub(super) fn format(docs: &Docs, items: Vec<Item>) -> String {
    let text = &docs.text;
    let dense = prettyplease::unparse(&syn::File { items, ..parse(quote!(#![doc = #text])) });
    let mut spaced = String::with_capacity(dense.len() + dense.len() / 4);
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
        rest.split(LINE_BREAK).for_each(|part| spaced.extend([lead, part, "\n"]));
        if lead == "//!" {
            spaced.push('\n');
        }
        ends_item = lead.is_empty() && code.ends_with(['}', ';']);
    }
    spaced
}
