//! The VST3 entry points. They are ours, and not the framework's, so that each instance can be
//! wrapped in an [`Instance`] that mends its saved state.

#![allow(non_snake_case, reason = "VST3 gives these their names")]

mod instance;
pub(super) mod rpn;
mod stream;
mod unheard;

use super::Maemi;
use instance::Instance;
use nice_plug::wrapper::vst3::PluginInfo;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper};
use std::ffi::c_void;

struct Factory(PluginInfo);

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

/// Answers a question about the class at this index, of which there is one.
///
/// # Safety
///
/// `out` is null or may be written.
unsafe fn answer<T>(index: int32, out: *mut T, value: T) -> tresult {
    if index != 0 || out.is_null() {
        return kInvalidArgument;
    }
    // SAFETY: as the caller has promised.
    unsafe { out.write(value) };
    kResultOk
}

// SAFETY: in all three interfaces, VST3 has the host pass pointers that are null or valid.
impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        unsafe { answer(0, info, self.0.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        unsafe { answer(index, info, self.0.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        out: *mut *mut c_void,
    ) -> tresult {
        let is_ours = unsafe { class.cast::<[u8; 16]>().as_ref() } == Some(self.0.cid);
        if !is_ours || interface.is_null() || out.is_null() {
            return kInvalidArgument;
        }
        let instance = ComWrapper::new(Instance::new());
        instance.as_com_ref::<FUnknown>().map_or(kNoInterface, |unknown| {
            let unknown = unknown.as_ptr();
            unsafe { ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), out) }
        })
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        unsafe { answer(index, info, self.0.create_class_info_2()) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        unsafe { answer(index, info, self.0.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}

#[unsafe(no_mangle)]
pub extern "system" fn GetPluginFactory() -> *mut c_void {
    let factory = ComWrapper::new(Factory(PluginInfo::for_plugin::<Maemi>()));
    factory.to_com_ptr::<IPluginFactory>().map_or(std::ptr::null_mut(), |it| it.into_raw().cast())
}

/// Each system has its own names for loading and unloading a module.
macro_rules! entry_and_exit {
    ($abi:literal, $entry:ident($($handle:ty)?), $exit:ident) => {
        #[unsafe(no_mangle)]
        pub extern $abi fn $entry($(_: $handle)?) -> bool {
            nice_plug::wrapper::setup_logger::<Maemi>();
            true
        }

        #[unsafe(no_mangle)]
        pub extern $abi fn $exit() -> bool {
            true
        }
    };
}

#[cfg(all(unix, not(target_os = "macos")))]
entry_and_exit!("C", ModuleEntry(*mut c_void), ModuleExit);
#[cfg(target_os = "macos")]
entry_and_exit!("C", bundleEntry(*mut c_void), bundleExit);
#[cfg(windows)]
entry_and_exit!("system", InitDll(), ExitDll);
