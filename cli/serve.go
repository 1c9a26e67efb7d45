package cli

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/page"
	"github.com/gossiplab/gossiplab/internal/view/serve"
	"github.com/gossiplab/gossiplab/metrics"
)

// serving does work with the metrics and page served, if --metrics-addr asks for that, and
// lingers after it, at least until a scraper has the last values.
func serving(ctx context.Context, o *options, runner *experiment.Runner, live *page.Live, screen *console, work func() error) error {
	if o.MetricsAddr == "" {
		if o.Linger > 0 || o.MetricsNodes > 0 {
			return usage.Errorf("--linger and --metrics-nodes need --metrics-addr, such as --metrics-addr :9464")
		}
		return work()
	}
	server, err := serve.Listen(o.MetricsAddr)
	if err != nil {
		return err
	}
	server.Planned = o.planned
	runner.Metrics = metrics.NewCollector(o.MetricsNodes)
	screen.say("serving %s and %[1]s/metrics", server.URL())

	var handler http.Handler
	if live != nil {
		handler, live.Paced = live, o.Pace > 0
	}
	var group errgroup.Group
	open, stop := context.WithCancel(context.WithoutCancel(ctx))
	group.Go(func() error { return server.Serve(open, runner.Metrics, handler) })
	err = work()
	scraped := server.NextScrape()
	if live != nil {
		tellWatchers(ctx, live, err)
	}
	if err == nil && o.Linger > 0 {
		screen.say("serving for %s more; Ctrl-C ends that", o.Linger)
		select {
		case <-time.After(o.Linger):
		case <-ctx.Done():
		}
	}
	scraped(ctx)
	stop()
	return cmp.Or(err, group.Wait())
}

// tellWatchers sends open pages the work's end. After Ctrl-C it has little time for that.
func tellWatchers(ctx context.Context, live *page.Live, outcome error) {
	patience := 10 * time.Second
	if ctx.Err() != nil {
		patience = time.Second
		if outcome != nil {
			outcome = context.Canceled
		}
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
	defer cancel()
	live.End(ctx, outcome)
}

// variedLabels returns the label of each value of --vary algo, in their order.
func variedLabels(s *sweep.Sweep) (labels []string) {
	grid := *s
	grid.Breaking = nil // its range has yet to be checked, and has no values until then
	axis := slices.IndexFunc(s.Axes, func(a sweep.Axis) bool { return a.Key == "algo" })
	for cell := 0; axis >= 0 && cell < s.Cells() && len(labels) < len(s.Axes[axis].Values); cell++ {
		if s.Place(cell)[axis] == len(labels) {
			_, own, _ := grid.Config(sweep.Run{Cell: cell}) // the sweep reports a cell's error itself
			labels = append(labels, strings.Join(own, ""))
		}
	}
	return labels
}
