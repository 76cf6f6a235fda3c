# shellcheck disable=SC2154 # bats sets output
load helpers

# labelled NAME LABELS MATRIX: writes a stream to the file NAME.vs.
labelled() {
    vs-pack "$1=$3" | LABELS=$2 awk '/^# name:/ { print "# labels: " ENVIRON["LABELS"] } 1' >"$1.vs"
}

@test "energies are drawn on a logarithmic scale that reaches past doubles" {
    labelled energy 't perturbation actuation' '[0 1 0; 1 1e-200 1e-100; 2 1e-400 1e-300]'
    run -0 vs-plot energy energy.vs
    [[ $output == *1e-400* && $output == *'perturbation ***'* && $output == *'actuation ###'* ]]
}

@test "a linear scale reaches past doubles too" {
    labelled intensities 't g1' '[0 -4e-400; 1 4e-400]'
    run -0 vs-plot intensities <intensities.vs
    [[ $output == *-4e-400* ]]
}

@test "a shape has a curve for each time" {
    labelled shape 't gamma x y' '[0 0 0 1; 0 1 1 2; 2.5 0 0 3; 2.5 1 1 4]'
    run -0 vs-plot shape shape.vs
    [[ $output == *'t = 0 '* && $output == *'t = 2.5 '* ]]
}

@test "each pole is a point" {
    labelled poles 'Re Im' '[-1 2; -1 -2; 3 0]'
    [[ $(vs-plot poles poles.vs | tr -c -d x) == xxx ]]
}

@test "any other matrix is a map" {
    run -0 vs-plot A < <(vs-pack A='[1 0; -1e-400 1e-700]')
    [[ $output == *$'|@@  |\n|==..|'*'1.0e-700 .:-=+*#@ 1.0e0'* ]]
}

@test "a huge sparse matrix is pooled" {
    printf '%s\n' '%%MatrixMarket matrix coordinate real general' '1000000 1000000 1' '7 7 1' |
        vs-pack A=- >A.vs
    [[ $(vs-plot A A.vs) == *'largest of 50000 x '* ]]
    vs-plot A A.vs -o A.svg
}

@test "the ending chooses the format" {
    vs-pack A='[1 2; 3 4]' >A.vs
    for ending in png svg PDF; do
        vs-plot A A.vs -o "A.$ending"
    done
    [[ $(head -c 4 A.png | tail -c 3) == PNG && $(head -c 4 A.PDF) == %PDF ]]
    grep -q '</svg>' A.svg
    fails 2 .png vs-plot A A.vs -o A.jpg
}

@test "blocks with next to nothing in them are drawn all the same" {
    labelled energy 't a' '[0 0]'
    labelled authority 'Re Im sigma' '[0 0 0]'
    labelled spectrum 't' '[0 1 2 3 4 5 6 7 8 9; 1 0 0 0 0 0 0 0 0 0]'
    vs-pack Z='[0 0]' >Z.vs
    for name in energy authority spectrum Z; do
        vs-plot $name $name.vs
        vs-plot $name $name.vs -o $name.svg
    done
}

@test "labels and file names stay text" {
    labelled g $'t `touch\\x20ran` `>ran` ";system(">ran");" \';system(\'>ran\');\' a_b' \
        '[0 1 1 1 1 1; 1 2 3 4 5 6]'
    for name in '|touch ran;.svg' $'`touch ran`"\'.svg' $'a\nsystem "touch ran"\n.svg'; do
        vs-plot g g.vs -o "$name"
        grep -q -F 'a_b' "$name"
    done
    [[ $(vs-plot g g.vs) == *$'`>ran`'* && ! -e ran ]]
}

@test "a missing or failing gnuplot leaves the old picture" {
    local tool
    tool=$(command -v vs-plot)
    vs-pack A=1 >A.vs
    mkdir bin out
    echo old >out/A.png
    fails 2 'cannot run gnuplot' env PATH="$PWD/bin" "$tool" A A.vs -o out/A.png
    printf '#!/bin/sh\necho half\necho no luck >&2\nexit 1\n' >bin/gnuplot
    chmod +x bin/gnuplot
    fails 2 'gnuplot failed: no luck' env PATH="$PWD/bin" "$tool" A A.vs -o out/A.png
    [[ $(ls -A out) == A.png && $(<out/A.png) == old ]]
}

@test "bad input and wrong usage" {
    vs-pack A=1 >A.vs
    fails 2 'name the block' vs-plot A.vs
    fails 2 'no block B' vs-plot B A.vs
    fails 2 'one block' vs-plot A B A.vs
    fails 2 'cannot write' vs-plot A A.vs -o missing/A.svg
    printf '# name: E\n# type: matrix\n# rows: 0\n# columns: 2\n' >E.vs
    fails 2 empty vs-plot E E.vs
}
