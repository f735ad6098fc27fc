#!/usr/bin/env bash
# Usage: tests/run.sh [PYTEST OPTION]...
#
# Installs what is missing, builds, and runs the unit tests, then the tests of the whole program
# and of the Python package, several at a time (`-n 0` for one). KILOPOST_WERROR=ON turns compiler
# warnings into errors.
set -euo pipefail
# shellcheck source=jobs/setup.sh
source "$(dirname "$0")/../jobs/setup.sh"

if asks_for_help "$@"; then usage && exit; fi
install_missing run launch test
install_if_possible browser sumo
if ((EUID == 0)); then install_if_possible slurm nodes; fi # daemons and mounts need root
install_python test
build_program -DKILOPOST_TESTS=ON -DKILOPOST_WERROR="${KILOPOST_WERROR:-OFF}"

allow_local_ranks
ctest --test-dir "$build" --output-on-failure --no-tests=error --parallel "$(nproc)"
run_pytest "$root/tests" "$@"
