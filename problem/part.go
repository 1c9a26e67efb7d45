package problem

import (
	"context"
	"slices"
	"sync"
)

// Among returns the problem of some of the nodes alone: the mean of their f_i, with its own certified
// optimum. members are some of the Locals that one call of Split returned, and nodes is how many it
// returned. The result cannot be Split again.
func (p *Problem) Among(ctx context.Context, members []*Local, nodes int) (*Problem, error) {
	part := &Problem{test: p.test, model: p.model}
	var err error
	if p.rows == nil || p.model.Saddle {
		part.formulation = p.familyOf(members)
	} else if part.formulation, err = p.rowsOf(ctx, members, nodes); err != nil {
		return nil, err
	}
	part.optimum, part.model.StronglyConvex, err = part.formulation.solve(ctx)
	return part, err
}

// rowsOf formulates the members' mean on their rows. Where they hold more or fewer rows than
// their share, that is a multiple of the usual objective on those rows, with other penalties.
func (p *Problem) rowsOf(ctx context.Context, members []*Local, nodes int) (formulation, error) {
	var rows []int32
	for _, member := range members {
		rows = append(rows, member.rows...)
	}
	slices.Sort(rows)
	all := p.rows
	factor := float64(nodes) * float64(len(rows)) / (float64(len(members)) * float64(all.a.Rows()))
	set := &rowSet{a: all.a.Select(rows), loss: all.loss, classes: all.classes, l2: all.l2 / factor, l1: all.l1 / factor}
	for _, row := range rows {
		set.label = append(set.label, all.label[row])
	}
	f, err := set.formulate(ctx)
	return multiple{f, factor}, err
}

// A multiple is a formulation times a positive factor.
type multiple struct {
	formulation
	factor float64
}

func (m multiple) value(x []float64) float64 { return m.factor * m.formulation.value(x) }

func (m multiple) solve(ctx context.Context) (Optimum, bool, error) {
	o, stronglyConvex, err := m.formulation.solve(ctx)
	o.Value *= m.factor
	o.Residual *= m.factor
	o.Error *= m.factor
	return o, stronglyConvex, err
}

// familyOf formulates the members' mean from their functions or operators.
func (p *Problem) familyOf(members []*Local) formulation {
	f := &family{name: p.Objective(), dim: p.model.Dim, saddle: p.model.Saddle}
	if whole, ok := p.formulation.(*family); ok {
		f.name, f.l1 = whole.name, whole.l1
	}
	for _, member := range members {
		f.functions = append(f.functions, member.function(f.dim))
		f.smoothness += member.smoothness / float64(len(members))
		f.convexity += member.convexity / float64(len(members))
	}
	return f
}

// function returns a Local of a Family, or an operator, as a Function that any goroutine may call.
func (l *Local) function(dim int) Function {
	if g, ok := l.objective.(functionLocal); ok {
		return *g.Function
	}
	own := l.Clone()
	var inUse sync.Mutex
	return Function{Dim: dim, Smoothness: l.smoothness, Convexity: l.convexity, Gradient: func(dst, x []float64) {
		inUse.Lock()
		defer inUse.Unlock()
		own.Gradient(dst, x)
	}}
}
