// Package dashboard generates the Grafana dashboard in deploy/. It is not part of sim.
// After a change here, run
//
//	go test ./internal/view/dashboard -update
package dashboard

import (
	"bytes"
	"fmt"

	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/prometheus"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
	"github.com/grafana/grafana-foundation-sdk/go/xychart"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// datasource has the uid that deploy/grafana/provisioning gives it.
var datasource = common.DataSourceRef{Type: new("prometheus"), Uid: new("gossiplab-prometheus")}

// JSON returns the dashboard's file.
func JSON() ([]byte, error) {
	gap, staleness := loggable("optimality_gap"), "message_staleness_rounds"
	//lint:ignore SA1019 Grafana 11 does not read the newer schema.
	board, err := dashboard.NewDashboardBuilder("gossiplab").
		Uid("gossiplab").
		Description("Decentralized optimization, as sim --metrics-addr shows it.").
		Time("now-5m", "now").
		Refresh("5s").
		Timezone("browser").
		Tooltip(dashboard.DashboardCursorSyncCrosshair).
		WithVariable(methodSelector()).
		WithRow(dashboard.NewRowBuilder("Convergence")).
		WithPanel(overTime("Gap", "sci", "f at the nodes' average, less f*. A gap at or below zero, or above 1e30, is left out.", gap).
			ScaleDistribution(logScale()).Span(12)).
		WithPanel(overTime("Consensus error", "sci", "Squared distance from the average, summed over nodes.", loggable("consensus_error")).
			ScaleDistribution(logScale()).Span(12)).
		WithPanel(against("Gap against gradients", "Gradient evaluations, summed over nodes", latest("gradient_evaluations_total"), gap)).
		WithPanel(against("Gap against rounds", "Communication rounds", latest("communication_rounds_total"), gap)).
		WithRow(dashboard.NewRowBuilder("Work, by the wall clock")).
		WithPanel(overTime("Gradients a second", "short", "Summed over nodes.", rate("gradient_evaluations_total"))).
		WithPanel(overTime("Rounds a second", "short", "The mean over nodes.", rate("communication_rounds_total"))).
		WithPanel(overTime("Messages a second", "short", "Retries included.", rate("messages_sent_total"))).
		WithRow(dashboard.NewRowBuilder("Network")).
		WithPanel(overTime("Dropped", "percentunit", "Messages lost, as a share of those sent.",
			ratio("messages_dropped_total", "messages_sent_total"))).
		WithPanel(overTime("Late", "percentunit", "Messages that missed their round, as a share of those sent.",
			ratio("messages_late_total", "messages_sent_total"))).
		WithPanel(overTime("Staleness", "short", "The age, in rounds, of the messages used. The percentile is interpolated within a bucket.",
			ratio(staleness+"_sum", staleness+"_count")).
			WithTarget(query("B", fmt.Sprintf("histogram_quantile(0.95, sum by (method, le) (rate(%s[$__rate_interval]))) >= 0",
				selected(staleness+"_bucket"))).LegendFormat("{{method}}, 95th percentile"))).
		WithPanel(overTime("Live edges", "short", "Edges in the latest round's graph.", latest("graph_edges"))).
		WithPanel(overTime("Waiting", "percentunit", "The share of virtual time spent waiting for messages.", latest("waiting_ratio"))).
		WithPanel(overTime("Virtual time", "s", "Simulated time, which passes only with delays.", latest("virtual_time_seconds"))).
		Build()
	if err != nil {
		return nil, err
	}
	for i, p := range board.Panels {
		if id := uint32(i + 1); p.Panel == nil {
			p.RowPanel.Id = id
		} else {
			// Grafana takes an XY chart with no version for the old kind, and rewrites its options.
			p.Panel.Id, p.Panel.PluginVersion = &id, new("11.1.0")
		}
	}
	var out bytes.Buffer
	err = record.EncodeJSON(&out, board)
	return out.Bytes(), err
}

func methodSelector() *dashboard.QueryVariableBuilder {
	return dashboard.NewQueryVariableBuilder("method").
		Label("Method").
		Datasource(datasource).
		Query(dashboard.StringOrMap{String: new("label_values(gossiplab_iterations_total, method)")}).
		Refresh(dashboard.VariableRefreshOnTimeRangeChanged).
		Multi(true).
		IncludeAll(true).
		AllValue(".+"). // so that a method which starts later shows at once
		Current(dashboard.VariableOption{
			Text:  dashboard.StringOrArrayOfString{String: new("All")},
			Value: dashboard.StringOrArrayOfString{String: new("$__all")},
		})
}

func selected(metric string) string { return "gossiplab_" + metric + `{method=~"$method"}` }
func latest(metric string) string   { return "max by (method) (" + selected(metric) + ")" }

// loggable leaves out what would ruin a log axis.
func loggable(metric string) string { return "(" + latest(metric) + " > 0 < 1e30)" }

func rate(metric string) string {
	return "sum by (method) (rate(" + selected(metric) + "[$__rate_interval]))"
}

// ratio has no value, rather than 0/0, for a method that has ended.
func ratio(part, whole string) string { return rate(part) + " / (" + rate(whole) + " > 0)" }

func query(ref, expr string) *prometheus.DataqueryBuilder {
	return prometheus.NewDataqueryBuilder().RefId(ref).Datasource(datasource).Expr(expr).Range()
}

func logScale() *common.ScaleDistributionConfigBuilder {
	return common.NewScaleDistributionConfigBuilder().Type(common.ScaleDistributionLog).Log(10)
}

func legend() *common.VizLegendOptionsBuilder {
	return common.NewVizLegendOptionsBuilder().ShowLegend(true).
		DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom)
}

