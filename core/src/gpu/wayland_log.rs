//! Keeps a false alarm of libwayland off the terminal.
//!
//! While adapters are listed, Mesa asks the Wayland compositor which GPU to prefer. Outside a desktop
//! session libwayland then prints "error: XDG_RUNTIME_DIR is invalid or not set", although nothing
//! is wrong. Setting that variable is no cure: a library cannot change the environment safely, and
//! some builds of Mesa keep files in the folder that it names.

use std::{
    env,
    ffi::{c_char, c_void},
    path::Path,
};

type LogHandler = extern "C" fn(format: *const c_char, arguments: *mut c_void);

extern "C" fn discard(_: *const c_char, _: *mut c_void) {}

/// To be called once the drivers are loaded. It acts only where no compositor can be reached, so
/// that libwayland has nothing else to report.
pub fn silence_without_a_session() {
    let is_absolute = |name| env::var_os(name).is_some_and(|path| Path::new(&path).is_absolute());
    if is_absolute("XDG_RUNTIME_DIR")
        || is_absolute("WAYLAND_DISPLAY")
        || env::var_os("WAYLAND_SOCKET").is_some()
    {
        return;
    }
    // Only the copy that a driver has loaded is opened, since a driver may bring a newer one.
    let flags = libc::RTLD_LAZY | libc::RTLD_NOLOAD;
    // SAFETY: both names end in zero, and the function has this type in wayland-client-core.h. The
    // library is never closed, so the handler outlasts the driver.
    unsafe {
        let library = libc::dlopen(c"libwayland-client.so.0".as_ptr(), flags);
        if !library.is_null() {
            let symbol = libc::dlsym(library, c"wl_log_set_handler_client".as_ptr());
            let set_handler: Option<extern "C" fn(LogHandler)> = std::mem::transmute(symbol);
            set_handler.into_iter().for_each(|set_handler| set_handler(discard));
        }
    }
}
