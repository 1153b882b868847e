//! The values of a row, for programs.

use dsect_ir::CodePage;
use dsect_ir::numbers::{Amount, Exact, MICROS_TO_1970};
use dsect_values::digits::literal;
use dsect_values::value;

use crate::lines::{is_binary, trimmed};
use crate::rows::TableRow;
use crate::tables::Tables;

/// The value of a column.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A signed binary number, or a decimal one.
    Signed(i128),
    /// An unsigned number, a mask, or a flag as 0 or 1.
    Unsigned(u128),
    /// A floating-point number.
    Float(f64),
    /// Text without its trailing blanks. With a control character in it, all its bytes, as `X'00C1'`.
    Text(String),
    /// Other bytes, or those of a value that cannot be.
    Bytes(Vec<u8>),
    /// A clock, in microseconds since 1970.
    Clock(i64),
    /// A date, in days since 1970.
    Date(i32),
    /// A time of day, in microseconds since midnight.
    Time(u64),
    /// A number with a scale, or a duration in seconds.
    Decimal {
        /// Its digits, without the point.
        digits: i128,
        /// How many of them are after the point.
        places: u8,
    },
}

fn text(bytes: &[u8], code_page: CodePage) -> String {
    let characters = trimmed(bytes, code_page).iter().map(|&byte| code_page.decode(byte));
    if is_binary(characters.clone()) {
        let mut digits = Vec::new();
        literal(bytes, &mut digits);
        return digits.into_iter().map(char::from).collect();
    }
    characters.collect()
}

impl Value {
    pub(crate) fn of(value: value::Value<'_>) -> Self {
        let decimal =
            |exact: Exact| Self::Decimal { digits: exact.digits(), places: exact.places() };
        match value {
            value::Value::Name(label) => Self::Text(label.to_owned()),
            value::Value::Amount(Amount::Nothing) => Self::Bytes(Vec::new()),
            value::Value::Amount(Amount::Date(date)) => Self::Date(date.unix_days()),
            value::Value::Amount(Amount::Time(time)) => Self::Time(time.micros()),
            value::Value::Amount(Amount::Duration(duration)) => decimal(duration.seconds()),
            value::Value::Amount(Amount::Scaled(exact)) => decimal(exact),
            value::Value::Signed(number) => Self::Signed(number),
            value::Value::Unsigned(number) => Self::Unsigned(number),
            value::Value::Float(number) | value::Value::Amount(Amount::Float(number)) => {
                Self::Float(number)
            }
            value::Value::Text(bytes, code_page) => Self::Text(text(bytes, code_page)),
            value::Value::Bytes(bytes) | value::Value::Invalid(bytes) => {
                Self::Bytes(bytes.to_vec())
            }
            value::Value::Tod(_) | value::Value::WideTod(_) => {
                Self::Clock(value.micros().unwrap_or(0).cast_signed() - MICROS_TO_1970)
            }
        }
    }
}

impl Tables {
    /// The DSECT of a row.
    pub fn name_of(&self, row: TableRow<'_>) -> &str {
        self.tables[row.table].name.as_str()
    }

    /// Each column of a row, with its value if the record is long enough.
    pub fn values<'a>(
        &'a self,
        row: TableRow<'a>,
    ) -> impl Iterator<Item = (&'a str, Option<Value>)> {
        self.tables[row.table]
            .columns
            .iter()
            .map(move |column| (column.name.as_str(), column.read(row.bytes).map(Value::of)))
    }
}
