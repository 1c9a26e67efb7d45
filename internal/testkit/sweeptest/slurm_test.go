//go:build unix

package sweeptest

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

// awkward is a folder's name that a shell, or Slurm's log patterns, would take for more.
const awkward = `it's "50%j" $(touch x) ; y`

const slurmConf = `ClusterName=test
SlurmctldHost=%[2]s(127.0.0.1)
SlurmctldPort=%[3]d
SlurmdPort=%[4]d
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SlurmUser=root
SlurmdParameters=config_overrides
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MaxArraySize=2
ReturnToService=2
MailProg=/bin/true
StateSaveLocation=%[1]s
SlurmdSpoolDir=%[1]s
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
NodeName=node NodeHostname=%[2]s NodeAddr=127.0.0.1 CPUs=6 RealMemory=6000
PartitionName=chosen Nodes=node State=UP
`

func freePort(t *testing.T) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	return listener
}

// startSlurm runs a cluster of one node until the test ends. It has no default partition, so
// it refuses a job that lacks the user's option, and its arrays are too small for three shards.
func startSlurm(t *testing.T) {
	daemons := [][]string{{outside.Program(t, "slurmctld"), "-D"}, {outside.Program(t, "slurmd"), "-D", "-N", "node"}}
	for _, client := range []string{"sbatch", "scontrol", "sinfo", "squeue"} {
		outside.Program(t, client)
	}
	if os.Geteuid() != 0 {
		outside.Missing(t, "root, to run Slurm's daemons")
	}
	host, err := os.Hostname()
	check(t, err)
	host, _, _ = strings.Cut(host, ".")
	// Without authentication, the daemons must listen on loopback alone, and they bind to the host's name.
	addresses, err := net.LookupIP(host)
	for _, address := range addresses {
		if !address.IsLoopback() {
			err = fmt.Errorf("it has %s", address)
		}
	}
	if err != nil {
		outside.Missing(t, fmt.Sprintf("a host name that stands for loopback (%v)", err))
	}
	dir, a, b := t.TempDir(), freePort(t), freePort(t)
	t.Setenv("SLURM_CONF", write(t, dir, "slurm.conf", fmt.Sprintf(slurmConf, dir, host, a.Addr().(*net.TCPAddr).Port, b.Addr().(*net.TCPAddr).Port)))
	a.Close()
	b.Close()
	for _, words := range daemons {
		log, err := os.Create(filepath.Join(dir, filepath.Base(words[0])+".log"))
		check(t, err)
		daemon := exec.Command(words[0], words[1:]...)
		daemon.Stdout, daemon.Stderr, daemon.Dir = log, log, dir
		daemon.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
		check(t, daemon.Start())
		t.Cleanup(func() {
			syscall.Kill(-daemon.Process.Pid, syscall.SIGKILL)
			daemon.Wait()
			log.Close()
			if t.Failed() {
				t.Log(read(t, log.Name()))
			}
		})
	}
	await(t, "the node", func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--format=%t").Output()
		return string(state) == "idle\n"
	})
}

func TestThroughSlurm(t *testing.T) {
	startSlurm(t)
	dir := filepath.Join(t.TempDir(), awkward)
	sim(t, 1, study+" --slurm 3", "--out", dir).says(t, "sbatch refused", "partition")
	t.Setenv("SLURM_MEM_PER_NODE", "100") // as it is under salloc --mem=100
	sim(t, 0, study+" --slurm 3 --sbatch=--quiet --sbatch=--partition=chosen --sbatch=--cpus-per-task=2 --sbatch=--mem-per-cpu=300", "--out", dir)
	await(t, "the jobs", func() bool {
		queue, err := exec.Command("squeue", "--noheader").Output()
		return err == nil && len(queue) == 0
	})
	logs, err := os.ReadDir(filepath.Join(dir, "logs"))
	check(t, err)
	if len(logs) != 4 {
		t.Errorf("three shards and a merge left the logs %v", logs)
	}
	for _, log := range logs {
		if text := read(t, dir, "logs", log.Name()); strings.HasPrefix(log.Name(), "shard") && !strings.Contains(text, "4 runs to do") ||
			!strings.Contains(text, "processors from Slurm: 2\nmemory from Slurm: 600 MiB") {
			t.Errorf("%s: %s", log.Name(), text)
		}
	}
	sameResults(t, dir)
}

