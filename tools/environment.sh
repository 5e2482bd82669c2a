# Sourced by ./striation and ./check. `prepare run` or `prepare dev` leaves PYTHON set to an
# interpreter in $ROOT/.venv that has Striation and all it needs.

VENV="$ROOT/.venv"
PYTHON="$VENV/bin/python"
SET_UP_LOCK="$ROOT/.venv.lock"
DEAD_SECONDS=20 # without a sign of life, after which a set-up is taken to be gone
LONGEST_WAIT_SECONDS=3600

note() { echo "striation: $*" >&2; }
fail() { note "$@"; exit 1; }

# Installs Debian packages where that needs no password; otherwise fails.
install_system() {
    [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null || return 1
    note "installing $*"
    logged apt-get update -qq && DEBIAN_FRONTEND=noninteractive logged apt-get install -y -qq --no-install-recommends "$@"
}

# Runs a command with its output in the log. If it fails, REASON is the line that says most.
logged() {
    local output
    if output=$("$@" 2>&1); then return; fi
    printf '$ %s\n%s\n\n' "$*" "$output" >>"$LOG"
    REASON=$(grep -E '^(FAILED|ERROR: No matching)' <<<"$output" || grep . <<<"$output" | tail -n 1 || true)
    REASON=$(sed -n '1s/^\(.\{0,300\}\).*/\1/p' <<<"$REASON")
    return 1
}

pip_install() { logged "$PYTHON" -m pip install --disable-pip-version-check --no-input "$@"; }

set_up_run() {
    . "$ROOT/tools/routes.sh"
    if [ "$(cat "$VENV/root" 2>/dev/null)" = "$ROOT" ] && is_recent "$PYTHON"; then
        note "bringing $VENV up to date"
        if install_packages; then
            test_environment || fail "$REASON (details are in $LOG)"
            return
        fi
        # One that has worked is not given up for what may be a network that is down.
        [ ! -e "$VENV/ready-run" ] || fail "that failed: $REASON
Details are in $LOG. Try again, or delete $VENV to set up afresh."
    fi
    note "setting up in $VENV (once, about two minutes)"
    take_a_route
}

set_up_dev() {
    pip_install -r "$ROOT/tools/requirements-dev.txt" || fail "$REASON (details are in $LOG)"
    command -v ccx >/dev/null || install_system calculix-ccx || note "CalculiX is not installed; its tests will be skipped"
}

# The reports are tested in a browser. It belongs to the machine, so a set-up that is done says nothing of it.
install_browser() {
    command -v chromium chromium-browser google-chrome >/dev/null && return
    LOG=/dev/null install_system chromium fonts-liberation fonts-dejavu-extra ||
        note "Chromium is not installed${REASON:+ ($REASON)}; its tests will be skipped, or fail if CI=true. On Debian: sudo apt-get install chromium"
}

# Ranks, or two terminals, may arrive together. As in solvers/runtime/locks.py, which cannot run before there is a Python, the
# lock is a marker that changes while its holder lives, since a cluster's file system may have no flock.
lock_set_up() {
    local waited=0 still=0 seen="" beat why
    until why=$(LC_ALL=C mkdir "$SET_UP_LOCK" 2>&1); do
        [ -w "$ROOT" ] && [[ $why = *exists* ]] ||
            fail "$ROOT cannot be written (${why##*: }); clone it elsewhere, or install it as docs/install.md says"
        [ "$waited" != 0 ] || note "waiting for another set-up of $VENV"
        [ "$waited" -lt "$LONGEST_WAIT_SECONDS" ] || fail "that set-up has not ended; stop it and run this again"
        sleep 1
        beat=$(cat "$SET_UP_LOCK/beat" 2>/dev/null || true)
        if [ "$beat" = "$seen" ]; then still=$((still + 1)); else still=0 seen=$beat; fi
        if [ "$still" -ge "$DEAD_SECONDS" ]; then
            rm -rf "$SET_UP_LOCK"
            still=0
        fi
        waited=$((waited + 1))
    done
    (while kill -0 $$ && echo "$$ $SECONDS" >"$SET_UP_LOCK/beat"; do sleep 1; done) >/dev/null 2>&1 </dev/null &
    HEART=$!
}

end_set_up() {
    kill "$HEART" 2>/dev/null || true
    wait "$HEART" 2>/dev/null || true
    [ -z "$UNFINISHED" ] || rm -rf "$VENV"
    [ "$1" != 0 ] && [ -s "$LOG" ] || rm -f "$LOG"
    rm -rf "$SET_UP_LOCK"
}

is_ready() { [ -x "$PYTHON" ] && [ "$(cat "$VENV/ready-$1" 2>/dev/null)" = "$2" ]; }

# Runs a stage unless its stamp shows it was done for these files in this folder.
ensure() {
    local wanted
    wanted="$ROOT $(cat "$ROOT/pyproject.toml" "$ROOT/tools/requirements-$1.txt" | cksum)"
    is_ready "$1" "$wanted" && return
    (
        UNFINISHED="" REASON="" LOG=""
        lock_set_up
        trap 'end_set_up $?' EXIT
        trap 'exit 1' INT TERM HUP
        is_ready "$1" "$wanted" && exit
        LOG=$(mktemp "${TMPDIR:-/tmp}/striation-set-up.XXXXXX")
        # Without a launcher's variables, what is started here runs on its own, and not as one of the ranks.
        unset ${!PMI_@} ${!PMIX_@} ${!OMPI_@} ${!SLURM_@}
        "set_up_$1"
        echo "$wanted" >"$VENV/ready-$1"
    )
}

prepare() {
    ensure run
    [ "$1" = run ] || ensure dev
    export PATH="$VENV/bin:$PATH"
}
