#!/usr/bin/env bats
# The paper's figures and claims, built once in the project's own build folder.

load ../tools/helpers

NAMES='setup eigenmodes layouts precision poles resolution pairs evolution intensities distance cost
    wavenumber superposition'

project_make() {
    make --no-print-directory -C "$ROOT" BUILD="$(realpath -s --relative-base="$ROOT" "$BUILD")" "$@"
}

setup_file() {
    export BUILD=${BUILD:-$ROOT/build}
    export PICTURES=$BUILD/figures
    project_make -j2 figures > "$BATS_FILE_TMPDIR/printed" 2>&1 ||
        { cat "$BATS_FILE_TMPDIR/printed" && false; }
}

# section NAME: that section of the gallery.
section() {
    sed -n "/^<section id=\"$1\">/,/^<\/section>/p" "$PICTURES/index.html"
}

# verdicts TOPIC: judges copies of the streams in this folder, as the rules do.
verdicts() {
    PATH=$ROOT/pipelines/scripts:$PATH bash -c "$(< "$BUILD/streams/claims-$1.tsv.cmd")" | cut -f 1,4
}

@test "make figures leaves every tool built, and prints little more than where the results are" {
    for source in "$ROOT"/tools/*.c; do [[ -x $BUILD/bin/$(basename "$source" .c) ]]; done
    cat "$BATS_FILE_TMPDIR/printed"
    [[ $(wc -l < "$BATS_FILE_TMPDIR/printed") -le 2 ]]
    grep -q 'figures/index.html' "$BATS_FILE_TMPDIR/printed"
}

@test "make help fits a terminal, and names targets that exist" {
    project_make help > printed
    grep -q '^Figures: setup ' printed
    run ! grep '.\{81\}' <(grep -vF -e /bin -e index.html printed) # BUILD may be a long path.
    mapfile -t targets < <(sed -n 's/^  make \([a-z][a-z-]*\).*/\1/p' printed)
    [[ " ${targets[*]} " == *' figures '*' check '* ]]
    project_make --print-data-base help > rules
    for target in "${targets[@]}"; do grep -q "^$target:" rules; done
}

@test "each figure is there as PNG and PDF, and in the gallery" {
    for name in $NAMES; do
        echo "$name"
        [[ $(head -c 4 "$PICTURES/$name.png" | tail -c 3) == PNG ]]
        tail -c 8 "$PICTURES/$name.pdf" | grep '%%EOF'
        grep -qF "<img src=\"$name.png\"" "$PICTURES/index.html"
    done
}

# row CLAIM COLUMN
row() {
    awk -F '\t' -v claim="$1" -v column="$2" '$1 == claim { print $column }' "$PICTURES/claims.tsv"
}

@test "the verdicts that follow from the equations are those of the table" {
    # A has the eigenvalues n/2 and -n/2, and the rows of B fall like exp(-n b0).
    [[ $(row 'growth rates' 4) == agrees && $(row authority 4) == agrees ]]
    # Equally spaced intensities that add up to zero reach all but the multiples of Nc.
    for claim in 'fewest pairs' 'too few pairs' 'multiples of Nc' 'no zero-sum constraint'; do
        [[ $(row "$claim" 4) == agrees ]]
    done
    # A shift of the arrays, or vortices for sources, only turns the phases of B.
    for claim in 'common shift' 'vortex actuators, rank' 'vortex actuators, linear'; do
        [[ $(row "$claim" 4) == agrees ]]
    done
    # A Riccati gain stabilises. Wavenumbers couple only if they are alike on the array, and for
    # Nc > 2N none are, so that the loop is normal.
    [[ $(row 'stable closed loop' 4) == agrees && $(row coupling 4) == differs ]]
    [[ $(row 'non-normality, Nc = 64' 4) == agrees ]]
}

# reference_energy MODEL RUN TIME: from an independent program.
reference_energy() {
    awk -F '\t' -v model="$1" -v run="$2 --time 4 --samples 2" -v t="$3" \
        '$2 == model && $3 == run && $4 == t { print $5 }' "$DATA/reference/energies.tsv"
}

@test "the runs behind the verdicts have the energies of an independent program" {
    while IFS='|' read -r stream model options; do
        vs-show energy --digits 9 --csv "$BUILD/streams/$stream.vs" > table
        for t in 2 4; do
            near "$(awk -F, -v t=$t '$1 == t { print $2 }' table)" \
                "$(reference_energy "-N 31 --pairs $model" "$options" $t)" 1e-4
        done
    done << 'END'
distance-linear-1|64|--linear --amplitude 0.2
distance-nonlinear-1|64|--amplitude 0.2
resolution-linear-31|32|--linear --amplitude 0.02
pairs-nonlinear-32|32|--amplitude 0.05
END
    # The last of them decays, where the paper finds a blow-up.
    [[ $(row 'Nc = N + 1, amplitude 0.05' 4) == differs ]]
}

