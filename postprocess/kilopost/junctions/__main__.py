"""Prints what the ready-made drivers carry at junctions, beside what real motorways carry."""

import argparse

from kilopost.errors import InputError, exit_status
from kilopost.junctions.fit import KNOBS, fit
from kilopost.junctions.roads import ROADS
from kilopost.junctions.table import FIRST_SEED, table


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="jobs/junctions", description=__doc__)
    add = parser.add_argument
    add("roads", nargs="*", metavar="ROAD", help=f"of {', '.join(ROADS)} (all)")
    add("--seeds", type=int, default=10, metavar="N", help="runs of each road (%(default)s)")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="change every road")
    add("--fit", choices=KNOBS, help="fit these drivers anew, and print their values as --set")
    add("--generations", type=int, default=8, metavar="N", help="of the fit (%(default)s)")
    return parser.parse_args()


def _fit(options: argparse.Namespace) -> None:
    if options.roads or options.set:
        raise InputError("--fit takes all the roads of its drivers, as they are")
    if not 1 <= options.generations < FIRST_SEED:
        raise InputError(f"--generations must be from 1 to {FIRST_SEED - 1}")
    values: dict[str, str] = {}
    for generation, (loss, latest) in enumerate(fit(options.fit, options.generations), 1):
        print(f"generation {generation}: median loss {loss:.1f}", flush=True)
        values = latest
    for key, value in values.items():
        print(f"--set '{key}={value}'")


def _print_table(options: argparse.Namespace) -> None:
    for road in options.roads:
        if road not in ROADS:
            raise InputError(f"{road}: no such road; there are {', '.join(ROADS)}")
    if options.seeds < 1:
        raise InputError("--seeds must be 1 or more")
    if slips := [text for text in options.set if "=" not in text]:
        raise InputError(f"--set {slips[0]}: expected KEY=VALUE")
    overrides = dict(text.split("=", 1) for text in options.set)
    rows = table(list(dict.fromkeys(options.roads or ROADS)), options.seeds, overrides)
    print(rows.to_string(index=False, float_format="{:.2f}".format))
    print(f"{(rows['holds'] == 'yes').sum()} of {len(rows)} hold, on seeds from {FIRST_SEED}.")


def main() -> None:
    options = _options()
    with exit_status():
        (_fit if options.fit else _print_table)(options)


if __name__ == "__main__":
    main()
