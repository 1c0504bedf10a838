"""Pay for each import once a run, rather than once a job.

Most jobs compute for a fraction of the seconds that their imports take. So a local run keeps one process
that imports what the jobs ask for, and forks a fresh copy of itself for each. A job that cannot reach it,
as on a cluster, runs on its own with the same result. The server knows nothing of Snakemake.
"""

import atexit
import contextlib
import gc
import json
import os
import pickle
import runpy
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

_ADDRESS = "CASECAST_PRELOAD"

_servers: list[subprocess.Popen[bytes]] = []  # their pipes must stay open for as long as the run lasts


def start() -> None:
    """Start the server. It ends when this process does, however that happens."""
    if _servers or sys.platform != "linux":  # elsewhere, system libraries do not survive a fork
        return
    folder = tempfile.mkdtemp(prefix="casecast-")  # only this user can enter it
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(path := f"{folder}/jobs")
        except OSError:  # the path is too long for a socket
            shutil.rmtree(folder)
            return
        listener.listen(socket.SOMAXCONN)
        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        # -P keeps files in the working folder from being imported in place of a library.
        command = [sys.executable, "-P", "-m", __name__, str(listener.fileno()), folder]
        # pandas loads pyarrow, whose allocator would start a thread. Only a lone thread is safe to fork.
        environment = {**os.environ, **one_thread, "JE_ARROW_MALLOC_CONF": "background_thread:false"}
        _servers.append(
            subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()], env=environment)
        )
    atexit.register(_servers[0].communicate)  # so that `time` counts the jobs' work as the run's
    os.environ[_ADDRESS] = json.dumps([path, *_identity()])


def hand_over(script: str, job: Any, modules: Iterable[str]) -> int | None:
    """Have the server run the job, and return its exit status; or None if it must run here."""
    path, *identity = json.loads(os.environ.pop(_ADDRESS, '[""]'))
    if identity != _identity() or not Path(script).is_file():
        return None
    request = {
        "script": script,
        "job": pickle.dumps(job),  # opened only in the fork, since that may import
        "path": sys.path,
        "folder": str(Path.cwd()),
        "env": dict(os.environ),
        "modules": [*modules],
    }
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(path)
            socket.send_fds(connection, [b"\n"], [sys.stdout.fileno(), sys.stderr.fileno()])
            connection.sendall(pickle.dumps(request))
            if not connection.recv(1):
                return None
        except OSError:
            return None
        if status := connection.recv(1):
            return status[0]
    print("casecast: the job was killed, perhaps for want of memory", file=sys.stderr)
    return 1


def _identity() -> list[Any]:
    """A scheduler starts its jobs in sessions of their own, and --use-conda with another Python."""
    return [os.getsid(0), sys.prefix] if sys.platform == "linux" else [None]


def _serve(listener: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _import(["pandas"])  # while Snakemake is still planning
    # Nothing is ever written to standard input, so it turns readable only when the run has ended.
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as connection, connection.makefile("rb") as received:
            streams = socket.recv_fds(connection, 1, 2)[1]
            # The job may have been killed while it waited.
            with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
                request = pickle.load(received)
                _import(request["modules"])
                if os.fork() == 0:
                    listener.close()
                    _run(connection, streams, request)
            for stream in streams:
                os.close(stream)
        _reap(os.WNOHANG)
    listener.close()
    _reap(0)


def _reap(options: int) -> None:
    with contextlib.suppress(ChildProcessError):
        while os.waitpid(-1, options)[0]:
            pass


def _import(modules: Iterable[str]) -> None:
    for module in modules:
        with contextlib.suppress(Exception):  # the job meets the same error, and reports it
            import_module(module)
    gc.freeze()  # or each fork's first collection would copy every page


def _run(connection: socket.socket, streams: list[int], request: dict[str, Any]) -> NoReturn:
    status = 1
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        for target, stream in enumerate(streams, start=1):
            os.dup2(stream, target)
        os.chdir(request["folder"])
        os.environ.clear()
        os.environ.update(request["env"])
        connection.sendall(b"\n")
        threading.Thread(target=_end_with, args=[connection], daemon=True).start()
        sys.path[:] = request["path"]
        runpy.run_path(request["script"], {"snakemake": pickle.loads(request["job"])}, run_name="__main__")
        status = 0
    except SystemExit as stop:
        status = stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except Exception:
        traceback.print_exc()
    finally:
        with contextlib.suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
            connection.sendall(bytes([status % 256]))
        os._exit(status)


def _end_with(connection: socket.socket) -> None:
    """Killing the job that Snakemake sees must stop the work too."""
    with contextlib.suppress(OSError):
        connection.recv(1)
    os._exit(1)


if __name__ == "__main__":
    gc.disable()  # forks turn it on again
    os.register_at_fork(after_in_child=gc.enable)
    try:
        _serve(socket.socket(fileno=int(sys.argv[1])))
    finally:
        shutil.rmtree(sys.argv[2], ignore_errors=True)
    os._exit(0)  # unloading the libraries would keep whoever reads the run's output waiting
