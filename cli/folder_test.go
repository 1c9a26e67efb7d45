package cli

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// filesIn returns the content of each file under dir.
func filesIn(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = contentOf(t, dir, name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func sameFolder(t *testing.T, what, dir string, before map[string]string) {
	t.Helper()
	now := filesIn(t, dir)
	for name, content := range before {
		if now[name] != content {
			t.Errorf("%s changed or removed %s", what, name)
		}
		delete(now, name)
	}
	for name := range now {
		t.Errorf("%s left %s", what, name)
	}
}

const threeNodes = "run --data quadratic:features=2 --nodes 3 --iters 20 --algo dgd "

func TestARefusedRunLeavesTheEarlierOne(t *testing.T) {
	out := t.TempDir()
	succeed(t, threeNodes+"--algo extra --out", out)
	before := filesIn(t, out)
	for flags, cause := range map[string]string{
		"--nodes 1 --until 1s --latency 1ms":                      "none passes",
		"--nodes 2 --until 1s --latency 1ms --timing free --l1 1": "proximal",
		"--nodes 2 --iters 100 --latency 8760h --timeline":        "73 years", // which shows only after some rows
	} {
		status, _, stderr := invoke(t, "run --data quadratic:features=2 --algo dgd --force "+flags+" --out", out)
		if status != 2 || !strings.Contains(stderr, cause) {
			t.Errorf("%s: status %d: %s", flags, status, stderr)
		}
		sameFolder(t, flags, out, before)
	}
}

func TestAnInputIsNeverWrittenOver(t *testing.T) {
	const rows, edges = "1,2,1\n2,1,-1\n3,5,1\n", "0 1\n1 2\n"
	for _, c := range []struct{ command, name, content string }{
		{"run --nodes 2 --data ", "trace.csv", rows},
		{"run --nodes 2 --test ", "solution.csv", rows},
		{"run --nodes 2 --data ", "figures/network.svg", rows},
		{"run --nodes 2 --data ", "checkpoints/1.rows", rows},
		{"run --graph-file ", "nodes.csv", edges},
		{"run --config ", "config.yaml", "nodes: 2\n"},
		{"run --config ", "summary.json", `{"nodes": 2}`},
		{"sweep --nodes 2 --data ", "results.csv", rows},
		{"sweep --nodes 2 --vary data=synthetic,", "curves.csv", rows},
		{"sweep --config ", "config.yaml", "nodes: 2\n"},
	} {
		out := t.TempDir()
		input, link := filepath.Join(out, c.name), filepath.Join(t.TempDir(), "link")
		os.MkdirAll(filepath.Dir(input), 0o777)
		create(t, input, c.content)
		paths := []string{input}
		if os.Symlink(input, link) == nil {
			paths = append(paths, link)
		}
		for _, path := range paths {
			status, _, stderr := invoke(t, c.command+path+" --algo dgd --iters 1 --force --out", out)
			if status != 2 || !strings.Contains(stderr, "would write its own "+filepath.FromSlash(c.name)) {
				t.Errorf("%s%s: status %d: %s", c.command, path, status, stderr)
			}
			sameFolder(t, c.command+path, out, map[string]string{c.name: c.content})
		}
	}

	sites := t.TempDir()
	create(t, filepath.Join(sites, "a.csv"), rows)
	create(t, filepath.Join(sites, "b.csv"), rows)
	if status, _, stderr := invoke(t, "run --data", sites, "--out", sites); status != 2 || !strings.Contains(stderr, "would add files to") {
		t.Errorf("results among the sites: status %d: %s", status, stderr)
	}
	succeed(t, "run --nodes 2 --algo dgd --iters 1 --data", filepath.Join(sites, "a.csv"), "--out", sites)
	succeed(t, "run --force --config", filepath.Join(sites, "config.yaml"), "--out", sites)
}

func TestAReportRefusesFilesThatDisagreeWithTheSummary(t *testing.T) {
	out := t.TempDir()
	succeed(t, threeNodes+"--algo extra --latency 1ms --out", out)
	whole := filesIn(t, out)
	trace, nodes := whole["trace.csv"], whole["nodes.csv"]
	for cause, edit := range map[string][2]string{
		"iterations 0 to 19 of extra, not 0 to 20": {"trace.csv", trace[:len(trace)-5]},
		"no row of extra":                          {"trace.csv", trace[:strings.Index(trace, "extra,")]},
		"iterations 1 to 20 of dgd":                {"trace.csv", trace[strings.Index(trace, "dgd,1,"):]},
		"0 of the 3 nodes of dgd":                  {"nodes.csv", strings.ReplaceAll(nodes, "dgd", "mine")},
		"2 of the 3 nodes of extra":                {"nodes.csv", nodes[:strings.LastIndex(nodes, "extra,")]},
		`no method "mine"`:                         {"spans.json", strings.ReplaceAll(whole["spans.json"], "dgd", "mine")},
	} {
		path := filepath.Join(out, edit[0])
		create(t, path, edit[1])
		if status, _, stderr := invoke(t, "report", out); status != 2 || !strings.Contains(stderr, edit[0]) || !strings.Contains(stderr, cause) {
			t.Errorf("%s: status %d: %s", cause, status, stderr)
		}
		create(t, path, whole[edit[0]])
		sameFolder(t, cause, out, whole)
	}
	create(t, filepath.Join(out, "trace.csv"), trace[:100])
	succeed(t, "resume", out)
	if contentOf(t, out, "trace.csv") != trace {
		t.Error("a resume did not write the trace again")
	}
}
