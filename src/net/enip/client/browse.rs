//! Learns a controller's tags and types, as they are needed.

use anyhow::{Context, ensure};
use dinrail_protocol::cip::path::Segment::{Class, Instance, Name};
use dinrail_protocol::cip::symbol::{Symbol, TypeWord};
use dinrail_protocol::cip::tag::DataType;
use dinrail_protocol::cip::template::{Definition, ReadTemplate, Summary};
use dinrail_protocol::cip::{Status, attributes, class, service};

use super::Client;
use crate::net::enip::types;
use crate::tags::{
    Access, Atomic, Bit, MAX_STRUCT_SIZE, MAX_TYPE_DEPTH, Member, NameMap, Origin, PROGRAM_PREFIX,
    PathError, StructBuilder, Type, did_you_mean,
};
use crate::text::printable;

/// Far more than any controller has. They keep a faulty one from filling the memory.
const MAX_SYMBOLS: usize = 5_000_000;
const MAX_DEFINITION_SIZE: u32 = 4 << 20;

pub type Listing = NameMap<Symbol>;

pub struct Template {
    ty: Type,
    handle: u16,
}

pub struct ListedTag {
    /// With its program, if it has one.
    pub name: String,
    pub ty: Type,
    pub access: Access,
    pub is_alias: bool,
}

impl Client {
    /// The tags of the controller, and then those of each program.
    pub fn tags(&mut self) -> anyhow::Result<Vec<ListedTag>> {
        let mut tags = Vec::new();
        for program in [None].into_iter().chain(self.programs()?.into_iter().map(Some)) {
            let prefix = program
                .as_ref()
                .map(|program| format!("{PROGRAM_PREFIX}{program}."))
                .unwrap_or_default();
            let symbols: Vec<_> = self.listing(program.as_deref())?.values().cloned().collect();
            for symbol in symbols.into_iter().filter(|symbol| !symbol.type_word.is_system()) {
                let name = printable(&format!("{prefix}{}", symbol.name));
                let ty = self
                    .type_of(symbol.type_word, &symbol.dimensions, 0)
                    .with_context(|| name.clone())?;
                tags.push(ListedTag {
                    name,
                    ty,
                    access: types::access(symbol.access),
                    is_alias: symbol.is_alias,
                });
            }
        }
        Ok(tags)
    }

    pub(super) fn tag_type(&mut self, program: Option<&str>, name: &str) -> anyhow::Result<Type> {
        if let Some(program) = program {
            let programs = self.programs()?;
            let hint = did_you_mean(program, programs.iter().map(String::as_str));
            let exists = programs.iter().any(|known| known.eq_ignore_ascii_case(program));
            ensure!(exists, PathError::UnknownProgram { name: program.to_owned(), hint });
        }
        let listing = self.listing(program)?;
        let unknown = || PathError::UnknownTag {
            name: name.to_owned(),
            hint: did_you_mean(name, listing.names()),
        };
        let Symbol { type_word, dimensions, .. } = *listing.get(name).ok_or_else(unknown)?;
        self.type_of(type_word, &dimensions, 0)
    }

    /// The type that stands before the values of an element.
    pub(super) fn data_type(&self, element: &Type) -> anyhow::Result<DataType> {
        if let Some(atomic) = element.as_atomic() {
            return Ok(DataType::Atomic(types::code(atomic)));
        }
        let template = self.templates.values().find(|template| template.ty == *element);
        Ok(DataType::Structure { handle: template.context("the type has no template")?.handle })
    }

    fn programs(&mut self) -> anyhow::Result<Vec<String>> {
        Ok(self
            .listing(None)?
            .names()
            .filter_map(|name| name.strip_prefix(PROGRAM_PREFIX))
            .map(str::to_owned)
            .collect())
    }

    fn listing(&mut self, program: Option<&str>) -> anyhow::Result<&Listing> {
        let key = program.map(str::to_ascii_lowercase);
        if !self.listings.contains_key(&key) {
            let listing = self.list(program).context("cannot list the tags")?;
            self.listings.insert(key.clone(), listing);
        }
        Ok(&self.listings[&key])
    }

