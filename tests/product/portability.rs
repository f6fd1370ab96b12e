//! What can be checked of other GPUs without having one.

use naga::{
    back::{hlsl, msl},
    valid::{Capabilities, ValidationFlags, Validator},
};
use throng::unstable::built_in_shaders;

use crate::support::{Folder, gpu, outcome};

#[test]
fn every_shader_of_the_built_in_scenarios_translates_to_hlsl_and_msl() {
    let shaders = built_in_shaders(gpu()).unwrap();
    for wanted in ["sim/spawn", "sim/stages/call", "models/steering/flock", "render/times"] {
        assert!(shaders.iter().any(|(path, _)| *path == wanted), "{wanted}");
    }
    for (path, text) in shaders {
        assert!(!text.contains("rgba32uint, read>"), "{path} would get no barrier under DX12");
        let module = naga::front::wgsl::parse_str(&text).unwrap();
        let info = Validator::new(ValidationFlags::all(), Capabilities::SHADER_FLOAT16_IN_FLOAT32)
            .validate(&module)
            .unwrap();
        let (mut text, options, entries) =
            (String::new(), hlsl::Options::default(), Default::default());
        let written = hlsl::Writer::new(&mut text, &options, &entries).write(&module, &info, None);
        let entries = written.unwrap_or_else(|error| panic!("{path}: {error}")).entry_point_names;
        assert!(entries.iter().all(Result::is_ok), "{path}: {entries:?}");
        let options = msl::Options { lang_version: (2, 1), ..Default::default() };
        let written = msl::write_string(&module, &info, &options, &Default::default());
        let entries = written.unwrap_or_else(|error| panic!("{path}: {error}")).1.entry_point_names;
        assert!(entries.iter().all(Result::is_ok), "{path}: {entries:?}");
    }
}

#[test]
#[ignore = "needs Vulkan's validation layer; scripts/test runs it"]
fn runs_pass_vulkans_synchronisation_validation() {
    let folder = Folder::new();
    for arguments in [
        "run station --steps 25 --out a.csv --heatmap a.png",
        "run city --agents 500 --steps 25 --png a.png --size 64x64",
        "run rumour --agents 200 --steps 5 --png a.png --size 64x64",
        "run flock --agents 200 --steps 5 --png a.png --size 64x64 --colour density",
    ] {
        let mut command = folder.command(arguments);
        command.envs([
            ("WGPU_BACKEND", "vulkan"),
            ("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"),
            ("VK_LAYER_ENABLES", "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT"),
            ("VK_LOADER_DEBUG", "layer"),
        ]);
        let outcome = outcome(&mut command);
        let said = outcome.stdout + &outcome.stderr;
        assert!(
            said.contains("Insert instance layer")
                && said.contains("libVkLayer_khronos_validation"),
            "{said}"
        );
        assert!(
            outcome.code == Some(0) && !said.contains("Validation Error"),
            "{arguments}: {said}"
        );
    }
}
