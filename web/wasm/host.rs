//! What the modules share: the JavaScript that they call. Options come as JSON, and no call keeps any state.

use std::panic::PanicHookInfo;

use punchcut::task::{self, TaskInput};
use punchcut::{Error, Watch};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "../host.js")]
extern "C" {
    /// A file that the caller hands over.
    pub type NamedBytes;
    #[wasm_bindgen(method, getter)]
    pub fn name(file: &NamedBytes) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn bytes(file: &NamedBytes) -> Vec<u8>;

    fn output(report: &str, bytes: &[u8]) -> JsValue;
    fn failure(kind: &str, message: &str) -> JsValue;
    fn progress(share: f64);
    fn panicked(message: &str);
}

/// What JavaScript gets, or has thrown at it.
pub type Outcome = Result<JsValue, JsValue>;

impl From<&NamedBytes> for TaskInput {
    fn from(file: &NamedBytes) -> Self {
        Self::Bytes(file.name().into(), file.bytes())
    }
}

/// Has a panic leave its message with the host, before it becomes a trap.
#[wasm_bindgen(start)]
pub fn start() {
    let hook = |info: &PanicHookInfo| panicked(&format!("{} ({info})", task::BUG));
    std::panic::set_hook(Box::new(hook));
}

/// Does some `work` that gives a file's content and its report.
pub fn run(work: impl FnOnce() -> Result<(Vec<u8>, String), Error> + Send) -> Outcome {
    match Watch::new().with_progress(progress).run(work) {
        Ok((bytes, report)) => Ok(output(&report, &bytes)),
        Err(error) => Err(failure(&format!("{:?}", error.kind()), &error.to_string())),
    }
}
