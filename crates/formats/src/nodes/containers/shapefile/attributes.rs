//! The dBASE table of a shapefile, which has one record for each shape.
//!
//! The library reads the header. Its records are not used: they pass over deleted ones, which would
//! shift every later name to another point, and one odd date in any column would stop the file.

use std::io::Cursor;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};
use shapefile::dbase::encoding::EncodingRs;
use shapefile::dbase::{FieldInfo, FieldType, ReaderBuilder};

use crate::InputError;
use crate::text::unmarked_encoding;

/// The header, and each field's entry after it, have so many bytes. An entry starts with the name.
const ENTRY_BYTES: usize = 32;
const NAME_BYTES: usize = 11;
const DELETED: u8 = b'*';

pub(super) struct Attributes<'a> {
    fields: Vec<FieldInfo>,
    /// Each starts with a byte that says whether it is deleted.
    records: &'a [u8],
    width: usize,
    encoding: &'static Encoding,
}

impl<'a> Attributes<'a> {
    /// `code_page` is the text of the `.cpg`.
    pub(super) fn read(
        path: &Path,
        bytes: &'a [u8],
        code_page: Option<&str>,
    ) -> Result<Self, InputError> {
        let damaged = |cause: &dyn std::fmt::Display| {
            InputError::new(path, format_args!("has a damaged .dbf: {cause}"))
        };
        let open = |encoding: &'static Encoding| {
            let builder = ReaderBuilder::new().with_encoding(EncodingRs::from(encoding));
            builder.build(Cursor::new(bytes)).map_err(|cause| damaged(&cause))
        };
        let table = open(UTF_8)?;
        let width =
            1 + table.fields().iter().map(|field| usize::from(field.length())).sum::<usize>();
        let length = width.saturating_mul(table.header().num_records as usize);
        let rest = bytes.get(table.header().offset_to_first_record.into()..);
        let records =
            rest.and_then(|rest| rest.get(..length)).ok_or_else(|| damaged(&"it is cut short"))?;
        let encoding = code_page.and_then(encoding_called).or_else(|| {
            let entries = bytes.chunks_exact(ENTRY_BYTES).skip(1).take(table.fields().len());
            let text = entries.flat_map(|entry| &entry[..NAME_BYTES]).chain(records);
            unmarked_encoding(path, &text.map(|&byte| byte.max(b' ')).collect::<Vec<_>>())
        });
        let encoding = encoding.unwrap_or(UTF_8);
        Ok(Self { fields: open(encoding)?.fields().to_vec(), records, width, encoding })
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(FieldInfo::name)
    }

    pub(super) fn count(&self) -> usize {
        self.records.len() / self.width
    }

    /// The cells of a record, unless it is deleted.
    pub(super) fn cells(&self, record: usize) -> Option<Vec<String>> {
        let (&flag, mut rest) = self.records[record * self.width..].split_first()?;
        let cell = |field: &FieldInfo| {
            let bytes = rest.split_off(..usize::from(field.length())).unwrap_or_default();
            self.cell(field.field_type(), bytes)
        };
        (flag != DELETED).then(|| self.fields.iter().map(cell).collect())
    }

    fn cell(&self, kind: FieldType, bytes: &[u8]) -> String {
        let text = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
        let text = self.encoding.decode_without_bom_handling(text).0;
        let text = text.trim();
        let cell = match kind {
            FieldType::Character | FieldType::Date => Some(text),
            FieldType::Logical => Some(text).filter(|&text| text != "?"),
            FieldType::Numeric | FieldType::Float if text.starts_with('*') => None,
            // A whole number is often padded, as in `12.000000`, and may be an id.
            FieldType::Numeric | FieldType::Float if text.contains('.') => {
                return text.parse().map_or(text.to_owned(), |number: f64| number.to_string());
            }
            FieldType::Numeric | FieldType::Float => Some(text),
            FieldType::Integer => {
                return bytes
                    .try_into()
                    .map_or(String::new(), |it| i32::from_le_bytes(it).to_string());
            }
            FieldType::Double => {
                return bytes
                    .try_into()
                    .map_or(String::new(), |it| f64::from_le_bytes(it).to_string());
            }
            _ => None,
        };
        cell.unwrap_or_default().to_owned()
    }
}

/// As in `UTF-8`, `1252`, `ANSI 1251` or `88591`.
fn encoding_called(name: &str) -> Option<&'static Encoding> {
    let number = name.trim_start_matches(|letter: char| !letter.is_ascii_digit());
    let by_number = || match number.strip_prefix("8859") {
        Some(part) => Encoding::for_label(
            format!("iso-8859-{}", part.trim_start_matches(['-', '_'])).as_bytes(),
        ),
        None => codepage::to_encoding(number.parse().ok()?),
    };
    Encoding::for_label(name.as_bytes()).or_else(by_number).filter(|it| it.is_ascii_compatible())
}
