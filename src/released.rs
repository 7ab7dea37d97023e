//! The internals at the paths under which they were released.

#![allow(deprecated)]

#[cfg(feature = "plugin")]
#[doc(hidden)]
pub use {maemi_editor as editor, maemi_instrument as plugin};
#[doc(hidden)]
pub use {maemi_engine::engine, maemi_engine::params, maemi_files::patch, maemi_sensor as sensor};

#[doc(hidden)]
pub mod dsp {
    pub use maemi_engine::dsp::*;

    pub mod lanes {
        pub use maemi_engine::{deprecated::settled, dsp::lanes::*};
    }

    pub mod pulse {
        pub use maemi_engine::{deprecated::bipolar, dsp::pulse::*};
    }

    pub mod resonator {
        pub use maemi_engine::deprecated::{Tuning, tuning};
        pub use maemi_engine::dsp::resonator::*;
    }
}

#[doc(hidden)]
pub mod models {
    pub use maemi_engine::{deprecated::Air, models::*};

    pub mod cicada {
        pub use maemi_engine::models::cicada::*;

        pub mod ribs {
            pub use maemi_engine::{deprecated::Train, models::cicada::ribs::*};
        }
    }
}
