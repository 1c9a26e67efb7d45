package watchtest

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

// A tab notes all that its pages ask for, and all that they write to the console.
type tab struct {
	*testing.T
	ctx context.Context

	mu                sync.Mutex
	requests, console []string
}

// browser is started by the first test that needs it, and stopped by TestMain.
var browser struct {
	once sync.Once
	ctx  context.Context
	stop func()
	err  error
}

func startBrowser(chromium string) {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(chromium), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // without which Chromium refuses root
	}
	ctx, expire := context.WithTimeout(context.Background(), 4*patience)
	ctx, kill := chromedp.NewExecAllocator(ctx, options...)
	ctx, quit := chromedp.NewContext(ctx)
	browser.ctx, browser.stop = ctx, func() { quit(); kill(); expire() }
	_, browser.err = chromedp.Run(ctx, chromedp.Title())
}

func open(t *testing.T, url string) *tab {
	chromium := outside.Program(t, "chromium")
	browser.once.Do(func() { startBrowser(chromium) })
	ctx, cancel := chromedp.NewContext(must(browser.ctx, browser.err)(t))
	t.Cleanup(cancel)
	b := &tab{T: t, ctx: ctx}
	err := chromedp.Listen(ctx, func(event any) {
		b.mu.Lock()
		defer b.mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			b.requests = append(b.requests, e.Request.URL)
		case *log.EventEntryAdded:
			b.console = append(b.console, e.Entry.Text)
		case *runtime.EventExceptionThrown:
			b.console = append(b.console, e.ExceptionDetails.Text)
		case *runtime.EventConsoleAPICalled:
			b.console = append(b.console, fmt.Sprint("console.", e.Type))
		}
	})
	if err == nil {
		err = chromedp.Do(ctx, chromedp.Navigate(url))
	}
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func (b *tab) text(expression string) string {
	b.Helper()
	return must(chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")")))(b.T)
}

func (b *tab) await(condition string) {
	b.Helper()
	eventually(b.T, func() error {
		if b.text(condition) != "true" {
			return fmt.Errorf("never true: %s\nof: %s", condition, b.text("document.body.innerText"))
		}
		return nil
	})
}

// complaints returns what is wrong with the page that is at own.
func (b *tab) complaints(own string) (wrong []string) {
	for _, width := range []int64{1280, 400} {
		if err := chromedp.Do(b.ctx, chromedp.EmulateViewport(width, 900)); err != nil {
			b.Fatal(err)
		}
		if b.text("document.documentElement.scrollWidth > innerWidth") != "false" {
			wrong = append(wrong, fmt.Sprint("wider than ", width))
		}
	}
	if b.text(`document.querySelector("b")`) != "null" {
		wrong = append(wrong, "a label became markup")
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, request := range b.requests {
		if !slices.Contains([]string{own, own + "events", own + "?scripted"}, request) && !strings.HasPrefix(request, "data:") {
			wrong = append(wrong, "asked for "+request)
		}
	}
	return append(wrong, b.console...)
}

func fileURL(path string) string {
	return (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
}

func TestPagesInABrowser(t *testing.T) {
	t.Parallel()
	outside.Program(t, "chromium")

	t.Run("the checks notice a bad page", func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "bad.html")
		if err := os.WriteFile(path, []byte(`<b style="display:block;width:900px">x</b><img src="absent.png"><script>undefined()</script>`), 0o666); err != nil {
			t.Fatal(err)
		}
		wrong := open(t, fileURL(path)).complaints(fileURL(path))
		for _, want := range []string{"wider than 400", "markup", "absent.png", "Uncaught"} {
			if !strings.Contains(strings.Join(wrong, "\n"), want) {
				t.Errorf("no word of %q in %q", want, wrong)
			}
		}
	})

	t.Run("live figures change", func(t *testing.T) {
		address, _ := serve(t, "--algo daccgd:label=<b>x</b> --nodes 8 --iters 100000 --every 1 --pace 20ms")
		page := "http://" + address + "/"
		b := open(t, page)
		b.await(`document.querySelector("#chart .legend")?.textContent.includes("<b>x</b>")`)
		const figures = `[...document.querySelectorAll("#chart .series")].map((svg) => svg.outerHTML)`
		for range 2 {
			b.text("window.before = " + figures)
			b.await(figures + ".filter((now, i) => now != window.before[i]).length == 1")
		}
		if wrong := b.complaints(page); wrong != nil {
			t.Error(wrong)
		}
	})

	// Each run's report must say what is listed, in its table or in a figure.
	const small = "--nodes 4 --graph complete --objective least-squares --l2 1 "
	for _, c := range []struct {
		name, flags string
		says        []string
	}{
		{"faults", "--algo daccgd:label=<b>x</b> --algo dgd --iters 30 --latency 2ms --drop 0.1", []string{"<b>x</b>", "Virtual time (s)", "Delays and losses"}},
		{"diverged", small + "--algo extra --algo dgd:step=100 --iters 10", []string{"dgd (diverged)"}},
		{"no gap left", small + "--algo daccgd --iters 300", []string{"ended at the precision floor"}},
		{"a million iterations", "--algo dgd --nodes 1 --data synthetic:rows=20,features=2 --iters 1000000", []string{"after 1,000,000 gradients"}},
		{"single point", "--algo dgd --eps 1000", []string{"after 0 gradients"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			dir := filepath.Join(t.TempDir(), "out")
			report := filepath.Join(dir, record.ReportFile)
			var built [][]byte
			for _, args := range [][]string{append([]string{"run", "--out", dir}, strings.Fields(c.flags)...), {"report", dir}} {
				os.Remove(report)
				if out, err := exec.Command(simPath, args...).CombinedOutput(); err != nil {
					t.Fatalf("sim %s: %v\n%s", args, err, out)
				}
				built = append(built, must(os.ReadFile(report))(t))
			}
			if !slices.Equal(built[0], built[1]) {
				t.Error("sim report builds another page than the run did")
			}
			b := open(t, fileURL(report))
			said := b.text("document.body.textContent")
			for _, want := range c.says {
				if !strings.Contains(said, want) {
					t.Errorf("no word of %q in: %s", want, b.text("document.body.innerText"))
				}
			}
			// The small text at the left is the exponents on the gap's axis, which no run may stretch.
			exponents := b.text(`[...document.querySelectorAll("#gap-rounds text[font-size='6']")]
				.filter((e) => e.getAttribute("x") < 45).map((e) => e.textContent + " ").join("")`)
			if !regexp.MustCompile(`^((−1?\d|[0-3]) ){2,}$`).MatchString(exponents) {
				t.Errorf("the gap's axis has the exponents %q", exponents)
			}
			if wrong := b.complaints(fileURL(report)); wrong != nil {
				t.Error(wrong)
			}
		})
	}
}