func tooltip(mode common.TooltipDisplayMode) *common.VizTooltipOptionsBuilder {
	return common.NewVizTooltipOptionsBuilder().Mode(mode).Sort(common.SortOrderNone)
}

// byName gives a method one colour in every panel against time.
func byName() *dashboard.FieldColorBuilder {
	return dashboard.NewFieldColorBuilder().Mode(dashboard.FieldColorModeIdPaletteClassicByName)
}

func overTime(title, unit, description, expr string) *timeseries.PanelBuilder {
	return timeseries.NewPanelBuilder().
		Title(title).Description(description).Span(8).Height(8).
		Datasource(datasource).
		WithTarget(query("A", expr).LegendFormat("{{method}}")).
		Unit(unit).LineWidth(2).ColorScheme(byName()).
		Legend(legend()).Tooltip(tooltip(common.TooltipDisplayModeMulti))
}

// against plots one query against another. The chart needs both in one frame for each
// method: merge joins the two tables on time and method, and the partition parts the
// methods. It then takes the first column of numbers as x, and the second as y.
func against(title, xLabel, x, gap string) *xychart.PanelBuilder {
	return xychart.NewPanelBuilder().
		Title(title).Description("One point for each scrape.").Span(12).Height(9).
		Datasource(datasource).
		WithTarget(query("A", x+" and on (method) "+gap).Format(prometheus.PromQueryFormatTable)).
		WithTarget(query("B", gap).Format(prometheus.PromQueryFormatTable)).
		WithTransformation(dashboard.DataTransformerConfig{Id: "merge", Options: map[string]any{}}).
		WithTransformation(dashboard.DataTransformerConfig{Id: "partitionByValues", Options: map[string]any{
			"fields": []string{"method"}, "keepFields": false,
		}}).
		Mapping(xychart.SeriesMappingAuto).
		Series([]cog.Builder[xychart.XYSeriesConfig]{xychart.NewXYSeriesConfigBuilder()}).
		Show(xychart.XYShowModePoints). // a line would join the end of one run to the start of the next
		PointSize(xychart.NewXychartFieldConfigPointSizeBuilder().Fixed(4)).
		Legend(legend()).Tooltip(tooltip(common.TooltipDisplayModeSingle)).
		OverrideByName("Value #A", []dashboard.DynamicConfigValue{{Id: "custom.axisLabel", Value: xLabel}}).
		OverrideByName("Value #B", []dashboard.DynamicConfigValue{
			{Id: "custom.axisLabel", Value: "Gap"},
			{Id: "custom.scaleDistribution", Value: common.ScaleDistributionConfig{Type: common.ScaleDistributionLog, Log: new(10.0)}},
			{Id: "unit", Value: "sci"},
			{Id: "displayName", Value: "${__field.labels.method}"},
		}).
		// With any other palette, the XY chart gives its series no colour.
		ColorScheme(dashboard.NewFieldColorBuilder().Mode(dashboard.FieldColorModeIdPaletteClassic))
}
