//! `dinrail tags`, `read` and `write`, against a running controller.

use serde_json::json;

use crate::PLANT;
use crate::cli_client::{as_json, run};
use crate::enip_client::Enip;
use crate::notation::hex;
use crate::server::Server;

#[test]
fn tags_lists_both_scopes() {
    let server = Server::start(PLANT);
    let listing = as_json(&server, "tags", &[]);
    let tags = listing.as_array().unwrap();
    assert_eq!(tags.len(), 28);
    for (name, ty, dimensions) in [
        ("Grid", "DINT", json!([2, 3])),
        ("Bits", "BOOL", json!([96])),
        ("Pumps", "Pump", json!([3])),
        ("Text", "STRING", json!([])),
        ("Program:Main.Count", "DINT", json!([])),
    ] {
        let tag = tags.iter().find(|tag| tag["name"] == name).unwrap();
        assert_eq!((&tag["type"], &tag["dimensions"]), (&json!(ty), &dimensions), "{name}");
    }

    let (code, output, _) = run(&server, "tags", &[]);
    assert_eq!((code, output.lines().count()), (0, 28));
    assert!(output.lines().any(|line| line.split_whitespace().eq(["Tally", "DINT", "(alias)"])));
}

#[test]
fn read_shows_every_kind_of_value() {
    let server = Server::start(PLANT);
    let expected = json!({
        "Start": true,
        "Small": -2,
        "Wide": 0x0102_0304_0506_0708_i64,
        "Level": 1.5,
        "Count.1": true,
        "Bits[70]": false,
        "Words": [1, 2, 3, 4],
        "Grid[1,2]": 6,
        "Table": vec![0; 300],
        "Text": "Hello",
        "Label": "abc",
        "Feed": { "Run": false, "Fault": true, "Speed": 1450, "Hours": [7, 8] },
        "Delay": { "PRE": 500, "ACC": 0, "EN": false, "TT": false, "DN": false },
        "Safe.Shown": 2,
        "program:main.count": 99,
    });
    let tags: Vec<_> = expected.as_object().unwrap().keys().map(String::as_str).collect();
    assert_eq!(as_json(&server, "read", &tags), expected);
}

#[test]
fn read_shows_what_it_can_and_fails_for_the_rest() {
    let server = Server::start(PLANT);
    let (code, output, errors) = run(&server, "read", &["Missing", "Count"]);
    assert_eq!((code, output.as_str()), (1, "Count = 42\n"));
    assert!(errors.starts_with("error: Missing: ") && errors.lines().count() == 1, "{errors}");
}

#[test]
fn write_changes_what_it_names_and_nothing_else() {
    let server = Server::start(PLANT);
    let shown = as_json(&server, "write", &["Count=16#FF", "Level=-10", "Label=hi"]);
    assert_eq!(shown, json!({ "Count": 255, "Level": -10.0, "Label": "hi" }));
    let long = format!("Table={:?}", (0..300).collect::<Vec<_>>());
    let parts = ["Word.0=true", "Bits[70]=1", "Words=[9,8]", "Feed={Run=true,Hours=[1]}", &long];
    as_json(&server, "write", &parts);

    let mut client = Enip::register(&server);
    assert_eq!(client.read("Count", 1), hex("C400 FF000000"));
    assert_eq!(client.read("Level", 1), hex("CA00 000020C1"));
    assert_eq!(client.read("Label", 1)[4..10], hex("02000000 'hi'"));
    assert_eq!(client.read("Word", 1), hex("C300 3512"));
    assert_eq!(client.read("Bits", 3), hex("D300 00000000 00000000 40000000"));
    assert_eq!(client.read("Words", 4), hex("C300 0900 0800 0300 0400"));
    assert_eq!(client.read("Feed", 1)[4..], hex("03 00 AA05 01000000 08000000"));
    assert_eq!(client.read("Table[299]", 1), hex("C400 2B010000"));
}

#[test]
fn write_sends_nothing_when_one_value_is_wrong() {
    let server = Server::start(PLANT);
    for wrong in ["Small=300", "Missing=1", "Level=high", "Words=[1,2,3,4,5]", "Word"] {
        let (code, output, errors) = run(&server, "write", &["Count=1", wrong]);
        assert_eq!((code, output.as_str(), errors.lines().count()), (1, "", 1), "{errors}");
        assert_eq!(Enip::register(&server).read("Count", 1), hex("C400 2A000000"), "{wrong}");
    }
}

#[test]
fn the_controllers_refusal_is_passed_on() {
    let server = Server::start(PLANT);
    for (command, arguments, reason) in [
        ("write", &["Limit=1"][..], "16#0F"),
        ("read", &["--slot", "9", "Count"], "no controller is in that slot"),
    ] {
        let (code, _, errors) = run(&server, command, arguments);
        assert!(code == 1 && errors.contains(reason), "{errors}");
    }
}
