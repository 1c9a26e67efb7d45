package watchtest

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

func TestASweepInABrowser(t *testing.T) {
	outside.Slow(t)
	t.Parallel()
	sweep := func(t *testing.T, flags string) (cmd *exec.Cmd, dir string) {
		dir = filepath.Join(t.TempDir(), "out")
		args := strings.Fields("sweep --data quadratic:features=2 --nodes 4 --graph ring --algo extra:label=<b>x</b> " + flags + " --out")
		return exec.Command(simPath, append(args, dir)...), dir
	}

	t.Run("live", func(t *testing.T) {
		cmd, _ := sweep(t, "--vary iters=5,1000000 --every 1 --pace 20ms --metrics-addr :0")
		address := "http://" + start(t, simAddress, cmd) + "/"
		b := open(t, address)
		b.await(`document.querySelector("#progress").textContent == "1 of 2 runs done" && !!document.querySelector("#curves .series")`)
		b.await(`document.querySelector("#under-way .legend")?.textContent.includes("<b>x</b> iters=1000000 seed=1")`)
		const curve = `document.querySelector("#under-way .series").outerHTML`
		b.text("window.before = " + curve)
		b.await(curve + " != window.before")
		if wrong := b.complaints(address); wrong != nil {
			t.Error(wrong)
		}
		if err := cmd.Process.Signal(os.Interrupt); err != nil {
			t.Fatal(err)
		}
		b.await(`document.querySelector("#state").textContent == "interrupted" && document.querySelector("#advice").innerText.includes("sim resume")`)
	})

	openSweep := func(t *testing.T, flags string) *tab {
		cmd, dir := sweep(t, flags)
		if said, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, said)
		}
		return open(t, fileURL(filepath.Join(dir, record.ReportFile)))
	}

	t.Run("a breaking point leads to its own method's runs", func(t *testing.T) {
		b := openSweep(t, "--algo dgd --iters 30 --eps 0.1 --breaking-point drop=0:1")
		b.await(first("#runs .series") + " != null")
		b.click("#table tbody tr:last-child a")
		b.await(first("#runs pre") + `.textContent.includes("--algo dgd")`)
	})

	t.Run("the command says what it cannot leave out", func(t *testing.T) {
		b := openSweep(t, "--iters 30 --vary drop=0,0.3 --vary nodes=4,5")
		b.await(first("#curves .series") + " != null && " + first("#plots .series") + " != null")
		b.click(`#curves [data-toggle="0"]`)
		b.shows("#curves .paper", "^For a paper, but with some of the hidden curves: ")
		b.click(`#curves [data-toggle="1"]`)
		b.shows("#curves .paper", "^For a paper: .* --x gradients --cell drop=0.3 --cell nodes=4 --cell nodes=5$")
		b.click("#plots .zooms :first-child")
		b.shows("#plots .paper", "^For a paper, but without the zoom: ")
	})

	t.Run("a cell leads to its runs", func(t *testing.T) {
		b := openSweep(t, "--iters 30 --vary drop=0.3,0 --seeds 2")
		const command, curve = `document.querySelector("#runs pre").textContent`, `document.querySelector("#runs .series").outerHTML`
		b.await(command + `.includes("--drop 0.3 ") && document.querySelector("#runs-lists li").textContent.includes("not proven for")`)
		b.await(`document.querySelectorAll("#runs .series").length == 2`)
		b.text("window.before = " + curve)
		b.text(`document.querySelector("#table tbody tr:last-child a").click()`)
		b.await(command + `.includes("--drop 0 ") && ` + curve + " != window.before")
		if wrong := b.complaints(b.text("location.origin + location.pathname")); wrong != nil {
			t.Error(wrong)
		}
	})
}
