//! From text or arrays to a tableau. Each notation has one reader, and all of them fill the same
//! draft. Source code has its own module, `source`.

pub(crate) mod assemble;
pub(crate) mod butcher;
pub(crate) mod catalogue;
pub(crate) mod claims;
pub(crate) mod decode;
pub(crate) mod document;
pub(crate) mod draft;
pub(crate) mod expression;
pub(crate) mod memory;
mod numbers;
mod parameter;
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) mod proposal;
pub(crate) mod reading;
pub(crate) mod vocabulary;

pub(crate) use decode::read_text;
pub(crate) use numbers::READING_BUDGET;
pub use numbers::rational;
