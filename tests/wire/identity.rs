//! Who the controller says it is, and where that comes from.

use std::net::UdpSocket;

use crate::PLANT;
use crate::enip_client::{Enip, frame, routed, success, word};
use crate::notation::hex;
use crate::server::{PATIENCE, Server, Setup};

const GET_ALL: &str = "01 02 2001 2401";

fn export(firmware: u8) -> String {
    format!(
        r#"<RSLogix5000Content TargetType="Controller">
  <Controller Name="Old" ProcessorType="1756-L61" MajorRev="{firmware}" MinorRev="11"
              ProjectSN="16#006c_061a">
    <Modules>
      <Module Name="Local" CatalogNumber="1756-L61" ProductCode="54" ParentModule="Local">
        <Ports><Port Id="1" Address="3" Type="ICP" Upstream="false"/></Ports>
      </Module>
    </Modules>
  </Controller>
</RSLogix5000Content>"#
    )
}

#[test]
fn list_identity_is_the_same_over_tcp_and_udp() {
    let server = Server::start(&export(24));
    let address = server.address("enip");
    let data = format!(
        "0100 0C00 2A00 0100 0002 {:04X} 7F000001 0000000000000000
         0100 0E00 3600 180B 6030 1A066C00 08 '1756-L61' 03",
        address.port()
    );
    let expected = frame(0x63, [0; 4], &hex(&data));
    assert_eq!(Enip::register(&server).exchange(0x63, &[])[8..], expected[8..]);

    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    socket.connect(address).unwrap();
    // Only the last is a request that UDP serves, so the first reply has to be to that one.
    let registration = frame(0x65, [0; 4], &hex("01000000"));
    for datagram in [b"noise", &registration[..], &expected, &frame(0x63, [0; 4], &[])] {
        socket.send(datagram).unwrap();
    }
    let mut reply = [0; 512];
    let length = socket.recv(&mut reply).unwrap();
    assert_eq!(reply[..length], expected);
}

#[test]
fn firmware_below_21_is_reported_as_21() {
    let server = Server::start(&export(20));
    assert_eq!(Enip::register(&server).ask(&hex("0E 03 2001 2401 3004")), hex("8E000000 15 0B"));
}

#[test]
fn the_controller_answers_in_the_exports_slot_and_in_slot_0() {
    let server = Server::start(&export(24));
    let mut client = Enip::register(&server);
    let identity = hex("81000000 0100 0E00 3600 180B 6030 1A066C00 08 '1756-L61'");
    assert_eq!(client.ask(&routed(&hex(GET_ALL), "01 03")), identity);
    assert_eq!(client.ask(&routed(&hex(GET_ALL), "01 00")), identity);
    assert_eq!(client.ask(&routed(&hex(GET_ALL), "01 04")), hex("D2000101 1203 0100"));
}

#[test]
fn an_export_that_names_no_processor_is_a_current_controllogix() {
    let server = Server::start("CONTROLLER Bare END_CONTROLLER");
    let reply = Enip::register(&server).ask(&hex("03 02 2001 2401 0200 0700 0400"));
    assert_eq!(reply, hex("83000000 0200 0700 0000 0B '1756-L85E/B' 0400 0000 240B"));
}

#[test]
fn the_configuration_wins_over_the_export() {
    let config = r#"
        [identity]
        vendor = 0x1234
        product_name = "Bench"
        product_code = 7
        revision = "19.2"
        serial = 0xAABBCCDD
        slot = 5
    "#;
    let server = Setup::new(&export(24), config).start();
    let reply = Enip::register(&server).ask(&routed(&hex(GET_ALL), "01 05"));
    assert_eq!(reply, hex("81000000 3412 0E00 0700 1302 6030 DDCCBBAA 05 'Bench'"));
}

#[test]
fn the_name_object_has_the_controllers_name() {
    let server = Server::start(PLANT);
    let reply = Enip::connect(&server, 500).ask(&hex("01 02 2064 2401"));
    assert_eq!(reply, hex("81000000 0500 'Plant' 00 00 00 00 02 00 01 00 64 00 02 00 09 00"));
}

#[test]
fn the_router_lists_the_connection_manager() {
    let server = Server::start(PLANT);
    let data = success(Enip::register(&server).ask(&hex("01 02 2002 2401")));
    let count = usize::from(word(&data, 0));
    assert_eq!(data.len(), 2 + 2 * count + 4);
    assert!((1..=count).any(|position| word(&data, 2 * position) == 6));
}
