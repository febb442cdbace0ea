"""Prints what a program does while it runs, from contap's events.

python examples/live-events.py stress.exe --its-own-flag
"""

import json
import shutil
import subprocess
import sys


def main(command: list[str]) -> int:
    # On Windows the command is contap.cmd, which Popen does not find by its bare name.
    contap = shutil.which("contap")
    if contap is None or not command:
        print("Usage: live-events.py <program> [args...], with contap on the PATH", file=sys.stderr)
        return 2

    # With --console --quiet, nothing but the events reaches the pipe, and the program holds no text back.
    options = ["--console", "--quiet", "--format", "events", "--log", "-"]
    with subprocess.Popen([contap, "run", *options, "--", *command], stdout=subprocess.PIPE) as capture:
        for line in capture.stdout or []:
            event = json.loads(line)
            if event["type"] == "text":
                print(f"{event['pid']} wrote {json.dumps(event['text'])}", flush=True)
            elif event["type"] == "exit":
                print(f"{event['pid']} exited with {event['exitCode']}", flush=True)
    return capture.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
