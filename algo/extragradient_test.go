package algo_test

import "github.com/gossiplab/gossiplab/algo/algotest"

func init() {
	cases = append(cases,
		algotest.Case{Spec: "extragradient:rounds=40", Gradients: times(2), Rounds: times(80)},
		algotest.Case{Spec: "extragradient:consensus=warm", Gradients: times(2), Rounds: times(10), Width: func(d int) int { return 2*d + 1 }},
	)
}
