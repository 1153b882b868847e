//! C identifiers for labels. Names of our own have mixed case, or start with `dsect_`.

use dsect_ir::{About, Label};

use crate::spelling::{self, avoid};

/// The keywords of C and C++, and the lower-case macros of compilers and of the standard library.
const RESERVED: &[&str] = &[
    "alignas",
    "alignof",
    "and",
    "and_eq",
    "asm",
    "auto",
    "bitand",
    "bitor",
    "bool",
    "break",
    "case",
    "catch",
    "char",
    "class",
    "co_await",
    "co_return",
    "co_yield",
    "compl",
    "complex",
    "concept",
    "const",
    "const_cast",
    "consteval",
    "constexpr",
    "constinit",
    "continue",
    "decltype",
    "default",
    "delete",
    "do",
    "double",
    "dynamic_cast",
    "else",
    "enum",
    "errno",
    "explicit",
    "export",
    "extern",
    "false",
    "float",
    "for",
    "friend",
    "goto",
    "i386",
    "if",
    "inline",
    "int",
    "linux",
    "long",
    "mutable",
    "namespace",
    "new",
    "noexcept",
    "noreturn",
    "not",
    "not_eq",
    "nullptr",
    "operator",
    "or",
    "or_eq",
    "private",
    "protected",
    "public",
    "register",
    "reinterpret_cast",
    "requires",
    "restrict",
    "return",
    "short",
    "signed",
    "sizeof",
    "static",
    "static_assert",
    "static_cast",
    "std",
    "stderr",
    "stdin",
    "stdout",
    "struct",
    "switch",
    "template",
    "this",
    "thread_local",
    "throw",
    "true",
    "try",
    "typedef",
    "typeid",
    "typename",
    "typeof",
    "typeof_unqual",
    "union",
    "unix",
    "unsigned",
    "using",
    "virtual",
    "void",
    "volatile",
    "wchar_t",
    "while",
    "xor",
    "xor_eq",
];

/// The name of a struct or a member.
pub(super) fn member(label: &Label, about: &About) -> String {
    let name = outside_our_names(spelling::stem(label, about), "dsect_");
    avoid(name, |name| RESERVED.contains(&name) || name.ends_with("_t"))
}

pub(super) fn constant(label: &Label, about: &About) -> String {
    let is_limit = |name: &str| {
        let Some((kind, limit)) = name.rsplit_once('_') else { return false };
        let is_type = ["INT", "UINT"].iter().any(|prefix| kind.starts_with(prefix))
            || matches!(kind, "SIZE" | "PTRDIFF" | "WCHAR" | "WINT" | "SIG_ATOMIC");
        is_type && matches!(limit, "MIN" | "MAX" | "C" | "WIDTH")
    };
    let name = outside_our_names(spelling::constant(label, about), "DSECT_");
    avoid(name, |name| matches!(name, "NULL" | "EOF" | "BUFSIZ" | "NDEBUG") || is_limit(name))
}

/// A leading underscore belongs to the compiler, and `ours` to the helpers.
fn outside_our_names(name: String, ours: &str) -> String {
    if name.starts_with('_') || name.starts_with(ours) {
        [ours, &ours[..1], &name].concat()
    } else {
        name
    }
}
