"""The process that reads a model from stdin, and answers on stdout with a line of JSON for each step."""

import json
import os
import sys

from domain.errors import BadInput, TooLarge
from services.formats.ifc.model import read_model
from services.formats.orders.options import OrderOptions


def main() -> None:
    # Native code may print, so the answers get a descriptor of their own.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)

    def say(**message: object) -> None:
        print(json.dumps(message), file=answers, flush=True)

    options = OrderOptions.model_validate_json(sys.argv[1])
    try:
        data, fatal = sys.stdin.buffer.read(), set(map(int, sys.argv[2:]))
        lines, notes = read_model(data, options, lambda n, of: say(done=n, total=of), fatal=fatal)
    except BadInput as error:
        say(faults=error.faults, too_large=isinstance(error, TooLarge))
    else:
        say(lines=[line.model_dump(mode="json", exclude_unset=True) for line in lines], notes=notes)


if __name__ == "__main__":
    main()
