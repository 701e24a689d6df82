//! The cells of a line in an edge list.

use crate::label::whole_number;

const ARROWS: [&str; 5] = ["--", "->", "<->", "-", "=>"];

/// What stands between the cells. A space stands for any run of blanks.
#[derive(Clone, Copy)]
pub(super) struct Delimiter(u8);

impl Delimiter {
    pub(super) const BLANKS: Self = Self(b' ');
    pub(super) const ALL: [Self; 5] =
        [Self(b'\t'), Self(b';'), Self(b','), Self(b'|'), Self::BLANKS];

    /// The first that splits `line`. Between numbers, tabs and spaces may be mixed.
    pub(super) fn of(line: &str) -> Self {
        let numbers = line.split_ascii_whitespace().take(2).filter_map(whole_number);
        if numbers.count() == 2 {
            return Self::BLANKS;
        }
        let splits = |delimiter: &Self| delimiter.cells(line).len() >= 2;
        Self::ALL.into_iter().find(splits).unwrap_or(Self::BLANKS)
    }

    /// Quotes and brackets hold a cell together. A comment, the attributes that networkx writes in
    /// braces, and empty cells at the end are left out.
    pub(super) fn cells(self, line: &str) -> Vec<&str> {
        let has_blanks = self.0 == b' ';
        let bytes = line.as_bytes();
        let mut cells = Vec::new();
        let mut start = 0;
        let mut end = line.len();
        let mut depth = 0u32;
        let mut is_quoted = false;
        for (place, &byte) in bytes.iter().enumerate() {
            let follows_blank = place > 0 && bytes[place - 1].is_ascii_whitespace();
            let is_remark = match byte {
                b'{' => !cells.is_empty() && place == start || follows_blank,
                // A name may be "Room #2".
                b'#' => follows_blank && (has_blanks || bytes.get(place + 1) == Some(&b' ')),
                _ => false,
            };
            match byte {
                b'"' => is_quoted = !is_quoted,
                _ if is_quoted => {}
                b'(' | b'[' => depth += 1,
                b')' | b']' => depth = depth.saturating_sub(1),
                _ if depth > 0 => {}
                _ if is_remark => {
                    end = place;
                    break;
                }
                _ if byte == self.0 || (has_blanks && byte == b'\t') => {
                    cells.push(unquoted(&line[start..place]));
                    start = place + 1;
                }
                _ => {}
            }
        }
        cells.push(unquoted(&line[start..end]));
        if has_blanks {
            cells.retain(|cell| !cell.is_empty() && !ARROWS.contains(cell));
        }
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    cell.replace(',', ".").parse::<f64>().is_ok()
}

fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(cell, str::trim)
}
