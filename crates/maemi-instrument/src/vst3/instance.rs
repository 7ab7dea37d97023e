//! One VST3 instance: the framework's, with one fault mended and two things added.
//!
//! While processing is on, the framework ignores `setParamNormalized` and waits for the value to
//! come with the next block. A host that saves before then would get the old value. And it has no way to
//! say that the project has changed, or to take a program change.

use super::stream::{Memory, read_to_end};
use super::unheard::Unheard;
use crate::events::VST3_PROGRAM_CC;
use crate::{Change, Maemi, state};
use maemi_engine::engine::params;
use nice_plug::plugin::{ParamValue as Saved, PluginState};
use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ChannelContext::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{Vst::*, *};
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};
use parking_lot::Mutex;
use std::io::Cursor;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub struct Instance {
    inner: Wrapper<Maemi>,
    unheard: Unheard,
    is_processing: AtomicBool,
    handler: Arc<Mutex<Option<ComPtr<IComponentHandler>>>>,
}

impl Class for Instance {
    type Interfaces = <Wrapper<Maemi> as Class>::Interfaces;
}

impl Instance {
    pub fn new() -> Self {
        let handler = Arc::new(Mutex::new(None::<ComPtr<IComponentHandler>>));
        let shared = handler.clone();
        Maemi::prepare(move |change| {
            let Some(handler) = shared.lock().clone() else { return };
            // SAFETY: we hold a count of the handler, and neither call takes a pointer.
            unsafe {
                if change == Change::Values {
                    handler.restartComponent(RestartFlags_::kParamValuesChanged as int32);
                }
                handler.cast::<IComponentHandler2>().inspect(|handler| _ = handler.setDirty(1));
            }
        });
        let inner = Wrapper::new();
        let unheard = Unheard::new(|index| {
            // SAFETY: the struct holds only numbers, and the pointer to it is valid.
            unsafe {
                let mut info: ParameterInfo = std::mem::zeroed();
                inner.getParameterInfo(index as int32, &mut info);
                info.id
            }
        });
        Self { inner, unheard, is_processing: AtomicBool::new(false), handler }
    }

    /// The framework's state, with the unheard values in place of its own.
    fn state(&self) -> Option<Vec<u8>> {
        let sink = ComWrapper::new(Memory::default());
        // SAFETY: the stream outlives the call.
        unsafe { IComponentTrait::getState(&self.inner, sink.as_com_ref::<IBStream>()?.as_ptr()) };
        let bytes = std::mem::take(sink.0.lock().get_mut());
        let mut state: PluginState = serde_json::from_slice(&bytes).ok()?;
        let mut is_edited = false;
        for (index, id, travel_nrm) in self.unheard.iter() {
            // SAFETY: this takes no pointer.
            let value = unsafe { self.inner.normalizedParamToPlain(id, travel_nrm) };
            // SAFETY: nor does this.
            is_edited |= (unsafe { self.inner.getParamNormalized(id) } - travel_nrm).abs() > 1e-6;
            match state.params.get_mut(params()[index].id)? {
                Saved::F32(saved) => *saved = value as f32,
                Saved::I32(saved) => *saved = value.round() as i32,
                Saved::Bool(saved) => *saved = value >= 0.5,
                Saved::String(_) => {}
            }
        }
        match state.fields.remove(state::REFUSED_STATE_FIELD) {
            Some(refused) if !is_edited => Some(refused.into()),
            _ => serde_json::to_vec(&state).ok(),
        }
    }
}

/// Methods that go to the framework as they are.
macro_rules! forward {
    ($interface:ident: $( $name:ident($($arg:ident: $type:ty),*) -> $result:ty; )+) => {$(
        unsafe fn $name(&self, $($arg: $type),*) -> $result {
            // SAFETY: the host has made the framework's promises to us.
            unsafe { $interface::$name(&self.inner, $($arg),*) }
        }
    )+};
}

// SAFETY: in the methods that are written out, too, the host's arguments go on unchanged.
impl IComponentTrait for Instance {
    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        match (self.state(), unsafe { ComRef::from_raw(stream) }) {
            (Some(mut bytes), Some(stream)) => unsafe {
                stream.write(bytes.as_mut_ptr().cast(), bytes.len() as int32, &mut 0)
            },
            _ => unsafe { IComponentTrait::getState(&self.inner, stream) },
        }
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        self.unheard.forget();
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        let bytes = read_to_end(stream);
        let bytes = state::refusal_of(&bytes).unwrap_or(bytes);
        let source = ComWrapper::new(Memory(Mutex::new(Cursor::new(bytes))));
        let Some(source) = source.as_com_ref::<IBStream>() else { return kResultFalse };
        unsafe { IComponentTrait::setState(&self.inner, source.as_ptr()) }
    }

    forward! { IComponentTrait:
        getControllerClassId(class: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, direction: BusDirection) -> int32;
        getBusInfo(media: MediaType, direction: BusDirection, bus: int32, info: *mut BusInfo) -> tresult;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        activateBus(media: MediaType, direction: BusDirection, bus: int32, is_on: TBool) -> tresult;
        setActive(is_on: TBool) -> tresult;
    }
}

