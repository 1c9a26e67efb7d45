//go:build unix

package watchtest

import (
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// A served is a sim that does not linger.
type served struct {
	*exec.Cmd
	address, dir string
}

func launch(t *testing.T, address, line string) served {
	t.Helper()
	s := served{dir: filepath.Join(t.TempDir(), "out")}
	s.Cmd = exec.Command(simPath, append(strings.Fields(line), "--out", s.dir, "--metrics-addr", address)...)
	s.address = start(t, simAddress, s.Cmd)
	return s
}

func (s served) signal(t *testing.T, signal syscall.Signal) {
	t.Helper()
	must(0, s.Process.Signal(signal))(t)
}

// awaitExit waits until the port is free.
func (s served) awaitExit(t *testing.T) {
	t.Helper()
	eventually(t, func() error {
		if s.Process.Signal(syscall.Signal(0)) == nil {
			return os.ErrExist
		}
		return nil
	})
}

func (b *tab) awaitState(state string) {
	b.Helper()
	b.await(first("#state") + `.textContent == "` + state + `"`)
}

func (b *tab) awaitHeadline(words string) {
	b.Helper()
	b.await(first("h1") + `.textContent.includes("` + words + `")`)
}

func TestALivePageSeesEachEndAndFollowsTheNextRun(t *testing.T) {
	outside.Slow(t)
	t.Parallel()
	b := open(t, "about:blank")
	const endless = "run --nodes 4 --iters 1e6 --every 1 --pace 50ms --algo "
	s := launch(t, ":0", endless+"dgd")
	b.do(chromedp.Navigate("http://" + s.address + "/"))
	b.awaitHeadline("dgd is running")

	s.signal(t, syscall.SIGSTOP)
	b.awaitState("contact lost")
	s.signal(t, syscall.SIGCONT)
	b.awaitState("live")

	s.signal(t, syscall.SIGKILL)
	s.awaitExit(t)
	b.awaitState("contact lost")
	b.await("getComputedStyle(" + first("h1") + `, "::before").content.includes("At the last contact")`)
	commands := b.shows("#advice", `sim (report \S+) To go on: sim (resume \S+)$`)
	if strings.Contains(b.text(first("#live")+".innerText"), record.ReportFile) {
		t.Error("the page points to a report that does not exist")
	}
	for _, line := range []string{commands[0], commands[1] + " --iters 2000"} {
		if out, err := exec.Command(simPath, strings.Fields(line)...).CombinedOutput(); err != nil {
			t.Errorf("sim %s: %v\n%s", line, err, out)
		}
	}

	s = launch(t, s.address, "run --nodes 4 --iters 80 --pace 50ms --algo mudag")
	s.awaitExit(t)
	b.awaitState("finished")
	b.shows("h1", `^mudag ended .* after 80 gradients`)

	s = launch(t, s.address, endless+"extra")
	b.awaitHeadline("extra is running")
	b.awaitState("live")
	s.signal(t, syscall.SIGINT)
	b.awaitState("interrupted")
	b.shows("#advice", "sim resume "+regexp.QuoteMeta(s.dir))
}

// stragglersOf returns the names of the slow nodes in a finished run.
func stragglersOf(t *testing.T, dir string) (names []string) {
	t.Helper()
	file := must(os.Open(filepath.Join(dir, record.NodesFile)))(t)
	defer file.Close()
	rows := must(csv.NewReader(file).ReadAll())(t)
	slowdown := slices.Index(rows[0], "slowdown")
	for _, row := range rows[1:] {
		if row[slowdown] != "1" && row[0] == rows[1][0] {
			names = append(names, row[1])
		}
	}
	return names
}

func TestALivePageKeepsStillAndNamesTheStragglers(t *testing.T) {
	outside.Slow(t)
	t.Parallel()
	const network = "--data synthetic:rows=200,features=2 --nodes 100 --graph ring --dynamics static --stragglers fraction=0.03,slowdown=10 --algo dgd --algo extra "
	ended := run(t, network+"--iters 20")
	slow := stragglersOf(t, ended)
	if len(slow) != 3 {
		t.Fatalf("the stragglers are %q", slow)
	}
	namesThem := func(b *tab) {
		t.Helper()
		b.shows("#timeline", "The stragglers are nodes "+report.Listed(slow)+`\.`)
		for _, blamed := range regexp.MustCompile(`node (\d+)`).FindAllStringSubmatch(b.text(first("#timeline summary")+".innerText"), -1) {
			if !slices.Contains(slow, blamed[1]) {
				t.Errorf("%s is blamed, and the stragglers are %q", blamed[0], slow)
			}
		}
	}
	namesThem(openReport(t, ended))

	s := launch(t, ":0", "run "+network+"--iters 1e6 --every 1 --pace 20ms --checkpoint 200ms")
	b := open(t, "http://"+s.address+"/")
	b.do(chromedp.EmulateViewport(1280, 600))
	b.await(`document.querySelectorAll("#timeline details").length == 2`)
	b.do(chromedp.Navigate("http://" + s.address + "/")) // the timeline that came first is open, and may be either
	b.await(first("#chart .series") + " !== null")
	namesThem(b)

	b.pick("Cost", "messages")
	b.click(`[data-toggle="0"]`)
	b.click("#chart .zooms button")
	b.click("#open-timeline-1 summary")
	b.click("#open-timeline-2 summary")
	b.text(first("#open-timeline-2") + `.scrollIntoView({block: "center"})`)
	place := `[` + first("#open-timeline-2") + `.getBoundingClientRect().top.toFixed(), ...[...document.querySelectorAll("details")].map((d) => d.open), ` +
		first("#chart .paper") + `.innerText, ` + first("#state") + `.getBoundingClientRect().top < 30]`
	before, above := b.text(place), b.number("scrollY")
	if !regexp.MustCompile(`false,true,.*--x messages.*--method extra --x-range.*true$`).MatchString(before) {
		t.Fatalf("the reader has set up %s", before)
	}
	for range 2 {
		b.await(first("#progress") + `.textContent != "` + b.text(first("#progress")+".textContent") + `"`)
		if now := b.text(place); now != before {
			t.Errorf("%s became %s", before, now)
		}
	}
	// At the end whole sections appear above the reader.
	s.signal(t, syscall.SIGINT)
	b.awaitState("interrupted")
	b.await(first("#faults") + " !== null")
	top := func(place string) float64 { return b.number(place[:strings.Index(place, ",")]) }
	now := b.text(place)
	if moved := top(now) - top(before); max(moved, -moved) > 1 || now[strings.Index(now, ","):] != before[strings.Index(before, ","):] || b.number("scrollY") < above+100 {
		t.Errorf("%s became %s, as the page above went from %g to %g pixels", before, now, above, b.number("scrollY"))
	}
}

func TestColoursStayThroughASweepOverMethods(t *testing.T) {
	t.Parallel()
	// Alone, the first would take the colour that is DAccGD's once that has begun.
	s := launch(t, ":0", "sweep --nodes 4 --iters 1e6 --pace 50ms --jobs 1 --vary algo=dgd:label=mine,daccgd")
	var colour [][]byte
	eventually(t, func() error {
		scrape, err := get("http://" + s.address + "/metrics")
		if colour = regexp.MustCompile(`method_info\{colour="(#\w+)",method="mine"\}`).FindSubmatch(scrape); err == nil && colour == nil {
			return os.ErrNotExist
		}
		return err
	})
	if want := figure.Nth(1).Hex(); string(colour[1]) != want {
		t.Errorf("it is %s, and in the report %s", colour[1], want)
	}
}
