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
    plain("PID", &[
        Fields("DINT", "CTL"), Bits("CTL", 20, "NOZC NOBC NDF PE MO CA SWM DOE PVT CL CT EN"),
        Bits("CTL", 7, "PVHA PVLA DVPA DVNA EWD OLH OLL SPOR INI"),
        Fields("REAL", "SP KP KI KD BIAS MAXS MINS DB SO MAXO MINO UPD PV ERR OUT PVH PVL DVP DVN"),
        Fields("REAL", "PVDB DVDB MAXI MINI TIE MAXCV MINCV MINTIE MAXTIE"), Series("REAL", "DATA", 17),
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

/// Rockwell's other types, whose members are not known here.
const OTHER_TYPES: &str = "ALARM ALARM_CONDITION ALARM_SET AUX_VALVE_CONTROL AXIS_CIP_DRIVE \
    AXIS_CONSUMED AXIS_GENERIC AXIS_GENERIC_DRIVE AXIS_SERVO AXIS_SERVO_DRIVE AXIS_VIRTUAL BUS_OBJ \
    CAM CAMSHAFT_MONITOR CAM_EXTENDED CAM_PROFILE CAM_PROFILE_EXTENDED CB_CONTINUOUS_MODE \
    CB_CRANKSHAFT_POS_MONITOR CB_INCH_MODE CB_SINGLE_STROKE_MODE CC CONFIGURABLE_ROUT \
    COORDINATE_SYSTEM DATALOG_INSTRUCTION DCAF_INPUT DCA_INPUT DCI_MONITOR DCI_START DCI_STOP \
    DCI_STOP_TEST DCI_STOP_TEST_LOCK DCI_STOP_TEST_MUTE DEADTIME DERIVATIVE DISCRETE_2STATE \
    DISCRETE_3STATE DIVERSE_INPUT DOMINANT_RESET DOMINANT_SET DYNAMICS_DATA \
    EIGHT_POS_MODE_SELECTOR EMERGENCY_STOP ENABLE_PENDANT ENERGY_BASE ENERGY_ELECTRICAL \
    EXT_ROUTINE_CONTROL EXT_ROUTINE_PARAMETERS FBD_BOOLEAN_AND FBD_BOOLEAN_NOT FBD_BOOLEAN_OR \
    FBD_BOOLEAN_XOR FBD_COMPARE FBD_CONVERT FBD_LIMIT FBD_LOGICAL FBD_MASK_EQUAL FBD_MATH \
    FBD_MATH_ADVANCED FBD_TRUNCATE FILTER_HIGH_PASS FILTER_LOW_PASS FILTER_NOTCH \
    FIVE_POS_MODE_SELECTOR FLIP_FLOP_D FLIP_FLOP_JK FUNCTION_GENERATOR HL_LIMIT HMIBC IMC \
    INTEGRATOR LEAD_LAG LEAD_LAG_SEC_ORDER LIGHT_CURTAIN MAIN_VALVE_CONTROL MANUAL_VALVE_CONTROL \
    MAXIMUM_CAPTURE MINIMUM_CAPTURE MMC MOTION_GROUP MOTION_INSTRUCTION MOVING_AVERAGE \
    MOVING_STD_DEV MULTIPLEXER MUTING_FOUR_SENSOR_BIDIR MUTING_TWO_SENSOR_ASYM \
    MUTING_TWO_SENSOR_SYM ODOMETER OUTPUT_CAM OUTPUT_COMPENSATION PATH_DATA PHASE \
    PHASE_INSTRUCTION PIDE_AUTOTUNE PID_ENHANCED POSITION_DATA POSITION_PROP PROP_INT \
    PULSE_MULTIPLIER RAMP_SOAK RATE_LIMITER REDUNDANT_INPUT REDUNDANT_OUTPUT \
    SAFELY_LIMITED_POSITION SAFELY_LIMITED_SPEED SAFETY_FEEDBACK_INTERFACE SAFETY_MAT \
    SAFE_BRAKE_CONTROL SAFE_DIRECTION SAFE_OPERATING_STOP SAFE_STOP_1 SAFE_STOP_2 SCALE \
    SEC_ORDER_CONTROLLER SELECT SELECTABLE_NEGATE SELECTED_SUMMER SELECT_ENHANCED SEQUENCE \
    SEQ_BOOL SEQ_DINT SEQ_INT SEQ_REAL SEQ_SINT SEQ_STEP SEQ_STRING SEQ_TRANSITION \
    SERIAL_PORT_CONTROL SFC_ACTION SFC_STEP SFC_STOP SIGNED_ODOMETER SPLIT_RANGE STRING_16 \
    STRING_32 S_CURVE THRS_ENHANCED TOTALIZER TWO_HAND_RUN_STATION UP_DOWN_ACCUM";

/// The beginnings of names in the families that grow with each firmware version.
const OTHER_FAMILIES: [&str; 3] = ["P_", "RAC_", "REF_TO_"];

pub fn find(name: &str) -> Option<&'static BuiltIn> {
    TYPES.iter().find(|built_in| built_in.name.eq_ignore_ascii_case(name))
}

pub fn names() -> impl Iterator<Item = &'static str> {
    TYPES.iter().map(|built_in| built_in.name).chain(OTHER_TYPES.split(' '))
}

/// Whether a type that is not defined here may well exist in a controller. Module types have colons.
pub fn is_rockwell_type(name: &str) -> bool {
    let name = name.to_ascii_uppercase();
    name.contains(':')
        || OTHER_TYPES.split(' ').any(|other| other == name)
        || OTHER_FAMILIES.iter().any(|start| name.starts_with(start))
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
