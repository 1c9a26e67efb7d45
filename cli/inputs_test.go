package cli

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// figuresOf returns the numbers of a plan, or a run's trace. The run writes no files, to save time.
func figuresOf(t *testing.T, line string) (status int, figures, stderr string) {
	if strings.HasPrefix(line, "plan") {
		status, stdout, stderr := invoke(t, line)
		return status, strings.Join(regexp.MustCompile(`": [-\d.e+]+`).FindAllString(stdout, -1), ""), stderr
	}
	cmd, o := &cobra.Command{}, defaultOptions()
	layers := addFlags(cmd, o)
	if err := cmp.Or(cmd.ParseFlags(strings.Fields(line)[1:]), layers.resolve(t.Context())); err != nil {
		t.Fatal(err)
	}
	_, err := new(experiment.Runner).Run(t.Context(), o.Config, func(row experiment.Row) { figures += fmt.Sprintln(row) })
	switch {
	case usage.Is(err):
		return 2, "", err.Error()
	case err != nil:
		t.Fatal(err)
	}
	return 0, figures, ""
}

func TestFilesGiveTheFiguresOfTheirCleanTwins(t *testing.T) {
	t.Chdir("testdata/tables")
	lines := strings.Split(strings.TrimSpace(contentOf(t, "cases.tsv")), "\n")[1:]
	twins := map[string]string{}
	for _, line := range lines {
		c := strings.Split(line, "\t")
		name, command, twin, must, says := c[0], c[1], c[2], strings.Fields(c[3]), c[4]
		status, got, stderr := figuresOf(t, command)
		if status == 2 && slices.Contains(must, "refuse") && strings.Contains(stderr, says) {
			continue
		}
		if twins[twin] == "" {
			_, twins[twin], _ = figuresOf(t, twin)
		}
		if got == "" || got != twins[twin] || !slices.Contains(must, "same") {
			t.Errorf("%s: status %d, %s\n%s\nand the twin gives\n%s", name, status, stderr, got, twins[twin])
		}
	}
}

func TestSitesGoToTheNodesOfTheirNames(t *testing.T) {
	t.Chdir(t.TempDir())
	create(t, "rows.csv", "site,a,y\nlima,1,0\noslo,2,1\noslo,-1,0\nrome,3,1\nrome,4,0\nrome,5,1\n")
	create(t, "named.txt", "rome lima\nlima oslo\n")
	create(t, "labelled.gml", `graph [ node [ id 0 label "Rome" ] node [ id 1 label "Lima" ] node [ id 2 label "Oslo" ]
		edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]`)
	create(t, "misspelt.txt", "roma lima\nlima oslo\n")
	create(t, "delays.txt", "oslo lima 5\nlima rome 7\n")
	const run = "run --iters 3 --algo extra --data rows.csv --partition column:name=site --latency-file delays.txt --graph-file "
	_, want, _ := figuresOf(t, run+"named.txt")
	if _, got, stderr := figuresOf(t, run+"labelled.gml"); got == "" || got != want {
		t.Errorf("%s got\n%s\nwant\n%s", stderr, got, want)
	}
	status, _, stderr := invoke(t, "plan --data rows.csv --partition column:name=site --graph-file misspelt.txt")
	if status != 2 || !strings.Contains(stderr, `"roma"`) {
		t.Errorf("status %d: %s", status, stderr)
	}
}
