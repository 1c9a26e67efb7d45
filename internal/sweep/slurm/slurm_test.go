//go:build unix

package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestArrayLimit(t *testing.T) {
	for config, want := range map[string]int{
		"": 1001, "MaxArraySize            = 0\n": 1001, "MaxArraySize            = 40001\nMaxJobCount = 9\n": 40001,
		"MaxArraySize            = 100001\nSchedulerParameters     = defer,max_array_tasks=500,bf_window=60\n": 500,
	} {
		if got := arrayLimit(config); got != want {
			t.Errorf("%q: got %d, want %d", config, got, want)
		}
	}
}

func TestOnlyGoRunsProgramsAreFleeting(t *testing.T) {
	for program, want := range map[string]bool{
		"/tmp/go-build2871/b001/exe/sim": true, "/cache/ab/" + strings.Repeat("ab", 32) + "-d/sim": true,
		"/home/u/go/bin/sim": false, "/home/u/go-build/sim": false,
	} {
		if Fleeting(program) != want {
			t.Errorf("%s: want %v", program, want)
		}
	}
}

func TestAShardIsToldItsNumberProcessorsAndMemory(t *testing.T) {
	program := filepath.Join(t.TempDir(), "sim")
	if err := os.WriteFile(program, []byte("#!/bin/sh\necho $GOMAXPROCS $GOMEMLIMIT $*\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	arrays := Job{Program: program, Dir: "/d", Shards: 2000, PerArray: 1001}.arrays()
	if len(arrays) != 2 || arrays[0][2] != "--array=0-1000" || arrays[1][2] != "--array=0-998" {
		t.Fatalf("the arrays are %q", arrays)
	}
	job := strings.TrimPrefix(arrays[1][len(arrays[1])-1], "--wrap=")
	// 80% of 1000 MiB is 0.781 GiB, and 90% is 921,600 KiB.
	for given, want := range map[string]string{
		"SLURM_CPUS_ON_NODE=3":                         "3 resume /d",
		"SLURM_CPUS_ON_NODE=3 SLURM_MEM_PER_NODE=0":    "3 resume /d", // all of the node's
		"SLURM_CPUS_ON_NODE=1 SLURM_MEM_PER_NODE=1000": "1 921000KiB resume /d --max-memory=781000e-6",
		"SLURM_CPUS_ON_NODE=4 SLURM_MEM_PER_CPU=250":   "4 921000KiB resume /d --max-memory=781000e-6",
	} {
		shard := exec.Command("/bin/sh", "-c", job)
		shard.Env = append(strings.Fields(given), "SLURM_ARRAY_TASK_ID=998")
		if got, err := shard.Output(); err != nil || string(got) != want+" --shard 1999/2000\n" {
			t.Errorf("%s: got %q, %v; want %q", given, got, err, want)
		}
	}
}
