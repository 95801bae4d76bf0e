"""Runs a command, and prints its wall time, CPU time and peak memory as JSON."""

import json
import resource
import subprocess
import sys
import time

start = time.perf_counter()
finished = subprocess.run(sys.argv[1:], capture_output=True, text=True)
wall = time.perf_counter() - start
if finished.returncode != 0:
    sys.exit(finished.stderr)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(json.dumps({"wall": wall, "cpu": used.ru_utime + used.ru_stime, "megabytes": used.ru_maxrss * 1024 / 1e6}))
