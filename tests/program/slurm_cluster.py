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
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
TmpFS={folder}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
KillWait=10
ReturnToService=2
NodeName={host} NodeAddr={address} CPUs=4 State=UNKNOWN
PartitionName=all Nodes=ALL Default=YES State=UP
"""
ENDED = {"COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "NODE_FAIL"}


def why_unavailable():
    for tool in ("munged", "slurmctld", "slurmd", "sbatch"):
        if not shutil.which(tool, path=PATH):
            return f"{tool} is not installed"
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
        self.daemons = []
        self.environment = environment() | {
            "PATH": PATH,
            "SLURM_CONF": str(folder / "slurm.conf"),
            "OMPI_MCA_btl": "^tcp,openib,ofi,uct",
            "OMPI_MCA_oob_tcp_if_include": "lo",
        }

    def __call__(self, *command):
        return subprocess.check_output(command, env=self.environment, text=True, timeout=60).strip()

    def _spawn(self, *command):
        with (self.folder / f"{command[0]}.log").open("w") as log:
            self.daemons.append(
                subprocess.Popen(
                    command, env=self.environment, stdout=log, stderr=log, start_new_session=True
                )
            )

    def _wait_for(self, condition, what):
        """Fails at once, with its log, when a daemon has ended."""

        def ready():
            for daemon in self.daemons:
                assert daemon.poll() is None, (self.folder / f"{daemon.args[0]}.log").read_text()
            return condition()

        wait_for(ready, what, 60)

    def start(self):
        folder = self.folder
        folder.chmod(0o755)  # munged insists that everyone can reach its socket
        address = socket.gethostbyname(socket.gethostname())
        (folder / "slurm.conf").write_text(
            CONFIGURATION.format(
                host=socket.gethostname().partition(".")[0],
                address=address,
                ports=free_ports(address),
                user=getpass.getuser(),
                folder=folder,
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
        self._spawn("slurmd", "-D")
        self._wait_for(lambda: self("sinfo", "--noheader", "--format=%T") == "idle", "the node")

    def stop(self):
        try:
            if len(self.daemons) == 3 and all(daemon.poll() is None for daemon in self.daemons):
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
