//! Writes each target's seeds, and the dictionary `words`, into the folder that is named.

use std::path::PathBuf;
use std::{env, fs, io};

// The instrumented code calls into libFuzzer's runtime.
use libfuzzer_sys as _;
use shoptune_fuzz::fuzz::seeds;

fn main() -> io::Result<()> {
    let corpus = PathBuf::from(env::args_os().nth(1).ok_or(io::Error::other("name a folder"))?);
    for (target, inputs) in [
        ("calls", seeds::choices(200)),
        ("checkpoint", seeds::choices(200)),
        ("problem", seeds::problems()),
        ("table", seeds::tables()),
        ("result", seeds::results()),
    ] {
        fs::create_dir_all(corpus.join(target))?;
        for (number, input) in inputs.iter().enumerate() {
            fs::write(corpus.join(target).join(format!("seed-{number}")), input)?;
        }
    }
    let escaped =
        |word: &str| word.bytes().map(|byte| format!("\\x{byte:02x}")).collect::<String>();
    let lines = seeds::WORDS.iter().map(|word| format!("\"{}\"\n", escaped(word)));
    fs::write(corpus.join("words"), lines.collect::<String>())
}
