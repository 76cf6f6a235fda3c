#!/usr/bin/env bats
# The make rules, on a copy of the pipelines with a user's two small studies in place of ours.

load ../tools/helpers

# The tools are wrappers, so that a test can change one.
setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    cp -R "$ROOT/pipelines" .
    rm -r pipelines/studies
    mkdir bin mine
    for tool in vs-{model,care,gain,eig,simulate,energy,show,pack,rank}; do
        printf '#!/bin/bash\nexec %q "$@"\n' "$(command -v "$tool")" > "bin/$tool"
    done
    chmod +x bin/*
    cat > mine/study.mk << 'END'
STUDIES += decay spectra
AMPLITUDE = 0.1
decay.title = <b>Tom & Jerry's</b> "decay"
decay.caption = It costs $$5; `touch injected` does not run.
decay.data = decay.vs
decay.vs = vs-simulate $(call design,-N 3 --pairs 8) --amplitude $(AMPLITUDE) | vs-energy --shape
decay-finding.txt = sheet-curves < decay.vs | wc -l | sed 's/^ */rows < /'
spectra.data = spectra.vs
spectra.vs = vs-eig $(call design,-N 3 --pairs 8)
END
    printf '%s\n' 'eval page(3, 2)' "plot data index 'name: energy'" > mine/decay.gp
    printf '%s\n' 'eval page(3, 2)' "plot [] [-1:1] data index 'name: poles_closed'" \
        > mine/spectra.gp
    MAKE=(env -u MAKEFLAGS make -f pipelines/Makefile BIN=bin BUILD=build STUDY=mine/study.mk)
}

# makes 'FILE...' ARGUMENT...: make writes exactly these files, in any order.
makes() {
    local expected=$1
    shift
    "${MAKE[@]}" "$@" > log
    diff <(xargs -n 1 <<< "$expected" | sort | sed '/^$/d') \
        <(sed -n 's|.* > \(.*/\)\{0,1\}||p' log | sort)
}

# Dates everything back, so that a change is newer even on a file system with a coarse clock.
built_long_ago() {
    "${MAKE[@]}" studies
    find . -type f -exec touch -t 200001010000 {} +
}

DECAY='decay.vs decay-finding.txt decay.png decay.pdf'
SPECTRA='spectra.vs spectra.png spectra.pdf'
DESIGN='design-N3-pairs8.vs'

@test "studies share a design, and a second make does nothing" {
    makes "$DESIGN $DECAY $SPECTRA index.html" -j2 studies
    "${MAKE[@]}" --question studies
}

@test "one study or figure is made by name" {
    makes "$DESIGN $SPECTRA" spectra
    makes 'setup.vs setup.tsv setup.png setup.pdf' setup
}

@test "make -s prints no command" {
    run -0 --separate-stderr "${MAKE[@]}" -s studies
    [[ -z $output && -s build/figures/index.html ]]
}

@test "a changed parameter rebuilds what depends on it" {
    built_long_ago
    makes "$DECAY index.html" studies AMPLITUDE=0.05
    grep -q -- '--amplitude 0.05' build/figures/index.html
    makes '' studies AMPLITUDE=0.05
}

@test "a changed tool rebuilds what depends on it" {
    built_long_ago
    touch bin/vs-eig
    makes "$SPECTRA index.html" studies
    built_long_ago
    touch bin/vs-care
    makes "$DESIGN $DECAY $SPECTRA index.html" studies
    built_long_ago
    touch bin/vs-rank
    makes '' studies
}

@test "a script depends on the tools that it runs" {
    built_long_ago
    touch bin/vs-show
    makes 'decay-finding.txt index.html' studies
}

@test "a changed plot or caption runs no simulation" {
    built_long_ago
    touch mine/spectra.gp
    makes 'spectra.png spectra.pdf index.html' studies
    built_long_ago
    makes index.html studies 'spectra.caption=Now with a caption.'
    grep -q 'Now with a caption' build/figures/index.html
}

@test "titles, captions and findings stay text in the gallery" {
    "${MAKE[@]}" studies
    grep -qF "<h2>&lt;b&gt;Tom &amp; Jerry's&lt;/b&gt; &quot;decay&quot;</h2>" \
        build/figures/index.html
    grep -qF "It costs \$5; \`touch injected\` does not run." build/figures/index.html
    grep -q 'rows &lt; [0-9]' build/figures/index.html
    [[ -z $(find . -name injected) ]]
}

@test "make figures keeps the studies that are built, and builds no other" {
    "${MAKE[@]}" decay
    # The claims are left out: make takes their section to be old and up to date.
    makes 'setup.vs setup.tsv setup.png setup.pdf index.html' figures FIGURES=setup OPENING= \
        --old-file=build/streams/claims.html
    grep -q 'src="decay.png"' build/figures/index.html
    run ! grep spectra.png build/figures/index.html
}

@test "a failure in the middle of a pipeline leaves no file" {
    built_long_ago
    fails 2 'amplitude' "${MAKE[@]}" decay AMPLITUDE=large
    [[ -z $(find build -name 'decay.vs*') ]]
    makes "$DECAY" decay
}