impl IEditControllerTrait for Instance {
    unsafe fn setParamNormalized(&self, id: ParamID, travel_nrm: ParamValue) -> tresult {
        if self.is_processing.load(Relaxed) {
            self.unheard.set(id, travel_nrm);
        }
        unsafe { self.inner.setParamNormalized(id, travel_nrm) }
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> ParamValue {
        let unheard = self.unheard.iter().find(|&(_, other, _)| other == id);
        unheard.map_or_else(|| unsafe { self.inner.getParamNormalized(id) }, |(.., value)| value)
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        *self.handler.lock() = unsafe { ComRef::from_raw(handler) }.map(|it| it.to_com_ptr());
        unsafe { self.inner.setComponentHandler(handler) }
    }

    forward! { IEditControllerTrait:
        setComponentState(stream: *mut IBStream) -> tresult;
        setState(stream: *mut IBStream) -> tresult;
        getState(stream: *mut IBStream) -> tresult;
        getParameterCount() -> int32;
        getParameterInfo(index: int32, info: *mut ParameterInfo) -> tresult;
        getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        createView(name: FIDString) -> *mut IPlugView;
    }
}

impl IAudioProcessorTrait for Instance {
    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        self.unheard.forget();
        unsafe { self.inner.process(data) }
    }

    /// Once processing is off, the framework takes the values that no block will now bring.
    unsafe fn setProcessing(&self, is_on: TBool) -> tresult {
        let result = unsafe { self.inner.setProcessing(is_on) };
        self.is_processing.store(is_on != 0, Relaxed);
        if is_on == 0 {
            for (_, id, travel_nrm) in self.unheard.iter() {
                unsafe { self.inner.setParamNormalized(id, travel_nrm) };
            }
            self.unheard.forget();
        }
        result
    }

    forward! { IAudioProcessorTrait:
        setBusArrangements(inputs: *mut SpeakerArrangement, input_count: int32,
            outputs: *mut SpeakerArrangement, output_count: int32) -> tresult;
        getBusArrangement(direction: BusDirection, bus: int32, out: *mut SpeakerArrangement) -> tresult;
        canProcessSampleSize(size: int32) -> tresult;
        getLatencySamples() -> uint32;
        setupProcessing(setup: *mut ProcessSetup) -> tresult;
        getTailSamples() -> uint32;
    }
}

impl IPluginBaseTrait for Instance {
    forward! { IPluginBaseTrait:
        initialize(context: *mut FUnknown) -> tresult;
        terminate() -> tresult;
    }
}

impl IMidiMappingTrait for Instance {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: int32,
        channel: int16,
        number: CtrlNumber,
        id: *mut ParamID,
    ) -> tresult {
        let stand_in = CtrlNumber::from(VST3_PROGRAM_CC);
        if number == stand_in {
            return kResultFalse;
        }
        let is_program = number == ControllerNumbers_::kCtrlProgramChange as CtrlNumber;
        // SAFETY: the pointer is the host's, and goes on unchanged.
        unsafe {
            self.inner.getMidiControllerAssignment(
                bus,
                channel,
                if is_program { stand_in } else { number },
                id,
            )
        }
    }
}

impl INoteExpressionControllerTrait for Instance {
    forward! { INoteExpressionControllerTrait:
        getNoteExpressionCount(bus: int32, channel: int16) -> int32;
        getNoteExpressionInfo(bus: int32, channel: int16, index: int32,
            info: *mut NoteExpressionTypeInfo) -> tresult;
        getNoteExpressionStringByValue(bus: int32, channel: int16, id: NoteExpressionTypeID,
            value: NoteExpressionValue, text: *mut String128) -> tresult;
        getNoteExpressionValueByString(bus: int32, channel: int16, id: NoteExpressionTypeID,
            text: *const TChar, value: *mut NoteExpressionValue) -> tresult;
    }
}

impl IProcessContextRequirementsTrait for Instance {
    forward! { IProcessContextRequirementsTrait:
        getProcessContextRequirements() -> uint32;
    }
}

impl IUnitInfoTrait for Instance {
    forward! { IUnitInfoTrait:
        getUnitCount() -> int32;
        getUnitInfo(index: int32, info: *mut UnitInfo) -> tresult;
        getProgramListCount() -> int32;
        getProgramListInfo(index: int32, info: *mut ProgramListInfo) -> tresult;
        getProgramName(list: ProgramListID, program: int32, name: *mut String128) -> tresult;
        getProgramInfo(list: ProgramListID, program: int32, attribute: Vst::CString,
            value: *mut String128) -> tresult;
        hasProgramPitchNames(list: ProgramListID, program: int32) -> tresult;
        getProgramPitchName(list: ProgramListID, program: int32, key: int16,
            name: *mut String128) -> tresult;
        getSelectedUnit() -> UnitID;
        selectUnit(id: UnitID) -> tresult;
        getUnitByBus(media: MediaType, direction: BusDirection, bus: int32, channel: int32,
            id: *mut UnitID) -> tresult;
        setUnitProgramData(owner: int32, program: int32, data: *mut IBStream) -> tresult;
    }
}

impl IInfoListenerTrait for Instance {
    forward! { IInfoListenerTrait:
        setChannelContextInfos(list: *mut IAttributeList) -> tresult;
    }
}
