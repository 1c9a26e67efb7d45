package problem

import (
	"fmt"
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// A Loss is the cost of one row as a function of the prediction a·x. It must be convex in the
// prediction, never negative, and have a continuous slope.
type Loss struct {
	Name, Doc string
	// Binary asks for two classes, with labels −1 and +1. Otherwise the labels are real numbers,
	// which --scale standard scales too.
	Binary bool
	// Eval returns the loss and its first two derivatives in the prediction; at a corner of the slope,
	// the curvature of either side. It is called from many goroutines at once.
	Eval func(prediction, label float64) (value, slope, curvature float64)
	// MinCurvature and MaxCurvature bound the curvature everywhere. μ_i and L_i come from them.
	MinCurvature, MaxCurvature float64
}

// Register makes a loss available to --objective, in place of any built-in one of that name. Call it
// before the command line is parsed. It panics if the name was registered before or the loss is
// incomplete.
func Register(l Loss) {
	if l.Eval == nil || !(0 <= l.MinCurvature && l.MinCurvature <= l.MaxCurvature && 0 < l.MaxCurvature && l.MaxCurvature < math.Inf(1)) {
		panic(fmt.Sprintf("objective %q needs Eval, and 0 ≤ MinCurvature ≤ MaxCurvature with MaxCurvature positive and finite", l.Name))
	}
	o := &objective{l}
	objectives.Register(o.kind(), o)
}

// An objective applies a Loss to many rows at once, with vector kernels for the built-in ones.
type objective struct{ Loss }

var (
	logistic = &objective{Loss{
		Name: "logistic", Doc: "log(1 + exp(−b a·x)), for two classes; the greater label is +1",
		Binary: true, MaxCurvature: 0.25,
	}}
	leastSquares = &objective{Loss{
		Name: "least-squares", Doc: "½ (a·x − b)²",
		MinCurvature: 1, MaxCurvature: 1,
	}}
	// These two are not functions of a single prediction, and have formulations of their own.
	softmaxLoss = &objective{Loss{Name: "softmax", Doc: "cross-entropy, with one weight vector for each class", MaxCurvature: 0.5}}
	aucLoss     = &objective{Loss{
		Name: "auc", Doc: "the saddle problem of maximizing the area under the ROC curve, for two classes",
		Binary: true, MaxCurvature: 2,
	}}

	objectives = spec.NewTable[*objective]("objectives", "--objective", "objective").
			Add(spec.Kind{Name: "auto", Doc: "logistic for two distinct labels, else least squares"}, nil).
			Add(logistic.kind(), logistic).
			Add(leastSquares.kind(), leastSquares).
			Add(softmaxLoss.kind(), softmaxLoss).
			Add(aucLoss.kind(), aucLoss)
)

func (o *objective) kind() spec.Kind { return spec.Kind{Name: o.Name, Doc: o.Doc} }

func (o *objective) classifies() bool { return o.Binary || o == softmaxLoss }

func (o *objective) quadratic() bool { return o.MinCurvature == o.MaxCurvature }

// values replaces each prediction by its loss.
func (o *objective) values(z, label []float64) {
	switch o {
	case logistic:
		vec.LogisticLoss(z, label)
	case leastSquares:
		for i, b := range label[:len(z)] {
			z[i] = (z[i] - b) * (z[i] - b) / 2
		}
	default:
		for i := range z {
			z[i], _, _ = o.Eval(z[i], label[i])
		}
	}
}

// slopes replaces each prediction by the loss's derivative.
func (o *objective) slopes(z, label []float64) {
	switch o {
	case logistic:
		vec.LogisticSlope(z, label)
	case leastSquares:
		vec.AddScaled(z, -1, label)
	default:
		for i := range z {
			_, z[i], _ = o.Eval(z[i], label[i])
		}
	}
}

// curvatures replaces each prediction by the loss's second derivative.
func (o *objective) curvatures(z, label []float64) {
	switch o {
	case logistic:
		// σ(1 − σ) is even in z, and accurate on the side where σ is small.
		for i := range z {
			z[i] = math.Abs(z[i]) * label[i]
		}
		vec.LogisticSlope(z, label)
		for i := range z {
			z[i] = math.Abs(z[i]) * (1 - math.Abs(z[i]))
		}
	case leastSquares:
		for i := range z {
			z[i] = 1
		}
	default:
		for i := range z {
			_, _, z[i] = o.Eval(z[i], label[i])
		}
	}
}

// verify checks at the given predictions that a user's loss has the properties that it states. If it did
// not, the constants and the certificate would be wrong with no warning.
func (o *objective) verify(z, label []float64) error {
	if o.Eval == nil {
		return nil
	}
	for i := 0; i < len(z); i += 1 + len(z)/1000 {
		value, slope, curvature := o.Eval(z[i], label[i])
		violation := ""
		// Over a step h, the value must lie between the two parabolas that the bounds allow.
		h := 1e-4 * (1 + math.Abs(z[i]))
		for _, h := range []float64{h, -h} {
			next, _, _ := o.Eval(z[i]+h, label[i])
			remainder := next - value - slope*h
			slack := 1e-12 * (value + next + math.Abs(slope*z[i]) + o.MaxCurvature*(1+z[i]*z[i]))
			if !(remainder >= o.MinCurvature*h*h/2-slack && remainder <= o.MaxCurvature*h*h/2+slack) {
				violation = fmt.Sprintf("the slope %v and the bounds on the curvature do not fit the values nearby", slope)
			}
		}
		if !(curvature >= o.MinCurvature*(1-1e-12) && curvature <= o.MaxCurvature*(1+1e-12)) {
			violation = fmt.Sprintf("the curvature %v is outside MinCurvature %v to MaxCurvature %v", curvature, o.MinCurvature, o.MaxCurvature)
		}
		if !(value >= 0) || math.IsInf(value, 0) {
			violation = fmt.Sprintf("the value %v is negative or not finite", value)
		}
		if violation != "" {
			return fmt.Errorf("objective %s at prediction %v and label %v: %s; correct its Loss", o.Name, z[i], label[i], violation)
		}
	}
	return nil
}
