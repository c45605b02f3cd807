//! An XML document as a tree, with line numbers and limits. Entities are never expanded.

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::diagnostics::{Code, Problem, Site};
use crate::text::LineCounter;

const MAX_DEPTH: usize = 128;
/// Each takes about 100 bytes of memory, however short it is in the file.
const MAX_ELEMENTS: usize = 4_000_000;
const MAX_ATTRIBUTES: usize = 1000;

#[derive(Debug, Default)]
pub struct Element {
    pub name: Box<str>,
    pub line: u32,
    pub attributes: Vec<(Box<str>, Box<str>)>,
    pub children: Vec<Element>,
    /// Character data, without the blank stretches that only lay the file out.
    pub text: String,
    /// Where the text starts.
    pub text_line: u32,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case(name))
            .map(|(_, value)| &**value)
    }

    /// Whether an attribute is there and has this value, in any letter case.
    pub fn has(&self, name: &str, value: &str) -> bool {
        self.attribute(name).is_some_and(|found| found.trim().eq_ignore_ascii_case(value))
    }

    /// Adds an attribute. An earlier one of the same name wins.
    pub fn set(&mut self, name: &str, value: &str) {
        self.attributes.push((name.into(), value.into()));
    }

    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.is(name))
    }

    pub fn child<'a>(&'a self, name: &'a str) -> Option<&'a Self> {
        self.all(name).next()
    }

    /// The elements named `item` inside the children named `list`.
    pub fn listed<'a>(&'a self, list: &'a str, item: &'a str) -> impl Iterator<Item = &'a Self> {
        self.all(list).flat_map(move |list| list.all(item))
    }
}

/// The root element.
pub fn parse(text: &str) -> Result<Element, (Site, Problem)> {
    let mut reader = Reader::from_str(text);
    let mut lines = LineCounter::new(text);
    let mut tree = Tree { open: vec![Element::default()], elements: 0, follows_reference: false };
    loop {
        let start = reader.buffer_position() as usize;
        let line = lines.line_at(start);
        let step = match reader.read_event() {
            Ok(Event::Eof) => return tree.finish().map_err(|problem| (Site::line(line), problem)),
            Ok(event) => tree.take(event, line),
            Err(quick_xml::Error::Syntax(_)) if reader.buffer_position() as usize >= text.len() => {
                Err(tree.cut_short())
            }
            // A cut just after `<` or `<!`, or within `&amp;`, looks like another mistake.
            Err(_) if !text.bytes().skip(start).any(|byte| byte == b'>') => Err(tree.cut_short()),
            Err(error) => Err(malformed(error)),
        };
        step.map_err(|problem| (Site::line(line), problem))?;
    }
}

fn malformed(reason: impl std::fmt::Display) -> Problem {
    Problem::new(Code::Syntax, format!("the XML is not well formed: {reason}"))
}

struct Tree {
    /// The document itself, and then the elements whose end has not come.
    open: Vec<Element>,
    elements: usize,
    /// A blank stretch after `&lt;` or its kin is inside the text.
    follows_reference: bool,
}

impl Tree {
    fn take(&mut self, event: Event<'_>, line: u32) -> Result<(), Problem> {
        let is_reference = matches!(event, Event::GeneralRef(_));
        let is_in_text = std::mem::replace(&mut self.follows_reference, is_reference);
        match event {
            Event::Start(start) => self.open(&start, line)?,
            Event::Empty(start) => {
                self.open(&start, line)?;
                self.close();
            }
            Event::End(_) => self.close(),
            Event::Text(text) if !is_in_text && text.trim().is_empty() && text.contains('\n') => {}
            Event::Text(text) => self.append(&text, line),
            Event::CData(text) => self.append(&text, line),
            Event::GeneralRef(reference) => self.append(&resolve(&reference)?, line),
            _ => {}
        }
        Ok(())
    }

    fn append(&mut self, text: &str, line: u32) {
        let element = self.innermost();
        if element.text.is_empty() {
            element.text_line = line;
        }
        element.text.push_str(text);
    }

    fn innermost(&mut self) -> &mut Element {
        self.open.last_mut().expect("the document stays open")
    }

    fn open(&mut self, start: &BytesStart<'_>, line: u32) -> Result<(), Problem> {
        let too_much = |what: String| Err(Problem::new(Code::Limit, format!("the XML has {what}")));
        self.elements += 1;
        if self.open.len() > MAX_DEPTH {
            return too_much(format!("elements nested more than {MAX_DEPTH} deep"));
        }
        if self.elements > MAX_ELEMENTS {
            return too_much(format!("more than {MAX_ELEMENTS} elements"));
        }
        let mut element = Element {
            name: start.local_name().as_ref().into(),
            line,
            text_line: line,
            ..Element::default()
        };
        for attribute in start.attributes() {
            if element.attributes.len() == MAX_ATTRIBUTES {
                return too_much(format!("an element with more than {MAX_ATTRIBUTES} attributes"));
            }
            let attribute = attribute.map_err(malformed)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
            element.attributes.push((attribute.key.as_ref().into(), value.into()));
        }
        element.attributes.shrink_to_fit();
        self.open.push(element);
        Ok(())
    }

    /// The reader has checked that an end tag matches an open element.
    fn close(&mut self) {
        if self.open.len() > 1
            && let Some(mut element) = self.open.pop()
        {
            element.children.shrink_to_fit();
            self.innermost().children.push(element);
        }
    }

    fn cut_short(&mut self) -> Problem {
        let element = self.innermost();
        let inside = match element.line {
            0 => String::new(),
            line => format!(" inside <{}> of line {line}", element.name),
        };
        Problem::new(Code::Syntax, format!("the file ends{inside}: it is truncated"))
    }

    fn finish(mut self) -> Result<Element, Problem> {
        if self.open.len() > 1 {
            return Err(self.cut_short());
        }
        let roots = &mut self.innermost().children;
        match (roots.pop(), roots.is_empty()) {
            (Some(root), true) => Ok(root),
            (Some(_), false) => Err(malformed("it has more than one root element")),
            (None, _) => Err(malformed("it has no element")),
        }
    }
}

fn resolve(reference: &BytesRef<'_>) -> Result<String, Problem> {
    match reference.resolve_char_ref().map_err(malformed)? {
        Some(character) => Ok(character.to_string()),
        None => resolve_predefined_entity(reference)
            .map(str::to_owned)
            .ok_or_else(|| malformed(format!("&{}; is not a predefined entity", &**reference))),
    }
}
