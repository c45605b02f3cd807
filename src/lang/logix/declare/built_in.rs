//! The structures that every controller has, and that exports therefore leave out.

use Row::{Bits, Fields, Hidden, HiddenBits, Series};

use crate::lang::logix::export::{Member, MemberKind, TypeName};
use crate::tags::Access;

pub struct BuiltIn {
    pub name: &'static str,
    /// The template instance and structure handle by which clients know it.
    pub number: Option<u16>,
    pub least_size: u32,
    /// The members that do not start at zero.
    pub defaults: &'static [(&'static str, i32)],
    rows: &'static [Row],
}

/// Names stand in one string, with spaces between them.
enum Row {
    /// A type, and members of it.
    Fields(&'static str, &'static str),
    Hidden(&'static str, &'static str),
    /// A type, an array of it, and its length.
    Series(&'static str, &'static str, u32),
    /// A host, the number of a bit, and the members from that bit upwards.
    Bits(&'static str, u32, &'static str),
    HiddenBits(&'static str, u32, &'static str),
}

const fn plain(name: &'static str, rows: &'static [Row]) -> BuiltIn {
    BuiltIn { name, number: None, least_size: 0, defaults: &[], rows }
}

const fn numbered(name: &'static str, number: u16, rows: &'static [Row]) -> BuiltIn {
    BuiltIn { number: Some(number), ..plain(name, rows) }
}

const fn block(name: &'static str, rows: &'static [Row]) -> BuiltIn {
    with_defaults(&[("EnableIn", 1)], name, rows)
}

const fn with_defaults(
    defaults: &'static [(&str, i32)],
    name: &'static str,
    rows: &'static [Row],
) -> BuiltIn {
    BuiltIn { defaults, ..plain(name, rows) }
}

