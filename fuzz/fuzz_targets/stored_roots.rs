#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| homotopy_fuzz::stored::stored_roots(bytes));
