//! The CLAP entry point. It is ours, and not the framework's, so that each instance can keep its host
//! and tell it when the project has changed.

mod state;

use super::{Change, Maemi};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use nice_plug::wrapper::clap::{
    CLAP_PLUGIN_FACTORY_ID, CLAP_VERSION, PluginDescriptor, Wrapper, clap_host, clap_plugin,
    clap_plugin_descriptor, clap_plugin_entry, clap_plugin_factory,
};
use std::ffi::{CStr, c_char, c_void};
use std::ptr::null;
use std::sync::{Arc, LazyLock};

static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<Maemi>);

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(describe),
    create_plugin: Some(create),
};

#[unsafe(no_mangle)]
#[used]
pub static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(load),
    deinit: Some(unload),
    get_factory: Some(factory),
};

struct Host(*const clap_host);

// SAFETY: a CLAP host outlives its instances, and the framework runs our task on the main thread.
unsafe impl Send for Host {}

impl Host {
    fn tell(&self, change: Change) -> Option<()> {
        // SAFETY: as above, and the host answers each id with null or with its struct.
        unsafe {
            let extension = self.0.as_ref()?.get_extension?;
            let params = extension(self.0, CLAP_EXT_PARAMS.as_ptr()).cast::<clap_host_params>();
            if let Some(rescan) =
                params.as_ref().and_then(|it| it.rescan).filter(|_| change == Change::Values)
            {
                rescan(self.0, CLAP_PARAM_RESCAN_VALUES);
            }
            let state = extension(self.0, CLAP_EXT_STATE.as_ptr()).cast::<clap_host_state>();
            (state.as_ref()?.mark_dirty?)(self.0);
        }
        Some(())
    }
}

/// # Safety
///
/// `text` is null or ends in a zero, as CLAP has all its ids.
unsafe fn is(text: *const c_char, wanted: &CStr) -> bool {
    // SAFETY: as the caller has promised.
    !text.is_null() && unsafe { CStr::from_ptr(text) } == wanted
}

extern "C" fn load(_: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<Maemi>();
    true
}

extern "C" fn unload() {}

unsafe extern "C" fn factory(id: *const c_char) -> *const c_void {
    // SAFETY: the id is the host's.
    if unsafe { is(id, CLAP_PLUGIN_FACTORY_ID) } { (&raw const FACTORY).cast() } else { null() }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { null() }
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the id is the host's.
    if host.is_null() || !unsafe { is(id, DESCRIPTOR.clap_id()) } {
        return null();
    }
    let kept = Host(host);
    Maemi::prepare(move |change| _ = kept.tell(change));
    // SAFETY: the host is valid. The wrapper gives up this count when the host destroys it.
    let wrapper = unsafe { &*Arc::into_raw(Wrapper::<Maemi>::new(host)) };
    state::wrap(&mut wrapper.clap_plugin.borrow_mut());
    wrapper.clap_plugin.as_ptr()
}