#[rustfmt::skip]
const TYPES: &[BuiltIn] = &[
    numbered("STRING", 0xFCE, &[Fields("DINT", "LEN"), Series("SINT", "DATA", 82)]),
    numbered("TIMER", 0xF83, &[
        Hidden("DINT", "Control"), Fields("DINT", "PRE ACC"), Bits("Control", 29, "DN TT EN"),
    ]),
    numbered("COUNTER", 0xF82, &[
        Hidden("DINT", "Control"), Fields("DINT", "PRE ACC"), Bits("Control", 27, "UN OV DN CD CU"),
    ]),
    numbered("CONTROL", 0xF81, &[
        Hidden("DINT", "Control"), Fields("DINT", "LEN POS"),
        Bits("Control", 24, "FD IN UL ER EM DN EU EN"),
    ]),
    // The offsets after REQ_LEN are not published.
    BuiltIn {
        least_size: 240,
        defaults: &[("UnconnectedTimeout", 30_000_000), ("ConnectionRate", 7_500_000)],
        ..numbered("MESSAGE", 0xFFF, &[
            Hidden("DINT", "__Reserved0"), Fields("INT", "FLAGS ERR"), Fields("DINT", "EXERR"),
            Hidden("SINT", "__Reserved1"), Fields("SINT", "ERR_SRC"),
            Fields("INT", "DN_LEN REQ_LEN DestinationLink DestinationNode SourceLink"),
            Fields("INT", "Class Attribute"), Fields("DINT", "Instance LocalIndex"),
            Fields("SINT", "Channel Rack Group Slot"), Fields("STRING", "Path"),
            Fields("DINT", "RemoteIndex"), Fields("STRING", "RemoteElement"),
            Fields("DINT", "UnconnectedTimeout ConnectionRate"), Fields("SINT", "TimeoutMultiplier"),
            Hidden("SINT", "MessageType Port"),
            Bits("FLAGS", 2, "EW"), Bits("FLAGS", 4, "ER DN ST EN TO EN_CC"),
        ])
    },
    plain("MODULE", &[Hidden("DINT", "__Reserved")]),
    plain("CONNECTION_STATUS", &[Hidden("DINT", "__Status"), Bits("__Status", 0, "RunMode ConnectionFaulted")]),
    block("FBD_TIMER", &[
        Hidden("DINT", "__Inputs __Outputs"), Bits("__Inputs", 0, "EnableIn TimerEnable Reset"),
        Fields("DINT", "PRE ACC Status"), Bits("__Outputs", 0, "EnableOut EN TT DN"),
        Bits("Status", 0, "InstructFault PresetInv"),
        Hidden("DINT", "State LastTime __Spare0 __Spare1 __Spare2 __Spare3 __Spare4"),
        HiddenBits("State", 0, "Started"),
    ]),
    block("FBD_COUNTER", &[
        Hidden("DINT", "__Inputs"), Bits("__Inputs", 0, "EnableIn CUEnable CDEnable Reset"),
        Fields("DINT", "PRE"), Hidden("DINT", "__Outputs"), Fields("DINT", "ACC"),
        Bits("__Outputs", 0, "EnableOut CU CD DN OV UN"),
        Hidden("DINT", "State __Spare"), HiddenBits("State", 0, "UpArmed DownArmed"),
    ]),
    block("FBD_ONESHOT", &[
        Hidden("DINT", "__Inputs __Outputs"), Bits("__Inputs", 0, "EnableIn InputBit"),
        Bits("__Outputs", 0, "EnableOut OutputBit"),
        Hidden("REAL", "__Spare"), HiddenBits("__Outputs", 31, "Armed"),
    ]),
    block("FBD_MASKED_MOVE", &[
        Hidden("DINT", "__Bits"), Bits("__Bits", 0, "EnableIn EnableOut"),
        Fields("DINT", "Source Mask Target Dest"),
    ]),
    block("FBD_BIT_FIELD_DISTRIBUTE", &[
        Hidden("DINT", "__Bits"), Bits("__Bits", 0, "EnableIn EnableOut"),
        Fields("DINT", "Source SourceBit Length DestBit Target Dest"),
    ]),
    // The layouts of alarms are not published. Their members are.
    with_defaults(&[
        ("EnableIn", 1), ("Condition", 1), ("AckRequired", 1), ("Severity", 500),
    ], "ALARM_DIGITAL", &[
        Fields("BOOL", "EnableIn In InFault Condition AckRequired Latched ProgAck OperAck \
            ProgReset OperReset OperShelve ProgUnshelve OperUnshelve ProgSuppress OperSuppress \
            ProgUnsuppress OperUnsuppress ProgDisable OperDisable ProgEnable OperEnable \
            AlarmCountReset UseProgTime EnableOut InAlarm Acked InAlarmUnack Suppressed Shelved \
            Disabled Commissioned"),
        Fields("DINT", "Severity MinDurationPRE ShelveDuration MaxShelveDuration MinDurationACC \
            AlarmCount Status"),
        Fields("LINT", "ProgTime InAlarmTime AckTime RetToNormalTime AlarmCountResetTime \
            ShelveTime UnshelveTime"),
        Bits("Status", 0, "InstructFault InFaulted SeverityInv"),
        Hidden("LINT", "ShelfEnd"),
        Hidden("DINT", "State Since"),
        HiddenBits("State", 0, "WasAck WasReset Met Timing Delayed"),
    ]),
    with_defaults(&[
        ("EnableIn", 1), ("AckRequired", 1), ("HHEnabled", 1), ("HEnabled", 1), ("LEnabled", 1),
        ("LLEnabled", 1), ("HHMinDurationEnable", 1), ("HMinDurationEnable", 1),
        ("LMinDurationEnable", 1), ("LLMinDurationEnable", 1), ("HHSeverity", 500),
        ("HSeverity", 500), ("LSeverity", 500), ("LLSeverity", 500), ("ROCPosSeverity", 500),
        ("ROCNegSeverity", 500),
    ], "ALARM_ANALOG", &[
        Fields("BOOL", "EnableIn InFault AckRequired ProgAckAll OperAckAll ProgUnshelveAll \
            ProgSuppress OperSuppress ProgUnsuppress OperUnsuppress ProgDisable OperDisable \
            ProgEnable OperEnable AlarmCountReset HHEnabled HEnabled LEnabled LLEnabled \
            HHMinDurationEnable HMinDurationEnable LMinDurationEnable LLMinDurationEnable \
            HHProgAck HProgAck LProgAck LLProgAck ROCPosProgAck ROCNegProgAck HHOperAck HOperAck \
            LOperAck LLOperAck ROCPosOperAck ROCNegOperAck HHOperShelve HOperShelve LOperShelve \
            LLOperShelve ROCPosOperShelve ROCNegOperShelve HHOperUnshelve HOperUnshelve \
            LOperUnshelve LLOperUnshelve ROCPosOperUnshelve ROCNegOperUnshelve EnableOut InAlarm \
            AnyInAlarmUnack Suppressed Disabled Commissioned HHInAlarm HInAlarm LInAlarm \
            LLInAlarm ROCPosInAlarm ROCNegInAlarm HHAcked HAcked LAcked LLAcked ROCPosAcked \
            ROCNegAcked HHInAlarmUnack HInAlarmUnack LInAlarmUnack LLInAlarmUnack \
            ROCPosInAlarmUnack ROCNegInAlarmUnack HHShelved HShelved LShelved LLShelved \
            ROCPosShelved ROCNegShelved"),
        Fields("REAL", "In Deadband ROCPeriod ROC HHLimit HLimit LLimit LLLimit ROCPosLimit \
            ROCNegLimit"),
        Fields("DINT", "MinDurationPRE ShelveDuration MaxShelveDuration MinDurationACC Status \
            HHSeverity HSeverity LSeverity LLSeverity ROCPosSeverity ROCNegSeverity HHAlarmCount \
            HAlarmCount LAlarmCount LLAlarmCount ROCPosAlarmCount ROCNegAlarmCount"),
        Fields("LINT", "HHInAlarmTime HInAlarmTime LInAlarmTime LLInAlarmTime ROCPosInAlarmTime \
            ROCNegInAlarmTime AckTime RetToNormalTime AlarmCountResetTime ShelveTime \
            UnshelveTime"),
        Bits("Status", 0, "InstructFault InFaulted SeverityInv AlarmLimitsInv DeadbandInv \
            ROCPosLimitInv ROCNegLimitInv ROCPeriodInv Overflow"),
        Hidden("LINT", "HHShelfEnd HShelfEnd LShelfEnd LLShelfEnd ROCPosShelfEnd ROCNegShelfEnd"),
        Hidden("REAL", "Sample"),
        Hidden("DINT", "State HighSince LowSince SampleTime"),
        HiddenBits("State", 0, "WasAckAll HHWasAck HWasAck LWasAck LLWasAck ROCPosWasAck \
            ROCNegWasAck IsHigh HighTiming HighDelayed IsLow LowTiming LowDelayed HasSample"),
    ]),
    plain("ALARM_SET_CONTROL", &[
        Hidden("DINT", "Control"), Bits("Control", 0, "EnableIn EnableOut LastState"),
    ]),
];

