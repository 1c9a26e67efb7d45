package problem_test

import (
	"fmt"
	"math"

	"github.com/gossiplab/gossiplab/problem"
)

// A loss needs only its value and two derivatives. Register it in your own main, before the command
// line is parsed, and "--objective huber" has constants, an optimum, batches and --l1.
func ExampleRegister() {
	problem.Register(problem.Loss{
		Name: "huber",
		Doc:  "least squares for small errors, absolute error for large ones",
		Eval: func(prediction, label float64) (value, slope, curvature float64) {
			r := prediction - label
			if math.Abs(r) <= 1 {
				return r * r / 2, r, 1
			}
			return math.Abs(r) - 0.5, math.Copysign(1, r), 0
		},
		MinCurvature: 0,
		MaxCurvature: 1,
	})
	fmt.Println(problem.Check(problem.Config{Objective: "huber", L1: 0.01}, "shuffle"))
	// Output: <nil>
}
