//! The `throng` command.

#[cfg(not(target_arch = "wasm32"))]
fn main() -> std::process::ExitCode {
    // Mesa asks Wayland which GPU to prefer, and where no session has set this variable libwayland
    // prints an error. Nothing is amiss, so it is given a place that can hold no socket.
    const RUNTIME_DIR: &str = "XDG_RUNTIME_DIR";
    let is_set = std::env::var_os(RUNTIME_DIR).is_some_and(|path| !path.is_empty());
    if cfg!(target_os = "linux") && !is_set {
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var(RUNTIME_DIR, "/dev/null") };
    }
    throng::unstable::main(std::env::args_os(), None).into()
}

/// In a browser the page calls the viewer's `start`.
#[cfg(target_arch = "wasm32")]
fn main() {
    use throng as _;
}
