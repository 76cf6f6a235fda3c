# Runs the pipelines on the sweep in sweep.mk, here or through Slurm.

# pipelines ARGUMENT...: make, with the tools under test.
pipelines() {
    env -u MAKEFLAGS make -f "$ROOT/pipelines/Makefile" \
        BIN="$(dirname "$(command -v vs-model)")" "$@"
}

# sweep FOLDER ARGUMENT...: prints the names of the files that make sets out to write.
sweep() {
    pipelines STUDY="$ROOT/tests/studies/sweep.mk" BUILD="$1" "${@:2}" "$1/streams/points.tsv" |
        sed -n 's/.* > //p'
}

# survives_a_failure ARGUMENT...: the first point fails, so a make that stopped there would show.
survives_a_failure() {
    mkdir -p mended/streams
    touch mended/streams/broken-0.1
    run -2 sweep mended "$@"
    [[ -s mended/streams/point-0.2.tsv && -s mended/streams/point-0.3.tsv ]]
    [[ -z $(find mended -name 'point-0.1*' -o -name 'points*') ]]

    rm mended/streams/broken-0.1
    [[ $(sweep mended "$@") == $'point-0.1.tsv\npoints.tsv' ]]
    sweep unbroken
    diff -r unbroken mended
}
