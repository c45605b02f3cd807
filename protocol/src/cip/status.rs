//! The outcome of a request.

use std::fmt;

/// A general status, with the extended word that a controller sends beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    pub general: u8,
    pub extended: Option<u16>,
}

impl Status {
    pub const SUCCESS: Self = Self::plain(0x00);
    pub const BUSY: Self = Self::plain(0x02);
    pub const UNKNOWN_NAME: Self = Self::with(0x04, 0x0000);
    pub const UNKNOWN_DESTINATION: Self = Self::with(0x05, 0x0000);
    pub const PARTIAL: Self = Self::plain(0x06);
    pub const UNKNOWN_SERVICE: Self = Self::plain(0x08);
    pub const INVALID_VALUE: Self = Self::plain(0x09);
    pub const ATTRIBUTE_LIST_ERROR: Self = Self::plain(0x0A);
    pub const STATE_CONFLICT: Self = Self::plain(0x0C);
    pub const NOT_SETTABLE: Self = Self::plain(0x0E);
    pub const ACCESS_DENIED: Self = Self::plain(0x0F);
    pub const KEY_CONFLICT: Self = Self::plain(0x10);
    pub const REPLY_TOO_LARGE: Self = Self::plain(0x11);
    pub const NOT_ENOUGH_DATA: Self = Self::plain(0x13);
    pub const UNKNOWN_ATTRIBUTE: Self = Self::plain(0x14);
    pub const EMBEDDED_ERROR: Self = Self::plain(0x1E);
    pub const INVALID_PARAMETER: Self = Self::plain(0x20);
    pub const BAD_PATH_SIZE: Self = Self::plain(0x26);
    pub const OFFSET_PAST_END: Self = Self::with(0xFF, 0x2104);
    pub const COUNT_PAST_END: Self = Self::with(0xFF, 0x2105);
    pub const WRONG_TYPE: Self = Self::with(0xFF, 0x2107);

    pub const CONNECTION_IN_USE: Self = Self::with(0x01, 0x0100);
    pub const UNSUPPORTED_TRANSPORT: Self = Self::with(0x01, 0x0103);
    pub const UNKNOWN_CONNECTION: Self = Self::with(0x01, 0x0107);
    pub const BAD_CONNECTION_SIZE: Self = Self::with(0x01, 0x0109);
    pub const OUT_OF_CONNECTIONS: Self = Self::with(0x01, 0x0113);
    pub const UNKNOWN_PORT: Self = Self::with(0x01, 0x0311);
    pub const UNKNOWN_SLOT: Self = Self::with(0x01, 0x0312);
    pub const BAD_SEGMENT: Self = Self::with(0x01, 0x0315);

    const fn plain(general: u8) -> Self {
        Self { general, extended: None }
    }

    const fn with(general: u8, extended: u16) -> Self {
        Self { general, extended: Some(extended) }
    }

    /// A partial transfer is no error: the client asks for the rest.
    pub fn is_error(self) -> bool {
        self.general != Self::SUCCESS.general && self.general != Self::PARTIAL.general
    }

    pub fn meaning(self) -> &'static str {
        match (self.general, self.extended) {
            (0x00, _) => "success",
            (0x01, Some(0x0100)) => "the connection is already open",
            (0x01, Some(0x0109)) => "the connection size is not accepted",
            (0x01, Some(0x0113)) => "no connection is left",
            (0x01, Some(0x0311)) => "the route names a port that does not exist",
            (0x01, Some(0x0312)) => "no controller is in that slot",
            (0x01, _) => "the connection failed",
            (0x02, _) => "the controller is busy",
            (0x04, _) => "no such tag or member",
            (0x05, _) => "no such object or element",
            (0x06, _) => "more data follows",
            (0x08, _) => "the service is not offered",
            (0x09 | 0x20, _) => "the value is not valid",
            (0x0C | 0x10, _) => "not possible in the present state",
            (0x0E | 0x0F, _) => "access is denied",
            (0x11, _) => "the reply would not fit",
            (0x13, _) => "the request is too short",
            (0x14, _) => "no such attribute",
            (0xFF, Some(0x2104 | 0x2105)) => "past the end of the tag",
            (0xFF, Some(0x2107)) => "the data type does not match",
            _ => "the request failed",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (CIP status 16#{:02X}", self.meaning(), self.general)?;
        match self.extended {
            None | Some(0) => write!(f, ")"),
            Some(extended) => write!(f, ", 16#{extended:04X})"),
        }
    }
}

impl std::error::Error for Status {}
