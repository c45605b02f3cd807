//! The edge of each limit that is a count: the last input that passes, and the first that does not.

use std::fs::File;

use crate::binary::{Folder, assert_contains};

struct Limit {
    file: &'static str,
    most: usize,
    text: fn(usize) -> String,
    said: &'static str,
}

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

fn l5k(declarations: &str, main: &str, other: &str) -> String {
    format!(
        "CONTROLLER C\n{declarations}\nPROGRAM P (MAIN := \"Main\") TAG a : DINT; go : BOOL; END_TAG
        ROUTINE Main\n{main}\nEND_ROUTINE ROUTINE Other\n{other}\nEND_ROUTINE END_PROGRAM
        TASK T (Type := CONTINUOUS) P; END_TASK END_CONTROLLER"
    )
}

fn l5x(content: &str) -> String {
    format!(
        r#"<RSLogix5000Content><Controller Name="C">{content}</Controller></RSLogix5000Content>"#
    )
}

fn drawing(language: &str, content: &str) -> String {
    l5x(&format!(
        "<Tags><Tag Name='a' DataType='DINT'/><Tag Name='go' DataType='BOOL'/>
        <Tag Name='s' DataType='SFC_STEP'/></Tags>
        <Programs><Program Name='P'><Routines><Routine Name='R' Type='{language}'>
        <{language}Content>{content}</{language}Content></Routine></Routines></Program></Programs>"
    ))
}

fn wire_through(connectors: usize) -> String {
    let pairs = each(connectors, |n| {
        let (from, to, next) = (2 * n, 2 * n + 1, 2 * n + 2);
        format!(
            "<OCon ID='{to}' Name='c{n}'/><ICon ID='{next}' Name='c{n}'/>
            <Wire FromID='{from}' ToID='{to}'/>"
        )
    });
    let ends = "<IRef ID='0' Operand='a'/><ORef ID='999' Operand='a'/>";
    let last = format!("<Wire FromID='{}' ToID='999'/>", 2 * connectors);
    drawing("FBD", &format!("<Sheet Number='1'>{ends}{pairs}{last}</Sheet>"))
}

/// A row of branches, each with a leg, leads from the transition back to the one step.
fn chart_with(count: usize) -> String {
    let branches = each(count, |n| {
        let (from, branch, leg) = (2 * n + 1, 2 * n + 2, 2 * n + 3);
        format!(
            "<Branch ID='{branch}' BranchType='Simultaneous' BranchFlow='Diverge'><Leg ID='{leg}'/>
            </Branch><DirectedLink FromID='{from}' ToID='{branch}'/>"
        )
    });
    let start = "<Step ID='0' Operand='s' InitialStep='true'/><DirectedLink FromID='0' ToID='1'/>
        <Transition ID='1' Operand='go'><Condition><STContent><Line>1</Line></STContent></Condition>
        </Transition>";
    let back = format!("<DirectedLink FromID='{}' ToID='0'/>", 2 * count + 1);
    drawing("SFC", &format!("{start}{branches}{back}"))
}

fn iec(declarations: &str) -> String {
    format!("{declarations}\nPROGRAM Main END_PROGRAM")
}

