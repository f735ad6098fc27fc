"""Three nodes made from namespaces, which share one folder as clients of a network file system do.

The host sees that folder as its server would. The nodes' network has no link to the host's.
"""

import contextlib
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

from harness import BINARY, ROOT, Program, all_ranks, environment
from slurm_cluster import PATH, Cluster, why_not_installed

ADDRESSES = {f"node{number}": f"192.0.2.{number}" for number in (1, 2, 3)}
NAMES = tuple(ADDRESSES)
NAMESPACES = ("--mount", "--net", "--uts", "--ipc")
MOUNT = BINARY.parent / "tests/nodes/shared_mount"
if not MOUNT.exists():
    MOUNT = ROOT / "build/tests/nodes/shared_mount"
# What mpirun calls in place of ssh.
AGENT = """\
#!/bin/sh
holder=$(cat "$(dirname "$0")/$1.pid")
shift
exec nsenter --target "$holder" {namespaces} sh -c "$*"
"""


def why_unavailable():
    if os.geteuid() != 0:
        return "namespaces and mounts need root"
    if not os.access("/dev/fuse", os.R_OK | os.W_OK):
        return "there is no /dev/fuse"
    if not MOUNT.exists():
        return f"{MOUNT} is not built: it needs libfuse3-dev"
    if reason := why_not_installed(("unshare", "nsenter", "ip", "mpirun", "ldd")):
        return reason
    launcher = subprocess.run(["mpirun", "--version"], capture_output=True, text=True).stdout
    libraries = subprocess.run(["ldd", BINARY], capture_output=True, text=True).stdout
    if "Open MPI" not in launcher or "libmpi.so" not in libraries:
        return "mpirun and the binary are not both Open MPI's"
    links = "ip link add switch type bridge && ip link add one type veth peer name two"
    trial = subprocess.run(
        ["unshare", *NAMESPACES, "sh", "-c", links], env={"PATH": PATH}, capture_output=True
    )
    return f"cannot make a node: {trial.stderr.decode().strip()}" if trial.returncode else None


def crashed_in_mpi_init(errors):
    """Open MPI 4.1.4 does so now and then under load, and prints the stack."""
    frame = r"\[ ?\d+\] \S*libmpi\.so\S*\((ompi_mpi_init|P?MPI_Init(_thread)?)\+"
    return "Signal: Segmentation fault" in errors and re.search(frame, errors) is not None


