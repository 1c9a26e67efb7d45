package problem

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A Function is one node's f_i, or its monotone operator F_i. Value and Gradient are called from
// many goroutines at once, and must neither change nor keep x.
type Function struct {
	Dim int // the length of x, the same at every node
	// Value is the smooth convex f_i(x). It is nil for an operator.
	Value func(x []float64) float64
	// Gradient sets dst to ∇f_i(x), or to F_i(x). For a minimum over x and a maximum over y, that is
	// (∇_x f_i, −∇_y f_i).
	Gradient func(dst, x []float64)
	// Smoothness is L_i, the Lipschitz constant of Gradient. Convexity is μ_i, the constant of strong
	// convexity or monotonicity, and may be zero.
	Smoothness, Convexity float64
}

// A Family is a problem that is given by its nodes' functions, with no rows of data. The problem is to
// minimize their mean, or for operators to find a zero of it. --l1 is added to it, and --l2 is not.
type Family struct {
	Name, Doc string
	// Options are the numbers that its SPEC takes, with their defaults.
	Options map[string]float64
	// Make returns one Function for each node. The same arguments must give the same problem.
	Make func(nodes int, seed uint64, options map[string]float64) ([]Function, error)
}

// A familyBuilder makes a family's functions from its SPEC. It may also know where the optimum is.
type familyBuilder func(data *dataset.Dataset, l1 float64) (functions []Function, optimum []float64, err error)

var familyBuilders sync.Map // by name

// RegisterFamily makes a family available to --data, in place of any built-in data of that name. Call
// it before the command line is parsed. It panics if the name was registered before or Make is nil.
func RegisterFamily(f Family) {
	if f.Make == nil {
		panic(fmt.Sprintf("family %q has no Make", f.Name))
	}
	kind := spec.Kind{Name: f.Name, Doc: f.Doc}
	for _, name := range slices.Sorted(maps.Keys(f.Options)) {
		kind.Options = append(kind.Options, spec.Option{Name: name, Min: math.Inf(-1), Default: spec.Format(f.Options[name])})
	}
	dataset.Register(kind)
	familyBuilders.Store(f.Name, familyBuilder(func(data *dataset.Dataset, _ float64) ([]Function, []float64, error) {
		options := map[string]float64{}
		for _, o := range kind.Options {
			options[o.Name] = data.Recipe.Float(o.Name)
		}
		functions, err := f.Make(data.Nodes, data.Seed, options)
		return functions, nil, err
	}))
}

// family is the formulation of a Family.
type family struct {
	name                  string
	functions             []Function
	knownOptimum          []float64 // the optimum, if the builder knows it
	dim                   int
	saddle                bool
	l1                    float64
	smoothness, convexity float64 // the means over nodes
}

func (p *Problem) initFromFamily(data *dataset.Dataset, c Config) (err error) {
	f := &family{name: data.Recipe.Name, l1: c.L1}
	loss, _, _ := c.parse()
	if scale, _, _ := parseOrFirst(scales, c.Scale); loss != nil || scale.Name != "none" || c.Intercept {
		return usage.Errorf("--data %s has no rows, so --objective, --scale and --intercept have no meaning: leave them out", f.name)
	}
	build, _ := familyBuilders.Load(f.name)
	if f.functions, f.knownOptimum, err = build.(familyBuilder)(data, c.L1); err != nil {
		return usage.Errorf("%s: %w", f.name, err)
	}
	if len(f.functions) != data.Nodes {
		return usage.Errorf("%s has functions for %d nodes, and the network has %d: give --nodes %[2]d", f.name, len(f.functions), data.Nodes)
	}
	f.dim, f.saddle = f.functions[0].Dim, f.functions[0].Value == nil
	for i, g := range f.functions {
		switch {
		case g.Dim < 1 || g.Dim != f.dim || g.Gradient == nil || (g.Value == nil) != f.saddle:
			return fmt.Errorf("%s, node %d: every Function needs a Gradient and the same Dim above 0, and either all or none a Value", f.name, i)
		case !(0 <= g.Convexity && g.Convexity <= g.Smoothness && tooSmall <= g.Smoothness && g.Smoothness <= tooLarge):
			return fmt.Errorf("%s, node %d: it needs 0 ≤ Convexity ≤ Smoothness, with Smoothness positive and finite", f.name, i)
		}
		f.smoothness += g.Smoothness / float64(data.Nodes)
		f.convexity += g.Convexity / float64(data.Nodes)
	}
	p.formulation, p.model = f, dataset.Model{Dim: f.dim, Features: f.dim, Saddle: f.saddle}
	return nil
}

func (f *family) checkSplit(partition *spec.Spec, nodes int) error {
	if partition.Name != contiguous {
		return usage.Errorf("--data %s has no rows, so --partition has no meaning: leave it out", f.name)
	}
	if nodes != len(f.functions) {
		return usage.Errorf("%s was made for %d nodes, not %d", f.name, len(f.functions), nodes)
	}
	return nil
}

func (f *family) local(_ context.Context, node int, _ []int32, _ float64) (Local, error) {
	g := &f.functions[node]
	return Local{objective: functionLocal{g}, smoothness: g.Smoothness, convexity: g.Convexity}, nil
}

type functionLocal struct{ *Function }

func (g functionLocal) clone() localObjective                     { return g }
func (g functionLocal) gradient(dst, x []float64)                 { g.Gradient(dst[:g.Dim], x[:g.Dim]) }
func (g functionLocal) batchGradient(dst, x []float64, _ []int32) { g.gradient(dst, x) }

