//! The OpenAPI file against the server, and the token against every route in that file.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::http_client::{bearer, entries, get_json, request_with, send, token};
use crate::server::{Server, Setup};

/// It has the tags that the examples name, and something in each list of the status.
const EXAMPLES: &str = r#"IE_VER := 2.21;
    CONTROLLER Examples (ProcessorType := "1756-L83E", Major := 33)
      TAG
        Counter : DINT; AgitatorSpeed : INT; Stop : BOOL; Zero : DINT; Asking : MESSAGE;
        Overheat : ALARM_DIGITAL;
      END_TAG
      PROGRAM Main (MAIN := "Logic") ROUTINE Logic
        N: OTE(Overheat.AckRequired)ALMD(Overheat,0,0,0,0);
        N: XIC(S:FS)DIV(1,Zero,Counter);
        N: MSO(Axis,Motion);
      END_ROUTINE END_PROGRAM
      TASK Cycle (Type := CONTINUOUS, Watchdog := 60000) Main; END_TASK
    END_CONTROLLER"#;

fn start() -> (Server, Value) {
    start_with("")
}

fn start_with(more_keys: &str) -> (Server, Value) {
    let config = format!("skip_unsupported = true\ncontroller.debugging = true\n{more_keys}");
    let server = Setup::new(EXAMPLES, &config).start();
    entries(&server, "faults", 1);
    entries(&server, "alarms", 1);
    let description = get_json(&server, "/api/openapi.json");
    (server, description)
}

struct Operation<'a> {
    method: String,
    /// With the examples of its parameters.
    target: String,
    body: String,
    reply: &'a Value,
}

fn operations(description: &Value) -> Vec<Operation<'_>> {
    let mut all = Vec::new();
    for (path, methods) in description["paths"].as_object().unwrap() {
        for (method, operation) in methods.as_object().unwrap() {
            let body = &operation["requestBody"]["content"]["application/json"]["example"];
            all.push(Operation {
                method: method.to_uppercase(),
                target: target(path, &operation["parameters"]),
                body: if body.is_null() { String::new() } else { body.to_string() },
                reply: &operation["responses"]["200"]["content"]["application/json"]["schema"],
            });
        }
    }
    all
}

fn target(path: &str, parameters: &Value) -> String {
    let (mut path, mut query) = (path.to_owned(), Vec::new());
    for parameter in parameters.as_array().into_iter().flatten() {
        let (name, example) = (parameter["name"].as_str().unwrap(), &parameter["example"]);
        match example.as_str().or(example[0].as_str()) {
            Some(text) if parameter["in"] == "path" => {
                path = path.replace(&format!("{{{name}}}"), text)
            }
            Some(text) => query.push(format!("{name}={text}")),
            None => {}
        }
    }
    format!("{path}?{}", query.join("&"))
}

/// A router cannot be asked for its paths, so they are taken from the source.
fn routed_paths(folder: &Path) -> BTreeSet<String> {
    let mut paths = BTreeSet::new();
    for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if file.is_dir() {
            paths.extend(routed_paths(&file));
            continue;
        }
        for call in fs::read_to_string(&file).unwrap().split(".route(").skip(1) {
            let literal = call.trim_start().strip_prefix('"').expect("a route's path is a literal");
            paths.insert(literal.split('"').next().unwrap().replace("{*", "{"));
        }
    }
    paths
}

#[test]
fn the_description_has_exactly_the_routes_and_their_methods() {
    let (server, description) = start();
    let described = description["paths"].as_object().unwrap();
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/net/http");
    assert_eq!(routed_paths(&source), described.keys().cloned().collect());
    for (path, methods) in described {
        let head =
            request_with(&server, "TRACE", &path.replace(['{', '}'], ""), &[&bearer(&server)], "")
                .head;
        let allowed = head.iter().find_map(|line| line.strip_prefix("allow: ")).expect(path);
        let allowed = allowed.split(',').filter(|&method| method != "HEAD").map(str::to_lowercase);
        let methods = methods.as_object().unwrap().keys().cloned();
        assert_eq!(BTreeSet::from_iter(allowed), methods.collect(), "{path}");
    }
}

