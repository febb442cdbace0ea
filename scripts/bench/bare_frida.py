"""Spawns, attaches to and resumes a program, with the same short cuts at start and end as the relay takes."""

import _winapi
import os
import sys
import threading
import types

os.environ["TEMP"] = os.environ["FRIDA_TEMP"]
stub = sys.modules["frida.aio"] = types.ModuleType("frida.aio")
vars(stub)["__getattr__"] = lambda _name: None

import frida  # noqa: E402 (the stub must come first)

ended = threading.Event()
pid = frida.spawn(sys.argv[1:])
session = frida.attach(pid)
session.on("detached", lambda _reason, _crash: ended.set())
frida.resume(pid)
ended.wait()
_winapi.TerminateProcess(_winapi.GetCurrentProcess(), 0)
