package slurm

import (
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// Find refuses a machine that has no Slurm.
func Find() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return usage.Errorf("--slurm needs the program sbatch, which is not on PATH: run this on the cluster, or add --print-script")
	}
	return nil
}

// ArrayLimit returns the most shards that the cluster takes in one array, or Slurm's default
// where there is no cluster to ask.
func ArrayLimit(ctx context.Context) int {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	config, _ := exec.CommandContext(ctx, "scontrol", "show", "config").Output()
	return arrayLimit(string(config))
}

var arraySetting = regexp.MustCompile(`(?:MaxArraySize *= *|max_array_tasks=)([1-9][0-9]{0,8})\b`)

func arrayLimit(config string) int {
	var limits []int
	for _, setting := range arraySetting.FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(setting[1])
		limits = append(limits, limit)
	}
	if limits == nil {
		return 1001
	}
	return slices.Min(limits)
}

// goRun matches the work folder that go run removes on exit, and the build cache, which it trims.
var goRun = regexp.MustCompile(`/(go-build[0-9]+/b[0-9]+/exe|[0-9a-f]{64}-d)/[^/]+$`)

// Fleeting reports whether program may be gone by the time that a job starts.
func Fleeting(program string) bool { return goRun.MatchString(filepath.ToSlash(program)) }

// Keep copies program into dir, and returns the copy's absolute path.
func Keep(program, dir string) (string, error) {
	path, err := filepath.Abs(filepath.Join(dir, "sim"))
	if err != nil {
		return "", err
	}
	original, err := os.Open(program)
	if err != nil {
		return "", err
	}
	defer original.Close()
	if err := record.WriteFile(path, func(w io.Writer) error { _, err := io.Copy(w, original); return err }); err != nil {
		return "", err
	}
	return path, os.Chmod(path, 0o755)
}
