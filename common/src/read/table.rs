//! One face a line.

use super::Text;
use super::error::Misread;
use super::sets::Sets;

pub(super) fn read(text: &Text) -> Result<Sets, Misread> {
    let mut sets = Sets::default();
    for line in text.lines() {
        sets.open(text.offset(line))?;
        line.split_whitespace().try_for_each(|name| sets.add(name, text.offset(name)))?;
    }
    Ok(sets)
}
