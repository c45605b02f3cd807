//! Packs the BOOLs of a structure into hidden integers.

use crate::tags::{Access, Atomic, LayoutError, StructBuilder, Type};

pub struct BitHosts {
    width: Atomic,
    opened: usize,
    /// The host that still has room, and its next free bit.
    current: Option<(String, u32)>,
}

impl BitHosts {
    pub fn new(width: Atomic) -> Self {
        Self { width, opened: 0, current: None }
    }

    /// Adds a BOOL. If it needs a new host, `host_name` names that from the number of earlier ones.
    pub fn add(
        &mut self,
        builder: &mut StructBuilder,
        name: &str,
        access: Access,
        host_name: impl FnOnce(usize) -> String,
    ) -> Result<(), LayoutError> {
        let (host, index) = match self.current.take() {
            Some(current) => current,
            None => {
                let host = host_name(self.opened);
                builder.field(&host, Type::Atomic(self.width), true, Access::ReadWrite)?;
                self.opened += 1;
                (host, 0)
            }
        };
        builder.bit(name, &host, index, false, access)?;
        self.current = (index + 1 < self.width.bits()).then_some((host, index + 1));
        Ok(())
    }

    /// Makes the next BOOL start a new host.
    pub fn close(&mut self) {
        self.current = None;
    }
}
