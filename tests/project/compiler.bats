# What the build asks of the compiler, and how it finds the newest one.
load ../tools/helpers

@test "options that rewrite floating-point arithmetic are refused, wherever they are given" {
    for setting in CFLAGS=-Ofast 'CFLAGS=-O2 -ffast-math' CPPFLAGS=-ffinite-math-only \
        LDFLAGS=-funsafe-math-optimizations 'CC=cc -freciprocal-math'; do
        fails 2 'digits wrong' make --dry-run -C "$ROOT" BUILD="$PWD/build" "$setting"
    done
    cc -fsyntax-only "$ROOT/lib/base/ieee.c"
    for option in -ffast-math -ffinite-math-only; do
        fails 1 'digits wrong' cc -fsyntax-only $option "$ROOT/lib/base/ieee.c"
    done
}

@test "the newest packages come from whichever manager is there, and from one channel" {
    mkdir bin
    for command in bash rm; do ln -s "$(command -v $command)" bin; done
    local install=(env PATH="$PWD/bin" "$ROOT/tests/install-newest" "$PWD/new" gcc)
    fails 1 'micromamba, mamba or conda' "${install[@]}"
    printf '#!/bin/bash\necho "$*" > asked\n' > bin/conda
    chmod +x bin/conda
    "${install[@]}"
    [[ $(< asked) == *'--override-channels --channel conda-forge gcc' ]]
    printf '#!/bin/bash\necho no such package\nexit 1\n' > bin/conda
    fails 1 'no such package' "${install[@]}"
}
