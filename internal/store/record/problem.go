package record

// Problem describes the objective and its constants.
type Problem struct {
	Data      string  `json:"data"`
	Digest    string  `json:"digest"` // of the values read
	Objective string  `json:"objective"`
	Rows      int     `json:"rows"`
	Features  int     `json:"features"`
	Nodes     int     `json:"nodes"`
	L2        float64 `json:"l2"`
	L1        float64 `json:"l1"`
	FStar     float64 `json:"f_star"`
	// FStarResidual is the norm of the least subgradient where FStar was taken.
	FStarResidual float64 `json:"f_star_residual"`
	// FStarError bounds FStar less the true optimum. It is nil where no bound is known.
	FStarError *float64 `json:"f_star_error"`
	LGlobal    float64  `json:"L_global"`
	MuGlobal   float64  `json:"mu_global"`
	LLocal     float64  `json:"L_local"`
	MuLocal    float64  `json:"mu_local"`
}
