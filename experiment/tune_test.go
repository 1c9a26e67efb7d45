package experiment

import "testing"

func TestPilotedDefaultsAreFair(t *testing.T) {
	long(t)
	for _, network := range []string{" dynamics=static", " dynamics=resample"} {
		for method, option := range map[string]string{"push-diging": "step", "asy-sonata": "step", "admm": "rho"} {
			text := "data=synthetic:task=least-squares,rows=200,features=4,condition=50 l2=1e-3 measure=nodes eps=1e-8 iters=20000 every=5 algo=" + method
			piloted, tuned := outcome(t, text+network), outcome(t, text+":"+option+"=tuned"+network)
			if piloted.Status != "converged" || piloted.Tuned || !tuned.Tuned || piloted.Gradients > 3*tuned.Gradients {
				t.Errorf("%s: %s takes %d gradients, and %s %d", network, piloted.Spec, piloted.Gradients, tuned.Spec, tuned.Gradients)
			}
			if short := outcome(t, text+network+" iters=3 eps=1 measure=distance"); short.Spec != piloted.Spec {
				t.Errorf("the default depends on the budget: %s against %s", short.Spec, piloted.Spec)
			}
		}
	}
}

// With shuffled rows the average reaches the optimum at steps that keep the nodes apart.
func TestTuningKeepsTheNodesTogether(t *testing.T) {
	result, _ := run(t, "data=synthetic:rows=2000,features=5 l2=1e-3 partition=shuffle nodes=12 iters=300 algo=diging:step=tuned algo=extra:step=tuned")
	for _, o := range result.Runs {
		if !(o.NodeGap.Value < 10*max(o.Gap, 1e-12)) {
			t.Errorf("%s: the nodes' gap is %g, and their average's %g", o.Spec, o.NodeGap.Value, o.Gap)
		}
	}
}
