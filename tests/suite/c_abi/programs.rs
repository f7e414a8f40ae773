//! C programs, compiled with `cc` (or `$CC`) and linked with the library's archive.
#![cfg(target_os = "linux")]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

const SCRATCH: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/c");

/// What a command that must succeed prints, on both streams.
fn output_of(command: &mut Command) -> String {
    let done = command.current_dir(env!("CARGO_MANIFEST_DIR")).output();
    let done = done.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let text = String::from_utf8_lossy(&[done.stdout, done.stderr].concat()).into_owned();
    assert!(done.status.success(), "{command:?}: {}\n{text}", done.status);
    text
}

struct Archive {
    path: PathBuf,
    system_libraries: Vec<String>,
}

fn build(profile: &str, folder: &str, features: &str) -> Archive {
    let log = output_of(
        Command::new(env!("CARGO"))
            .args(["rustc", "--locked", "--lib", "--crate-type=staticlib", "--color=never"])
            .args(["--profile", profile, "--no-default-features", "--features", features])
            .args(["--target-dir", SCRATCH, "--", "--print=native-static-libs"]),
    );
    let libraries = log.lines().find_map(|line| line.strip_prefix("note: native-static-libs:"));
    Archive {
        path: Path::new(SCRATCH).join(folder).join("libshoptune.a"),
        system_libraries: libraries.unwrap_or("").split_whitespace().map(String::from).collect(),
    }
}

static WITH_STD: LazyLock<Archive> =
    LazyLock::new(|| build("dev", "debug", "documents,all-methods"));

fn compile_and_run(source: &str, archive: &Archive, more: &[&str]) -> String {
    let program = archive.path.with_file_name(Path::new(source).file_stem().unwrap());
    output_of(
        Command::new(std::env::var_os("CC").unwrap_or("cc".into()))
            .args(["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-Iinclude", source])
            .args(more)
            .arg(&archive.path)
            .args(&archive.system_libraries)
            .args(["-Wl,--gc-sections", "-o"])
            .arg(&program),
    );
    output_of(&mut Command::new(program))
}

#[test]
fn the_flow_shop_example_prints_an_optimal_schedule() {
    let printed = compile_and_run("ffi-examples/c/flow_shop.c", &WITH_STD, &[]);
    let ends = printed.lines().map(|line| line.rsplit(' ').next().unwrap().parse::<u32>().unwrap());
    // The last machine has 37 of work, and no job reaches it before 8.
    assert_eq!((printed.lines().count(), ends.max()), (15, Some(46)));
}

#[test]
fn the_readme_shows_the_flow_shop_example_whole() {
    assert!(
        include_str!("../../../README.md")
            .contains(include_str!("../../../ffi-examples/c/flow_shop.c"))
    );
}

#[test]
fn the_own_objective_example_reaches_the_least_energy() {
    let printed = compile_and_run("ffi-examples/c/own_objective.c", &WITH_STD, &[]);
    // Heating once from 400 to the hottest batch's 720 degrees.
    assert!(printed.starts_with("energy 320,") && printed.lines().count() > 1, "{printed}");
}

#[test]
fn a_program_with_the_first_releases_header_runs_with_this_library() {
    let printed = compile_and_run(
        "tests/released/program.c",
        &WITH_STD,
        &["-include", "tests/released/shoptune.h"],
    );
    assert!(printed.starts_with("energy 320,"), "{printed}");
}

#[test]
fn the_replanning_example_comes_through_its_shift_in_under_twenty_lines() {
    let printed =
        compile_and_run("ffi-examples/c/replan.c", &WITH_STD, &["ffi-examples/cortex-m/desktop.c"]);
    let events = ["first plan", "rush order", "cancellation", "breakdown", "overrun"];
    assert!(
        printed.lines().count() == 5
            && printed.lines().zip(events).all(|(line, it)| line.contains(it)),
        "{printed}"
    );
    let source = include_str!("../../../ffi-examples/c/replan.c").lines();
    assert!((10..20).contains(
        &source.skip_while(|it| !it.contains("status replan(")).take_while(|&it| it != "}").count()
    ));
}

#[test]
fn the_gantt_example_draws_the_machines_by_name() {
    let printed = compile_and_run("ffi-examples/c/gantt.c", &WITH_STD, &[]);
    assert!(
        printed.starts_with("<svg") && printed.contains(">Booth<") && printed.ends_with("</svg>\n")
    );
}

#[test]
fn every_call_works_from_c_and_the_abi_is_as_recorded() {
    assert_eq!(compile_and_run("tests/c/calls.c", &WITH_STD, &["tests/c/record.c"]), "");
}

/// `readelf`, because `nm` may take Rust's objects for bitcode and list nothing.
fn names_an_allocator(archive: &Archive) -> bool {
    let symbols = output_of(Command::new("readelf").arg("-sW").arg(&archive.path));
    assert!(symbols.contains("shoptune_init"));
    symbols.lines().filter_map(|line| line.split_whitespace().nth(7)).any(|name| {
        name.contains("__rust_alloc")
            || ["malloc", "calloc", "realloc", "posix_memalign", "free"].contains(&name)
    })
}

#[test]
fn the_archive_without_std_has_no_allocator_and_gives_the_same_schedule() {
    let bare = build("embedded", "embedded", "panic-handler,flow-shop");
    assert!(names_an_allocator(&WITH_STD) && !names_an_allocator(&bare));
    let flags = ["-DSHOPTUNE_NO_STD", "-DKINDS=1", "ffi-examples/cortex-m/desktop.c"];
    let [with, without] = [&*WITH_STD, &bare].map(|archive| {
        let printed = compile_and_run("ffi-examples/cortex-m/main.c", archive, &flags);
        printed.lines().find(|line| line.starts_with("result")).unwrap().to_owned()
    });
    assert_eq!(with, without);
}
