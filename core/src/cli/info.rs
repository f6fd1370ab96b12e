//! The subcommands that only print something: `list`, `show`, `adapters`, `schema`, `completions`.

use clap::CommandFactory;

use super::print;
use crate::{
    Error, Result, Scenario, gpu,
    input::suggestion,
    models::catalogue,
    scenario::{builtin, keys},
};

pub fn list() -> Result<()> {
    builtin::names().try_for_each(|name| {
        let scenario = Scenario::load(name)?;
        print(format_args!(
            "{name:<12} {:<13} {:>7}  {}\n",
            scenario.model(),
            scenario.agent_count(),
            scenario.description()
        ))
    })
}

pub fn show(name: &str) -> Result<()> {
    let unknown = || {
        Error::input(
            name,
            format!("not a built-in scenario; {}", suggestion(name, builtin::names())),
        )
    };
    print(builtin::find(name).ok_or_else(unknown)?.1)
}

pub fn adapters() -> Result<()> {
    let instance = gpu::instance();
    let chosen =
        pollster::block_on(gpu::choose_adapter(&instance, None)).map(|adapter| adapter.get_info());
    let adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    for adapter in &adapters {
        let info = adapter.get_info();
        let mark = if chosen.as_ref().is_ok_and(|chosen| *chosen == info) { '*' } else { ' ' };
        let kind = if info.device_type == wgpu::DeviceType::Cpu {
            "software".into()
        } else {
            format!("{:?}", info.device_type)
        };
        let most = crate::sim::largest_crowd(&adapter.limits());
        print(format_args!("{mark} {}: {kind}, up to {most} agents\n", gpu::describe(&info)))?;
    }
    if adapters.is_empty() { Err(Error::NoAdapter) } else { Ok(()) }
}

pub fn schema() -> Result<()> {
    print(format_args!("{:#}\n", keys::json_schema(catalogue())))
}

pub fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut super::Cli::command(), "throng", &mut script);
    print(String::from_utf8_lossy(&script))
}
