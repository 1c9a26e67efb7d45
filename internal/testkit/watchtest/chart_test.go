package watchtest

import (
	"bytes"
	"encoding/base64"
	"encoding/csv"
	"fmt"
	"image"
	_ "image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

// run does a whole run, and returns its folder, whose name needs quotes in a shell.
func run(t *testing.T, flags string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "it's out")
	if out, err := exec.Command(simPath, append([]string{"run", "--out", dir}, strings.Fields(flags)...)...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return dir
}

func openReport(t *testing.T, dir string) *tab {
	t.Helper()
	b := open(t, fileURL(filepath.Join(dir, record.ReportFile)))
	b.do(chromedp.EmulateViewport(1280, 900))
	b.await(first("#chart .viewer svg") + `?.width.baseVal.value > 700`)
	return b
}

func traceOf(t *testing.T, dir string) map[string][]record.Row {
	t.Helper()
	rows := map[string][]record.Row{}
	trace := must(os.ReadFile(filepath.Join(dir, record.TraceFile)))(t)
	if err := record.ReadTrace(bytes.NewReader(trace), "trace", func(r record.Row) { rows[r.Method] = append(rows[r.Method], r) }); err != nil {
		t.Fatal(err)
	}
	return rows
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

func (b *tab) number(expression string) float64 {
	b.Helper()
	return must(strconv.ParseFloat(b.text(expression), 64))(b.T)
}

func first(selector string) string { return fmt.Sprintf("document.querySelector(%q)", selector) }

// at returns a place in the window, given as shares of an element's width and height.
func (b *tab) at(selector string, across, down float64) (x, y float64) {
	b.Helper()
	b.text(first(selector) + `.scrollIntoView({block: "nearest"})`)
	box := first(selector) + ".getBoundingClientRect()"
	return b.number(box+".x") + across*b.number(box+".width"), b.number(box+".y") + down*b.number(box+".height")
}

func (b *tab) click(selector string) {
	b.Helper()
	b.do(chromedp.MouseClickXY(b.at(selector, 0.5, 0.5)))
}

func (b *tab) pick(label, option string) {
	b.Helper()
	b.text(fmt.Sprintf(`((s) => { s.value = %q; s.dispatchEvent(new Event("change", {bubbles: true})) })(%s)`, option, first(`select[data-switch="`+label+`"]`)))
}

// shows checks that an element's text matches a pattern, and returns the pattern's groups.
func (b *tab) shows(selector, pattern string) []string {
	b.Helper()
	said := b.text(first(selector) + ".innerText")
	groups := regexp.MustCompile(pattern).FindStringSubmatch(said)
	if groups == nil {
		b.Fatalf("%s shows %q, which does not match %s", selector, said, pattern)
	}
	return groups[1:]
}

func (b *tab) drawn() string {
	b.Helper()
	return b.text(`[...document.querySelectorAll("#chart .series")].map((g) => g.dataset.label).sort().join(" ")`)
}

// saved clicks a button, and returns the name and the content of the file that the page offers.
func (b *tab) saved(selector string) (name string, content []byte) {
	b.Helper()
	b.text(`(window.file = null, URL.createObjectURL = (blob) => (window.blob = blob, ""), HTMLAnchorElement.prototype.click = function () {
		const reader = new FileReader();
		reader.onload = () => window.file = [this.download, reader.result.split(",")[1]];
		reader.readAsDataURL(window.blob);
	})`)
	b.click(selector)
	b.await("window.file !== null")
	return b.text("file[0]"), must(base64.StdEncoding.DecodeString(b.text("file[1]")))(b.T)
}

func near(text string, want, tolerance float64) bool {
	got, err := strconv.ParseFloat(strings.ReplaceAll(text, ",", ""), 64)
	return err == nil && math.Abs(got-want) <= tolerance*math.Abs(want)
}

// poppler runs one of its programs on a PDF, which must give it nothing to complain of.
func poppler(t *testing.T, pdf []byte, program string, args ...string) []byte {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.Command(outside.Program(t, program), args...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(pdf), &complaints
	out, err := cmd.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%s: %v\n%s", program, err, &complaints)
	}
	return out
}

func rendered(t *testing.T, pdf []byte) image.Image {
	t.Helper()
	picture, _, err := image.Decode(bytes.NewReader(poppler(t, pdf, "pdftoppm", "-png", "-r", "100", "-")))
	return must(picture, err)(t)
}

// difference returns the share of the pixels in which two pictures plainly differ.
func difference(a, b image.Image) float64 {
	differing, box := 0, a.Bounds().Union(b.Bounds())
	for y := range box.Dy() {
		for x := range box.Dx() {
			_, _, blue, _ := a.At(x, y).RGBA()
			_, _, other, _ := b.At(x, y).RGBA()
			if max(blue, other)-min(blue, other) > 0x6000 {
				differing++
			}
		}
	}
	return float64(differing) / float64(box.Dx()*box.Dy())
}

func TestTheChart(t *testing.T) {
	outside.Slow(t)
	t.Parallel()
	const label = "=<b>x</b>"
	dir := run(t, "--data synthetic:rows=200,features=4 --l2 0.1 --nodes 6 --graph ring --dynamics static --latency 1ms --iters 200 "+
		"--algo daccgd:rounds=20 --algo extra --algo dgd:batch=5,label="+label+" --event cut:nodes=0-2,at=20,for=10")
	trace := traceOf(t, dir)
	b := openReport(t, dir)
	const viewer, tip, command, reset = "#chart .viewer", "#chart .tip", "#chart .paper code", "#chart .zooms :last-child"
	step := func(name string, test func(t *testing.T)) {
		t.Run(name, func(own *testing.T) {
			b.T = own
			defer func() { b.T = t }()
			b.pick("Cost", "rounds")
			b.pick("Measure", "gap")
			b.click(reset)
			test(own)
		})
	}
	// tipAgrees checks the tip against the trace, and returns its row.
	tipAgrees := func(t *testing.T) record.Row {
		t.Helper()
		said := b.shows(tip, `^(.*)\s+Communication rounds: (\S+)\s+Gap .*: (\S+)$`)
		i := slices.IndexFunc(trace[said[0]], func(r record.Row) bool { return near(said[1], float64(r.Rounds), 0) })
		if i < 0 || !near(said[2], trace[said[0]][i].Gap, 6e-4) {
			t.Fatalf("the tip says %q, which is no row of the trace", said)
		}
		return trace[said[0]][i]
	}

	step("the first screen says which is cheapest", func(t *testing.T) {
		for _, level := range []float64{1e-3, 1e-5} {
			b.pick("To a gap of", strings.Replace(strconv.FormatFloat(level, 'e', 0, 64), "-0", "-", 1))
			for title, cost := range map[string]func(record.Row) int64{
				"gradients per node": func(r record.Row) int64 { return r.Gradients }, "messages": func(r record.Row) int64 { return r.Messages },
			} {
				winner, least := "", int64(math.MaxInt64)
				for method, rows := range trace {
					from := len(rows)
					for from > 0 && rows[from-1].Gap <= level {
						from--
					}
					if from < len(rows) && cost(rows[from]) < least {
						winner, least = method, cost(rows[from])
					}
				}
				b.pick("Cost", title)
				if said := b.shows("#cheapest strong", `^(.*) (?:is cheapest to|alone reached) a gap of \S+: (\S+) `+title); said[0] != winner || !near(said[1], float64(least), 0) {
					t.Errorf("to %g in %s: the page says %q, and the trace %s with %d", level, title, said, winner, least)
				}
			}
		}
		if bottom := b.number(first("#cheapest table") + ".getBoundingClientRect().bottom + scrollY"); bottom > 700 {
			t.Errorf("the answer ends %g pixels down", bottom)
		}
	})

	step("the pointer shows values", func(t *testing.T) {
		x, y := b.at(viewer, 0.3, 0.1)
		b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
		tipAgrees(t)
	})

	step("keys show values and zoom", func(t *testing.T) {
		b.text(first(viewer) + ".focus()")
		b.do(chromedp.KeyEvent(kb.Escape + kb.Home + kb.ArrowDown + kb.ArrowRight + kb.ArrowRight))
		if row := tipAgrees(t); row.Method != "extra" || row.Iteration != 2 {
			t.Errorf("the cursor is on %+v", row)
		}
		b.do(chromedp.KeyEvent("++"))
		b.shows(command, `--x-range [01]:10\d$`)
		b.do(chromedp.KeyEvent("0"))
		b.shows(command, `--x rounds --measure average$`)
	})

	step("the legend hides and isolates", func(t *testing.T) {
		for _, c := range [][2]string{
			{`[data-toggle="0"]`, label + " extra"}, {`[data-only="0"]`, "daccgd"}, {`[data-only="0"]`, label + " daccgd extra"},
		} {
			b.click(c[0])
			if b.drawn() != c[1] {
				t.Errorf("after %s, the curves are %s", c[0], b.drawn())
			}
		}
	})

	step("an event is shaded on its own axis", func(t *testing.T) {
		b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, 0, 0))
		tick := func(label string) float64 {
			return b.number(`[...document.querySelectorAll(".viewer text[text-anchor=middle]")].find((e) => e.textContent == "` + label + `").getAttribute("x")`)
		}
		zero, width := tick("0"), (tick("200")-tick("0"))/200
		from, length := b.number(first(".span")+".getBBox().x"), b.number(first(".span")+".getBBox().width")
		if math.Abs((from-zero)/width-20) > 0.2 || math.Abs(length/width-10) > 0.2 {
			t.Errorf("the shade runs from round %g for %g", (from-zero)/width, length/width)
		}
		b.pick("Cost", "epochs")
		if b.text(first(".span")) != "null" {
			t.Error("rounds are shaded on the axis of epochs")
		}
	})

	step("the command draws the zoomed view, and keeps the whole figure", func(t *testing.T) {
		whole := must(os.ReadFile(filepath.Join(dir, "figures", "consensus-rounds.svg")))(t)
		b.pick("Measure", "consensus error")
		b.click(`[data-toggle="0"]`)
		x0, y0 := b.at(viewer, 0.3, 0.2)
		x1, y1 := b.at(viewer, 0.6, 0.7)
		b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, x0, y0, chromedp.ButtonLeft),
			chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x1, y1, chromedp.ButtonLeft),
			chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, x1, y1, chromedp.ButtonLeft))
		line := b.shows(command, `^sim( .* --x-range \S+:\S+ --y-range \S+:\S+)$`)[0]
		if out, err := exec.Command("sh", "-c", `"$0"`+line, simPath).CombinedOutput(); err != nil {
			t.Fatalf("sim%s: %v\n%s", line, err, out)
		}
		parts := must(filepath.Glob(filepath.Join(dir, "figures", "consensus-rounds--x-*--y-*--only-*.svg")))(t)
		if len(parts) != 1 || !bytes.Equal(whole, must(os.ReadFile(filepath.Join(dir, "figures", "consensus-rounds.svg")))(t)) {
			t.Fatalf("it drew %q, or replaced the whole figure", parts)
		}
		if part := string(must(os.ReadFile(parts[0]))(t)); !strings.Contains(part, ">extra<") || strings.Contains(part, "daccgd") {
			t.Error("the figure has other methods than the view")
		}
	})

	step("the view is saved", func(t *testing.T) {
		b.pick("Cost", "epochs")
		b.click(`[data-toggle="1"]`)
		name, content := b.saved("#chart .save :nth-child(3)")
		got, want := must(csv.NewReader(bytes.NewReader(content)).ReadAll())(t), slices.Concat(trace["daccgd"], trace[label])
		if name != "gap-epochs.csv" || len(got) != 1+len(want) || got[0][1] != "Epochs" {
			t.Fatalf("%s has %d lines under %q", name, len(got), got[0])
		}
		for i, row := range want {
			if cells := got[i+1]; cells[0] != record.Cell(row.Method) || !near(cells[1], row.Epochs.Value, 6e-6) || !near(cells[2], row.Gap, 6e-6) {
				t.Fatalf("%q is not %+v", cells, row)
			}
		}

		_, pdf := b.saved("#chart .save :nth-child(1)")
		said := string(poppler(t, pdf, "pdftotext", "-", "-"))
		if !strings.Contains(said, label) || !strings.Contains(said, "Epochs") || strings.Contains(said, "extra") {
			t.Errorf("the PDF says %q", said)
		}
		name, content = b.saved("#chart .save :nth-child(2)")
		path := filepath.Join(t.TempDir(), name)
		must(0, os.WriteFile(path, content, 0o666))(t)
		if said := open(t, fileURL(path)).text(`document.documentElement.nodeName + document.documentElement.textContent`); !regexp.MustCompile(`^svg.*Epochs.*daccgd=<b>`).MatchString(said) {
			t.Errorf("the SVG says %q", said)
		}
	})

	step("a static figure is saved as sim draws it", func(t *testing.T) {
		_, pdf := b.saved(`#timeline-1 [data-save="pdf"]`)
		own := func(name string) image.Image {
			return rendered(t, must(os.ReadFile(filepath.Join(dir, "figures", name)))(t))
		}
		if same, other := difference(rendered(t, pdf), own("timeline.pdf")), difference(rendered(t, pdf), own("gap-rounds.pdf")); same > 0.01 || other < 0.1 {
			t.Errorf("it differs from timeline.pdf in %.3f of its pixels, and from another figure in %.3f", same, other)
		}
		if _, content := b.saved(`#network-1 [data-save="csv"]`); strings.Count(string(content), "\nEvery round,") != 6 || !strings.Contains(string(content), ",0,5\n") {
			t.Errorf("the links of a ring of 6 are\n%s", content)
		}
	})

	step("a finger shows values and zooms", func(t *testing.T) {
		b.do(chromedp.EmulateViewport(390, 800, chromedp.EmulateTouch))
		b.await(first(viewer+" svg") + ".width.baseVal.value < 390")
		b.do(chromedp.TapXY(b.at(viewer, 0.4, 0.1)))
		tipAgrees(t)
		for i, kind := range []input.DispatchTouchEventType{input.DispatchTouchEventTypeTouchStart, input.DispatchTouchEventTypeTouchMove, input.DispatchTouchEventTypeTouchMove, input.DispatchTouchEventTypeTouchEnd} {
			x, y := b.at(viewer, 0.3+0.2*float64(i), 0.5)
			points := []*input.TouchPoint{{X: x, Y: y}}[:min(1, 3-i)]
			must(chromedp.Call(b.ctx, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: points}))(t)
		}
		b.shows(command, `--x-range \S+:\S+$`)
	})

	t.Run("the theme follows the reader's", func(t *testing.T) {
		for scheme, want := range map[string]string{"light": "rgb(255, 255, 255) none", "dark": "rgb(26, 26, 26) invert"} {
			must(chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}}))(t)
			if got := b.text(`getComputedStyle(document.body).backgroundColor + " " + getComputedStyle(` + first(viewer+" svg") + ").filter"); !strings.HasPrefix(got, want) {
				t.Errorf("%s: %s", scheme, got)
			}
		}
	})

	own := fileURL(filepath.Join(dir, record.ReportFile))
	if wrong := b.complaints(b.text("location.href")); wrong != nil {
		t.Error(wrong)
	}

	t.Run("with scripts off the figures are there", func(t *testing.T) {
		const shown = `[...document.querySelectorAll(".plots svg, #cheapest table, #timeline-1 svg")].filter((e) => e.checkVisibility()).length`
		b := open(t, "about:blank")
		must(chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true}))(t)
		b.do(chromedp.Navigate(own))
		if got := b.text(shown + ` + " " + [...document.querySelectorAll("button")].some((e) => e.checkVisibility())`); got != "6 false" {
			t.Errorf("want four plots, the answer, the timeline and no button: got %s", got)
		}
	})
}
