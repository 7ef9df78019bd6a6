"""Workers leave Ctrl-C to their parent, and end with it, on every system."""

import subprocess
import sys
from contextlib import suppress

import psutil
from conftest import wait_until

# From a thread, as the workers then inherit no handler on any system.
SCRIPT = """
import os, signal, threading, time
from moosectl.studies import parallel

def work():
    ask = lambda: (os.getpid(), signal.getsignal(signal.SIGINT) == signal.SIG_IGN)
    print(*list(parallel._in_processes(ask, [()] * 4, 2))[0], flush=True)

threading.Thread(target=work).start()
time.sleep(120)
"""


def test_a_worker_ignores_ctrl_c_and_ends_with_a_killed_parent():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", SCRIPT], text=True, **pipes) as parent:
        try:
            pid, ignores = parent.stdout.readline().split()
            worker = psutil.Process(int(pid))
        finally:
            parent.kill()
    try:
        wait_until(lambda: has_ended(worker))
    finally:
        with suppress(psutil.NoSuchProcess):
            worker.kill()
    assert ignores == "True"


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
