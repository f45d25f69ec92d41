//! Text as rows of cells, with titles and headers taken off: for faces, relations and matrices alike.

mod columns;
mod header;
mod layout;

use shellcount_scan::cells::{self, CellFault, Declared};
pub use shellcount_scan::cells::{Cell, Row, Table, is_comment, unquoted};

pub use self::header::{Content, note_stray_word, strip_header};
pub use self::layout::{has_tuples, is_face, open_cells, strip_decimal_commas, strip_labels, strip_padding};
use super::error::{Fault, Misread};
use super::{Format, Text};

/// What can be wrong with a table.
#[derive(Debug, thiserror::Error)]
pub enum TableFault {
    #[error(
        "this line may be a title or data. Pass --header {0} to start below line {0}, or --header 0 to skip nothing"
    )]
    TitleOrData(usize),
    #[error("the column \"{0}\" may not hold vertices. Delete it, or pass --header {1} if it does")]
    UnknownColumn(String, usize),
    #[error(
        "the label \"{0}\" is used twice. Are these several complexes? Start each with a line `# complex: NAME`"
    )]
    RepeatedLabel(String),
}

/// Splits `part`, a slice of `text`. Unless a format was asked for, a line that holds a list is refused.
pub fn split<'a>(text: &Text, part: &'a str, format: Format) -> Result<Table<'a>, Misread> {
    let declared = match format {
        Format::Auto => Declared::Nothing,
        Format::Tsv => Declared::Tabs,
        Format::Csv => Declared::Csv,
        _ => Declared::Table,
    };
    cells::split(text.as_str(), part, declared).map_err(|(at, fault)| match fault {
        CellFault::TooLarge(limit) => Fault::from(limit).at(at),
        fault => Fault::Cell(fault).at(at),
    })
}
