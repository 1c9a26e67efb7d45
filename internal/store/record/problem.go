package record

// ScalingFile says how --scale changed each column. A run with no scaling has none.
const ScalingFile = "scaling.csv"

// Problem describes the objective and its constants.
type Problem struct {
	Data      string  `json:"data"`
	Digest    string  `json:"digest"` // of the values read, or of the SPEC that generated them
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

	TestRows  int  `json:"test_rows,omitempty"`
	Classes   int  `json:"classes,omitempty"`   // for softmax, which has Features weights for each
	Intercept bool `json:"intercept,omitempty"` // the last of Features is 1
	// Saddle says that the nodes have a monotone operator F. The objective and the gap are then ‖F‖².
	Saddle bool `json:"saddle,omitempty"`
	// Rowless says that the nodes were given functions and no data. Each then counts as one row.
	Rowless bool `json:"rowless,omitempty"`
}
