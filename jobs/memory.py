"""How much memory a job has, and how much each way of running it takes."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from fivecc.connector.errors import InputError

# Bytes, from the peaks that `python -m benchmarks.streaming --estimates` measures.
_BASE = 150_000_000
_PER_LOADED_EDGE = 200
_PER_NODE_AND_LEVEL = 20
_KEY_COPIES = 7
_PER_HELD_EDGE = 30


@dataclass(frozen=True)
class Budget:
    size: int
    k: int = 5

    @staticmethod
    def of(given: int | None, k: int) -> "Budget":
        return Budget(available_memory() if given is None else int(given), k)

    def can_load(self, edges: int, bytes_per_edge: float) -> bool:
        return loading_ceiling(edges, bytes_per_edge) <= self.size

    def require(self, nodes: int, bytes_per_key: float, held_edges: int = 0) -> None:
        """Raises InputError if streaming is sure to need more than there is."""
        needed = streaming_floor(nodes, bytes_per_key, held_edges, self.k)
        if needed > self.size:
            what = f"The graph has at least {nodes:,} nodes"
            what += f", and {held_edges:,} edges that shrinking leaves" if held_edges else ""
            raise InputError(
                f"{what}. Even when streamed, that takes {in_units(needed)} of memory or more, and "
                f"the job has {in_units(self.size)}. Give it more, and raise --memory if it is set."
            )


def loading_ceiling(edges: int, bytes_per_edge: float) -> int:
    """Enough to load any graph of this many edges. Sparse ones take the most."""
    return int(_BASE + edges * (_PER_LOADED_EDGE + _KEY_COPIES * bytes_per_edge))


def streaming_floor(nodes: int, bytes_per_key: float, held_edges: int = 0, k: int = 5) -> int:
    """What streaming takes at the least, most of it for the result."""
    per_node = _PER_NODE_AND_LEVEL * k + (k + 2) * bytes_per_key
    return int(_BASE + nodes * per_node + held_edges * _PER_HELD_EDGE)


def in_units(size: int) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.3g} MB"


def available_memory(root: Path = Path("/")) -> int:
    """The least of the machine's free memory and the limits on this process and its container."""
    return min([*_machine(root), *_cgroup_limits(root), *_process_limits()], default=2**63)


def _machine(root: Path) -> Iterator[int]:
    for line in _lines(root / "proc/meminfo"):
        if line.startswith("MemAvailable:"):
            yield int(line.split()[1]) * 1024
    with suppress(AttributeError, ValueError, OSError):
        yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def _cgroup_limits(root: Path) -> Iterator[int]:
    """Every ancestor's limit applies. In a container, its own group is mounted as the top one."""
    for line in _lines(root / "proc/self/cgroup"):
        _, controllers, group = line.split(":", 2)
        if not controllers:
            mount, names = "sys/fs/cgroup", ["memory.max", "memory.high"]
        elif "memory" in controllers.split(","):
            mount, names = "sys/fs/cgroup/memory", ["memory.limit_in_bytes"]
        else:
            continue
        own = PurePosixPath(group.lstrip("/"))
        files = (root / mount / folder / name for folder in (own, *own.parents) for name in names)
        yield from (int(limit) for file in files for limit in _lines(file) if limit.isdigit())


def _process_limits() -> Iterator[int]:
    with suppress(ImportError):
        import resource

        limits = (
            resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_DATA, resource.RLIMIT_AS)
        )
        yield from (limit for limit in limits if limit != resource.RLIM_INFINITY)


def _lines(path: Path) -> list[str]:
    try:
        return path.read_text(errors="replace").splitlines()
    except OSError:
        return []
