package algo

// decayOption is taken by the methods whose floor falls with their step.
var decayOption = Option{
	Name: "decay", Doc: "K, for a step of η/(1 + (k − 1)/K) in iteration k; by default the step stays the same",
	Above: true,
}

// decay returns that option, or 0 for none.
func (s *Setup) decay() float64 {
	s.traits.Decays = s.Option("decay") > 0
	return s.Option("decay")
}

// decayed returns the share of the first step that iteration k takes. A decay of 0 is none.
func decayed(decay float64, k int) float64 {
	if decay == 0 {
		return 1
	}
	return 1 / (1 + float64(k-1)/decay)
}
