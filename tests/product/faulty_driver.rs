//! A stand-in for the Vulkan loader that fails as drivers do. faults.rs compiles it to a library.
//!
//! - When a file `lose-device` appears, the next wait reports the device lost, and so does all work
//!   after it. As under DX12, no device can be opened until that one is destroyed.
//! - With `DEVICE_MEBIBYTES` set, memory beyond that is refused.
//! - With `ZERO_TIMESTAMPS` set, every timestamp reads as zero, as on some Macs.
//! - As with conda-forge's Mesa, no device opens if `XDG_RUNTIME_DIR` is set and is no folder.

use std::{
    collections::BTreeMap,
    ffi::{CStr, CString, c_char, c_int, c_void},
    sync::{
        LazyLock, Mutex,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
};

/// A handle, a pointer or a count.
type Word = usize;
type Finder = unsafe extern "C" fn(Word, *const c_char) -> Word;

const OUT_OF_DEVICE_MEMORY: i32 = -2;
const INITIALIZATION_FAILED: i32 = -3;
const DEVICE_LOST: i32 = -4;

static IS_LOST: AtomicBool = AtomicBool::new(false);
/// The loader's own functions, by name.
static REAL: Mutex<BTreeMap<String, Word>> = Mutex::new(BTreeMap::new());
static ALLOCATIONS: Mutex<BTreeMap<Word, u64>> = Mutex::new(BTreeMap::new());

unsafe extern "C" {
    fn dlopen(path: *const c_char, flags: c_int) -> *mut c_void;
    fn dlsym(library: *mut c_void, name: *const c_char) -> Option<Finder>;
}

static LOADER: LazyLock<Finder> = LazyLock::new(|| {
    let debian = format!("/usr/lib/{}-linux-gnu", std::env::consts::ARCH);
    let find = |folder: &str| {
        let path = CString::new(format!("{folder}/libvulkan.so.1")).unwrap();
        // SAFETY: both strings end in zero, and the symbol has that type.
        unsafe {
            let library = dlopen(path.as_ptr(), 1);
            (!library.is_null()).then(|| dlsym(library, c"vkGetInstanceProcAddr".as_ptr()))?
        }
    };
    [&debian, "/usr/lib64", "/usr/lib"].into_iter().find_map(find).expect("no Vulkan loader")
});

/// Calls the loader's function. Arguments beyond those that it takes stay unread in their registers.
fn call<T>(name: &str, arguments: &[Word]) -> T {
    let address = REAL.lock().unwrap()[name];
    // SAFETY: each of the functions that are called takes at most five words.
    let real: extern "C" fn(Word, Word, Word, Word, Word) -> T =
        unsafe { std::mem::transmute(address) };
    let [a, b, c, d, e] = std::array::from_fn(|index| *arguments.get(index).unwrap_or(&0));
    real(a, b, c, d, e)
}

fn replaced(name: *const c_char, real: Word) -> Word {
    // SAFETY: Vulkan's names end in zero.
    let name = unsafe { CStr::from_ptr(name) }.to_str().unwrap().trim_end_matches("KHR");
    let own = match name {
        _ if real == 0 => return 0,
        "vkGetDeviceProcAddr" => find_for_device as *const (),
        "vkCreateDevice" => create_device as _,
        "vkDestroyDevice" => destroy_device as _,
        "vkQueueSubmit" => submit as _,
        "vkWaitSemaphores" => wait as _,
        "vkAllocateMemory" => allocate as _,
        "vkFreeMemory" => free as _,
        "vkCmdCopyQueryPoolResults" if std::env::var_os("ZERO_TIMESTAMPS").is_some() => {
            zero_timestamps as _
        }
        "vkDeviceWaitIdle" | "vkCmdFillBuffer" => real as _,
        _ => return real,
    };
    REAL.lock().unwrap().insert(name.into(), real);
    own as Word
}

#[unsafe(export_name = "vkGetInstanceProcAddr")]
extern "C" fn find_for_instance(instance: Word, name: *const c_char) -> Word {
    // SAFETY: the arguments are the caller's.
    replaced(name, unsafe { LOADER(instance, name) })
}

extern "C" fn find_for_device(device: Word, name: *const c_char) -> Word {
    replaced(name, call("vkGetDeviceProcAddr", &[device, name as Word]))
}

extern "C" fn zero_timestamps(
    commands: Word,
    _pool: Word,
    _first: u32,
    count: u32,
    buffer: Word,
    offset: Word,
) {
    call("vkCmdFillBuffer", &[commands, buffer, offset, size_of::<u64>() * count as Word, 0])
}

extern "C" fn create_device(a: Word, b: Word, c: Word, d: Word) -> i32 {
    let has_no_folder = std::env::var_os("XDG_RUNTIME_DIR")
        .is_some_and(|path| !std::path::Path::new(&path).is_dir());
    match IS_LOST.load(SeqCst) || has_no_folder {
        true => INITIALIZATION_FAILED,
        false => call("vkCreateDevice", &[a, b, c, d]),
    }
}

extern "C" fn destroy_device(device: Word, allocator: Word) {
    IS_LOST.store(false, SeqCst);
    call("vkDestroyDevice", &[device, allocator])
}

extern "C" fn submit(a: Word, b: Word, c: Word, d: Word) -> i32 {
    if IS_LOST.load(SeqCst) { DEVICE_LOST } else { call("vkQueueSubmit", &[a, b, c, d]) }
}

extern "C" fn wait(device: Word, what: Word, timeout: Word) -> i32 {
    if std::fs::remove_file("lose-device").is_ok() {
        // The real driver must be done before its memory is taken away.
        call::<i32>("vkDeviceWaitIdle", &[device]);
        IS_LOST.store(true, SeqCst);
    }
    if IS_LOST.load(SeqCst) {
        DEVICE_LOST
    } else {
        call("vkWaitSemaphores", &[device, what, timeout])
    }
}

/// The third word of `info` is the size.
extern "C" fn allocate(device: Word, info: &[u64; 3], allocator: Word, memory: *mut Word) -> i32 {
    let most = std::env::var("DEVICE_MEBIBYTES")
        .map_or(u64::MAX, |text| text.parse::<u64>().unwrap() << 20);
    let mut allocations = ALLOCATIONS.lock().unwrap();
    if allocations.values().sum::<u64>() + info[2] > most {
        return OUT_OF_DEVICE_MEMORY;
    }
    let outcome =
        call("vkAllocateMemory", &[device, info.as_ptr() as Word, allocator, memory as Word]);
    // SAFETY: it is the caller's place for the handle.
    allocations.insert(unsafe { *memory }, info[2]);
    outcome
}

extern "C" fn free(device: Word, memory: Word, allocator: Word) {
    ALLOCATIONS.lock().unwrap().remove(&memory);
    call("vkFreeMemory", &[device, memory, allocator])
}
