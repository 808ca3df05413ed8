"""A Dask cluster as a study's executor: joining it, its size, and the wait when its last worker has died."""

import logging
import os
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager
from typing import Any

from spacerisk.errors import InputError, missing_extra

_WAIT_S = 60.0


class ClusterLostError(InputError):
    """The executor does no more work, through no fault of the model."""


class ClusterWatch:
    """Dask keeps tasks waiting for ever when it has no worker, so a study has to look for itself."""

    def __init__(self, executor: Executor | None) -> None:
        self._client = getattr(executor, "_client", None)  # Dask's executor does not tell its size
        self._empty_since: float | None = None

    def threads(self) -> int | None:
        """How many cases the cluster can run at once; None if the executor is not Dask's."""
        if self._client is None:
            return None
        try:
            return sum(self._client.nthreads().values()) if self._client.status == "running" else 0
        except Exception:  # the scheduler has gone too, which Dask tells in many ways
            return 0

    def check(self) -> None:
        """Say when no worker is left, and raise `ClusterLostError` when none has joined in time."""
        if self.threads() != 0:
            self._empty_since = None
        elif self._empty_since is None:
            self._empty_since = time.monotonic()
            message = "warning: the cluster has no worker left. Waiting %g s for one to join."
            logging.getLogger("spacerisk").warning(message, _wait_s())
        elif time.monotonic() - self._empty_since >= _wait_s():
            raise ClusterLostError(f"the cluster's last worker has died, and no other joined in {_wait_s():g} s")


def _wait_s() -> float:
    try:
        return float(os.environ.get("SPACERISK_CLUSTER_WAIT", _WAIT_S))
    except ValueError:
        raise InputError(
            "this is not a number of seconds", fix="Give one such as 600.", key="SPACERISK_CLUSTER_WAIT"
        ) from None


@contextmanager
def cluster_executor(address: str | None, workers: int | None = None) -> Iterator[Executor | None]:
    """The executor of the Dask scheduler at `address`; "local" starts one on loopback, and None gives none."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise missing_extra("cluster", "--cluster") from None
    with ExitStack() as stack:
        target: Any = address
        if address == "local":
            settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1, "memory_limit": 0}
            target = stack.enter_context(LocalCluster(n_workers=workers, **settings))
        try:
            client = stack.enter_context(Client(target, timeout=15, set_as_default=False))
            client.wait_for_workers(1, timeout=60)
        except (OSError, ValueError, TimeoutError) as error:
            fix = "Give the address of a running `dask scheduler` that has workers, or use --cluster local."
            raise InputError(f"no cluster answers at {address}: {error}", fix=fix, file="--cluster") from None
        yield client.get_executor(pure=False)
