//! Lists the files of shaders/ for src/shaders.rs, so that a new one needs no registering.

use std::{env, fs, io, path::Path};

/// The paths of the WGSL files below `folder`, each after `prefix` and without its extension.
fn wgsl_files(folder: &Path, prefix: &str) -> io::Result<Vec<String>> {
    let mut found = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let path = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            found.extend(wgsl_files(&entry.path(), &format!("{path}/"))?);
        } else {
            found.extend(path.strip_suffix(".wgsl").map(str::to_owned));
        }
    }
    found.sort();
    Ok(found)
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=shaders");
    let entries: String = wgsl_files(Path::new("shaders"), "")?
        .iter()
        .map(|path| format!("({path:?}, source!({path:?})),\n"))
        .collect();
    let out = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("OUT_DIR is not set"))?;
    fs::write(Path::new(&out).join("shaders.rs"), format!("&[{entries}]"))
}
