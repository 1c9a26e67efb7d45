// Package dashboard generates the Grafana dashboard in deploy/. It is not part of sim.
// After a change here, run
//
//	go test ./internal/view/dashboard -update
package dashboard

import (
	"bytes"
	"regexp"

	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/prometheus"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
	"github.com/grafana/grafana-foundation-sdk/go/xychart"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// datasource has the uid that deploy/grafana/provisioning gives it.
var datasource = common.DataSourceRef{Type: new("prometheus"), Uid: new("gossiplab-prometheus")}

// JSON returns the dashboard's file.
func JSON() ([]byte, error) {
	const staleness = "message_staleness_rounds"
	//lint:ignore SA1019 Grafana 11 does not read the newer schema.
	board, err := dashboard.NewDashboardBuilder("gossiplab").
		Uid("gossiplab").
		Description("Decentralized optimization, as sim --metrics-addr shows it.").
		Time("now-5m", "now").
		Refresh("5s").
		Timezone("browser").
		Tooltip(dashboard.DashboardCursorSyncCrosshair).
		WithVariable(methodSelector()).
		Annotation(events()).
		WithRow(dashboard.NewRowBuilder("Convergence")).
		WithPanel(logarithmic("Gap", "f at the nodes' average, less f*."+gapLimits, gap)).
		WithPanel(logarithmic("Consensus error", "Squared distance from the average, summed over nodes."+otherLimits,
			unlessDiverged("consensus_error"))).
		WithPanel(gapAgainst("Gap against gradients", "Gradients per node", "short", "run_gradients")).
		WithPanel(gapAgainst("Gap against rounds", "Communication rounds", "short", "run_rounds")).
		WithPanel(gapAgainst("Gap against virtual time", "Virtual time", "s", "virtual_time_seconds")).
		WithPanel(logarithmic("Nodes' distance", "Squared distance from x*, as the mean over nodes, where x* is unique."+otherLimits,
			unlessDiverged("optimum_distance"))).
		WithPanel(logarithmic("Nodes' gap", "The mean of the nodes' own gaps: throughout under --measure nodes, and otherwise at the end."+otherLimits,
			unlessDiverged("nodes_optimality_gap"))).
		WithRow(dashboard.NewRowBuilder("Work, by the wall clock")).
		WithPanel(overTime("Gradients a second", "short", "Summed over nodes.", rate("gradient_evaluations_total"))).
		WithPanel(overTime("Rounds a second", "short", "The mean over nodes.", rate("communication_rounds_total"))).
		WithPanel(overTime("Messages a second", "short", "Retries included.", rate("messages_sent_total"))).
		WithRow(dashboard.NewRowBuilder("Network")).
		WithPanel(percentage("Dropped", "Messages lost, as a share of those sent.",
			ratio("messages_dropped_total", "messages_sent_total"))).
		WithPanel(percentage("Late", "Messages that missed their round, as a share of those sent.",
			ratio("messages_late_total", "messages_sent_total"))).
		WithPanel(overTime("Staleness", "short", "The age, in rounds, of the messages used. The percentile is interpolated within a bucket.",
			ratio(staleness+"_sum", staleness+"_count")).
			WithTarget(query("B", coloured(percentile(staleness))).LegendFormat(nameAndColour)).
			OverrideByQuery("B", []property{
				{Id: "displayName", Value: nameAlone + ", 95th percentile"},
				{Id: "custom.lineStyle", Value: common.LineStyle{Fill: new(common.LineStyleFillDash), Dash: []float64{10, 10}}},
			})).
		WithPanel(overTime("Live edges", "short", "Edges in the latest round's graph.", latest("graph_edges"))).
		WithPanel(overTime("Running nodes", "short", "Nodes that no event has stopped.", latest("running_nodes"))).
		WithPanel(percentage("Waiting", "The share of virtual time spent waiting for messages.", latest("waiting_ratio"))).
		WithPanel(overTime("Virtual time", "s", "Simulated time, which passes only with delays.", latest("virtual_time_seconds"))).
		Build()
	if err != nil {
		return nil, err
	}
	for i, p := range board.Panels {
		id := uint32(i + 1)
		if p.Panel == nil {
			p.RowPanel.Id = id
		} else {
			// Grafana takes an XY chart with no version for the old kind, and rewrites its options.
			p.Panel.Id, p.Panel.PluginVersion = &id, new("11.3.0")
			p.Panel.FieldConfig.Overrides = append(colourOverrides(), p.Panel.FieldConfig.Overrides...)
		}
	}
	var out bytes.Buffer
	err = record.EncodeJSON(&out, board)
	return override.ReplaceAllFunc(out.Bytes(), func(lines []byte) []byte { return lineBreak.ReplaceAll(lines, []byte(" ")) }), err
}

// There are hundreds of overrides, so each gets one line.
var (
	override  = regexp.MustCompile(`(?s)\{\n +"matcher".*?\n {10}\}`)
	lineBreak = regexp.MustCompile(`\n +`)
)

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

// events shades the time in which each event is under way. Grafana joins the samples of a series into one region.
func events() *dashboard.AnnotationQueryBuilder {
	return dashboard.NewAnnotationQueryBuilder().
		Name("Events").Datasource(datasource).Enable(true).IconColor("#999999").
		Expr("max by (method, event) (" + selected("active_event") + ")").Step("1s").
		TitleFormat("{{event}}").TextFormat("{{method}}")
}

func query(ref, expr string) *prometheus.DataqueryBuilder {
	return prometheus.NewDataqueryBuilder().RefId(ref).Datasource(datasource).Expr(expr).Range()
}

func legend() *common.VizLegendOptionsBuilder {
	return common.NewVizLegendOptionsBuilder().ShowLegend(true).
		DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom)
}

