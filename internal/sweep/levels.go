package sweep

import (
	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A Level is a power of ten of the error, with what a method had spent when its error stayed that low.
// A run's file keeps these, because its thinned trace would give later rows.
type Level struct {
	Error     float64         `json:"error"`
	Gradients int64           `json:"gradients"`
	Epochs    record.Optional `json:"epochs"`
	Rounds    int64           `json:"rounds"`
	Messages  int64           `json:"messages"`
	Bytes     int64           `json:"bytes"`
	Time      float64         `json:"time"`
}

// Row returns a row with the level's costs.
func (l Level) Row() record.Row {
	return record.Row{Gradients: l.Gradients, Epochs: l.Epochs, Rounds: l.Rounds, Messages: l.Messages, Bytes: l.Bytes, Time: l.Time}
}

// levelsOf returns the levels that a curve reached and stayed at, from the highest. It leaves out those at or
// below the precision floor, and all but the lowest of those that held from the start.
func levelsOf(curve *judge.Curve, summary *record.Summary) []Level {
	floor := judge.Measured(summary.Measure).PrecisionFloor(summary.Problem, curve.First())
	levels := []Level{}
	for k := 0; curve.Reached(k) != nil && judge.Level(k) > floor; k++ {
		row := curve.Reached(k)
		if row.Iteration == 0 {
			levels = levels[:0]
		}
		levels = append(levels, Level{judge.Level(k), row.Gradients, row.Epochs, row.Rounds, row.Messages, row.Bytes, row.Time})
	}
	return levels
}
