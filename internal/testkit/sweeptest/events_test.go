package sweeptest

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

// A crash biases EXTRA for ever, and warm DAccGD recovers. The longer crash ends with EXTRA's last round.
func TestASweepComparesWhatEventsDid(t *testing.T) {
	const flags = " --data quadratic:features=2,kappa=3 --nodes 6 --graph ring --dynamics static --iters 200 --latency 1ms" +
		" --algo extra --algo daccgd:consensus=warm,rounds=3 --event crash:nodes=1,at=30,for="
	dir := t.TempDir()
	said := sim(t, 0, "sweep --vary crash.for=10,170"+flags+"1", "--out", dir).stdout.String()
	alone := sim(t, 0, "run"+flags+"10", "--out", t.TempDir()).stdout.String()
	back := regexp.MustCompile(`daccgd-warm .* ([0-9]+) rounds, ([0-9.e-]+) s\n`).FindStringSubmatch(alone)
	if back == nil {
		t.Fatalf("the single run does not recover:\n%s", alone)
	}
	words := strings.Join(strings.Fields(said), " ")
	for _, want := range []string{
		"worst gap rounds to recover time to recover (s) came back", "never never 0 of 1 1 stalled", back[1] + " " + back[2] + " 1 of 1",
		"> 0 > 0 0 of 1", "1 run did not outlast an event (the first is extra crash.for=170)",
	} {
		if !strings.Contains(words, want) {
			t.Errorf("the terminal lacks %q:\n%s", want, said)
		}
	}
	for name, want := range map[string]string{
		"event_recovery_rounds": "[+Inf " + back[1] + " +Inf",
		"event_recovered":       "[0 1 0 1]",
		"event_worst_error":     fmt.Sprint(column(t, dir, "results.csv", "event_worst_error")),
	} {
		if got := fmt.Sprint(column(t, dir, "medians.csv", name)); !strings.HasPrefix(got, want) {
			t.Errorf("%s is %s, want %s", name, got, want)
		}
	}
	if !strings.Contains(read(t, dir, "figures", "event-recovery-time.svg"), "did not come back") {
		t.Error("the figure leaves out the runs that did not come back")
	}
	sim(t, 0, "sweep --force "+shared, "--out", dir)
	if !absent(dir, "figures", "event-worst.svg") || !absent(dir, "figures", "event-recovery-time.pdf") {
		t.Error("--force left the figures of the events")
	}
}