    fn list(&mut self, program: Option<&str>) -> anyhow::Result<Listing> {
        let scope = program.map(|program| format!("{PROGRAM_PREFIX}{program}"));
        let (mut listing, mut first) = (Listing::default(), 0);
        loop {
            let scope = scope.iter().map(|scope| Name(scope.as_bytes()));
            let path: Vec<_> = scope.chain([Class(class::SYMBOL), Instance(first)]).collect();
            let (status, data) = self.request(
                service::LIST_INSTANCES,
                &path,
                &attributes::emit_ids(&Symbol::LISTED),
            )?;
            let symbols = Symbol::parse_list(&data)?;
            let next = symbols.last().and_then(|symbol| symbol.instance.checked_add(1));
            for symbol in symbols {
                listing.insert(&symbol.name.clone(), symbol);
            }
            if status == Status::SUCCESS {
                return Ok(listing);
            }
            first = next
                .filter(|&next| next > first && listing.len() < MAX_SYMBOLS)
                .context("the list does not end")?;
        }
    }

    fn type_of(
        &mut self,
        word: TypeWord,
        dimensions: &[u32],
        depth: usize,
    ) -> anyhow::Result<Type> {
        let dimensions = &dimensions[..word.rank().min(dimensions.len())];
        let element = match word.template() {
            Some(instance) => self.template(instance, depth)?,
            None => {
                let code = word.atomic_code();
                Type::Atomic(
                    types::atomic(code)
                        .with_context(|| format!("the data type {code:#x} is not known"))?,
                )
            }
        };
        Ok(match (&element, dimensions) {
            (Type::Atomic(Atomic::Dword), [words]) => {
                Type::BOOL.with_dimensions(&[words.saturating_mul(32)])?
            }
            _ => element.with_dimensions(dimensions)?,
        })
    }

    fn template(&mut self, instance: u16, depth: usize) -> anyhow::Result<Type> {
        if let Some(known) = self.templates.get(&instance) {
            return Ok(known.ty.clone());
        }
        ensure!(depth <= MAX_TYPE_DEPTH, "types are nested too deep");
        let (summary, definition) = self.definition(instance)?;
        let name = if definition.name == "ASCIISTRING82" { "STRING" } else { &definition.name };
        let mut builder = match summary.data_size {
            ..=MAX_STRUCT_SIZE => StructBuilder::new(&printable(name), Origin::Project, 4),
            size => StructBuilder::exact(&printable(name), size),
        };
        for member in definition.members.iter().filter(|member| !member.name.is_empty()) {
            let name = &printable(&member.name);
            let ty = self.type_of(member.type_word, &[member.info.into()], depth + 1)?;
            let bit =
                ty.is_bool().then_some(Bit { host: Atomic::Sint, index: (member.info % 8) as u8 });
            let is_status_word = definition.built_in && (name == "Control" || name == "CTL");
            let hidden = name.starts_with("__") || name.starts_with("ZZZZZZZZZZ") || is_status_word;
            builder.place(name, Member { bit, hidden, ..Member::new(ty, member.offset) })?;
        }
        builder.pad_to(summary.data_size);
        let ty = builder.finish();
        self.templates.insert(instance, Template { ty: ty.clone(), handle: summary.handle });
        Ok(ty)
    }

    fn definition(&mut self, instance: u16) -> anyhow::Result<(Summary, Definition)> {
        let path = [Class(class::TEMPLATE), Instance(instance.into())];
        let (_, data) = self.request(
            service::GET_ATTRIBUTE_LIST,
            &path,
            &attributes::emit_ids(&Summary::LISTED),
        )?;
        let summary = Summary::parse(&data)?;
        let mut bytes = Vec::new();
        while let Some(left @ 1..) =
            summary.definition_size.min(MAX_DEFINITION_SIZE).checked_sub(bytes.len() as u32)
        {
            let part = ReadTemplate {
                offset: bytes.len() as u32,
                length: left.try_into().unwrap_or(u16::MAX),
            };
            let (status, data) = self.request(service::READ_TEMPLATE, &path, &part.to_bytes())?;
            bytes.extend(&data);
            if status == Status::SUCCESS || data.is_empty() {
                break;
            }
        }
        Ok((summary, Definition::parse(&bytes, summary.members)?))
    }
}
