//! Names the machine that the figures come from.

use std::{num::NonZeroUsize, thread};

use sysinfo::{Cpu, CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

pub fn describe() -> String {
    let system = System::new_with_specifics(
        RefreshKind::nothing()
            .with_cpu(CpuRefreshKind::nothing())
            .with_memory(MemoryRefreshKind::nothing().with_ram()),
    );
    let processor = system.cpus().first().map_or("unknown processor", Cpu::brand);
    let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let gigabytes = system.total_memory() as f64 / 1e9;
    let os = System::long_os_version().unwrap_or_else(|| "unknown system".to_owned());
    let architecture = System::cpu_arch();
    format!("{processor} ({architecture}), {cores} logical cores, {gigabytes:.0} GB, {os}")
}
