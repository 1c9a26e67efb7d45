package serve

import (
	"slices"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/gossiplab/gossiplab/internal/view/report"
	"github.com/gossiplab/gossiplab/metrics"
)

// colours tells the dashboard each method's colour, which depends on the other labels of its run.
type colours struct {
	runs    *metrics.Collector
	planned []string
}

var methodInfo = prometheus.NewDesc("gossiplab_method_info", "Always 1; the label gives the method's colour in the report.", []string{"method", "colour"}, nil)

func (colours) Describe(out chan<- *prometheus.Desc) { out <- methodInfo }

func (c colours) Collect(out chan<- prometheus.Metric) {
	begun, labels := c.runs.Methods(), slices.Clone(c.planned)
	for _, label := range begun {
		if !slices.Contains(labels, label) {
			labels = append(labels, label)
		}
	}
	styles := report.Styles(labels)
	for _, label := range begun {
		out <- prometheus.MustNewConstMetric(methodInfo, prometheus.GaugeValue, 1, label, styles[slices.Index(labels, label)].Hex())
	}
}
