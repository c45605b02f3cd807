//! The two objects that describe an Ethernet port: TCP/IP Interface and Ethernet Link.

use std::net::Ipv4Addr;

use bytes::BufMut;

use super::attributes::Attributes;

pub struct TcpIpInterface {
    pub address: Ipv4Addr,
}

impl TcpIpInterface {
    const CONFIGURED: u32 = 1;
    /// A length in words, and the path to the Ethernet Link.
    const LINK_PATH: [u8; 6] = [2, 0, 0x20, 0xF6, 0x24, 0x01];
    const EMPTY_STRING: [u8; 2] = [0, 0];

    /// The address. The mask, the gateway, two name servers and the domain are left unset.
    fn configuration(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        bytes.put_u32_le(self.address.to_bits());
        bytes.put_bytes(0, 4 * size_of::<u32>());
        bytes.put_slice(&Self::EMPTY_STRING);
        bytes
    }
}

impl Attributes for TcpIpInterface {
    fn get(&self, id: u16) -> Option<Vec<u8>> {
        Some(match id {
            1 => Self::CONFIGURED.to_le_bytes().to_vec(),
            // Capability and control: the address is static, and no client can set it.
            2 | 3 => 0_u32.to_le_bytes().to_vec(),
            4 => Self::LINK_PATH.to_vec(),
            5 => self.configuration(),
            // The host name.
            6 => Self::EMPTY_STRING.to_vec(),
            _ => return None,
        })
    }

    fn get_all(&self) -> Option<Vec<u8>> {
        Some(self.get_in_order())
    }
}

pub struct EthernetLink {
    /// The device's serial number, from which the MAC address is made.
    pub serial: u32,
}

impl EthernetLink {
    const MEGABITS_PER_SECOND: u32 = 1000;
    /// Up, at full duplex, and negotiated.
    const FLAGS: u32 = 0b1111;
    /// Marks a MAC address as locally administered, so that it is no vendor's.
    const MAC_PREFIX: [u8; 2] = [0x02, 0x00];
}

impl Attributes for EthernetLink {
    fn get(&self, id: u16) -> Option<Vec<u8>> {
        Some(match id {
            1 => Self::MEGABITS_PER_SECOND.to_le_bytes().to_vec(),
            2 => Self::FLAGS.to_le_bytes().to_vec(),
            3 => [&Self::MAC_PREFIX[..], &self.serial.to_be_bytes()].concat(),
            _ => return None,
        })
    }

    fn get_all(&self) -> Option<Vec<u8>> {
        Some(self.get_in_order())
    }
}
