//! References from C's pointers. Each function needs the crate's contract, and names the argument that is null.

use crate::status::{Outcome, Status};
use std::ffi::{CStr, CString, c_char};

fn null(name: &str) -> Status {
    Status::HomotopyBadArgument.because(format_args!("`{name}` is null"))
}

pub unsafe fn one<'a, T>(name: &str, pointer: *const T) -> Outcome<&'a T> {
    unsafe { pointer.as_ref() }.ok_or_else(|| null(name))
}

pub unsafe fn one_mut<'a, T>(name: &str, pointer: *mut T) -> Outcome<&'a mut T> {
    unsafe { pointer.as_mut() }.ok_or_else(|| null(name))
}

pub unsafe fn slice<'a>(name: &str, pointer: *const f64, length: usize) -> Outcome<&'a [f64]> {
    match length {
        0 => Ok(&[]),
        _ if pointer.is_null() => Err(null(name)),
        _ => Ok(unsafe { std::slice::from_raw_parts(pointer, length) }),
    }
}

pub unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Outcome<&'a str> {
    let text = unsafe { CStr::from_ptr(one(name, pointer).map(|_| pointer)?) }.to_str();
    text.map_err(|_| Status::HomotopyBadText.because(format_args!("`{name}` is not UTF-8")))
}

/// The place need not be initialised.
pub unsafe fn put<T>(name: &str, place: *mut T, value: T) -> Outcome {
    (!place.is_null()).then(|| unsafe { place.write(value) }).ok_or_else(|| null(name))
}

/// Writes as many numbers as there are, from the place `start` on.
pub unsafe fn put_all(name: &str, places: *mut f64, start: usize, numbers: impl IntoIterator<Item = f64>) -> Outcome {
    if places.is_null() {
        return Err(null(name));
    }
    numbers.into_iter().enumerate().for_each(|(index, number)| unsafe { places.add(start + index).write(number) });
    Ok(())
}

/// Gives the caller a new handle, or null if there is none.
pub unsafe fn hand_over<T>(place: *mut *mut T, make: impl FnOnce() -> Outcome<T>) -> Outcome {
    unsafe { put("the place for the handle", place, std::ptr::null_mut())? };
    unsafe { put("the place for the handle", place, Box::into_raw(Box::new(make()?))) }
}

pub unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// Names that live as long as their handle.
pub struct Names(Vec<CString>);

impl Names {
    pub fn new<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self(names.into_iter().map(|name| CString::new(name).unwrap_or_default()).collect())
    }

    pub fn get(&self, index: usize) -> *const c_char {
        self.0.get(index).map_or(std::ptr::null(), |name| name.as_ptr())
    }
}