@test "make claims prints the table, with a measurement in every row" {
    project_make claims > printed
    diff "$PICTURES/claims.tsv" printed
    [[ $(head -n 1 printed) == $'claim\tpaper\tmeasured\tverdict' ]]
    awk -F '\t' 'NF != 4 || $2 == "" || $3 == "" { print; exit 1 }' printed
}

@test "the gallery has every row of the claims, and the commands behind a figure" {
    [[ $(grep -c '^<tr' "$PICTURES/index.html") -eq $(($(wc -l < "$PICTURES/claims.tsv") + 1)) ]]
    grep -qxF 'vs-eig design-N31-pairs32.vs --digits 15 &gt; poles.vs' "$PICTURES/index.html"
}

@test "at most 120 words come before the first picture, and the page needs no network or script" {
    sed '1,/<\/style>/d' "$PICTURES/index.html" > body
    [[ $(grep -m 1 -o '<img src="[^"]*"' body) == *'"opening.png"' ]]
    [[ $(sed '/<img/{s/<img.*//;q;}' body | sed 's/<[^>]*>/ /g' | wc -w) -le 120 ]]
    run ! grep -E '<script|<link|@import|url\(|(href|src)="[a-z]+:' "$PICTURES/index.html"
}

@test "the gallery opens with the count of the verdicts, and shows the claims that differ first" {
    sed '/^<section/,$d' "$PICTURES/index.html" > opening
    cut -f 1,4 "$PICTURES/claims.tsv" | grep -v '\]' > defaults
    grep -q "<b>$(grep -c 'agrees$' defaults) agree</b>.*<b>$(grep -c 'differs$' defaults) differ</b>" \
        opening
    grep -q "^Of $(($(wc -l < defaults) - 1)) claims, $(grep -c 'agrees$' defaults) agree" \
        "$ROOT/man/vs-sheet.7"
    section claims | sed '/<details/,$d' | grep '^<tr id=' > unfolded
    [[ $(grep -c 'differs$' unfolded) -eq $(grep -c 'differs$' defaults) ]]
    run ! grep -v 'differs$' unfolded
}

@test "each claim names its section, and each figure its number, claims and differences" {
    run ! grep -vE '^claim\b|\((section [2-6](\.[1-3])?|appendix B)(, figure [0-9]+)?\)' \
        "$PICTURES/claims.tsv"
    local number=0
    for name in $NAMES; do
        section "$name" > part
        grep -q "<h2 id=\"figure-$((++number))\">Figure $number\. " part
        grep -q "<a href=\"$name.png\">" part
        grep -q 'href="#claim-' part
        grep -q "href=\"$name.pdf\"" part
        grep -q 'href="../streams/' part
        ! grep -q 'class="differs"' part || grep -q 'class="difference"' part
    done
}

@test "every link in the gallery leads somewhere, and no two places have one name" {
    cd "$PICTURES"
    [[ -z $(grep -o ' id="[^"]*"' index.html | sort | uniq -d) ]]
    while read -r target; do
        echo "$target"
        if [[ $target == '#'* ]]; then grep -qF " id=\"${target:1}\"" index.html; else [[ -s $target ]]; fi
    done < <(grep -oE '(href|src)="[^"]*"' index.html | cut -d '"' -f 2 | sort -u)
}

@test "the commands that the gallery lists run as they stand, and draw the same picture" {
    for name in setup precision poles intensities; do
        section "$name" | sed -e '1,/<pre>$/d' -e '/^<\/pre>/,$d' |
            sed -e 's/&lt;/</g; s/&gt;/>/g; s/&quot;/"/g; s/&amp;/\&/g' > commands
        env -i PATH="$(dirname "$(command -v gnuplot)"):/usr/local/bin:/usr/bin:/bin" HOME="$HOME" \
            bash -e -o pipefail commands
        cmp "$name.png" "$PICTURES/$name.png"
    done
}

@test "the claims on transfer fail for runs that do not show it" {
    ln -s "$BUILD"/streams/{evolution,intensities}-*.vs .
    ln -sf "$BUILD/streams/evolution-nonlinear.vs" evolution-linear.vs
    [[ $(verdicts response | grep -c $'linear transfer\tdiffers') -eq 2 ]]
    ln -sf "$BUILD/streams/evolution-linear.vs" evolution-linear.vs
    ln -sf "$BUILD/streams/evolution-nonlinear.vs" evolution-half.vs
    verdicts response | grep -x $'nonlinear transfer\tdiffers'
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
