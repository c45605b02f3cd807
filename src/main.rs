use std::ffi::{c_int, c_long};
use std::process::ExitCode;

/// Compiling a project makes millions of small allocations, on all cores.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    give_back_free_memory_at_once();
    dinrail::main()
}

/// With the allocator's usual delay, a controller creeps up in size as online changes come and go.
#[expect(unsafe_code)]
fn give_back_free_memory_at_once() {
    /// `mi_option_purge_delay` in mimalloc.h. The crate has no name for it.
    const PURGE_DELAY: c_int = 15;
    unsafe extern "C" {
        fn mi_option_set_default(option: c_int, value: c_long);
    }
    // SAFETY: it only sets a variable of the allocator, and no other thread exists yet.
    unsafe { mi_option_set_default(PURGE_DELAY, 0) }
}
