package dashboard

import "fmt"

// Each query gives one series for each method.

func selected(metric string) string { return "gossiplab_" + metric + `{method=~"$method"}` }

// recent finds a run's last scrape even where it falls between two steps of the panel.
func recent(metric string) string {
	return "last_over_time(" + selected(metric) + "[$__rate_interval])"
}

func latest(metric string) string { return "max by (method) (" + recent(metric) + ")" }

func rate(metric string) string {
	return "sum by (method) (rate(" + selected(metric) + "[$__rate_interval]))"
}

// ratio has no value, rather than 0/0, for a method that has ended.
func ratio(part, whole string) string { return rate(part) + " / (" + rate(whole) + " > 0)" }

func percentile(histogram string) string {
	return "histogram_quantile(0.95, sum by (method, le) (rate(" + selected(histogram+"_bucket") + "[$__rate_interval]))) >= 0"
}

// clampForLogAxis keeps values where uPlot, which draws for Grafana, can put them on a log axis: below
// about 1e-22 it loops for ever.
func clampForLogAxis(expr string) string { return "clamp(" + expr + ", 1e-20, 1e20)" }

// A method counts as diverged while its gap is above the ceiling, or NaN.
var (
	ceiling     = "1000 * " + latest("initial_optimality_gap")
	notDiverged = "(" + latest("optimality_gap") + " <= " + ceiling + ")"
	gap         = clampForLogAxis(notDiverged + " or " + ceiling)
)

func unlessDiverged(metric string) string {
	return clampForLogAxis("(" + latest(metric) + " > -Inf) and " + notDiverged) // the comparison drops NaN
}

const (
	gapLimits   = " Values below 1e-20 are drawn there, and a method that diverges stops at 1000 times its first gap."
	otherLimits = " Values below 1e-20 are drawn there, and a method that diverges is left out."
)

// coloured adds the label colour. A program with a registry of its own has no method_info, and
// a method may have two where one run follows another.
func coloured(expr string) string {
	return fmt.Sprintf("(%s) * on (method) group_left (colour) (topk by (method) (1, %s) or on (method) group by (method) (%s))",
		expr, recent("method_info"), recent("iterations_total"))
}

// orNoData adds a series with that name and value, if the panel's whole range has no gap.
func orNoData(value int) string {
	return fmt.Sprintf(` or label_replace(%d * sum(absent_over_time(%s[$__range] @ end())), "method", "no data", "", "")`,
		value, selected("optimality_gap"))
}
