//! The pieces that L5K text is made of: words, attribute lists, and stretches up to a delimiter.

use crate::text::LineCounter;

/// The error is about the cursor's line.
pub type Parsed<T> = Result<T, String>;

/// How a comment starts and ends.
const COMMENTS: [(&str, &str); 2] = [("(*", "*)"), ("%%", "\n")];

pub struct Cursor<'a> {
    rest: &'a str,
    length: usize,
    lines: LineCounter<'a>,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, length: text.len(), lines: LineCounter::new(text) }
    }

    /// The line of what comes next.
    pub fn line(&mut self) -> u32 {
        self.skip_blanks();
        self.lines.line_at(self.length - self.rest.len())
    }

    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start();
        while let Some((_, end)) = COMMENTS.iter().find(|(start, _)| self.rest.starts_with(start)) {
            self.rest = self.rest[2..].split_once(end).map_or("", |(_, rest)| rest).trim_start();
        }
    }

    pub fn is_at(&mut self, symbol: &str) -> bool {
        self.skip_blanks();
        self.rest.starts_with(symbol)
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.is_at(symbol);
        if found {
            self.take(symbol.len());
        }
        found
    }

    pub fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> String {
        match self.rest.split_whitespace().next() {
            // The last word of a whole file is END_CONTROLLER, so this one may be half a word.
            Some(found) if found == self.rest.trim() => {
                format!("expected {wanted}, found `{found}` at the end: the file may be truncated")
            }
            Some(found) => format!("expected {wanted}, found `{found}`"),
            None => format!("expected {wanted}, but the file ends: it is truncated"),
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// The length of the name that comes next, which may also have the characters of `extra`.
    fn name_length(&mut self, extra: &str) -> usize {
        self.skip_blanks();
        let ends_name =
            |next: char| !next.is_ascii_alphanumeric() && next != '_' && !extra.contains(next);
        self.rest.find(ends_name).unwrap_or(self.rest.len())
    }

    fn name(&mut self, extra: &str) -> Parsed<&'a str> {
        match self.name_length(extra) {
            0 => Err(self.unexpected("a name")),
            length => Ok(self.take(length)),
        }
    }

    pub fn word(&mut self) -> Parsed<&'a str> {
        self.name("")
    }

    /// A module may be called `$NoName`, or have colons in its name.
    pub fn block_name(&mut self) -> Parsed<&'a str> {
        self.name("$:")
    }

    pub fn type_name(&mut self) -> Parsed<&'a str> {
        self.name(":")
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let length = self.name_length("");
        let found = self.rest[..length].eq_ignore_ascii_case(word);
        self.take(if found { length } else { 0 });
        found
    }

    /// Whether the block `keyword` ends here. The file must not.
    pub fn eat_end(&mut self, keyword: &str) -> Parsed<bool> {
        let end = format!("END_{keyword}");
        let found = self.eat_word(&end);
        if !found && self.rest.is_empty() { Err(self.unexpected(&end)) } else { Ok(found) }
    }

    /// Passes over the rest of a block. Its end is the first or the last word of a line.
    pub fn skip_block(&mut self, keyword: &str) -> Parsed<()> {
        while !self.eat_end(keyword)? && !self.skip_line_of(keyword) {}
        Ok(())
    }

    /// Passes over the rest of a line, and tells whether the block `keyword` ends with it.
    pub fn skip_line_of(&mut self, keyword: &str) -> bool {
        let last = self.rest_of_line().split_whitespace().next_back();
        last.is_some_and(|last| last.eq_ignore_ascii_case(&format!("END_{keyword}")))
    }

    /// The text up to the end of `end`, whatever quotes and brackets it has.
    pub fn through(&mut self, end: &str) -> Parsed<&'a str> {
        let start = self.rest.find(end).ok_or_else(|| format!("this has no closing `{end}`"))?;
        Ok(self.take(start + end.len()))
    }

    pub fn rest_of_line(&mut self) -> &'a str {
        self.take(self.rest.find('\n').unwrap_or(self.rest.len()))
    }

    /// The text before the first delimiter that is outside all quotes and brackets.
    pub fn until(&mut self, delimiters: &[char]) -> Parsed<&'a str> {
        let (mut depth, mut quote, mut is_escaped) = (0_usize, None, false);
        let end = self.rest.find(|next: char| {
            match (quote, next) {
                (Some(_), _) if std::mem::take(&mut is_escaped) => {}
                (Some(_), '$') => is_escaped = true,
                (Some(open), _) => quote = (next != open).then_some(open),
                // A semicolon also ends a rung whose brackets do not match.
                (None, _) if delimiters.contains(&next) && (depth == 0 || next == ';') => {
                    return true;
                }
                (None, '"' | '\'') => quote = Some(next),
                (None, '(' | '[') => depth += 1,
                (None, ')' | ']') => depth = depth.saturating_sub(1),
                (None, _) => {}
            }
            false
        });
        let end = end.ok_or_else(|| {
            format!(
                "this has no closing `{}`: the file may be truncated",
                delimiters[delimiters.len() - 1]
            )
        })?;
        Ok(self.take(end).trim())
    }

    /// `(Name := value, Name := "text")`, if that comes next.
    pub fn attributes(&mut self) -> Parsed<Vec<(String, String)>> {
        let mut attributes = Vec::new();
        if !self.eat("(") {
            return Ok(attributes);
        }
        while !self.eat(")") {
            let attribute = self.until(&[',', ')'])?;
            let (name, value) = attribute
                .split_once(":=")
                .ok_or_else(|| format!("`{attribute}` is not `Name := value`"))?;
            attributes.push((name.trim().to_owned(), unquote(value.trim())));
            self.eat(",");
        }
        Ok(attributes)
    }
}

/// Inside double quotes, `$` protects quotes and itself. Other escapes belong to the value.
pub fn unquote(value: &str) -> String {
    let Some(inside) = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return value.to_owned();
    };
    let parts = inside.split("$$").map(|part| part.replace("$Q", "\"").replace("$'", "'"));
    parts.collect::<Vec<_>>().join("$")
}
