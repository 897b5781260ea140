"""Prints the CPU time of Pythia's bare `next()`, without the time to start, as JSON.

compare.py runs it with the Python that `resomatch setup` names. Its arguments are a command file and a number of events.
"""

import importlib
import json
import sys
import time
from typing import Any


def main() -> None:
    command_file, events = sys.argv[1], int(sys.argv[2])
    pythia8mc: Any = importlib.import_module("pythia8mc")
    pythia = pythia8mc.Pythia(f"{sys.prefix}/share/Pythia8/xmldoc", False)
    if not (pythia.readString("Print:quiet = on") and pythia.readFile(command_file) and pythia.init()):
        raise SystemExit("Pythia did not start")
    start = time.process_time()
    showered = sum(pythia.next() for _ in range(events))
    print(json.dumps({"events": showered, "next_seconds": time.process_time() - start}))


if __name__ == "__main__":
    main()
