package problem

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// resolveLabels settles auto (a nil loss), and gives the labels in the form that the loss takes.
func resolveLabels(data *dataset.Dataset, loss *objective) (*objective, []float64, error) {
	classes := distinct(data.Label, 2)
	if loss == nil {
		loss = leastSquares
		if len(classes) <= 2 || data.Classes != nil {
			loss = logistic
		}
	}
	switch {
	case !loss.Binary && data.Classes != nil:
		return nil, nil, usage.Errorf("%s needs numbers as labels, but those of %s are text (%s): use --objective logistic, or choose another column with --label",
			loss.Name, data.Name, nameClasses(data))
	case !loss.Binary:
		return loss, data.Label, nil
	case len(classes) == 1:
		return nil, nil, usage.Errorf("%s has 1 class, and %s needs 2: all %d rows have the label %s; check --label and --positive",
			data.Name, loss.Name, data.Rows(), nameClasses(data))
	case len(classes) > 2:
		return nil, nil, usage.Errorf("%s has %d classes (%s), and %s needs 2: name the one that counts as +1 with --positive",
			data.Name, len(allDistinct(data.Label)), nameClasses(data), loss.Name)
	}
	signs := make([]float64, len(data.Label))
	for i, b := range data.Label {
		signs[i] = -1
		if b == classes[1] {
			signs[i] = +1
		}
	}
	return loss, signs, nil
}

// distinct returns the different labels in rising order, but stops once it has more than most.
func distinct(label []float64, most int) (found []float64) {
	for _, b := range label {
		if k, known := slices.BinarySearch(found, b); !known {
			if found = slices.Insert(found, k, b); len(found) > most {
				break
			}
		}
	}
	return found
}

func allDistinct(label []float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(label)))
}

func nameClasses(data *dataset.Dataset) string {
	const most = 8
	classes := allDistinct(data.Label)
	var names []string
	for _, c := range classes[:min(len(classes), most)] {
		if data.Classes != nil {
			names = append(names, strconv.Quote(data.Classes[int(c)]))
		} else {
			names = append(names, spec.Format(c))
		}
	}
	if len(classes) > most {
		names = append(names, fmt.Sprintf("and %d more", len(classes)-most))
	}
	return strings.Join(names, ", ")
}
