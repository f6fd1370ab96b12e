//! `throng-bindgen WASM FOLDER`: what `wasm-bindgen --target web` does. That program also holds a
//! test runner with a web server and TLS, which take minutes to compile.

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, wasm, folder] = &std::env::args_os().collect::<Vec<_>>()[..] else {
        return Err("usage: throng-bindgen WASM FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(wasm).web(true)?.remove_name_section(true).omit_default_module_path(false);
    Ok(bindgen.generate(folder)?)
}
