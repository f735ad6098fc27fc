"""A real SLURM of one node, run from a private folder and listening on loopback only."""

import getpass
import ipaddress
import os
import shutil
import socket
import subprocess
import time

from harness import environment, stop

PATH = os.pathsep.join([*os.get_exec_path(), "/usr/sbin"])
CONFIGURATION = """\
ClusterName=kilopost
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket,cred_expire=5
StateSaveLocation={folder}/state
SlurmdSpoolDir={local}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={local}/slurmd.pid
TmpFS={local}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
KillWait=10
ReturnToService=2
NodeName={hosts} NodeAddr={addresses} CPUs=4 State=UNKNOWN
PartitionName=all Nodes=ALL Default=YES State=UP
"""
ENDED = {"COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "NODE_FAIL"}
TOOLS = ("munged", "slurmctld", "slurmd", "sbatch")


def why_not_installed(tools):
    missing = [tool for tool in tools if not shutil.which(tool, path=PATH)]
    return f"{missing[0]} is not installed" if missing else None


def why_unavailable():
    if reason := why_not_installed(TOOLS):
        return reason
    if os.geteuid() != 0:
        return "slurmd needs root"
    # The daemons listen on the address of the host's name.
    try:
        address = ipaddress.ip_address(socket.gethostbyname(socket.gethostname()))
    except OSError:
        return "this host's name has no address"
    return None if address.is_loopback else "this host's name is not a loopback address"


def free_ports(address):
    with socket.create_server((address, 0)) as one, socket.create_server((address, 0)) as two:
        return one.getsockname()[1], two.getsockname()[1]


def wait_for(condition, what, timeout_s=300):
    deadline = time.monotonic() + timeout_s
    while not condition():
        assert time.monotonic() < deadline, f"waited {timeout_s} s for {what}"
        time.sleep(0.25)


class Cluster:
    def __init__(self, folder):
        self.folder = folder
        self.local = folder  # for what each node keeps to itself
        self.daemons = []
        self.logs = []
        self.is_up = False
        self.environment = environment() | {
            "PATH": PATH,
            "SLURM_CONF": str(folder / "slurm.conf"),
            "OMPI_MCA_btl": "^tcp,openib,ofi,uct",
            "OMPI_MCA_oob_tcp_if_include": "lo",
        }

    def hosts(self):
        """The address of each node, by name. The first is also the controller."""
        name = socket.gethostname()
        return {name.partition(".")[0]: socket.gethostbyname(name)}

    def ports(self, address):
        return free_ports(address)

    def on(self, host=None):
        """The words before a command that runs on a node, by default the first."""
        return []

    def __call__(self, *command):
        words = [*self.on(), *command]
        return subprocess.check_output(words, env=self.environment, text=True, timeout=60).strip()

    def _spawn(self, *command, host=None):
        words = [*self.on(host), *command]
        self.logs.append(self.folder / f"{command[0]}{len(self.logs)}.log")
        with self.logs[-1].open("w") as log:
            self.daemons.append(
                subprocess.Popen(
                    words, env=self.environment, stdout=log, stderr=log, start_new_session=True
                )
            )

    def _wait_for(self, condition, what):
        """Fails at once, with its log, when a daemon has ended."""

        def ready():
            for daemon, log in zip(self.daemons, self.logs, strict=True):
                assert daemon.poll() is None, log.read_text()
            return condition()

        wait_for(ready, what, 60)

    def start(self):
        folder = self.folder
        folder.chmod(0o755)  # munged insists that everyone can reach its socket
        hosts = self.hosts()
        host, address = next(iter(hosts.items()))
        (folder / "slurm.conf").write_text(
            CONFIGURATION.format(
                host=host,
                address=address,
                hosts=",".join(hosts),
                addresses=",".join(hosts.values()),
                ports=self.ports(address),
                user=getpass.getuser(),
                folder=folder,
                local=self.local,
            )
        )
        # No cgroup is used, but detecting their version fails in a chroot, and v2 wants systemd.
        (folder / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")]
        self._spawn("munged", "--foreground", f"--socket={folder}/munge.socket", *files)
        self._wait_for((folder / "munge.socket").exists, "munged")
        self._spawn("slurmctld", "-D")
        for host in hosts:
            self._spawn("slurmd", "-D", host=host)
        self._wait_for(lambda: self("sinfo", "--noheader", "--format=%T") == "idle", "the nodes")
        self.is_up = True

    def stop(self):
        try:
            if self.is_up and all(daemon.poll() is None for daemon in self.daemons):
                self("scancel", "--partition=all")
                wait_for(lambda: not self("squeue", "--noheader"), "the jobs to end", 40)
        finally:
            for daemon in reversed(self.daemons):
                stop(daemon)

    def field(self, job, name):
        """One of squeue's --Format fields, for a job or for each task of an array."""
        return self("squeue", "-h", "--states=all", "--array", f"--jobs={job}", f"-O{name}").split()

    def outcome(self, job):
        """Waits for a job to end, and returns its state."""
        wait_for(lambda: set(self.field(job, "State")) <= ENDED, f"job {job} to end")
        return " ".join(sorted(set(self.field(job, "State"))))