@test "a block that would be ignored is an error in a rule, unless VS_STRICT=0 is given" {
    # shellcheck disable=SC2016 # for make
    echo 'spectra.vs = vs-pack q=1 | cat $(call design,-N 3 --pairs 8) - | vs-care | vs-gain | vs-eig' \
        >> mine/study.mk
    fails 2 'vs-care: ' "${MAKE[@]}" spectra
    "${MAKE[@]}" spectra VS_STRICT=0
}

@test "the gallery concludes only from a study that has run, and gives the command of another" {
    echo "spectra.conclusion = It's <stable>. It is real." >> mine/study.mk
    "${MAKE[@]}" decay build/figures/index.html FIGURES= OPENING= --old-file=build/streams/claims.html
    grep -q '^<a href="#decay"><img .*rows &lt; [0-9]' build/figures/index.html
    grep -qF '<code>make spectra figures</code>' build/figures/index.html
    run ! grep stable build/figures/index.html
    "${MAKE[@]}" studies
    grep -qF "</b> It's &lt;stable&gt;.</a>" build/figures/index.html
    run ! grep 'not been run' build/figures/index.html
    makes index.html studies 'spectra.conclusion=It is unstable.'
}

@test "a failed plot leaves no picture" {
    echo 'plot no_such_function(x)' >> mine/spectra.gp
    fails 2 no_such_function "${MAKE[@]}" spectra
    [[ -z $(find build/figures -type f) ]]
}

@test "a script that sets no page, or plots nothing, is an error" {
    for script in 'plot x' 'eval page(3, 2)' 'set terminal dumb; plot x'; do
        echo "$script" > mine/spectra.gp
        fails 2 'eval page(' "${MAKE[@]}" spectra
        [[ -z $(find build/figures -type f) ]]
    done
}

@test "a title, a caption or a conclusion may have several lines" {
    for part in title caption conclusion; do
        printf '%s\n' "define spectra.$part" "The $part" "isn't short." endef
    done >> mine/study.mk
    "${MAKE[@]}" studies STUDIES=spectra
    for part in title caption conclusion; do grep -q "The $part isn't short" build/figures/index.html; done
    makes '' studies STUDIES=spectra
}

@test "a study names its own files relative to itself or to make's folder" {
    mkdir mine/data
    echo 1 > mine/data/a.csv && echo 2 > b.csv && echo kept > mine/out.csv
    echo 'own.vs = echo 3 > out.csv && vs-pack A=data/a.csv B="b.csv" C=out.csv D=b.csv' >> mine/study.mk
    "${MAKE[@]}" build/streams/own.vs
    agree build/streams/own.vs 9 A=1 B=2 C=3 D=2
    [[ $(< mine/out.csv) == kept ]]
    "${MAKE[@]}" --question build/streams/own.vs
    touch -d 'next minute' mine/data/a.csv
    run -1 "${MAKE[@]}" --question build/streams/own.vs
    echo 4 > mine/b.csv
    fails 2 'b.csv may be' "${MAKE[@]}" build/streams/own.vs
}

@test "an interrupted run leaves nothing half-written, and the next make completes it" {
    mv bin/vs-energy whole
    for signal in TERM KILL; do
        # This tool writes half a stream, then signals the process group that make runs in.
        printf '#!/bin/bash\n%q "$@" | head -n 9\nkill -%s 0\n' "$PWD/whole" "$signal" \
            > bin/vs-energy
        chmod +x bin/vs-energy
        run ! bash -c 'set -m; "$@" & wait $!' - "${MAKE[@]}" decay
        [[ -e build/streams/$DESIGN && ! -e build/streams/decay.vs ]]
    done
    mv whole bin/vs-energy
    makes "$DECAY" decay
    [[ $(value outcome < build/streams/decay.vs) == finished && -z $(find build -name '*.part') ]]
}

@test "an installed copy works from a folder with a space in its name" {
    mkdir -p prefix/share/vortex-sheet 'my work'
    mv bin prefix
    mv pipelines prefix/share/vortex-sheet
    mv mine/* 'my work'
    cd 'my work'
    mv spectra.gp shared.gp
    echo "load 'shared.gp'" > spectra.gp
    env -u MAKEFLAGS -u BUILD -u BIN \
        make -f "../prefix/share/vortex-sheet/pipelines/Makefile" STUDY=study.mk studies
    [[ -s build/figures/spectra.pdf && -s build/figures/index.html ]]
}

@test "commas stay in a command, and a file of one's own is a prerequisite" {
    printf '%s\n' '0 1' '2 1' '4 1' '1 -1' '3 -1' '5 -1' > places.txt
    cat >> mine/study.mk << 'END'
own = $(call design,-N 2 --positions $(abspath places.txt) --weight-wavenumbers 1,2)
spectra.vs = cat $(call sweep,own-%.vs,1,vs-simulate $(own) --linear --wavenumbers %,2 | vs-eig)
END
    built_long_ago
    grep -q -e '--weight-wavenumbers 1,2$' build/streams/spectra.vs
    grep -q -e '--wavenumbers 1,2$' build/streams/spectra.vs
    echo '6 1' >> places.txt
    "${MAKE[@]}" spectra
    [[ $(vs-show actuators --csv build/streams/spectra.vs | tail -n 1) == 6,1 ]]
}