/// Stricter than JSON Schema: where properties are listed, there may be no others.
#[track_caller]
fn assert_fits(value: &Value, schema: &Value, description: &Value, at: &str) {
    if let Some(name) = schema["$ref"].as_str() {
        return assert_fits(value, description.pointer(&name[1..]).expect(name), description, at);
    }
    let kinds: &[&str] = match value {
        Value::Null => &["null"],
        Value::Bool(_) => &["boolean"],
        Value::Number(number) if number.is_f64() => &["number"],
        Value::Number(_) => &["number", "integer"],
        Value::String(_) => &["string"],
        Value::Array(_) => &["array"],
        Value::Object(_) => &["object"],
    };
    let list = |key: &str| schema[key].as_array().cloned().unwrap_or_default();
    let is_allowed = |kind: &&str| schema["type"] == *kind || list("type").contains(&json!(kind));
    assert!(schema["type"].is_null() || kinds.iter().any(is_allowed), "{at} is {value}");
    assert!(list("enum").is_empty() || list("enum").contains(value), "{at} is {value}");
    for item in value.as_array().into_iter().flatten() {
        assert_fits(item, &schema["items"], description, &format!("{at}[]"));
    }
    let Some((fields, properties)) = value.as_object().zip(schema.get("properties")) else {
        return;
    };
    for name in list("required") {
        assert!(fields.contains_key(name.as_str().unwrap()), "{at} lacks {name}");
    }
    for (name, field) in fields {
        let schema = properties.get(name).unwrap_or_else(|| panic!("{at}.{name} is not described"));
        assert_fits(field, schema, description, &format!("{at}.{name}"));
    }
}

#[test]
fn each_reply_has_the_form_that_is_described() {
    let (server, description) = start();
    let _client = crate::enip_client::Enip::register(&server);
    let (reads, changes): (Vec<_>, Vec<_>) =
        operations(&description).into_iter().partition(|operation| operation.method == "GET");
    let refusal = &description["components"]["responses"]["Refusal"]["content"]["application/json"];
    for Operation { method, target, body, reply } in reads.iter().chain(&changes).chain(&reads) {
        let response = request_with(&server, method, target, &[&bearer(&server)], body);
        let status = response.status;
        assert!(status == 200 || method != "GET", "{target}: {status} {}", response.text());
        if response.content_type == "application/json" {
            let schema = if status == 200 { reply } else { &refusal["schema"] };
            assert!(!schema.is_null(), "{method} {target} gives JSON");
            let value = serde_json::from_str(&response.text()).unwrap();
            assert_fits(&value, schema, &description, &format!("{method} {target}: "));
        }
    }
}

/// All that a request could change.
fn state(server: &Server) -> Value {
    let mut status = get_json(server, "/api/status?brief=true");
    status["time"].take();
    let values = get_json(
        server,
        "/api/values?tag=AgitatorSpeed&tag=Stop&tag=Overheat.Acked&tag=Overheat.OperAck",
    );
    json!([status, values, get_json(server, "/api/faults"), get_json(server, "/api/audit")])
}

#[test]
fn an_address_that_may_only_read_changes_nothing_even_with_the_token() {
    let (server, description) =
        start_with("http.allow = [{ network = '127.0.0.1', access = 'read-only' }]");
    let before = state(&server);
    for Operation { method, target, body, .. } in &operations(&description) {
        let status = request_with(&server, method, target, &[&bearer(&server)], body).status;
        assert_eq!(status, if method == "GET" { 200 } else { 403 }, "{method} {target}");
    }
    assert_eq!(state(&server), before);
}

#[test]
fn no_route_changes_anything_without_the_right_token() {
    let (server, description) = start();
    let (before, token) = (state(&server), token(&server));
    let wrong_headers = [
        "Accept: */*".to_owned(),
        "Authorization: Bearer".to_owned(),
        format!("Authorization: Bearer {}", "0".repeat(token.len())),
        format!("Authorization: Bearer {}", &token[..token.len() - 1]),
        format!("Authorization: Bearer {token}0"),
        format!("Authorization: Basic {token}"),
        format!("Cookie: token={token}"),
    ];
    let mut changes = operations(&description);
    changes.retain(|operation| operation.method != "GET");
    for Operation { method, target, body, .. } in &changes {
        for header in &wrong_headers {
            let target = format!("{target}&token={token}&access_token={token}");
            let response = request_with(&server, method, &target, &[header], body);
            assert_eq!(response.status, 401, "{method} {target} with {header}");
            assert!(response.text().contains("token"));
        }
    }
    assert_eq!(state(&server), before);

    // With the token, the same requests do change something, and the audit trail has them.
    for path in ["values", "forces", "holds", "alarms/acknowledge", "faults/clear", "mode"] {
        let change =
            changes.iter().find(|change| change.target == format!("/api/{path}?")).unwrap();
        let noted = entries(&server, "audit", 0).len();
        let body = serde_json::from_str(&change.body).unwrap_or_default();
        assert_eq!(send(&server, &change.method, &change.target, body).0, 200, "{path}");
        assert_eq!(entries(&server, "audit", 0).len(), noted + 1, "{path}");
    }
    assert_ne!(state(&server), before);
}
