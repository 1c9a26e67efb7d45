package experiment

import (
	"fmt"
	"io"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// writeSolutions writes each method's x̄, and the scaling that it must be applied after.
func (s *setup) writeSolutions(solutions [][]float64) error {
	m := &s.shape
	err := record.WriteFile(s.folder.Path(record.SolutionFile), func(w io.Writer) error {
		header, class := "method,feature,value", ""
		if m.Classes != nil {
			header += ",class"
		}
		_, err := fmt.Fprintln(w, header)
		for i, x := range solutions {
			label := record.Cell(s.methods[i].label)
			for j := 0; j < len(x) && err == nil; j++ {
				feature := j
				if m.Classes != nil {
					feature, class = j%m.Features, ","+classCell(m.Classes[j/m.Features])
				}
				_, err = fmt.Fprintf(w, "%s,%s,%s%s\n", label, s.featureCell(feature), spec.Format(x[j]), class)
			}
		}
		return err
	})
	if err != nil || m.Shift == nil {
		return err
	}
	return record.WriteFile(s.folder.Path(record.ScalingFile), func(w io.Writer) error {
		_, err := fmt.Fprintln(w, "role,feature,shift,divisor")
		for j := 0; j < len(m.Shift) && err == nil; j++ {
			column := "label,"
			if j < s.data.Features {
				column = "feature," + s.featureCell(j)
			}
			_, err = fmt.Fprintf(w, "%s,%s,%s\n", column, spec.Format(m.Shift[j]), spec.Format(m.Divisor[j]))
		}
		return err
	})
}

func (s *setup) featureCell(j int) string {
	switch m := &s.shape; {
	case j >= m.Features:
		return m.Extra[j-m.Features]
	case j == m.Features-1 && s.config.Intercept:
		return "intercept"
	case s.data.Names != nil:
		return record.Cell(s.data.Names[j])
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
