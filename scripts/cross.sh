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
know_packages() {
    command -v apt-get >/dev/null || fail "please install: $*"
    as_root apt-get update -qq >&2 || echo "going on with the package lists at hand" >&2
}

install_packages() {
    know_packages "$@"
    as_root apt-get install -qq -y --no-remove --no-install-recommends "$@" >&2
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

has_debian_rust() {
    oldest=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    dpkg -s rustc-web cargo-web rust-web-src >/dev/null 2>&1 &&
        dpkg --compare-versions "$(dpkg-query -W -f '${Version}' rustc-web)" ge "$oldest"
}

# archive TARGET FEATURES: builds the library without std, and prints the archive's path.
# It uses rustup's target if that is installed, and else Debian's Rust and its sources.
archive() (
    target=$1 features=$2
    set -- rustc -q --message-format short --locked --lib --crate-type staticlib --profile embedded --target "$target" \
        --no-default-features --features "panic-handler,$features" --target-dir "$cross"
    if [ -d "$(rustc --print target-libdir --target "$target")" ]; then
        cargo "$@"
    else
        PATH=$(getconf PATH):/usr/sbin:/sbin
        has_debian_rust || install_packages rustc-web cargo-web rust-web-src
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
