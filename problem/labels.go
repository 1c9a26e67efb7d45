package problem

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// resolveLabels chooses a loss for auto (a nil loss), and returns the labels in the form that the loss takes.
func resolveLabels(data *dataset.Dataset, loss *objective) (*objective, []float64, error) {
	classes := distinct(data.Label, 2)
	if loss == nil {
		loss = leastSquares
		if len(classes) <= 2 || data.Classes != nil {
			loss = logistic
		}
	}
	switch {
	case loss == softmaxLoss && len(classes) > 1:
		return numberClasses(data)
	case !loss.classifies() && data.Classes != nil:
		return nil, nil, usage.Errorf("%s needs numbers as labels, but those of %s are text (%s): use --objective logistic or softmax, or choose another column with --label",
			loss.Name, data.Name, listClasses(data))
	case !loss.classifies():
		return loss, data.Label, nil
	case len(classes) == 1:
		return nil, nil, usage.Errorf("%s has 1 class, and %s needs 2: all %d rows have the label %s; check --label and --positive",
			data.Name, loss.Name, data.Rows(), listClasses(data))
	case len(classes) > 2:
		return nil, nil, usage.Errorf("%s has %d classes (%s), and %s needs 2: name the one that counts as +1 with --positive, or use --objective softmax",
			data.Name, len(allDistinct(data.Label)), listClasses(data), loss.Name)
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

func isFraction(v float64) bool { return v != math.Trunc(v) }

// numberClasses returns the labels for softmax, which are the classes numbered from 0.
func numberClasses(data *dataset.Dataset) (*objective, []float64, error) {
	classes := allDistinct(data.Label)
	if len(classes) > manyClasses && (slices.ContainsFunc(classes, isFraction) || 2*len(classes) > data.Rows()) {
		return nil, nil, usage.Errorf("softmax needs classes, and the %d different labels of %s look like measurements: use --objective least-squares, or choose another column with --label", len(classes), data.Name)
	}
	label := make([]float64, data.Rows())
	for i, b := range data.Label {
		class, _ := slices.BinarySearch(classes, b)
		label[i] = float64(class)
	}
	return softmaxLoss, label, nil
}

// manyClasses is the number of distinct labels up to which they are plausible as classes.
const manyClasses = 100

// classLabelsNote warns if labels that auto fits by least squares may well be classes.
func classLabelsNote(data *dataset.Dataset) []string {
	classes := distinct(data.Label, manyClasses)
	if len(classes) > min(manyClasses, data.Rows()/2) || slices.ContainsFunc(classes, isFraction) {
		return nil
	}
	return []string{fmt.Sprintf("the labels of %s are %d whole numbers (%s), and were fitted by least squares; if they are classes use --objective softmax, or --positive for one against the rest",
		data.Name, len(classes), listClasses(data))}
}

// testLabels encodes the test rows' labels in the same way as the training rows'.
func testLabels(data *dataset.Dataset, loss *objective, resolved []float64) ([]float64, error) {
	if !loss.classifies() {
		return data.Test.Label, nil
	}
	known := map[string]float64{}
	for i, b := range data.Label {
		known[className(data, b)] = resolved[i]
	}
	label := make([]float64, data.Test.Rows())
	for i, b := range data.Test.Label {
		var ok bool
		if label[i], ok = known[className(data.Test, b)]; !ok {
			return nil, usage.Errorf("%s has the class %q, which no training row has (theirs are %s): label both alike, or choose other rows for --test",
				data.Test.Name, className(data.Test, b), listClasses(data))
		}
	}
	return label, nil
}

func className(data *dataset.Dataset, label float64) string {
	if data.Classes != nil {
		return data.Classes[int(label)]
	}
	return spec.Format(label)
}

// distinct returns the different labels in rising order, but stops once it has more than most.
func distinct(label []float64, most int) (found []float64) {
	for _, b := range label {
		if k, known := slices.BinarySearch(found, b); !known {
			found = slices.Insert(found, k, b)
			if len(found) > most {
				break
			}
		}
	}
	return found
}

func allDistinct(label []float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(label)))
}

func listClasses(data *dataset.Dataset) string {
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
