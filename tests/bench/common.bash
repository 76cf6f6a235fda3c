# What the benchmarks share. They run in $BUILD/bench, with the tools on the PATH.
set -euo pipefail
shopt -s inherit_errexit

HERE=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
export PATH=$BUILD/bin:$BUILD/bench:$PATH LC_ALL=C
unset VS_THREADS
mkdir -p "$BUILD/bench"
cd "$BUILD/bench" || exit

PYTHON=/usr/bin/python3
$PYTHON -c 'import scipy' 2>/dev/null || PYTHON=python3

# The published problems, which are not ours to ship.
export COLLECTIONS=${VS_COLLECTIONS:-$HERE/../../../shared}

# The release that later work is measured against.
RELEASE_COMMIT=58f3ac5
RELEASE=$BUILD/bench/release-$RELEASE_COMMIT
RELEASE_BIN=$RELEASE/build/bin

# What was fast in the release may not become more than a tenth slower.
export KEPT=0.91

# Builds the release from git. Without the history, as in a tarball, it says so and fails.
have_release() {
    [[ ! -e $RELEASE/built ]] || return 0
    if ! git -C "$HERE" cat-file -e "$RELEASE_COMMIT^{commit}" 2>/dev/null; then
        echo "skipped: release $RELEASE_COMMIT is built from the git history, which is not here"
        return 1
    fi
    mkdir -p "$RELEASE"
    git -C "$HERE/../.." archive "$RELEASE_COMMIT" | tar -C "$RELEASE" -x
    MAKEFLAGS='' make -s -j"$(nproc)" -C "$RELEASE" all >/dev/null || exit
    touch "$RELEASE/built"
}

# released COMMAND: runs a shell command with the tools of the release.
released() {
    PATH=$RELEASE_BIN:$PATH eval "$1"
}

calculate() {
    awk "BEGIN { printf \"%.3g\", $1 }"
}

seconds() {
    local start=$EPOCHREALTIME
    eval "$1"
    awk "BEGIN { print $EPOCHREALTIME - $start }"
}

median() {
    printf '%s\n' "$@" | sort -g | sed -n "$(($# / 2 + 1))p"
}

# report WHAT TARGET BASELINE_SECONDS OUR_SECONDS
report() {
    awk -v what="$1" -v target="$2" -v a="$3" -v b="$4" 'BEGIN {
        printf "%-52s %7.3f s / %7.3f s = %5.3g   target %s%s\n", what, a, b, a / b, target,
            a / b < target ? "   MISSED" : ""
    }'
}

# race WHAT TARGET ROUNDS BASELINE OURS: the two commands take turns, so that a busy spell of the
# machine hits both. The ratio is that of their median wall times.
race() {
    local k baseline=() ours=()
    for ((k = 0; k < $3; k++)); do
        baseline+=("$(seconds "$4")")
        ours+=("$(seconds "$5")")
    done
    report "$1" "$2" "$(median "${baseline[@]}")" "$(median "${ours[@]}")"
}

# race_release WHAT TARGET ROUNDS COMMAND: the same shell command with the tools of the release and
# with ours. It leaves their outputs in old.vs and new.vs.
race_release() {
    race "$1: release / ours" "$2" "$3" "released $(printf %q "$4") >old.vs" "$4 >new.vs"
}
