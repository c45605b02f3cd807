//! Text to tokens. Keywords are plain words here, because they match in any letter case.

use logos::{FilterResult, Lexer, Logos};

use crate::text::LineCounter;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"\s+")]
#[logos(skip(r"(//|#(?i:region|endregion))[^\n]*", allow_greedy = true))]
pub enum Kind {
    #[regex(r"[@\\]?[A-Za-z_][A-Za-z0-9_]*")]
    Word,

    #[regex(r"[0-9][0-9_]*[uU]?[lL]?")]
    Integer,

    #[regex(r"[0-9]+#[0-9A-Fa-f_]+[uU]?[lL]?")]
    #[regex(r"[0-9][0-9_]*\.[0-9][0-9_]*([eE][+-]?[0-9]+)?")]
    #[regex(r"[0-9]+[eE][+-]?[0-9]+")]
    #[regex(r"1\.(\$|#[A-Za-z]+)")]
    #[regex(r"(?i:L?T|T32|L?TIME|TIME32)#-?[0-9A-Za-z_.]+")]
    #[regex(r"(?i:L?DT)#[0-9_:.-]+(Z|\(UTC[+-][0-9:]+\))?")]
    Literal,

    #[regex(r"'([^'$\n]|\$[^\n])*'")]
    Text,

    #[regex(r"\[:=\]|:=|<>|<=|>=|\*\*|\.\.|&&|\|\||\^\^|\?+|[-+*/=<>()\[\],;:.&!]")]
    Symbol,

    /// Only a comment that never ends becomes a token.
    #[token("(*", |lexer| skip_comment(lexer, "*)"))]
    #[token("/*", |lexer| skip_comment(lexer, "*/"))]
    OpenComment,

    Invalid,
    End,
}

fn skip_comment(lexer: &mut Lexer<'_, Kind>, end: &str) -> FilterResult<(), ()> {
    let found = lexer.remainder().find(end);
    lexer.bump(found.map_or(lexer.remainder().len(), |position| position + end.len()));
    if found.is_some() { FilterResult::Skip } else { FilterResult::Emit(()) }
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
    pub line: u32,
}

impl Token<'_> {
    /// Whether this is the given keyword or symbol.
    pub fn is(&self, spelling: &str) -> bool {
        matches!(self.kind, Kind::Word | Kind::Symbol) && self.text.eq_ignore_ascii_case(spelling)
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// The tokens of `source`. The last one is always [`Kind::End`].
pub fn tokenize(source: &str) -> Vec<Token<'_>> {
    let mut lines = LineCounter::new(source);
    let mut token = |kind, span: std::ops::Range<usize>| Token {
        kind,
        start: span.start,
        line: lines.line_at(span.start),
        text: source.get(span).unwrap_or_default(),
    };
    let spanned = Kind::lexer(source).spanned();
    let mut tokens: Vec<_> =
        spanned.map(|(kind, span)| token(kind.unwrap_or(Kind::Invalid), span)).collect();
    let end = tokens.last().map_or(0, Token::end);
    tokens.push(token(Kind::End, end..end));
    tokens
}
