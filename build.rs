//! Digests the search's sources for checkpoints, sets `cfg(small)` and, with the `header` feature,
//! writes the C header.

use std::hash::Hasher;
use std::path::Path;
use std::{env, fs, io};

/// The parts of `src` that decide neither the path of a search nor the layout of its state.
const OUTSIDE: &[&str] = &["bin", "document.rs", "ffi", "host", "io", "verify"];

fn main() -> io::Result<()> {
    let mut digest = Fnv(0xcbf2_9ce4_8422_2325);
    add_code(Path::new("src"), &mut digest)?;
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rustc-env=SHOPTUNE_SEARCH={:016x}", digest.finish());
    println!("cargo::rustc-check-cfg=cfg(small)");
    if is_small() {
        println!("cargo::rustc-cfg=small");
    }
    #[cfg(feature = "header")]
    write_header()?;
    Ok(())
}

/// Whether the build is optimised for size, so that inner loops should not force their helpers
/// inline. On x86 they always must: only inlined code gets the vector instructions.
fn is_small() -> bool {
    let is = |name, value| env::var(name).is_ok_and(|found| found == value);
    (is("OPT_LEVEL", "s") || is("OPT_LEVEL", "z")) && !is("CARGO_CFG_TARGET_ARCH", "x86_64")
}

/// Leaves out comment lines and white space, so that line endings and rewording change nothing.
fn add_code(path: &Path, digest: &mut Fnv) -> io::Result<()> {
    if OUTSIDE.iter().any(|part| path == Path::new("src").join(part)) {
        return Ok(());
    }
    if path.is_dir() {
        let mut entries = fs::read_dir(path)?.collect::<io::Result<Vec<_>>>()?;
        entries.sort_by_key(fs::DirEntry::file_name);
        return entries.iter().try_for_each(|entry| add_code(&entry.path(), digest));
    }
    if path.extension().is_some_and(|extension| extension == "rs") {
        let text = fs::read_to_string(path)?;
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        code.flat_map(str::split_whitespace).for_each(|word| digest.write(word.as_bytes()));
    }
    Ok(())
}

/// FNV-1a, because the standard hasher may differ between Rust releases.
struct Fnv(u64);

impl Hasher for Fnv {
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// Writes `shoptune.h` to `OUT_DIR`, where `scripts/check-header` compares it with the committed one.
#[cfg(feature = "header")]
fn write_header() -> io::Result<()> {
    println!("cargo::rerun-if-changed=cbindgen.toml");
    let config = cbindgen::Config::from_file("cbindgen.toml").map_err(io::Error::other)?;
    let header = cbindgen::Builder::new()
        .with_config(config)
        .with_src("src/problem/mod.rs")
        .with_src("src/replan/mod.rs")
        .with_src("src/ffi/mod.rs")
        .generate()
        .map_err(io::Error::other)?;
    let folder = env::var("OUT_DIR").map_err(io::Error::other)?;
    let mut text = Vec::new();
    header.write(&mut text);
    let lines: Vec<_> = String::from_utf8_lossy(&text).lines().map(with_call_macros).collect();
    fs::write(Path::new(&folder).join("shoptune.h"), lines.join("\n") + "\n")
}

/// cbindgen cannot place a calling convention. This does so on a declaration's line, and then wraps that.
#[cfg(feature = "header")]
fn with_call_macros(line: &str) -> String {
    const WIDTH: usize = 100;
    let returns = ["shoptune_status ", "const char *"].into_iter().find(|it| line.starts_with(it));
    let line = match returns {
        Some(returns) => format!("SHOPTUNE_API {returns}SHOPTUNE_CALL {}", &line[returns.len()..]),
        None if line.starts_with("typedef int (*") => line.replacen("(*", "(SHOPTUNE_CALL *", 1),
        None => return line.to_owned(),
    };
    let (head, arguments) =
        line.rsplit_once('(').filter(|_| line.len() > WIDTH).unwrap_or_default();
    let mut rows: Vec<String> = Vec::new();
    for argument in arguments.split_inclusive(',').map(str::trim) {
        match rows.last_mut().filter(|row| row.len() + argument.len() < WIDTH) {
            Some(row) => *row += &format!(" {argument}"),
            None => rows.push(format!("    {argument}")),
        }
    }
    if rows.is_empty() { line } else { format!("{head}(\n{}", rows.join("\n")) }
}
