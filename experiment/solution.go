package experiment

import (
	"cmp"
	"fmt"
	"io"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// writeSolutions writes each method's x̄, and the scaling that goes with it.
func (out *output) writeSolutions() error {
	p, folder := out.setup.problem, out.setup.folder
	err := record.WriteFile(folder.Path(record.SolutionFile), func(w io.Writer) error {
		header := "method,feature,value"
		if p.layout.Classes != nil {
			header += ",class"
		}
		_, err := fmt.Fprintln(w, header)
		for _, e := range out.endings {
			err = cmp.Or(err, p.writeSolution(w, e.outcome.Method, e.mean))
		}
		return err
	})
	if err != nil || p.layout.Shift == nil {
		return err
	}
	return record.WriteFile(folder.Path(record.ScalingFile), p.writeScaling)
}

func (p *problemSetup) writeSolution(w io.Writer, label string, x []float64) error {
	for j, value := range x {
		feature, class := j, ""
		if p.layout.Classes != nil {
			feature = j % p.layout.Features
			class = "," + classCell(p.layout.Classes[j/p.layout.Features])
		}
		if _, err := fmt.Fprintf(w, "%s,%s,%s%s\n", record.Cell(label), p.featureCell(feature), spec.Format(value), class); err != nil {
			return err
		}
	}
	return nil
}

func (p *problemSetup) writeScaling(w io.Writer) error {
	_, err := fmt.Fprintln(w, "role,feature,shift,divisor")
	for j := 0; j < len(p.layout.Shift) && err == nil; j++ {
		column := "label,"
		if j < p.data.Features {
			column = "feature," + p.featureCell(j)
		}
		_, err = fmt.Fprintf(w, "%s,%s,%s\n", column, spec.Format(p.layout.Shift[j]), spec.Format(p.layout.Divisor[j]))
	}
	return err
}

func (p *problemSetup) featureCell(j int) string {
	features := p.layout.Features
	switch {
	case j >= features:
		return p.layout.Extra[j-features]
	case j == features-1 && p.config.Intercept:
		return "intercept"
	case p.data.Names != nil:
		return record.Cell(p.data.Names[j])
	}
	return strconv.Itoa(j + 1)
}

// classCell leaves a number as it is, since Cell would take the sign of −1 for a formula's.
func classCell(name string) string {
	if text.IsNumber(name) {
		return name
	}
	return record.Cell(name)
}
