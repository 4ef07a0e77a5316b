//! Writes a WebAssembly module and its JavaScript glue into a folder: `bindgen MODULE FOLDER`.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, module, folder] = &std::env::args_os().collect::<Vec<_>>()[..] else {
        return Err("usage: bindgen MODULE FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).web(true)?.typescript(true);
    // The package finds the module itself, and starts it afresh after a trap.
    bindgen.omit_default_module_path(true).reset_state_function(true);
    Ok(bindgen.generate(folder)?)
}
