package record

// An Event is one --event, as summary.json has it.
type Event struct {
	Spec string `json:"spec"`
	// Start and End are virtual seconds if Timed, and otherwise rounds. They are equal for an event that
	// only changes the network once: a join, a departure, or any other that Lasts.
	Timed bool    `json:"timed"`
	Start float64 `json:"start"`
	End   float64 `json:"end"`
	Lasts bool    `json:"lasts,omitempty"`
}

// Position returns where a row stands, in the event's own unit.
func (e *Event) Position(row *Row) float64 {
	if e.Timed {
		return row.Time
	}
	return float64(row.Rounds)
}

// ActiveAt reports whether the event is under way in the network that a row shows.
func (e *Event) ActiveAt(row *Row) bool {
	return e.Position(row) > e.Start && (e.Lasts || e.Position(row) <= e.End)
}

// An Impact is what one event did to one method, by the run's measure and its recorded rows.
type Impact struct {
	// From is the iteration of the last row before the event, and To that of the first row at or after its end.
	// To is From until that row has come.
	From int `json:"from_iteration"`
	To   int `json:"to_iteration"`

	Before Optional `json:"error_before"`
	// Worst is the greatest error during the event, and WorstAfter the greatest since its end.
	// That stops counting when another event begins, if the method is back by then and the two are not close.
	Worst      Optional `json:"worst_error"`
	WorstAfter Optional `json:"worst_error_after"`
	// These are from the event's end until the method was back at its earlier error. They are null if it never was.
	RecoveryRounds Optional `json:"recovery_rounds"`
	RecoveryTime   Optional `json:"recovery_time"`
	// Coarse says that the rows around the event are too far apart for these figures to be trusted.
	Coarse bool `json:"rows_too_far_apart,omitempty"`
}

// WorstImpact sums up a run's events. Its Worst is the greatest error during or after any of them. Its
// recovery is the longest, and is not known unless the method came back from them all.
func WorstImpact(impacts []Impact) (worst Impact) {
	recovered := true
	for _, m := range impacts {
		worst.Worst = Greater(worst.Worst, Greater(m.Worst, m.WorstAfter))
		worst.RecoveryRounds = Greater(worst.RecoveryRounds, m.RecoveryRounds)
		worst.RecoveryTime = Greater(worst.RecoveryTime, m.RecoveryTime)
		recovered = recovered && m.RecoveryRounds.Known
	}
	if !recovered {
		return Impact{Worst: worst.Worst}
	}
	return worst
}

// Members are the nodes whose mean objective a run was measured against at its end, with their own optimum.
type Members struct {
	Nodes         int      `json:"nodes"`
	FStar         float64  `json:"f_star"`
	FStarResidual float64  `json:"f_star_residual"`
	FStarError    *float64 `json:"f_star_error"`
}

// ProblemAtEnd returns the problem's constants, with the optimum that the run's last row was measured against.
func ProblemAtEnd(p Problem, run *Run) Problem {
	if m := run.Members; m != nil {
		p.FStar, p.FStarResidual, p.FStarError = m.FStar, m.FStarResidual, m.FStarError
	}
	return p
}
