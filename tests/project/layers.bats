# tests/lint-layers, on small libraries that keep or break its rules.
load ../tools/helpers

# includes FILE HEADER...: writes lib/FILE, which includes these headers.
includes() {
    mkdir -p "lib/${1%/*}"
    printf '#include "%s"\n' "${@:2}" >"lib/$1"
}

# Modules include their own headers, their neighbours and the layers below.
sound_library() {
    includes ui/cli/cli.c ui/cli/cli.h io/stream/get.h
    includes io/stream/get.c io/stream/get.h io/stream/lines.h
    includes io/stream/lines.h base/text.h
    includes base/text.c base/text.h
}

@test "lint-layers passes a library whose includes all point down" {
    sound_library
    run -0 "$ROOT/tests/lint-layers" lib
    [[ -z $output ]]
}

@test "lint-layers refuses an include from a higher layer" {
    sound_library
    includes base/error.c io/stream/lines.h
    fails 1 'lib/base/error.c includes io/stream/lines.h, from a layer above' \
        "$ROOT/tests/lint-layers" lib
}

@test "lint-layers refuses a circle within one layer" {
    sound_library
    includes io/stream/lines.c io/stream/put.h
    includes io/stream/put.h io/stream/get.h
    fails 1 io/stream/put "$ROOT/tests/lint-layers" lib
}

@test "lint-layers refuses a folder that is in no layer" {
    sound_library
    includes extras/extra.c base/text.h
    fails 1 'lib/extras/extra.c is in no layer' "$ROOT/tests/lint-layers" lib
}