// This sbatch notes its arguments, and runs the job at once. Its jobs count from 41.
const fakeSbatch = `#!/bin/sh
last=0
for argument; do
	printf '%s\n' "$argument" >> "$CALLS"
	case $argument in
	--wrap=*) job=${argument#--wrap=} ;;
	--mem=*) export SLURM_MEM_PER_NODE=${argument#--mem=} ;;
	--array=0-*) last=${argument#--array=0-} ;;
	esac
done
for i in $(seq 0 "$last"); do SLURM_ARRAY_TASK_ID=$i sh -c "$job" >&2 || exit; done
echo "$((40 + $(grep -c '^--parsable$' "$CALLS")));cluster"
`

// fakeSlurm returns the folder of its programs. Its arrays hold two shards.
func fakeSlurm(t *testing.T) (bin string) {
	bin = t.TempDir()
	write(t, bin, "sbatch", fakeSbatch)
	write(t, bin, "scontrol", "#!/bin/sh\necho 'MaxArraySize            = 2'\n")
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	t.Setenv("CALLS", filepath.Join(bin, "by script"))
	return bin
}

func TestScriptDoesWhatSubmittingDoes(t *testing.T) {
	bin, dir := fakeSlurm(t), filepath.Join(t.TempDir(), awkward)
	t.Setenv("SLURM_MEM_PER_NODE", "1") // the submitter's own allocation, in which no shard could run
	flags := []string{"--out", dir, "--slurm", "3", "--sbatch=-Q", "--sbatch=--comment=" + awkward}
	script := sim(t, 0, study+" --print-script", flags...).stdout.String()
	if !absent(bin, "by script") || len(finished(dir)) > 0 {
		t.Fatal("--print-script did more than print")
	}
	if said, err := exec.Command("sh", write(t, bin, "submit", script)).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s\n%s", err, said, script)
	}
	sameResults(t, dir)

	t.Setenv("CALLS", filepath.Join(bin, "by sim"))
	sim(t, 0, study, flags...)
	calls := read(t, bin, "by sim")
	if calls != read(t, bin, "by script") || strings.Contains(calls, "\n-Q\n") || strings.Count(calls, "--comment="+awkward+"\n") != 3 || !strings.HasSuffix(calls, "--dependency=afterany:41:42\n") {
		t.Errorf("sim called\n%s\nand the script\n%s", calls, read(t, bin, "by script"))
	}
}

func TestAShardKeepsToItsMemoryUnlessToldOtherwise(t *testing.T) {
	fakeSlurm(t)
	const large = "sweep --algo dgd --nodes 2000 --graph ring --dynamics static --data synthetic:rows=2000,features=4 --iters 1 --slurm 1 --sbatch=--mem=16"
	sim(t, 1, large, "--out", t.TempDir()).says(t, "above the limit of 0.012", "--sbatch=--mem")
	sim(t, 0, large+" --max-memory 1", "--out", t.TempDir())
}

func TestJobsOutliveGoRun(t *testing.T) {
	bin, dir := fakeSlurm(t), t.TempDir()
	built := filepath.Join(t.TempDir(), "go-build123", "b001", "exe")
	check(t, os.MkdirAll(built, 0o777))
	p := command(t, "sweep "+shared+"--slurm 1 --print-script", "--out", dir)
	p.Path = write(t, built, "sim", read(t, program))
	check(t, p.Start())
	script := p.end(t, 0).stdout.String()
	check(t, os.RemoveAll(built))
	if said, err := exec.Command("sh", write(t, bin, "submit", script)).CombinedOutput(); err != nil || absent(dir, "results.csv") {
		t.Errorf("%v\n%s\n%s", err, said, script)
	}
}
