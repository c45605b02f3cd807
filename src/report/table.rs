//! A part of a report, and the forms that it is written in.

use std::io::{self, Write};

use indexmap::IndexSet;
use serde::ser::{Serialize, Serializer};
use serde_json::Value;

use crate::text::printable;

/// A longer cell sticks out of its column, so that one does not push all rows apart.
const MAX_WIDTH: usize = 60;

/// What makes a spreadsheet take a cell for a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

pub struct Table {
    /// In lower case, with underscores, as are those of the columns.
    pub name: &'static str,
    pub columns: &'static [&'static str],
    /// A cell is null, text, a number, a boolean, or a list of texts.
    pub rows: Vec<Vec<Value>>,
}

fn text(cell: &Value) -> String {
    match cell {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(cells) => cells.iter().map(text).collect::<Vec<_>>().join(", "),
        other => other.to_string(),
    }
}

/// Columns that are empty throughout are left out.
pub fn write_text(tables: &[Table], out: &mut impl Write) -> io::Result<()> {
    for (position, table) in tables.iter().enumerate() {
        let gap = if position > 0 { "\n" } else { "" };
        writeln!(out, "{gap}# {} ({})", table.name.replace('_', " "), table.rows.len())?;
        let one_line = |cell| printable(&text(cell).replace(['\r', '\n', '\t'], " "));
        let rows: Vec<Vec<_>> =
            table.rows.iter().map(|row| row.iter().map(one_line).collect()).collect();
        let widths = table.columns.iter().enumerate().filter_map(|(column, name)| {
            let width = rows.iter().map(|row| row[column].chars().count()).max()?;
            (width > 0).then(|| (column, width.min(MAX_WIDTH).max(name.len())))
        });
        let widths: Vec<_> = widths.collect();
        let head = table.columns.iter().map(|name| name.replace('_', " ").to_uppercase()).collect();
        for row in [&head].into_iter().filter(|_| !rows.is_empty()).chain(&rows) {
            let cells = widths.iter().map(|&(column, width)| format!("{:width$}  ", row[column]));
            writeln!(out, "{}", cells.collect::<String>().trim_end())?;
        }
    }
    Ok(())
}

/// Several tables become one, which has the columns of all, after one that names each row's table.
pub fn write_csv(tables: &[Table], out: &mut impl Write) -> io::Result<()> {
    let part = (tables.len() > 1).then_some("part");
    let own = tables.iter().flat_map(|table| table.columns).copied();
    let columns: IndexSet<_> = part.into_iter().chain(own).collect();
    write!(out, "{}\r\n", Vec::from_iter(columns.iter().copied()).join(","))?;
    for table in tables {
        for row in &table.rows {
            let mut cells = vec![String::new(); columns.len()];
            if part.is_some() {
                cells[0] = table.name.to_owned();
            }
            for (name, cell) in table.columns.iter().zip(row) {
                cells[columns.get_index_of(name).unwrap_or_default()] = csv_cell(cell);
            }
            write!(out, "{}\r\n", cells.join(","))?;
        }
    }
    Ok(())
}

/// Text is always quoted, for the spreadsheets that also split at semicolons.
fn csv_cell(cell: &Value) -> String {
    let text = text(cell);
    if text.is_empty() || cell.is_number() || cell.is_boolean() {
        return text;
    }
    let is_kept = |character: &char| !character.is_control() || "\t\r\n".contains(*character);
    let text: String = text.chars().filter(is_kept).collect();
    let is_formula = [&text, text.trim_start()].iter().any(|text| text.starts_with(FORMULA_STARTS));
    format!("\"{}{}\"", if is_formula { "'" } else { "" }, text.replace('"', "\"\""))
}

pub fn write_json(tables: &[Table], out: &mut impl Write) -> io::Result<()> {
    let mut serializer = serde_json::Serializer::pretty(&mut *out);
    serializer.collect_map(tables.iter().map(|table| (table.name, table)))?;
    writeln!(out)
}

/// A list of objects.
impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.rows.iter().map(|row| Row(self.columns, row)))
    }
}

struct Row<'a>(&'a [&'a str], &'a [Value]);

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(self.1))
    }
}
