# tests/install-deps and tests/arb-flags, with stand-ins for apt and for the system's files.
load ../tools/helpers

# A machine that has none of our packages. Its apt offers all but those in the file `gone`, and
# writes what it is asked to install into the file `installed`.
bare_machine() {
    mkdir bin
    for command in bash env dirname grep sed; do ln -s "$(command -v "$command")" bin; done
    touch gone
    cat > bin/apt-get << 'END'
#!/bin/bash
[[ $1 == install ]] || exit 0
printf '%s\n' "$@" > installed
! grep -qxFf gone installed
END
    cat > bin/apt-cache << 'END'
#!/bin/bash
grep -qxF "$2" gone || echo '  Candidate: 1.0'
END
    printf '#!/bin/bash\nexec "$@"\n' > bin/sudo
    chmod +x bin/apt-* bin/sudo
}

deps() {
    env -u CC PATH="$PWD/bin" "$ROOT/tests/install-deps" deps "$@"
}

@test "the tests, lint and the benchmarks each ask for their own packages" {
    bare_machine
    deps check
    grep -qx bats installed
    grep -qx libmpfr-dev installed
    run ! grep -E 'flint|clang|shellcheck|mandoc' installed
    deps lint
    grep -qx clang-tidy installed
    run ! grep -E 'flint|bats' installed
    deps bench
    grep -qx libflint-arb-dev installed
}

@test "where Arb has no package of its own, the benchmarks take FLINT" {
    bare_machine
    echo libflint-arb-dev > gone
    deps bench
    grep -qx libflint-dev installed
}

@test "a package that cannot be installed is an error" {
    bare_machine
    echo bats > gone
    fails 1 'please install' deps check
}

@test "the flags for Arb find it inside FLINT 3" {
    mkdir -p include/flint lib
    echo 'typedef int arb_mat_t[1]; void arb_mat_init(arb_mat_t, long, long);' \
        > include/flint/arb_mat.h
    touch include/flint/arb.h
    cc -shared -fPIC -o lib/libflint.so -x c - <<< 'void arb_mat_init(void) {}'
    run -0 env CC="cc -I$PWD/include -L$PWD/lib" "$ROOT/tests/arb-flags"
    [[ $output == "-I$PWD/include/flint -include arb.h -lflint -lmpfr -lgmp" ]]
}