func tooltip(mode common.TooltipDisplayMode) *common.VizTooltipOptionsBuilder {
	return common.NewVizTooltipOptionsBuilder().Mode(mode).Sort(common.SortOrderNone)
}

type property = dashboard.DynamicConfigValue

// Grafana cannot take a colour from a label. So a series' name includes its colour, which an override
// matches to set that colour. A later override then shortens the name to the method.
const (
	nameAndColour = "{{method}} {{colour}}"
	nameAlone     = "${__field.labels.method}"
)

// colourOverrides has an override for each colour of the report.
func colourOverrides() (overrides []dashboard.DashboardFieldConfigSourceOverrides) {
	for i := 0; i == 0 || figure.Nth(i).Hex() != figure.Nth(0).Hex(); i++ {
		hex := figure.Nth(i).Hex()
		overrides = append(overrides, dashboard.DashboardFieldConfigSourceOverrides{
			Matcher:    dashboard.MatcherConfig{Id: "byRegexp", Options: "/" + hex + "/"},
			Properties: []property{{Id: "color", Value: dashboard.FieldColor{Mode: dashboard.FieldColorModeIdFixed, FixedColor: &hex}}},
		})
	}
	return overrides
}

// classicPalette is for a series with no colour of ours. The XY chart knows no other palette.
func classicPalette() *dashboard.FieldColorBuilder {
	return dashboard.NewFieldColorBuilder().Mode(dashboard.FieldColorModeIdPaletteClassic)
}

func overTime(title, unit, description, expr string) *timeseries.PanelBuilder {
	return timeseries.NewPanelBuilder().
		Title(title).Description(description).Span(8).Height(8).
		Datasource(datasource).
		WithTarget(query("A", coloured(expr)).LegendFormat(nameAndColour)).
		OverrideByQuery("A", []property{{Id: "displayName", Value: nameAlone}}).
		Unit(unit).LineWidth(2).ColorScheme(classicPalette()).
		Legend(legend()).Tooltip(tooltip(common.TooltipDisplayModeMulti))
}

// percentage sets soft limits on the axis, which would otherwise run to 10000% if all values are 0.
func percentage(title, description, expr string) *timeseries.PanelBuilder {
	return overTime(title, "percentunit", description, expr).AxisSoftMin(0).AxisSoftMax(0.01)
}

// decimals keeps the unit "sci" from printing every digit.
const decimals = 2

// logarithmic has no grid: nine lines to a decade would hide the curves.
func logarithmic(title, description, expr string) *timeseries.PanelBuilder {
	return overTime(title, "sci", description, expr).Decimals(decimals).AxisGridShow(false).Span(12).
		ScaleDistribution(common.NewScaleDistributionConfigBuilder().Type(common.ScaleDistributionLog).Log(10))
}

// gapAgainst plots the gap against a gauge. The chart needs both in one frame for each
// method: merge joins the two tables on time and labels, and the partition separates the
// methods. It then takes the first column of numbers as x, and the second as y.
//
// With no frame the chart would say "Err", so orNoData gives it one point, hidden left of the axis.
func gapAgainst(title, xLabel, xUnit, gauge string) *xychart.PanelBuilder {
	return xychart.NewPanelBuilder().
		Title(title).Description("One point for each scrape."+gapLimits).Span(8).Height(9).
		Datasource(datasource).
		WithTarget(query("A", coloured(latest(gauge))+orNoData(-1)).Format(prometheus.PromQueryFormatTable)).
		WithTarget(query("B", coloured(gap)+orNoData(1)).Format(prometheus.PromQueryFormatTable)).
		WithTransformation(dashboard.DataTransformerConfig{Id: "merge", Options: map[string]any{}}).
		WithTransformation(dashboard.DataTransformerConfig{Id: "partitionByValues", Options: map[string]any{
			"fields": []string{"method", "colour"}, "keepFields": false,
		}}).
		Mapping(xychart.SeriesMappingAuto).
		Series([]cog.Builder[xychart.XYSeriesConfig]{xychart.NewXYSeriesConfigBuilder()}).
		Show(xychart.XYShowModePoints). // a line would join the end of one run to the start of the next
		PointSize(xychart.NewXychartFieldConfigPointSizeBuilder().Fixed(4)).
		Legend(legend()).Tooltip(tooltip(common.TooltipDisplayModeSingle)).
		OverrideByName("Value #A", []property{
			{Id: "custom.axisLabel", Value: xLabel},
			{Id: "unit", Value: xUnit},
			{Id: "min", Value: 0},
			{Id: "displayName", Value: xLabel},
		}).
		OverrideByName("Value #B", []property{
			{Id: "custom.axisLabel", Value: "Gap"},
			{Id: "custom.scaleDistribution", Value: common.ScaleDistributionConfig{Type: common.ScaleDistributionLog, Log: new(10.0)}},
			{Id: "custom.axisGridShow", Value: false},
			{Id: "unit", Value: "sci"},
			{Id: "decimals", Value: decimals},
			{Id: "displayName", Value: nameAlone},
		}).
		ColorScheme(classicPalette())
}
