#!/usr/bin/env bats
# The rules give the same bytes however the user's shell, locale, gnuplot and folders are set up.

load ../tools/helpers
load sweep

# A small study that sorts, computes with awk, and draws both kinds of picture.
write_study() {
    printf '%s\n' '0 1' '2 1' '4 1' '1 -1' '3 -1' '5 -1' > "$1/places.txt"
    cat > "$1/small.mk" << 'END'
STUDIES += small
PLACES = $(abspath places.txt)
small.vs = vs-simulate $(call design,-N 2 --positions $(PLACES)) --linear --samples 10 | \
	vs-energy --shape
small.tsv = sheet-curves < small.vs | sort -g -k 3 | tail -n +2
small.data = small.vs small.tsv
END
    printf '%s\n' 'eval page(3, 2)' "set title 'γ − 0.5'" \
        "plot 'small.tsv' using 2:3, 'small.vs' index 'name: energy' with lines" > "$1/small.gp"
}

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    write_study .
    pipelines STUDY=small.mk BUILD=plain small
}

# same_bytes FOLDER: that build folder has the table and the pictures of the plain one.
same_bytes() {
    for file in streams/small.tsv figures/small.png figures/small.pdf; do
        cmp "$BATS_FILE_TMPDIR/plain/$file" "$1/$file"
    done
}

# unaffected_by VARIABLE=VALUE...
unaffected_by() {
    local tools
    tools=$(dirname "$(command -v vs-model)")
    write_study .
    env -u MAKEFLAGS -u LC_ALL "$@" make -f "$ROOT/pipelines/Makefile" BIN="$tools" STUDY=small.mk \
        small > /dev/null 2> messages
    diff /dev/null messages
    same_bytes build
}

# Sets COMMA to an environment in which awk is mawk, and reads and writes a decimal comma.
comma_locale() {
    printf '%s\n' LC_NUMERIC 'decimal_point ","' 'thousands_sep ""' 'grouping -1' 'END LC_NUMERIC' \
        > comma.def
    mkdir locales bin
    run localedef --force -i comma.def locales/comma # It warns of the categories that are left out.
    ln -s "$(command -v mawk)" bin/awk
    COMMA=(LOCPATH="$PWD/locales" LANG=C LC_NUMERIC=comma PATH="$PWD/bin:$PATH")
    [[ $(env -u LC_ALL "${COMMA[@]}" awk 'BEGIN { print 1 / 2 }') == 0,5 ]]
}

@test "a locale with a decimal comma changes nothing, even with mawk" {
    comma_locale
    unaffected_by "${COMMA[@]}"
}

@test "a locale with a decimal comma does not change the verdict of make convergence" {
    comma_locale
    local make=(env -u MAKEFLAGS -u LC_ALL "${COMMA[@]}" make -f "$ROOT/pipelines/Makefile" convergence)
    run -0 "${make[@]}" 'convergence.tsv=echo a.vs 2.5e-07'
    [[ $output == *'energy: 2.5e-07, in a.vs' ]]
    run -2 "${make[@]}" 'convergence.tsv=echo a.vs 0.0025'
    [[ $output == *'energy: 0.0025, in a.vs'* ]]
}

@test "the settings of the shell and of the utilities change nothing" {
    echo 'echo a greeting; set -C' > greeting
    mkdir -p elsewhere/build/streams
    unaffected_by CDPATH="$PWD/elsewhere:." BASH_ENV="$PWD/greeting" POSIXLY_CORRECT=1 \
        SHELLOPTS=noclobber:noglob:nounset _POSIX2_VERSION=199209 TZ=Asia/Tokyo STUDIES=other \
        'BASH_FUNC_cd%%=() { builtin cd "$@" && pwd; }'
}

@test "the settings of gnuplot and of the fonts change nothing" {
    mkdir -p home/.config/fontconfig library
    printf '%s\n' 'set datafile separator ","' 'set grid linewidth 9' > home/.gnuplot
    echo '<fontconfig><match target="font"><edit name="antialias"><bool>false</bool></edit></match>
        </fontconfig>' > home/.config/fontconfig/fonts.conf
    unaffected_by HOME="$PWD/home" GNUTERM=x11 GNUPLOT_LIB="$PWD/library" FC_DEBUG=1
}

@test "within an allocation of Slurm, srun starts each command as one task" {
    # Like srun, this starts as many copies as the environment asks for.
    cat > launch << 'END'
#!/bin/bash
for ((task = 0; task < SLURM_NTASKS; task++)); do "$@" || exit; done
END
    chmod +x launch
    unaffected_by SLURM_JOB_ID=1 SLURM_NTASKS=2 SLURM_NPROCS=2 RUN="$PWD/launch"
}

@test "outside an allocation, a command sees none of Slurm's variables" {
    # shellcheck disable=SC2016 # for make and the shell
    echo 'tasks.txt = echo "$${SLURM_NTASKS:-none}"' > tasks.mk
    (unset "${!SLURM_@}" && pipelines STUDY=tasks.mk build/streams/tasks.txt)
    [[ $(< build/streams/tasks.txt) == none ]]
}

@test "the rules, the tools, a study and its files may lie in folders with spaces" {
    local prefix="$PWD/my tools (new)"
    mkdir -p "$prefix/share/vortex-sheet" 'my work' 'my studies'
    cp -R "$ROOT/pipelines" "$prefix/share/vortex-sheet"
    ln -s "$(dirname "$(command -v vs-model)")" "$prefix/bin"
    write_study 'my studies'
    mv 'my studies/places.txt' 'my work'
    cd 'my work'
    local make=(env -u MAKEFLAGS make -f "$prefix/share/vortex-sheet/pipelines/Makefile"
        STUDY='../my studies/small.mk' small)
    "${make[@]}"
    same_bytes build
    "${make[@]}" --question
    touch -d 'next minute' places.txt
    run -1 "${make[@]}" --question
}

@test "a path with a space may be bare, quoted or escaped, and other text is left alone" {
    mkdir 'a b'
    touch 'a b/c d.mat'
    plain() { "$ROOT/pipelines/scripts/plain-paths" command links "$1"; }
    for path in "$PWD/a b/c d.mat" "'$PWD/a b/c d.mat'" "$PWD/a\\ b/c\\ d.mat"; do
        [[ $(plain "vs-pack A=$path:A | cat") =~ ^vs-pack\ A=\'?\.\./(links/[^\ ]*\.mat)\'?:A\ \|\ cat$ ]]
        [[ ${BASH_REMATCH[1]} -ef 'a b/c d.mat' ]]
    done
    local other="sed -n '/a b/p' /dev/null $PWD x/y \"/ /\" | awk '{ print \$1 / 2 }'"
    [[ $(plain "$other") == "$other" ]]
}

@test "a relative name reaches a file in a folder with spaces" {
    mkdir 'my studies'
    write_study 'my studies'
    pipelines STUDY='my studies/small.mk' PLACES=places.txt small
    same_bytes build
}

@test "a gnuplot that is too old is named" {
    mkdir -p pipelines/scripts
    cp "$ROOT/pipelines/scripts/draw" pipelines/scripts
    sed 's/GPVAL_VERSION/5.2/' "$ROOT/pipelines/style.gp" > pipelines/style.gp
    echo 'eval page(3, 2); plot x' > line.gp
    fails 2 '5.4 or later, and this is version 5.2' pipelines/scripts/draw png line.gp
}