const LIMITS: &[Limit] = &[
    Limit {
        file: "a.L5X",
        most: 128,
        text: |n| l5x(&format!("{}{}", "<a>".repeat(n - 2), "</a>".repeat(n - 2))),
        said: "nested more than 128 deep",
    },
    Limit {
        file: "a.L5X",
        most: 1000,
        text: |n| l5x(&format!("<a{}/>", each(n, |n| format!(" a{n}=''")))),
        said: "more than 1000 attributes",
    },
    Limit {
        file: "a.L5X",
        most: 200,
        text: |n| l5x(&format!("<Tags><Tag Name='{}' DataType='DINT'/></Tags>", "a".repeat(n))),
        said: "more than 200 characters",
    },
    Limit {
        file: "a.L5K",
        most: 8192,
        text: |n| {
            l5k(&format!("DATATYPE T {} END_DATATYPE", each(n, |n| format!("INT m{n};"))), "", "")
        },
        said: "more than 8192 members",
    },
    Limit {
        file: "a.L5K",
        most: 8 << 20,
        text: |n| l5k(&format!("DATATYPE T SINT m[{n}]; END_DATATYPE"), "", ""),
        said: "limit of 8 MiB",
    },
    Limit {
        file: "a.L5K",
        most: 64,
        text: |n| {
            let aliases = each(n, |n| format!("t{n} OF t{};", n + 1));
            l5k(&format!("TAG {aliases} t{n} : DINT; END_TAG"), "", "")
        },
        said: "more than 64 others",
    },
    Limit {
        file: "a.L5K",
        most: 1000,
        text: |n| l5k("", &format!("N: [{}]OTE(go);", "XIC(go),".repeat(n - 2)), ""),
        said: "more than 1000 instructions",
    },
    Limit {
        file: "a.L5K",
        most: 100,
        text: |n| l5k("", "N: JSR(Other,0,a);", &"N: XIC(go)RET(1);\n".repeat(n)),
        said: "more than 100 RETs",
    },
    Limit {
        file: "a.L5K",
        most: 40,
        text: |n| l5k("", &format!("N: JSR(Other,{n}{});", ",a".repeat(n)), ""),
        said: "parameter",
    },
    Limit {
        file: "a.st",
        most: 32,
        text: |n| iec(&format!("TYPE T : ARRAY[0..0{}] OF INT; END_TYPE", ", 0..0".repeat(n - 1))),
        said: "at most 32 dimensions",
    },
    Limit {
        file: "a.st",
        most: 128 << 10,
        text: |n| iec(&format!("VAR_GLOBAL last AT %MB{} : BYTE; END_VAR", n - 1)),
        said: "past the end of its area",
    },
    Limit { file: "a.L5X", most: 100, text: wire_through, said: "more than 100 connectors" },
    Limit { file: "a.L5X", most: 499, text: chart_with, said: "more than 1000 steps" },
    Limit {
        file: "a.ponto",
        most: 255,
        text: |n| each(n, |n| format!("table %TM{n:04} 1\n")) + "module E-MAIN.001",
        said: "255 tables",
    },
    Limit {
        file: "a.ponto",
        most: 255,
        text: |n| format!("table %TM0000 {n}\nmodule E-MAIN.001"),
        said: "255 positions",
    },
    Limit {
        file: "a.ponto",
        most: 9999,
        text: |n| format!("module E-MAIN.001\nlogic {n}\n"),
        said: "the last logic",
    },
];

#[test]
fn each_limit_lies_where_the_manual_says() {
    crate::parallel::map(LIMITS, |&Limit { file, most, text, said }| {
        let check = |count| Folder::with(file, text(count)).check(&[file]);
        let within = check(most);
        assert!(within.ok, "{said}: {:?}", within.diagnostics.first());
        let past = check(most + 1);
        let error = past.diagnostics.iter().find(|found| found.severity == "error").expect(said);
        assert_contains(&error.message, said);
    });
}

#[test]
fn a_short_text_cannot_ask_for_much_memory() {
    // The first and the last are small, so that the test spends no time on a large one that fits.
    let array = |n| {
        format!("a : ARRAY[1..{}] OF BYTE;", if n % 999 == 0 { 1000 } else { (256 << 20) - 100 })
    };
    let entities = each(30, |n| format!("<!ENTITY e{} '&e{n};&e{n};'>", n + 1));
    let laughs = format!("<!DOCTYPE a [<!ENTITY e0 'ha'>{entities}]>{}", l5x("&e30;"));
    let types = each(1000, |n| format!("TYPE T{n} : STRUCT {} END_STRUCT END_TYPE\n", array(n)));
    let locals =
        each(1000, |n| format!("FUNCTION f{n} : INT VAR {} END_VAR END_FUNCTION\n", array(n)));
    let tags = each(1000, |n| format!("t{n} : SINT[100000000];"));
    for (file, text, said) in [
        ("a.L5X", laughs, "&e30; is not a predefined entity"),
        ("a.L5X", l5x(&"<a/>".repeat(3_999_999)), "more than 4000000 elements"),
        ("a.st", iec(&types), "the types and locals together"),
        ("a.st", iec(&locals), "the types and locals together"),
        ("a.L5K", l5k(&format!("TAG {tags} END_TAG"), "", ""), "limit of 256 MiB"),
    ] {
        assert_contains(
            &format!("{:?}", Folder::with(file, text).check(&[file]).diagnostics),
            said,
        );
    }
}

#[test]
fn a_file_that_is_too_large_is_not_read() {
    for name in ["a.L5X", "a.L5K", "a.st", "a.xml", "a.ponto", "a.logicview"] {
        let folder = Folder::with(name, "");
        File::create(folder.path().join(name)).unwrap().set_len((256 << 20) + 1).unwrap();
        assert_contains(&folder.check(&[name]).diagnostics[0].message, "limit of 256 MiB");
    }
}
