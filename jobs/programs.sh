# shellcheck shell=bash
# The binary and the interpreter that a job runs, in the site's environment. Source it.

# shellcheck source=jobs/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"
# shellcheck source=jobs/slurm/site.sh
source "$root/jobs/slurm/site.sh"

if [[ -n ${KILOPOST_SITE:-} ]]; then
  [[ -f $KILOPOST_SITE ]] || refuse "KILOPOST_SITE: $KILOPOST_SITE: no such file"
  # shellcheck source=/dev/null
  source "$(realpath -- "$KILOPOST_SITE")"
fi
set +u # module systems read variables that are not set
load_environment
set -u

kilopost=${KILOPOST:-$build/kilopost}
python=${PYTHON:-$venv/bin/python}

# must_build ARGUMENT...: whether a job with these arguments has to bring the binary up to date.
# With --slurm one that is there is left alone, since jobs in the queue may rely on it.
must_build() {
  if [[ -n ${KILOPOST:-} ]] || asks_for_help "$@"; then return 1; fi
  [[ ! -x $kilopost ]] || ! has_word --slurm "$@"
}

# prepare_programs ARGUMENT...: provides whichever of the two KILOPOST and PYTHON do not name.
prepare_programs() {
  local purposes=(run)
  if ! has_word --slurm "$@" && [[ -z ${KILOPOST_LAUNCHER:-} ]]; then purposes+=(launch); fi
  if must_build "$@"; then install_missing "${purposes[@]}"; fi
  if [[ -z ${PYTHON:-} ]]; then install_python run; else require_python "$python"; fi
  if must_build "$@"; then build_program -DKILOPOST_TESTS=OFF; fi
} >&2

# run_python MODULE ARGUMENT...: -P keeps the working folder's files from shadowing modules.
run_python() {
  KILOPOST=$kilopost PYTHONPATH=$root/postprocess${PYTHONPATH:+:$PYTHONPATH} \
    "$python" -P -m "$@"
}
