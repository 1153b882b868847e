//! Unix tools may reverse each word, or print bits or decimal numbers. All their lines are then wrong.

use super::characters::{self, Fit, Order};
use super::columns::Window;
use super::log::Fault;
use super::row::{Mark, Row};
use super::words;

/// What a text has shown of the order of the bytes in its words.
#[derive(Default)]
pub(super) struct WordOrder {
    pub(super) is_proven: bool,
    /// The first word that may be reversed, as a warning or as an error.
    unproven: Option<Result<Fault, Fault>>,
}

impl WordOrder {
    /// Weighs the line at `index`. An error stops the text.
    pub(super) fn check(
        &mut self,
        window: &Window<'_>,
        index: usize,
        row: &Row<'_>,
    ) -> Result<(), Fault> {
        let (is_xxd, texts) =
            (row.place.mark == Mark::Colon && row.frame.is_none(), || words::texts(&row.hex));
        let fault = |word: &str, cause: &str| {
            row.line.fault(format!("ambiguous: {} {cause}", words::quoted(word)))
        };
        let is_bits = is_xxd
            && texts().all(|word| {
                word.len() == 8 && word.bytes().all(|digit| matches!(digit, b'0' | b'1'))
            });
        let step =
            window.first_number(index + 1, 16).and_then(|next| next.checked_sub(row.place.value));
        let count = row.hex.len();
        if is_bits
            && step != Some(row.length())
            && row
                .characters
                .map_or(count == 6 || step == Some(count as u64), |column| column.len() <= count)
        {
            return Err(fault(
                row.hex[0].text,
                "may be the bits of one byte, as by `xxd -b`; use plain `xxd`",
            ));
        }
        if row.width() == 2
            && count > 1
            && row.hex.iter().all(|word| {
                word.gap > 1 && word.text.parse::<u8>().is_ok_and(|number| number >= 10)
            })
        {
            return Err(fault(
                row.hex[0].text,
                "may be decimal; use `od -Ax -tx1` or `hexdump -C`",
            ));
        }
        let is_wide_od = row.is_of_od() && row.width() > 2;
        if row.width() == 2
            || row.place.has_letters()
            || (!is_xxd && !is_wide_od && row.is_upper_case())
        {
            return Ok(());
        }
        let is_whole = row.fit == Fit::Exact
            || row.characters.is_some_and(|column| column.chars().count() >= row.bytes.len());
        let differs = |word: &&str| {
            words::bytes([*word]).is_ok_and(|bytes| !bytes.iter().eq(bytes.iter().rev()))
        };
        let word = texts()
            .find(differs)
            .or(texts().next().filter(|_| is_wide_od && row.characters.is_none()));
        match (row.characters.map(|column| characters::order(&row.hex, column)), word) {
            (Some(Order::Straight), _) if is_whole => self.is_proven = true,
            (Some(Order::Reversed), Some(word)) => {
                return Err(fault(
                    word,
                    "is reversed, as the characters show and as by `xxd -e`; use plain `xxd`",
                ));
            }
            (_, Some(word)) if is_xxd && word.len() > 4 => {
                let fault = fault(word, "may be reversed, as by `xxd -e`; use plain `xxd`");
                self.unproven.get_or_insert(if row.characters.is_none() {
                    Ok(fault)
                } else {
                    Err(fault)
                });
            }
            (_, Some(word)) if !is_xxd => {
                let cause = "may be reversed or octal, and the first column may be addresses; use `od -Ax -tx1` or `hexdump -C`";
                self.unproven.get_or_insert(Err(fault(word, cause)));
            }
            _ => {}
        }
        Ok(())
    }

    /// The doubt that is left at the end of the text.
    pub(super) fn finish(self) -> Result<Option<Fault>, Fault> {
        self.unproven.filter(|_| !self.is_proven).transpose()
    }
}
