#!/bin/sh
# Builds and installs qlayer, its man page and its shell completions.
set -eu

usage() {
    cat <<'END'
Usage: ./install.sh [--prefix DIR] [--deps | --uninstall | --binary FILE]

  --prefix DIR   install under DIR [default: /usr/local for root, else ~/.local]
  --deps         only install what is missing: cmake, make, a C++ compiler, libclang, Graphviz
  --uninstall    remove what this script installed
  --binary FILE  install this qlayer instead of building one

DESTDIR is put before every path, for packaging.
END
}

say() { printf 'install.sh: %s\n' "$*" >&2; }
fail() { say "error: $1"; exit "${2:-1}"; }
has() { command -v "$1" >/dev/null 2>&1; }
is_root() { [ "$(id -u)" -eq 0 ]; }

has_libclang() {
    for folder in "${LIBCLANG_PATH:-/usr/lib}" /usr/lib /usr/lib64 /usr/local/lib /usr/lib/*-linux-* /usr/lib/llvm*/lib \
        /Library/Developer/CommandLineTools/usr/lib /opt/homebrew/opt/llvm/lib /usr/local/opt/llvm/lib; do
        for library in "$folder"/libclang.so* "$folder"/libclang-[0-9]*.so* "$folder"/libclang.dylib; do
            [ -e "$library" ] && return 0
        done
    done
    return 1
}

# The packages for what is missing, given this system's names for the compiler and for libclang.
missing() {
    has cmake || printf ' cmake'
    has make || printf ' make'
    has "${CXX:-c++}" || printf ' %s' "$1"
    has_libclang || printf ' %s' "$2"
    has dot || printf ' graphviz'
}

install_dependencies() {
    needed=$(missing 'c++' libclang)
    [ -n "$needed" ] || return 0
    as_root=yes
    if has apt-get; then
        command="apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y$(missing g++ libclang-dev)"
    elif has dnf; then command="dnf install -y$(missing gcc-c++ clang-devel)"
    elif has pacman; then command="pacman -S --needed --noconfirm$(missing gcc clang)"
    elif has zypper; then command="zypper --non-interactive install$(missing gcc-c++ clang-devel)"
    elif has apk; then command="apk add$(missing g++ clang-dev)"
    elif has brew; then command="brew install$(missing llvm llvm)" as_root=no
    else fail "missing:$needed. Install them with your package manager, then run this again."
    fi
    say "missing:$needed. Running: $command"
    if is_root || [ $as_root = no ]; then sh -c "$command" >&2
    else has sudo && sudo sh -c "$command" >&2
    fi || fail "could not install them. Run this as root, then run install.sh again: $command"
}

require_rust() {
    has cargo || PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
    has cargo || fail "Rust is missing. Install it from https://rustup.rs, then run this again."
}

build() {
    say "building; the first build compiles HiGHS, which takes several minutes"
    target=${CARGO_TARGET_DIR:-$source/target}
    cargo build --release --locked --manifest-path "$source/Cargo.toml" --target-dir "$target"
    binary=$target/release/qlayer
}

completion_file() {
    case $1 in
    bash) echo share/bash-completion/completions/qlayer ;;
    zsh) echo share/zsh/site-functions/_qlayer ;;
    fish) echo share/fish/vendor_completions.d/qlayer.fish ;;
    esac
}

# Copies a file into place, with a mode.
put() {
    { mkdir -p "$(dirname "$root/$3")" && install -m "$1" "$2" "$root/$3"; } ||
        fail "cannot write $root/$3. Choose another --prefix, or run this as root."
}

install_files() {
    scratch=$(mktemp)
    trap 'rm -f "$scratch"' EXIT
    put 755 "$binary" bin/qlayer
    put 644 "$source/man/qlayer.1" share/man/man1/qlayer.1
    for shell in bash zsh fish; do
        "$root/bin/qlayer" --completions $shell >"$scratch"
        put 644 "$scratch" "$(completion_file $shell)"
    done
    say "installed $root/bin/qlayer"
    case ":$PATH:" in
    *":$prefix/bin:"*) ;;
    *) [ -n "${DESTDIR:-}" ] || say "add $prefix/bin to your PATH to run it by name" ;;
    esac
}

uninstall() {
    rm -f "$root/bin/qlayer" "$root/share/man/man1/qlayer.1"
    for shell in bash zsh fish; do rm -f "$root/$(completion_file $shell)"; done
    say "removed qlayer from $root"
}

source=$(cd "$(dirname "$0")" && pwd)
if is_root; then prefix=/usr/local; else prefix=$HOME/.local; fi
action=install binary=
while [ $# -gt 0 ]; do
    case $1 in
    --prefix | --binary)
        [ -n "${2:-}" ] || fail "$1 needs a value" 2
        if [ "$1" = --prefix ]; then prefix=$2; else binary=$2; fi
        shift
        ;;
    --prefix=?*) prefix=${1#*=} ;;
    --deps | --uninstall) action=${1#--} ;;
    -h | --help) usage && exit ;;
    *) usage >&2 && fail "unknown option $1" 2 ;;
    esac
    shift
done
case $prefix in /*) ;; *) prefix=$PWD/$prefix ;; esac
root=${DESTDIR:-}$prefix

case $action in
uninstall) uninstall ;;
deps) install_dependencies && require_rust ;;
install)
    if [ -z "$binary" ]; then
        require_rust
        install_dependencies
        build
    fi
    install_files
    ;;
esac
