# shellcheck shell=bash
# What the other scripts share. On Debian and Ubuntu it installs what is missing and says so;
# elsewhere it installs nothing.

set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
target=${CARGO_TARGET_DIR:-$root/target}
export target

say() {
    echo "throng set-up: $*" >&2
}

has() {
    command -v "$1" >/dev/null
}

is_debian() {
    has apt-get && has dpkg-query
}

# need WHY PACKAGE...
need() {
    local why=$1 package missing=() as_root=()
    shift
    is_debian || return 0
    for package in "$@"; do
        dpkg-query --show --showformat='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    say "installing ${missing[*]} $why"
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2 || say "the package lists could not all be updated"
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
}

rust_version() {
    rustc --version 2>/dev/null | cut -d' ' -f2
}

# has_rust VERSION: whether cargo is there, with a compiler of at least that version.
has_rust() {
    local major minor
    has cargo && IFS=. read -r major minor _ <<<"$(rust_version)" &&
        [ "$((1000 * ${major:-0} + ${minor:-0}))" -ge "$((1000 * ${1%.*} + ${1#*.}))" ]
}

need_rust() {
    local wanted
    wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$root/Cargo.toml")
    has_rust "$wanted" || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
    if ! has cargo && is_debian; then
        # Debian 12 has no rustup, but a recent compiler under another name.
        if ! { need "to fetch a Rust compiler" rustup && rustup default stable >&2; }; then
            need "as the Rust compiler" rustc-web cargo-web
        fi
    fi
    if ! has_rust "$wanted" && has rustup; then
        say "using Rust $wanted from rustup; your default toolchain stays as it is"
        rustup toolchain install "$wanted" --no-self-update >&2 && export RUSTUP_TOOLCHAIN=$wanted
    fi
    if ! has_rust "$wanted"; then
        say "throng needs Rust $wanted or later, and this machine has $(rust_version | grep . || echo none)."
        say "Install it from https://rustup.rs, which leaves the system's own in place, and run this again."
        exit 1
    fi
    has cc || need "to link, and to compile SQLite" gcc libc6-dev
}

# need_adapter [OPTION...]: builds the program, with those options of `cargo build`, and installs a
# software driver only if it then finds no adapter.
# shellcheck disable=SC2120
need_adapter() {
    need_rust
    cargo build --release --locked --manifest-path "$root/Cargo.toml" "$@"
    "$target/release/throng" adapters >/dev/null 2>&1 ||
        need "because no graphics adapter was found" mesa-vulkan-drivers libvulkan1
}

wasm=wasm32-unknown-unknown

has_wasm_target() {
    [ -d "$(rustc --print target-libdir --target "$wasm")" ]
}

need_wasm() {
    if has_wasm_target || { has rustup && rustup target add "$wasm" 2>/dev/null; }; then
        return 0
    elif ! is_debian; then
        say "add the target with: rustup target add $wasm"
        exit 1
    fi
    need "to compile for the browser" rustc-web cargo-web rust-web-src rust-web-clippy lld-22
}

# cargo_wasm COMMAND ARGUMENT...: a cargo command for the browser's target.
cargo_wasm() {
    local command=$1
    shift
    local common=(--manifest-path "$root/Cargo.toml" --locked --target "$wasm" --target-dir "$target/wasm")
    need_wasm
    if has_wasm_target; then
        cargo "$command" "${common[@]}" "$@"
    else
        # Without rustup's target, Debian's compiler builds the standard library from source.
        local program=(/usr/bin/cargo "$command")
        [ "$command" != clippy ] || program=(/usr/bin/cargo-clippy clippy)
        PATH=/usr/bin:$PATH CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
            CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22 \
            "${program[@]}" "${common[@]}" -Zbuild-std=std,panic_abort "$@"
    fi
}

need_window() {
    need "for the window" libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1
}

# need_venv NAME REQUIREMENTS WHAT: a Python with those packages, in target/NAME.
need_venv() {
    local venv=$target/$1 wanted=$2
    cmp -s "$wanted" "$venv/requirements.txt" && return 0
    python3 -c 'import ensurepip' 2>/dev/null || need "for $3" python3 python3-venv
    say "installing $3 into $venv"
    python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check -r "$wanted" >&2
    cp "$wanted" "$venv/requirements.txt"
}

need_python() {
    need_venv python "$root/tests/python/requirements.txt" "PedPy and the Python linters"
}

# The packages of web/package.json, in web/node_modules.
need_node() {
    has npm || need "for the browser's test" nodejs npm
    cmp -s "$root/web/package-lock.json" "$root/web/node_modules/.lock" && return 0
    say "installing the browser's test driver and linters into web/node_modules"
    (cd "$root/web" && npm ci --no-audit --no-fund --loglevel=error >&2 && cp package-lock.json node_modules/.lock)
}
