//go:build unix

package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

var fifteenMethods = strings.Fields("--algo " + strings.Join(strings.Fields(
	"daccgd extra diging mudag apm-c acc-gt nids dgd push-diging adom+ opapc led admm asy-sonata daccgd:consensus=warm"), " --algo "))

// pages measures the pages of a run and of a large sweep in headless Chromium, and what it costs to watch a run.
func (b bench) pages() error {
	browser, stop, err := startBrowser()
	if err != nil {
		return err
	}
	defer stop()
	fmt.Println("| Page | Size | Drawn after |\n|---|---|---|")
	for _, c := range [][2]string{
		{"15 methods on 20 nodes", "--dynamics static"},
		{"15 methods on 100 nodes, with stragglers, delays and loss", "--dynamics static --data synthetic:rows=400,features=5 --nodes 100 --measure nodes " +
			"--stragglers fraction=0.02,slowdown=10 --latency exponential:mean=2ms --drop 0.05"},
	} {
		if _, _, err := b.sim(slices.Concat(fifteenMethods, strings.Fields(c[1]))...); err != nil {
			return err
		}
		if err := b.printPage(browser, c[0]); err != nil {
			return err
		}
	}
	if _, err := b.wallTime([]string{b.binary}, largeSweep()); err != nil {
		return err
	}
	if err := b.printPage(browser, "A sweep of 2,000 cells"); err != nil {
		return err
	}
	return b.watching(browser)
}

// largeSweep is the command of a sweep over 50 losses and 40 latencies.
func largeSweep() string {
	var drops, latencies []string
	for k := range 50 {
		drops = append(drops, fmt.Sprint(float64(k)/100))
	}
	for k := range 40 {
		latencies = append(latencies, fmt.Sprint(k+1, "ms"))
	}
	return "sweep --data synthetic:rows=100,features=5 --nodes 10 --l2 0.01 --algo dgd --algo extra --iters 100 --seeds 1" +
		" --vary drop=" + strings.Join(drops, ",") + " --vary latency=" + strings.Join(latencies, ",")
}

// printPage prints the table's line for the page that was written last.
func (b bench) printPage(browser context.Context, name string) error {
	megabytes, seconds, err := measurePage(browser, filepath.Join(b.dir, "out", record.ReportFile))
	if err == nil {
		fmt.Printf("| %s | %.2f MB | %.2f s |\n", name, megabytes, seconds)
	}
	return err
}

func startBrowser() (browser context.Context, stop func(), err error) {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.DisableGPU, chromedp.WindowSize(1280, 900),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // without which Chromium refuses root
	}
	allocator, kill := chromedp.NewExecAllocator(context.Background(), options...)
	browser, quit := chromedp.NewContext(allocator)
	stop = func() { quit(); kill() }
	if err := chromedp.Do(browser, chromedp.Navigate("about:blank")); err != nil {
		stop()
		return nil, nil, fmt.Errorf("starting Chromium: %w", err)
	}
	return browser, stop, nil
}

// drawnAfter gives the milliseconds from the start of navigation until a frame with a chart's curves has been painted.
const drawnAfter = `new Promise((done, fail) => {
	const look = () => {
		if (document.querySelector("plot-chart .series")) requestAnimationFrame(() => setTimeout(() => done(performance.now())));
		else if (performance.now() > 60000) fail(new Error("no chart was drawn"));
		else requestAnimationFrame(look);
	};
	look();
})`

// measurePage returns a page's size, and the median time until its first chart is drawn in a new tab.
func measurePage(browser context.Context, path string) (megabytes, seconds float64, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return 0, 0, err
	}
	var times []float64
	for range *runs {
		tab, closeTab := chromedp.NewContext(browser)
		err := chromedp.Do(tab, chromedp.Navigate("file://"+path))
		var milliseconds float64
		if err == nil {
			milliseconds, err = chromedp.Run(tab, chromedp.Evaluate[float64](drawnAfter, chromedp.EvalAwaitPromise))
		}
		closeTab()
		if err != nil {
			return 0, 0, err
		}
		times = append(times, milliseconds/1000)
	}
	return float64(info.Size()) / 1e6, median(times), nil
}

// watching sets a run that keeps every core busy beside the same run with its live page open on this machine.
func (b bench) watching(browser context.Context) error {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	address := listener.Addr().String()
	listener.Close()
	flags := strings.Fields("--data synthetic:rows=20000,features=50 --algo daccgd --algo extra --algo diging --algo mudag --iters 25000")
	var ratios, lengths []float64
	for range *runs {
		alone, _, err := b.sim(flags...)
		if err != nil {
			return err
		}
		tab, closeTab := chromedp.NewContext(browser)
		followed := make(chan error, 1)
		go func() { followed <- follow(tab, address) }()
		watched, _, err := b.sim(append(flags, "--metrics-addr", address)...)
		if err == nil {
			err = <-followed
		}
		closeTab()
		if err != nil {
			return err
		}
		ratios, lengths = append(ratios, watched.seconds/alone.seconds), append(lengths, alone.seconds)
	}
	fmt.Printf("\nWith its live page open, a run of %.0f s takes %.3f times as long (%.3f to %.3f).\n", median(lengths), median(ratios), slices.Min(ratios), slices.Max(ratios))
	return nil
}

// follow opens the live page as soon as it is served, and returns once it has shown the run's end.
func follow(tab context.Context, address string) error {
	for start := time.Now(); chromedp.Do(tab, chromedp.Navigate("http://"+address+"/")) != nil; time.Sleep(100 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			return fmt.Errorf("nothing was served at %s", address)
		}
	}
	const ended = `new Promise((done) => setInterval(() => live.dataset.state != "live" && done(live.dataset.state), 1000))`
	state, err := chromedp.Run(tab, chromedp.Evaluate[string](ended, chromedp.EvalAwaitPromise))
	if err == nil && state != "finished" {
		return fmt.Errorf("the live page ended with %q", state)
	}
	return err
}