/// The beginnings of the names of Rockwell's other types.
const OTHER_TYPES: &str = "ALARM AUX_VALVE AXIS_ BUS_OBJ CAM CB_ CC CONFIGURABLE_ROUT COORDINATE_SYSTEM \
    DATALOG DCA DCI_ DEADTIME DERIVATIVE DISCRETE_ DIVERSE_INPUT DOMINANT_ DYNAMICS_DATA EIGHT_POS \
    EMERGENCY_STOP ENABLE_PENDANT ENERGY_ EXT_ROUTINE FBD_ FILTER_ FIVE_POS FLIP_FLOP FUNCTION_GENERATOR \
    HL_LIMIT HMIBC IMC INTEGRATOR LEAD_LAG LIGHT_CURTAIN MAIN_VALVE MANUAL_VALVE MAXIMUM_CAPTURE \
    MINIMUM_CAPTURE MMC MOTION_ MOVING_ MULTIPLEXER MUTING_ ODOMETER OUTPUT_CAM OUTPUT_COMPENSATION \
    PATH_DATA PHASE PID POSITION_ PROP_INT PULSE_MULTIPLIER P_ RAC_ RAMP_SOAK RATE_LIMITER REDUNDANT_ \
    REF_TO_ SAFE SCALE SEC_ORDER SELECT SEQ SERIAL_PORT SFC_ SIGNED_ODOMETER SPLIT_RANGE STRING_16 \
    STRING_32 S_CURVE THRS_ TOTALIZER TWO_HAND UP_DOWN";

pub fn find(name: &str) -> Option<&'static BuiltIn> {
    TYPES.iter().find(|built_in| built_in.name.eq_ignore_ascii_case(name))
}

pub fn names() -> impl Iterator<Item = &'static str> {
    TYPES.iter().map(|built_in| built_in.name)
}

/// Whether a type that is not defined here may well exist in a controller. Module types have colons.
pub fn is_rockwell_type(name: &str) -> bool {
    let name = name.to_ascii_uppercase();
    name.contains(':') || OTHER_TYPES.split_whitespace().any(|start| name.starts_with(start))
}

impl BuiltIn {
    /// Controllers let clients read these only member by member.
    pub fn has_secrets(&self) -> bool {
        matches!(self.name, "MESSAGE" | "ALARM_DIGITAL" | "ALARM_ANALOG")
    }

    pub fn members(&self) -> Vec<Member> {
        self.rows.iter().flat_map(Row::members).collect()
    }
}

impl Row {
    fn members(&self) -> Vec<Member> {
        let hidden = matches!(self, Hidden(..) | HiddenBits(..));
        let member = |name: &str, kind| Member {
            name: name.to_owned(),
            kind,
            hidden,
            access: Access::ReadWrite,
        };
        let field =
            |ty: &str, dimensions| MemberKind::Field(TypeName { name: ty.to_owned(), dimensions });
        match *self {
            Fields(ty, names) | Hidden(ty, names) => {
                names.split(' ').map(|name| member(name, field(ty, Vec::new()))).collect()
            }
            Series(ty, name, length) => vec![member(name, field(ty, vec![length]))],
            Bits(host, first, names) | HiddenBits(host, first, names) => {
                let bit =
                    |(name, index)| member(name, MemberKind::Bit { host: host.to_owned(), index });
                let mut bits: Vec<_> = names.split(' ').zip(first..).map(bit).collect();
                // Controllers list the bits at the top of a word from the highest one down.
                if first >= 16 {
                    bits.reverse();
                }
                bits
            }
        }
    }
}
