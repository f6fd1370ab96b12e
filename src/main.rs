//! The `throng` command.

#[cfg(not(target_arch = "wasm32"))]
fn main() -> std::process::ExitCode {
    throng::unstable::main(std::env::args_os(), None).into()
}

/// In a browser the page calls the viewer's `start`.
#[cfg(target_arch = "wasm32")]
fn main() {
    use throng as _;
}
