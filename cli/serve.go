package cli

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/view/serve"
	"github.com/gossiplab/gossiplab/metrics"
)

// serving does work with the metrics and page served, if --metrics-addr asks for that, and
// lingers after it, at least until a scraper has the last values.
func serving(ctx context.Context, o *options, runner *experiment.Runner, page http.Handler, screen *console, work func() error) error {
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
	runner.Metrics = metrics.NewCollector(o.MetricsNodes)
	screen.say("serving %s and %[1]s/metrics", server.URL())

	var group errgroup.Group
	open, stop := context.WithCancel(context.WithoutCancel(ctx))
	group.Go(func() error { return server.Serve(open, runner.Metrics, page) })
	err = work()
	scraped := server.NextScrape()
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
