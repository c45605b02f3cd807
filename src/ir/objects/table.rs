//! The attributes of each class.

use super::Form::{self, Path, Text, Values};
use super::{Attribute, Class};
use crate::tags::Atomic::{Bool, Dint, Int, Lint, Ltime, Real, Sint, Udint, Uint, Usint};
use crate::tags::NameMap;

pub fn attributes(class: Class) -> NameMap<Attribute> {
    let mut end = 0;
    let entries = rows(class)
        .iter()
        .flat_map(|&(form, names)| names.split_whitespace().map(move |entry| (form, entry)));
    entries
        .map(|(form, entry)| {
            let (marked, initial) = entry.split_once('=').unwrap_or((entry, "0"));
            let name = marked.trim_end_matches('*');
            let range = end..end + form.size();
            end = range.end;
            let initial = initial.parse().expect("the table's initial values are integers");
            (name, Attribute { class, name, form, is_settable: name != marked, range, initial })
        })
        .collect()
}

/// A form, and the attributes that have it. `*` marks one that can be set, and `=` gives a value
/// that does not start at zero. Times are microseconds, and a LINT also serves as a DINT[2].
#[rustfmt::skip]
fn rows(class: Class) -> &'static [(Form, &'static str)] {
    match class {
        Class::Task => &[
            (Values(Dint, 1), "DisableUpdateOutputs* EnableTimeOut* InhibitTask* Instance \
                LastScanTime* MaxScanTime* OverlapCount* Rate* Status* Watchdog*"),
            (Values(Lint, 1), "MaxInterval* MinInterval* StartTime*"),
            (Values(Int, 1), "Priority*"),
            (Text, "Name"),
        ],
        Class::Program => &[
            (Values(Sint, 1), "DisableFlag*"),
            (Values(Dint, 1), "Instance LastScanTime* MaxScanTime*"),
            (Values(Dint, 11), "MajorFaultRecord* MinorFaultRecord*"),
            (Text, "Name"),
        ],
        Class::Routine => &[
            (Values(Dint, 1), "Instance"),
            (Values(Int, 1), "SFCPaused SFCResuming*"),
            (Text, "Name"),
        ],
        Class::AddOnInstructionDefinition => &[
            (Values(Lint, 1), "LastEditDate"),
            (Values(Dint, 1), "MajorRevision MinorRevision SafetySignatureID SignatureID"),
            (Text, "Name RevisionExtendedText Vendor"),
        ],
        Class::Controller => &[
            (Values(Lint, 1), "AuditValue ChangesToDetect*=-1"),
            (Values(Dint, 1), "CanUseRPIFromProducer ControllerLogExecutionModificationCount* \
                ControllerLogTotalEntryCount*"),
            (Values(Int, 1), "DataTablePadPercentage=50 ShareUnusedTimeSlice* TimeSlice*=20"),
            (Values(Sint, 1), "IgnoreArrayFaultsDuringPostScan* KeepTestEditsOnSwitchover \
                RedundancyEnabled"),
            (Values(Bool, 1), "InhibitAutomaticFirmwareUpdate*"),
            (Text, "Name"),
        ],
        Class::ControllerDevice => &[
            (Values(Sint, 33), "DeviceName"),
            (Values(Int, 1), "ProductCode ProductRev Status Type=14 Vendor=1"),
            (Values(Dint, 1), "SerialNumber"),
        ],
        Class::FaultLog => &[
            (Values(Int, 1), "MajorEvents* MinorEvents*"),
            (Values(Dint, 1), "MajorFaultBits* MinorFaultBits*"),
        ],
        Class::WallClockTime => &[
            (Values(Lint, 1), "CSTOffset* CurrentValue*"),
            (Values(Dint, 7), "DateTime* LocalDateTime*"),
            (Values(Sint, 1), "ApplyDST*"),
            (Values(Int, 1), "DSTAdjustment*"),
            (Text, "TimeZoneString*"),
        ],
        Class::Cst => &[
            (Values(Int, 1), "CurrentStatus"),
            (Values(Lint, 1), "CurrentValue"),
        ],
        Class::Message => &[
            (Path, "ConnectionPath*"),
            (Values(Dint, 1), "ConnectionRate* UnconnectedTimeout*"),
            (Values(Sint, 1), "MessageType* Port* TimeoutMultiplier*"),
        ],
        Class::Module => &[
            (Values(Int, 1), "EntryStatus FaultCode FirmwareSupervisorStatus ForceStatus \
                LEDStatus Mode*"),
            (Values(Dint, 1), "FaultInfo Instance"),
            (Path, "Path"),
        ],
        Class::TimeSynchronize => &[
            (Values(Int, 1), "ClockType NumberOfPorts StepsRemoved"),
            (Values(Lint, 1), "CurrentTimeMicroseconds CurrentTimeNanoseconds \
                MaxOffsetFromMaster* MeanPathDelayToMaster OffsetFromMaster"),
            (Values(Sint, 1), "DomainNumber"),
            (Values(Usint, 1), "Priority1*=128 Priority2*=128"),
            (Values(Dint, 1), "IsSynchronized ManufactureIdentity PTPEnable*"),
            (Values(Int, 1), "PortEnableInfo PortLogAnnounceIntervalInfo PortLogSyncIntervalInfo \
                PortStateInfo PortPhysicalAddressInfo PortProfileIdentityInfo \
                PortProtocolAddressInfo"),
            (Values(Sint, 16), "ParentClockInfo SystemTimeAndOffset"),
            (Values(Sint, 20), "LocalClockInfo"),
            (Values(Sint, 24), "GrandMasterClockInfo"),
            (Values(Sint, 36), "RevisionData"),
            (Values(Sint, 68), "ProductDescription"),
            (Values(Sint, 132), "UserDescription"),
        ],
        Class::Redundancy => &[
            (Values(Int, 1), "ChassisRedundancyState=4 PartnerChassisRedundancyState=14 \
                ModuleRedundancyState=4 PartnerModuleRedundancyState=14 CompatibilityResults \
                QualificationInProgress PhysicalChassisID SRMSlotNumber"),
            (Values(Dint, 1), "KeyswitchAlarm PartnerKeyswitch PartnerMinorFaults PartnerMode \
                LastDataTransferSize MaxDataTransferSize*"),
        ],
        Class::Safety => &[
            (Values(Sint, 1), "SafetyLockedState SafetySILConfiguration SafetySignatureExists"),
            (Values(Int, 1), "SafetyStatus"),
            (Values(Dint, 1), "SafetySignatureID"),
            (Values(Dint, 11), "SafetyTaskFaultRecord"),
            (Values(Sint, 33), "SafetySignatureIDLong"),
            (Text, "SafetySignature SafetySignatureIDHex SafetySignatureDateTime"),
        ],
        Class::HardwareStatus => &[
            (Values(Sint, 1), "FanSpeeds FanStatus TemperatureFaultLevels Temperatures \
                UPSBatteryFailure UPSBuffering UPSInhibited UPSReady UPSSupported"),
        ],
        Class::DataLog => &[
            (Values(Bool, 1), "CaptureFull"),
            (Values(Dint, 1), "CollectionCapacity PreviousCaptureUsedStorage ReservedStorage \
                UsedStorage"),
            (Values(Int, 1), "CollectionState CurrentCaptureNumber FaultReason"),
            (Values(Sint, 1), "DataCapturesToKeep Enabled"),
        ],
        Class::AlarmBuffer => &[
            (Values(Dint, 1), "AlarmBufferInstance"),
            (Values(Int, 2), "AlarmBufferStatus BufferSize BufferUsage"),
            (Text, "SubscriberName"),
        ],
        Class::SerialPort => &[
            (Values(Dint, 1), "BaudRate=19200 PendingBaudRate*=19200"),
            (Values(Sint, 1), "ComDriverID DataBits=8 Parity StopBits=1 PendingComDriverID* \
                PendingDataBits*=8 PendingParity* PendingStopBits*=1"),
            (Values(Int, 1), "DCDDelay RTSOffDelay RTSSendDelay PendingDCDDelay* \
                PendingRTSOffDelay* PendingRTSSendDelay*"),
        ],
        Class::Df1 => &[
            (Values(Dint, 1), "ACKTimeout ReplyMessageWait SlavePollTimeout PendingACKTimeout* \
                PendingReplyMessageWait* PendingSlavePollTimeout*"),
            (Values(Sint, 1), "DuplicateDetection EmbeddedResponseEnable EnableStoreFwd \
                ENQTransmitLimit EOTSuppression ErrorDetection MasterMessageTransmit \
                MaxStationAddress NAKReceiveLimit PollingMode TokenHoldFactor TransmitRetries \
                PendingDuplicateDetection* PendingEmbeddedResponseEnable* PendingEnableStoreFwd* \
                PendingENQTransmitLimit* PendingEOTSuppression* PendingErrorDetection* \
                PendingMasterMessageTransmit* PendingMaxStationAddress* PendingNAKReceiveLimit* \
                PendingPollingMode* PendingTokenHoldFactor* PendingTransmitRetries*"),
            (Values(Int, 1), "NormalPollGroupSize StationAddress PendingNormalPollGroupSize* \
                PendingStationAddress*"),
            (Values(Int, 19), "DiagnosticCounters"),
        ],
        Class::MotionGroup => &[
            (Values(Usint, 1), "Alternate1UpdateMultiplier Alternate2UpdateMultiplier \
                AutoTagUpdate*"),
            (Values(Udint, 1), "Alternate1UpdatePeriod Alternate2UpdatePeriod CoarseUpdatePeriod \
                TaskAverageIOTime* TaskAverageScanTime* TaskMaximumIOTime* TaskMaximumScanTime* \
                TaskLastIOTime TaskLastScanTime"),
            (Values(Ltime, 1), "CycleStartTime MaximumInterval* MinimumInterval StartTime \
                TimeOffset"),
            (Values(Dint, 1), "Instance"),
        ],
        Class::CoordinateSystem => &[
            (Values(Dint, 1), "CoordinateMotionStatus* ActiveToolFrameID"),
            (Values(Bool, 1), "AccelStatus* DecelStatus* ActualPosToleranceStatus* \
                CommandPosToleranceStatus* StoppingStatus* MoveStatus* MoveTransitionStatus* \
                MovePendingStatus* MovePendingQueueFullStatus* TransformSourceStatus* \
                TransformTargetStatus* CoorMotionLockStatus*"),
            (Values(Udint, 1), "CoordinateDefinition"),
            (Values(Real, 1), "ZeroAngleOffset4* ZeroAngleOffset5* ZeroAngleOffset6* \
                LinkLength3* BallScrewPitch* MaxOrientationSpeed* MaxOrientationAccel* \
                MaxOrientationDecel* SwingArmOffsetA3* SwingArmOffsetD3* SwingArmOffsetA4* \
                SwingArmOffsetD4* SwingArmOffsetD5* ActiveWorkFrameID"),
            (Values(Uint, 1), "SwingArmCouplingRatioNum* SwingArmCouplingRatioDen* \
                SwingArmCouplingDirection*"),
        ],
        Class::Axis => &[
            (Values(Real, 1), "ActualPosition ActualVelocity AverageVelocity CommandPosition \
                CommandVelocity InterpolatedActualPosition InterpolatedCommandPosition \
                MasterOffset PositionError PositionIntegratorError Registration1Position \
                ServoOutputLevel StartActualPosition StartCommandPosition StartMasterOffset \
                StrobeActualPosition StrobeCommandPosition StrobeMasterOffset TuneAcceleration \
                TuneAccelerationTime TuneDeceleration TuneDecelerationTime TuneInertia \
                TuneRiseTime TuneSpeedScaling VelocityCommand VelocityError VelocityFeedback \
                VelocityIntegratorError WatchPosition"),
            (Values(Real, 1), "AccelerationFeedForwardGain* AnalogInput1* \
                AverageVelocityTimebase* Bandwidth* ConversionConstant* DampingFactor* \
                FrictionCompensation* HomePosition* HomeReturnSpeed* HomeSpeed* \
                MaximumAcceleration* MaximumDeceleration* MaximumNegativeTravel* \
                MaximumPositiveTravel* MaximumSpeed* OutputLPFilterBandwidth* OutputLimit* \
                OutputOffset* PositionErrorTolerance* PositionIntegralGain* \
                PositionLockTolerance* PositionProportionalGain* PositionServoBandwidth* \
                TestIncrement* TorqueScaling* TuningSpeed* TuningTravelLimit* \
                VelocityFeedforwardGain* VelocityIntegralGain* VelocityProportionalGain* \
                VelocityScaling* VelocityServoBandwidth*"),
            (Values(Sint, 1), "ACStopMode* DriveFaultAction* FeedbackFaultAction* \
                FeedbackNoiseFaultAction* HardOvertravelFaultAction* PositionErrorFaultAction* \
                SoftOvertravelFaultAction* HomeMode* HomeSequence* ProgrammedStopMode* \
                AxisConfigurationState AxisState ModuleChannel RotaryAxis TestDirectionForward"),
            (Values(Int, 1), "ProcessStatus TuneStatus"),
            (Values(Dint, 1), "DynamicsConfigurationBits* HomeConfigurationBits* \
                TuningConfigurationBits* FaultConfigurationBits* InterpolationTime* \
                PositionUnwind* AxisEventBits C2CConnectionInstance C2CMapTableInstance \
                GroupInstance Instance MapTableInstance MotionStatusBits RegistrationTime \
                ServoFaultBits ServoStatusBits"),
        ],
    }
}
