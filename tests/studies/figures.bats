#!/usr/bin/env bats
# The paper's figures and claims, built once in the project's own build folder.

load ../tools/helpers

NAMES='setup eigenmodes layouts precision poles resolution pairs evolution intensities distance cost
    wavenumber superposition'

project_make() {
    make --no-print-directory -C "$ROOT" BUILD="$BUILD" "$@"
}

setup_file() {
    export BUILD=${BUILD:-$ROOT/build}
    export PICTURES=$BUILD/figures
    project_make -j2 figures
}

@test "each figure is there as PNG and PDF, and in the gallery" {
    for name in $NAMES; do
        echo "$name"
        [[ $(head -c 4 "$PICTURES/$name.png" | tail -c 3) == PNG ]]
        tail -c 8 "$PICTURES/$name.pdf" | grep -q '%%EOF'
        grep -qF "<img src=\"$name.png\"" "$PICTURES/index.html"
    done
}

@test "no verdict has changed" {
    cut -f 1,4 "$PICTURES/claims.tsv" | diff "$DATA/verdicts.tsv" -
}

@test "make claims prints the table, with a measurement in every row" {
    project_make claims > printed
    diff "$PICTURES/claims.tsv" printed
    [[ $(head -n 1 printed) == $'claim\tpaper\tmeasured\tverdict' ]]
    awk -F '\t' 'NF != 4 || $2 == "" || $3 == "" { print; exit 1 }' printed
}

@test "the gallery has every row of the claims, and the commands behind a figure" {
    [[ $(grep -c '^<tr' "$PICTURES/index.html") -eq $(wc -l < "$PICTURES/claims.tsv") ]]
    grep -qxF 'vs-eig design-N31-pairs32.vs &gt; poles.vs' "$PICTURES/index.html"
}

@test "a verdict follows the streams" {
    cp "$BUILD"/streams/sensor*.vs .
    judge() { "$ROOT/pipelines/scripts/judge" observability sensor*.vs | cut -f 4 | paste -s -; }
    [[ $(judge) == $'agrees\tagrees\tagrees' ]]
    cp sensor.vs sensor-row-2.vs
    [[ $(judge) == $'agrees\tdiffers\tagrees' ]]
}

@test "a claim fails on a stream that is cut short, or that make was not told of" {
    cp "$BUILD"/streams/sensor*.vs .
    fails 2 'sensor-row-1.vs is not among' "$ROOT/pipelines/scripts/judge" observability sensor.vs
    head -n 20 "$BUILD/streams/sensor.vs" > sensor.vs
    fails 2 'from sensor.vs' "$ROOT/pipelines/scripts/judge" observability sensor*.vs
}

@test "the convergence check measures a change in the energies" {
    local design=$BUILD/streams/design-N31-pairs64.vs
    vs-simulate --linear --amplitude 0.2 "$design" | vs-energy > run.vs
    vs-simulate --linear --amplitude 0.202 "$design" | vs-energy > larger.vs
    "$ROOT/pipelines/scripts/energy-changes" run.vs run.vs run.vs larger.vs > changes
    [[ $(cut -f 2 changes | paste -s -) == $'0\t0.02' ]]
}

@test "a second make does nothing" {
    project_make --question figures
}
