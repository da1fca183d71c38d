#!/bin/sh
# Builds and installs qlayer, its man page, its shell completions and its licences.
set -eu

usage() {
    cat <<'END'
Usage: ./install.sh [--prefix DIR] [--quick] [--deps | --uninstall | --binary FILE]

First qlayer is built without HiGHS and installed; it then fits pages. Next HiGHS is compiled, and the
build that has the paper's models takes its place.

  --prefix DIR   install under DIR [default: /usr/local for root, else ~/.local]
  --quick        stop after the first step, unless that would replace a qlayer that has HiGHS
  --deps         only install what is missing: a linker and Graphviz, and for HiGHS cmake, make,
                 a C++ compiler and libclang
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

# The packages that this step lacks, given this system's names for the C++ compiler, libclang and what links.
missing() {
    has cc || printf ' %s' "$3"
    has dot || printf ' graphviz'
    [ "$step" = highs ] || return 0
    has cmake || printf ' cmake'
    has make || printf ' make'
    has "${CXX:-c++}" || printf ' %s' "$1"
    has_libclang || printf ' %s' "$2"
}

install_dependencies() {
    needed=$(missing 'c++' libclang cc)
    [ -n "$needed" ] || return 0
    as_root=yes
    if has apt-get; then
        command="apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y$(missing g++ libclang-dev 'gcc libc6-dev')"
    elif has dnf; then command="dnf install -y$(missing gcc-c++ clang-devel gcc)"
    elif has pacman; then command="pacman -S --needed --noconfirm$(missing gcc clang gcc)"
    elif has zypper; then command="zypper --non-interactive install$(missing gcc-c++ clang-devel gcc)"
    elif has apk; then command="apk add$(missing g++ clang-dev 'gcc musl-dev')"
    elif has brew; then command="brew install$(missing llvm llvm llvm)" as_root=no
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

# In the source folder, where cargo finds the settings that make HiGHS cheaper to compile.
build() {
    cd "$source"
    cargo build --release --locked --target-dir "$target" "$@"
    binary=$target/release/qlayer
}

# An older qlayer does not say so, but always has it.
is_installed_with_highs() {
    version=$("$root/bin/qlayer" -V 2>/dev/null) || return 1
    case $version in *"without HiGHS"*) return 1 ;; esac
}

build_and_install() {
    require_rust
    # An upgrade must not take HiGHS away, not even for a while.
    if is_installed_with_highs; then
        [ $last_step = highs ] ||
            say "the installed qlayer has HiGHS, so the new one gets it too. For one without, run --uninstall first."
    else
        step=quick
        install_dependencies
        say "building qlayer without HiGHS"
        build --no-default-features
        install_files
        say "qlayer is ready. Try: qlayer --ratio 16:9 -Tsvg -o g.svg g.dot"
        [ $last_step = highs ] || return 0
    fi
    step=highs is_upgrading=yes
    say "compiling HiGHS, for --model, --textbook and --write-model. It takes some minutes, and you may interrupt it."
    install_dependencies
    build
    install_files
    is_upgrading=no
    say "qlayer has HiGHS now"
}

finish() {
    rm -f "$scratch" "$incoming"
    [ $is_upgrading = no ] ||
        say "the build with HiGHS was not finished, but $root/bin/qlayer is installed and works. Run this again to go on."
}

completion_file() {
    case $1 in
    bash) echo share/bash-completion/completions/qlayer ;;
    zsh) echo share/zsh/site-functions/_qlayer ;;
    fish) echo share/fish/vendor_completions.d/qlayer.fish ;;
    esac
}

# Copies a file into place, with a mode. The old one stays until the new one is whole.
put() {
    incoming=$root/$3.new$$
    { mkdir -p "$(dirname "$incoming")" && install -m "$1" "$2" "$incoming" && mv -f "$incoming" "$root/$3"; } ||
        fail "cannot write $root/$3. Choose another --prefix, or run this as root."
}

install_files() {
    scratch=${scratch:-$(mktemp)}
    put 755 "$binary" bin/qlayer
    put 644 "$source/man/qlayer.1" share/man/man1/qlayer.1
    for licence in $licences; do put 644 "$source/$licence" "share/doc/qlayer/$licence"; done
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
    for licence in $licences; do rm -f "$root/share/doc/qlayer/$licence"; done
    rmdir "$root/share/doc/qlayer" 2>/dev/null || true
    say "removed qlayer from $root"
}

source=$(cd "$(dirname "$0")" && pwd)
licences='LICENSE THIRD-PARTY-LICENSES'
if is_root; then prefix=/usr/local; else prefix=$HOME/.local; fi
action=install binary='' last_step=highs is_upgrading=no scratch='' incoming=''
while [ $# -gt 0 ]; do
    case $1 in
    --prefix | --binary)
        [ -n "${2:-}" ] || fail "$1 needs a value" 2
        if [ "$1" = --prefix ]; then prefix=$2; else binary=$2; fi
        shift
        ;;
    --prefix=?*) prefix=${1#*=} ;;
    --quick) last_step=quick ;;
    --deps | --uninstall) action=${1#--} ;;
    -h | --help) usage && exit ;;
    *) usage >&2 && fail "unknown option $1" 2 ;;
    esac
    shift
done
# A shell leaves the ~ in --prefix=~/.local as it is.
case $prefix in
/*) ;;
\~ | \~/*) prefix=$HOME${prefix#?} ;;
\~*) fail "write --prefix $prefix as a full path" 2 ;;
*) prefix=$PWD/$prefix ;;
esac
root=${DESTDIR:-}$prefix target=${CARGO_TARGET_DIR:-$source/target}
case $root in /*) ;; *) root=$PWD/$root ;; esac
case $target in /*) ;; *) target=$PWD/$target ;; esac
trap finish EXIT
trap 'exit 129' HUP
trap 'exit 130' INT
trap 'exit 143' TERM

case $action in
uninstall) uninstall ;;
deps) step=$last_step && install_dependencies && require_rust ;;
install) if [ -n "$binary" ]; then install_files; else build_and_install; fi ;;
esac
