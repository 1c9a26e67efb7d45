package serve

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/gossiplab/gossiplab/internal/view/report"
	"github.com/gossiplab/gossiplab/metrics"
)

// colours tells the dashboard each method's colour, which depends on the other labels of its run.
type colours struct{ runs *metrics.Collector }

var methodInfo = prometheus.NewDesc("gossiplab_method_info", "Always 1; the label gives the method's colour in the report.", []string{"method", "colour"}, nil)

func (colours) Describe(out chan<- *prometheus.Desc) { out <- methodInfo }

func (c colours) Collect(out chan<- prometheus.Metric) {
	labels := c.runs.Methods()
	for i, style := range report.Styles(labels) {
		out <- prometheus.MustNewConstMetric(methodInfo, prometheus.GaugeValue, 1, labels[i], style.Hex())
	}
}
