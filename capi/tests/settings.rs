//! The C interface has no list of options of its own.
#![allow(unsafe_code)]

use std::ffi::CString;

use drupe::job::Settings;
use drupe_ipasir::{drupe_set, drupe_set_option, ipasir_init, ipasir_release};

#[test]
fn every_setting_of_the_library_can_be_set() {
    let solver = ipasir_init();
    for row in Settings::TABLES.iter().flat_map(|(_, rows)| *rows) {
        let name = CString::new(row.name).unwrap();
        // SAFETY: the solver is live, and the strings end in 0.
        let accepted = unsafe {
            [
                drupe_set_option(solver, name.as_ptr(), row.max),
                drupe_set(solver, name.as_ptr(), c"-1".as_ptr()),
            ]
        };
        assert_eq!(accepted, [1, 0], "{}", row.name);
    }
    // SAFETY: the solver is not used again.
    unsafe { ipasir_release(solver) }
}