class Namespaces:
    """New namespaces, held by a process that ends when this one does."""

    def __init__(self, *kinds):
        self.holder = subprocess.Popen(
            ["unshare", *kinds, "sh", "-c", "echo; exec cat"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        assert self.holder.stdout.readline(), "unshare failed"
        self.enter = ["nsenter", "--target", str(self.holder.pid), *kinds]

    def shell(self, script, *arguments):
        """Returns what the script prints. It must succeed."""
        words = [*self.enter, "sh", "-ec", script, "sh", *map(str, arguments)]
        return subprocess.check_output(words, env={"PATH": PATH}, text=True, timeout=60).strip()

    def close(self):
        self.holder.communicate()


class Node(Namespaces):
    def __init__(self, name, shared, local):
        super().__init__(*NAMESPACES)
        self.name, self.shared, self.local = name, shared, local
        self.identity = Path(f"/proc/{self.holder.pid}/ns/uts").readlink()
        self.mount = None

    def connect(self, switch, hosts_file):
        switch.shell(
            'ip link add "$1" up master switch type veth peer name eth0 netns "$2"',
            self.name,
            self.holder.pid,
        )
        self.shell(
            """echo "$1" > /proc/sys/kernel/hostname; mount --bind "$3" /etc/hosts
            ip address add "$2/24" dev eth0; ip link set eth0 up; ip link set lo up""",
            self.name,
            ADDRESSES[self.name],
            hosts_file,
        )

    def boot(self):
        self.shell('mount -t tmpfs shm /dev/shm; mount -t tmpfs local "$1"', self.local)
        self.mount = subprocess.Popen(
            [*self.enter, MOUNT, self.shared], stdout=subprocess.PIPE, start_new_session=True
        )
        assert self.mount.stdout.readline(), f"{self.name} could not mount {self.shared}"

    def processes(self):
        """The names of all that runs here, by id, but for the holder and the mount."""
        found = {}
        for process in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if (process / "ns/uts").readlink() == self.identity:
                    found[int(process.name)] = (process / "comm").read_text().strip()
        own = {process.pid for process in (self.holder, self.mount) if process}
        return {pid: name for pid, name in found.items() if pid not in own}

    def ranks(self):
        return [pid for pid, name in self.processes().items() if name == BINARY.name[:15]]

    def kill_processes(self):
        deadline = time.monotonic() + 30
        while living := self.processes():
            assert time.monotonic() < deadline, f"{living} outlive SIGKILL on {self.name}"
            for pid in living:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
            time.sleep(0.002)

    def kill(self):
        """Takes with it its processes, locks, caches, local files and unsynced writes."""
        if self.mount is None:
            return
        try:
            self.kill_processes()
        finally:
            self.mount.kill()
            self.mount.communicate()
            self.mount = None
        self.shell('umount --lazy --no-canonicalize "$@"', self.shared, self.local, "/dev/shm")
        mark = f"trusted.unsynced.{self.name}"  # see tests/nodes/unsynced.hpp
        for file in self.shared.rglob("*"):
            with contextlib.suppress(FileNotFoundError):
                if mark in os.listxattr(file):
                    durable = int.from_bytes(os.getxattr(file, mark), sys.byteorder)
                    os.truncate(file, min(durable, file.stat().st_size))
                    os.removexattr(file, mark)

    def reboot(self):
        self.kill()
        self.boot()


@contextlib.contextmanager
def three_nodes(folder):
    """Yields the nodes by name. They share `folder/shared`, and each has its own `folder/local`."""
    shared, local, hosts, agent = (folder / name for name in ("shared", "local", "hosts", "agent"))
    shared.mkdir()
    local.mkdir()
    lines = [f"{address} {name}\n" for name, address in ADDRESSES.items()]
    hosts.write_text("".join(["127.0.0.1 localhost\n", *lines]))
    agent.write_text(AGENT.format(namespaces=" ".join(NAMESPACES)))
    agent.chmod(0o755)
    with contextlib.ExitStack() as stack:
        switch = stack.enter_context(contextlib.closing(Namespaces("--net")))
        switch.shell("ip link add switch type bridge; ip link set switch up")
        nodes = {}
        for name in NAMES:
            node = nodes[name] = stack.enter_context(contextlib.closing(Node(name, shared, local)))
            stack.callback(node.kill)
            (folder / f"{name}.pid").write_text(str(node.holder.pid))
            node.connect(switch, hosts)
            node.boot()
        yield nodes


def node_environment(node):
    return environment() | {
        "TMPDIR": str(node.local),
        "OMPI_MCA_orte_tmpdir_base": str(node.local),
        "OMPI_MCA_btl": "self,tcp",
        "OMPI_MCA_plm_rsh_agent": str(node.shared.parent / "agent"),
        "OMPI_MCA_plm_rsh_no_tree_spawn": "1",
        "OMPI_MCA_odls_base_sigkill_timeout": "0",
    }


class ProgramOnNodes(Program):
    """The binary, started from the first of some nodes, with one rank on each."""

    def __init__(self, folder, nodes):
        super().__init__(folder)
        self.nodes = nodes

    def start(self, *arguments):
        words = [self.binary, *arguments]
        if len(self.nodes) > 1:
            hosts = ",".join(node.name for node in self.nodes)
            words = [self.mpirun, "--host", hosts, *words, *all_ranks()]
        return self._spawn(words, node_environment(self.nodes[0]))

    def _spawn(self, words, env):
        return super()._spawn([*self.nodes[0].enter, "env", "-C", self.folder, *words], env)

    def __call__(self, *arguments, status=0):
        for _ in range(3):
            result = super().__call__(*arguments, status=None)
            if not crashed_in_mpi_init(result.stderr):
                break
        assert status in (None, result.status), f"exit status {result.status}:\n{result.text}"
        return result


class SlurmOnNodes(Cluster):
    """A slurmd on each node."""

    def __init__(self, folder, nodes):
        super().__init__(folder)
        self.nodes = nodes
        self.local = nodes[NAMES[0]].local
        self.environment = node_environment(nodes[NAMES[0]]) | {
            name: self.environment[name] for name in ("PATH", "SLURM_CONF")
        }

    def hosts(self):
        return ADDRESSES

    def ports(self, address):
        return 6817, 6818

    def on(self, host=None):
        return self.nodes[host or NAMES[0]].enter