func (g functionLocal) value(x []float64) float64 {
	if g.Value == nil {
		return math.NaN()
	}
	return g.Value(x[:g.Dim])
}

func (f *family) value(x []float64) float64 {
	if f.saddle {
		return squaredNorm(f.gradient, x)
	}
	var mean vec.Sum
	for _, g := range f.functions {
		mean.Add(g.Value(x))
	}
	mean.Divide(float64(len(f.functions)))
	return penalized(mean, 0, f.l1, x)
}

func (f *family) gradient(dst, x []float64) {
	one := make([]float64, f.dim)
	clear(dst)
	for _, g := range f.functions {
		g.Gradient(one, x)
		vec.AddScaled(dst, 1/float64(len(f.functions)), one)
	}
}

// derivative is the change of the gradient along v, by central differences.
func (f *family) derivative(dst, x, v []float64) {
	clear(dst)
	if norm(v) == 0 {
		return
	}
	h := 1e-5 * (1 + norm(x)) / norm(v)
	y, behind := make([]float64, f.dim), make([]float64, f.dim)
	vec.Combine(y, 1, x, -h, v)
	f.gradient(behind, y)
	vec.Combine(y, 1, x, h, v)
	f.gradient(dst, y)
	vec.AddScaled(dst, -1, behind)
	vec.Scale(dst, 1/(2*h), dst)
}

func (f *family) differentiate(at *point) { f.gradient(at.gradient, at.x) }

func (f *family) noise(at point, _ float64) float64 { return measureNoise(f, at, f.l1) }

func (f *family) hessian(ctx context.Context, at point) (hessian, error) {
	return hessian{
		diag: slices.Repeat([]float64{f.smoothness}, f.dim), times: func(dst, v []float64) { f.derivative(dst, at.x, v) },
	}.withMatrix(ctx)
}

func (f *family) solve(ctx context.Context) (o Optimum, _ bool, err error) {
	zero, cost := make([]float64, f.dim), 100*f.dim*len(f.functions)
	if err := f.verify(ctx, zero); err != nil {
		return o, false, err
	}
	if f.saddle {
		o, err = findZero(ctx, operator{f.dim, f.smoothness, f.convexity, cost, f.gradient, f.derivative})
	} else {
		s := newton{f: f, l1: f.l1, goodEnough: math.Inf(-1), scaling: slices.Repeat([]float64{f.smoothness}, f.dim), productsLeft: productBudget(cost)}
		at := s.evaluate(zero, f.value(zero))
		s.valueScale = max(math.Abs(at.value), at.residual)
		if f.knownOptimum != nil {
			at = s.evaluate(f.knownOptimum, f.value(f.knownOptimum))
		} else {
			at, _, err = s.minimize(ctx, at)
		}
		o = s.certifyStrongly(at, f.convexity)
		o.Note = s.certificateNote(o, "a Convexity above 0", "a larger Convexity")
	}
	if err == nil {
		err = f.verify(ctx, o.X)
	}
	return o, f.convexity > 0, err
}

// verify checks near x that the functions agree with their stated constants. If they did not, the methods'
// step sizes and the certificate would be wrong with no warning.
func (f *family) verify(ctx context.Context, x []float64) error {
	for i := 0; i < len(f.functions) && ctx.Err() == nil; i += 1 + len(f.functions)/1000 {
		if violation := f.functions[i].violation(x, stream.New(uint64(i), "audit")); violation != "" {
			return fmt.Errorf("%s, node %d: %s; correct its Function", f.name, i, violation)
		}
	}
	return ctx.Err()
}

// violation describes how g breaks its stated constants near x, or is empty. It takes short steps from x,
// each along the last change in the gradient: a power iteration towards the direction of greatest curvature.
func (g Function) violation(x []float64, key stream.Key) string {
	gradient, step, y, change := make([]float64, g.Dim), make([]float64, g.Dim), make([]float64, g.Dim), make([]float64, g.Dim)
	for j := range change {
		change[j] = key.At(int64(j)).Float() - 0.5
	}
	g.Gradient(gradient, x)
	size := 1 + norm(x)
	h, slack := 1e-4*size, 1e-12*(norm(gradient)+g.Smoothness*size)
	for k := 0; k < 8 && norm(change) > 0; k++ {
		vec.Scale(step, -h/norm(change), change)
		vec.Combine(y, 1, x, 1, step)
		g.Gradient(change, y)
		vec.AddScaled(change, -1, gradient)
		switch along := vec.Dot(change, step) / h; {
		case math.IsNaN(along) || math.IsInf(along, 0):
			return "the gradient is not finite"
		case norm(change) > g.Smoothness*h+slack:
			return fmt.Sprintf("the gradient changes at a rate of %.6g, above its Smoothness of %v", norm(change)/h, g.Smoothness)
		case along < g.Convexity*h-slack:
			return fmt.Sprintf("the gradient grows at a rate of only %.6g, below its Convexity of %v", along/h, g.Convexity)
		case g.Value != nil: // the value must lie between the two parabolas that the constants allow
			here, there := g.Value(x), g.Value(y)
			remainder := there - here - vec.Dot(gradient, step)
			slack := slack*size + 1e-12*math.Abs(here)
			if !(remainder >= g.Convexity*h*h/2-slack && remainder <= g.Smoothness*h*h/2+slack) {
				return "the gradient does not fit the values nearby"
			}
		}
	}
	return ""
}
