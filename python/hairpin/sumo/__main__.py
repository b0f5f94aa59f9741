"""Drive whole trips through a SUMO network, in SUMO's traffic, beside SUMO's own driver."""

import argparse
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from .._errors import Error

_EPILOG = "Exit status: 0, every trip arrived; 1, some did not; 2, bad usage or input."


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"needs a whole number above 0, not {text!r}")
    return int(text)


def _amount(text: str) -> float:
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"needs a number of 0 or more, not {text!r}")


def _pair(text: str, separator: str, form: str) -> tuple[str, str]:
    first, _, second = text.partition(separator)
    if not first or not second:
        raise argparse.ArgumentTypeError(f"needs {form}, not {text!r}")
    return first.strip(), second.strip()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m hairpin.sumo", description=__doc__, epilog=_EPILOG
    )
    add = parser.add_argument
    # fmt: off
    add("net", type=Path, metavar="NET", help="a .net.xml file, which may be gzipped")
    add("--out", type=Path, required=True, metavar="DIR", help="write the results here")
    trips = parser.add_mutually_exclusive_group(required=True)
    trips.add_argument("--trips", type=_count, metavar="N", help="random trips of 400 to 1,500 m")
    trips.add_argument("--trip", type=lambda text: _pair(text, ",", "FROM_EDGE,TO_EDGE"),
                       action="extend", nargs="+", default=[], metavar="FROM_EDGE,TO_EDGE",
                       help="a trip of your own; write --trip=... if an edge starts with '-'")
    add("--only", type=_count, action="extend", nargs="+", default=[], metavar="N",
        help="drive only the trips with these numbers, as they go in the whole batch")
    traffic = parser.add_mutually_exclusive_group()
    traffic.add_argument("--routes", type=lambda text: [*map(Path, text.split(","))], default=[],
                         metavar="FILE", help="SUMO route files, with commas between them")
    traffic.add_argument("--rate", type=_amount, metavar="CARS",
                         help="random traffic, in new cars an hour for each kilometre of lane; "
                         "the default is the densest that flows")
    add("--begin", type=_amount, default=0.0, metavar="SECONDS", help="when the traffic starts")
    add("--driver", choices=("hairpin", "sumo"), default="hairpin")
    add("--seed", type=int, default=0, metavar="N", help="of the trips and the traffic")
    add("--jobs", type=_count, default=os.cpu_count() or 1, metavar="N", help="trips at once")
    add("--traffic", action="store_true", help="write traffic.csv for each trip")
    add("--reports", choices=("failed", "all", "none"), default="failed",
        help="the trips that get a report.html")
    add("--cache", type=Path, metavar="DIR",
        help="keep the traffic's rate and the results of SUMO's driver here, for the next run")
    for name in ("planner", "tracker", "vehicle", "plant", "config"):
        add(f"--{name}", help="as in 'hairpin drive'")
    add("--set", type=lambda text: _pair(text, "=", "KEY=VALUE"), action="append", default=[],
        metavar="KEY=VALUE", help="change a setting")
    # fmt: on
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    given = _parser().parse_args(arguments)
    try:
        from ._trips import Batch

        return Batch(given).run()
    except ModuleNotFoundError as error:
        cause = f"{error}; install it with: pip install 'hairpin[sumo]'"
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except (Error, RuntimeError) as error:
        cause = str(error)
    except KeyboardInterrupt:
        return 130
    print(f"hairpin.sumo: {cause}", file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main())
