# Shared by the scripts that package, or build for other processors. Source it from the top of the checkout.
# What they fetch and build goes to target/cross.

cross=$PWD/target/cross
warnings="-std=c99 -Wall -Wextra -pedantic -Werror"
mkdir -p "$cross"

fail() {
    echo "$*" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Stale lists offer old versions, or files that are gone, so they are read anew before each install.
# Scripts that run side by side take turns.
know_packages() {
    command -v apt-get >/dev/null || fail "please install: $*"
    as_root flock "$cross/apt.lock" apt-get update -qq >&2 || echo "going on with the package lists at hand" >&2
}

install_packages() {
    know_packages "$@"
    as_root flock "$cross/apt.lock" apt-get install -qq -y --no-remove --no-install-recommends "$@" >&2
}

# need COMMAND PACKAGE...: installs Debian's packages if the command is missing.
need() {
    command -v "$1" >/dev/null || { shift && install_packages "$@"; }
}

# snapshot NAME: commits the working tree to a repository of its own, and prints that one's URL.
snapshot() (
    unset GIT_INDEX_FILE
    export GIT_DIR="$cross/$1.git"
    [ -d "$GIT_DIR" ] || git init -q --bare --initial-branch main
    git --work-tree . add --all
    git --work-tree . -c user.name=snapshot -c user.email=snapshot -c commit.gpgsign=false \
        commit -q --no-verify --allow-empty -m Snapshot
    echo "file://$GIT_DIR"
)

# The functions of the ABI's record, sorted.
recorded_functions() {
    sed -n 's/^[a-z].*[ *]\(shoptune_[a-z0-9_]*\)(.*/\1/p' tests/c/record.c | sort
}

has_debian_rust() {
    oldest=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    dpkg -s rustc-web cargo-web rust-web-src >/dev/null 2>&1 &&
        dpkg --compare-versions "$(dpkg-query -W -f '${Version}' rustc-web)" ge "$oldest"
}

has_target() {
    [ -d "$(rustc --print target-libdir --target "$1")" ]
}

use_debian_rust() {
    PATH=$(getconf PATH):/usr/sbin:/sbin
    has_debian_rust || install_packages rustc-web cargo-web rust-web-src
}

# use_target TARGET CRATES: from now on, `cargo --target` works for it. Unless rustup has the target, this
# turns to Debian's Rust, with those crates of the standard library built from its sources.
use_target() {
    has_target "$1" && return
    use_debian_rust
    sysroot=$cross/sysroot-$(rustc --version | cut -d ' ' -f 2)
    [ -d "$sysroot/lib/rustlib/$1" ] || (
        unset RUSTFLAGS
        export RUSTC_BOOTSTRAP=1
        crate=$(mktemp -d) && cd "$crate"
        printf '[package]\nname = "empty"\nedition = "2024"\n[lib]\npath = "lib.rs"\n[profile.release]\nopt-level = 1\n' >Cargo.toml
        echo '#![no_std]' >lib.rs
        RUSTFLAGS=-Cembed-bitcode=yes cargo build -q --release --target "$1" --target-dir target -Zbuild-std="$2"
        mkdir lib && cp "target/$1/release/deps/"*.rlib lib
        case $1 in *-windows-gnu)
            for part in rsbegin rsend; do
                rustc --target "$1" --emit obj -O -o lib/$part.o "$(rustc --print sysroot)/lib/rustlib/src/rust/library/rtstartup/$part.rs"
            done
        esac
        mkdir -p "$sysroot/lib/rustlib/$1" && mv lib "$sysroot/lib/rustlib/$1" && rm -r "$crate"
    ) >&2
    export RUSTFLAGS="--sysroot=$sysroot"
}

# archive TARGET FEATURES: builds the library without std, and prints the archive's path.
# It uses rustup's target if that is installed, and else Debian's Rust and its sources.
archive() (
    target=$1 features=$2
    set -- rustc -q --message-format short --locked --lib --crate-type staticlib --profile embedded --target "$target" \
        --no-default-features --features "panic-handler,$features" --target-dir "$cross"
    if has_target "$target"; then
        cargo "$@"
    else
        use_debian_rust
        RUSTC_BOOTSTRAP=1 cargo "$@" -Zbuild-std=core
    fi >&2 || fail "cannot build for $target; try: rustup target add $target"
    cp "$cross/$target/embedded/libshoptune.a" "$cross/$target-$features.a"
    echo "$cross/$target-$features.a"
)

# The archive whose results those of other processors must equal.
host_archive() {
    archive "$(rustc --print host-tuple)" all-kinds,all-methods,plant
}

# link_hosted COMPILER OUTPUT ARGUMENT...: a program for an operating system, with such an archive.
link_hosted() (
    compiler=$1 output=$2
    shift 2
    # shellcheck disable=SC2086
    $compiler $warnings -O1 -Iinclude -DSHOPTUNE_NO_STD ffi-examples/cortex-m/desktop.c "$@" \
        -Wl,--gc-sections,-z,noexecstack -o "$output"
)
