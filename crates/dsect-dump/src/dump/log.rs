//! The lines of a paste, without what mail and consoles put before them.

use std::borrow::Cow;

/// What is wrong with a line, or doubtful in it.
#[derive(Clone, Debug)]
pub struct Fault {
    /// Counted from 1.
    pub line: usize,
    /// What it is.
    pub cause: String,
}

/// A line, without its mail quoting.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) number: usize,
    pub(super) text: &'a str,
    /// What follows times and CPU numbers.
    pub(super) message: &'a str,
    /// The virtual machine that wrote it, on a secondary user's console.
    pub(super) user: Option<&'a str>,
}

/// A time, a date, or a CPU number such as `00:` or `CP00:`.
fn is_stamp(word: &str) -> bool {
    let is_cpu = |cpu: &str| {
        let number = cpu.strip_prefix("CP").or(cpu.strip_prefix("IL")).unwrap_or(cpu);
        number.len() == 2 && number.bytes().all(|digit| digit.is_ascii_hexdigit())
    };
    let time = word.trim_matches(['[', ']']);
    let is_time = time.bytes().all(|one| one.is_ascii_digit() || b":./-TZ".contains(&one))
        && time.split([':', '.', '/', '-']).filter(|part| !part.is_empty()).count() > 2;
    is_time || word.strip_suffix(':').is_some_and(is_cpu)
}

/// Parts `LINUX01 : text`, as a secondary user sees it.
fn sender(text: &str) -> Option<(&str, &str)> {
    let (user, rest) =
        (text.get(..text.len().min(10))?.split_once(": ")?.0, text.split_once(": ")?.1);
    let (is_padded, user) = (user.ends_with(' '), user.trim_end());
    let is_legal = user
        .bytes()
        .all(|one| one.is_ascii_uppercase() || one.is_ascii_digit() || b"@#$_-".contains(&one));
    (is_legal && (is_padded || !user.bytes().all(|one| one.is_ascii_hexdigit())))
        .then_some((user, rest))
}

impl<'a> Line<'a> {
    pub(super) fn new(number: usize, mut text: &'a str) -> Self {
        while let Some(quoted) = text.trim_start().strip_prefix('>') {
            text = quoted.strip_prefix(' ').unwrap_or(quoted);
        }
        let text = text.trim_end();
        let text = text
            .strip_prefix('`')
            .and_then(|code| code.strip_suffix('`'))
            .filter(|code| code.len() > 1)
            .unwrap_or(text);
        let (mut message, mut user) = (text.trim_start(), None);
        loop {
            message = match (message.split_once(' '), sender(message)) {
                (Some((word, rest)), _) if is_stamp(word) => rest,
                (_, Some((sender, rest))) if user.is_none() => {
                    user = Some(sender);
                    rest
                }
                _ => return Self { number, text, message, user },
            }
            .trim_start();
        }
    }

    pub(super) fn fault(self, cause: impl Into<String>) -> Fault {
        Fault { line: self.number, cause: cause.into() }
    }

    /// The name of the address space that has these letters.
    pub(super) fn space(self, letters: &'a str) -> Cow<'a, str> {
        self.user.map_or(letters.into(), |user| format!("{user}:{letters}").into())
    }

    /// Whether it has `word`, in any case.
    pub(super) fn says(self, word: &str) -> bool {
        self.message
            .split(|one: char| !one.is_ascii_alphabetic())
            .any(|own| own.eq_ignore_ascii_case(word))
    }
}
