# The tables in tests/data/reference come from an independent multiprecision implementation.
# shellcheck disable=SC2086 # the tables hold lists of options
load helpers

# rows TABLE PART: its rows of that part, without that column.
rows() {
    grep "^$2" "$DATA/reference/$1.tsv" | cut -f 2-
}

# solved OPTIONS [MORE...]: the name of a file with that design, which is made once.
solved() {
    local file
    file=$PWD/$(cksum <<<"$*" | tr ' ' -).vs
    [[ -f $file ]] || (
        cd "$DATA/reference" &&
            design $1 "${@:2}" | if [[ $1 == *--sensor* ]]; then with_estimator; else cat; fi
    ) >"$file"
    echo "$file"
}

check_matrices() {
    local count=0 model block row column expected file
    while IFS=$'\t' read -r model block row column expected; do
        echo "$model: $block($row, $column)"
        file=$(solved "$model" --digits 70)
        vs-pack x="$(value "$block" "$row" "$column" 50 <"$file")" >found.vs
        vs-pack x="$expected" | vs-cmp --digits 39 found.vs -
        ((++count))
    done < <(rows matrices "$1")
    ((count > 0))
}

# check_energies PART [TABLE]
check_energies() {
    local count=0 model options t perturbation actuation line last=
    while IFS=$'\t' read -r model options t perturbation actuation; do
        echo "$model | $options: t = $t"
        [[ "$model $options" == "$last" ]] ||
            vs-simulate $options "$(solved "$model")" | vs-energy >run.vs
        last="$model $options"
        IFS=, read -ra line < <(vs-show energy --csv --digits 12 run.vs | grep "^$t,")
        near "${line[1]}" "$perturbation" 1e-6
        [[ ${line[2]} == 0 && $actuation == 0* ]] || near "${line[2]}" "$actuation" 1e-6
        ((++count))
    done < <(rows "${2:-energies}" "$1")
    ((count > 0))
}

@test "core matrices, to 38 digits" {
    check_matrices core
}

@test "matrices of the extensions, to 38 digits" {
    check_matrices beyond
}

@test "core energies, to 1e-6" {
    check_energies core
}

@test "energies of the extensions, to 1e-6" {
    check_energies beyond
}

@test "energies with surface tension and on a finer grid, to 1e-6" {
    check_energies tension tension
}

@test "intensities, to 1e-6 of the largest" {
    local count=0 model options t actuator expected line last=
    while IFS=$'\t' read -r model options t actuator expected; do
        echo "$model | $options: t = $t, actuator $actuator"
        [[ "$model $options" == "$last" ]] ||
            vs-simulate $options "$(solved "$model")" | vs-energy --intensities >run.vs
        last="$model $options"
        IFS=, read -ra line < <(vs-show intensities --csv --digits 12 run.vs | grep "^$t,")
        near "${line[actuator]}" "$expected" 1e-6 "$(printf '%s\n' "${line[@]:1}" | sort -g | tail -n 1)"
        ((++count))
    done < <(rows intensities core)
    ((count > 0))
}
