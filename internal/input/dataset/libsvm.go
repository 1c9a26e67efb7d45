package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

var pairPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(qid|[-+]?[0-9.]*):[^:]*$`) })

// isLIBSVM looks for a line of a label and index:value pairs. One with a numeric label
// settles it. Others must be the majority, since a table's title may end in a time of day.
func isLIBSVM(f *text.File) bool {
	seen, doubtful := 0, 0
	for _, line := range f.Lines() {
		line, _, _ = strings.Cut(line[:min(len(line), 256)], "#")
		fields := strings.Fields(line)
		if len(fields) == 1 && text.IsNumber(fields[0]) {
			continue
		}
		isPair := pairPattern().MatchString
		paired := len(fields) > 1 && isPair(fields[1])
		if paired && len(fields) > 2 && strings.Contains(line, "\t") && !strings.HasSuffix(fields[1], ":") {
			paired = isPair(fields[2])
		}
		switch {
		case paired && text.IsNumber(fields[0]):
			return true
		case paired && (isLabelList(fields[0]) || !strings.ContainsAny(fields[0], ",;|-/")), len(fields) == 1 && isPair(fields[0]):
			doubtful++
		}
		seen++
		if seen == 100 {
			break
		}
	}
	return 2*doubtful > seen
}

func isLabelList(field string) bool {
	return strings.Contains(field, ",") && !slices.ContainsFunc(strings.Split(field, ","), func(s string) bool { return !text.IsNumber(s) })
}

type libsvmReader struct {
	Dataset
	least, greatest int // among the indices as written
}

func readLIBSVM(ctx context.Context, f *text.File) (*Dataset, error) {
	if strings.Contains(f.Content, "\u00a0") {
		f.Content = strings.ReplaceAll(f.Content, "\u00a0", " ")
	}
	// The counts are of text not yet checked, so they reserve no more than a bounded amount.
	values := min(strings.Count(f.Content, ":"), len(f.Content)/4, 1<<24)
	rows := min(strings.Count(f.Content, "\n")+1, 1<<20)
	r := libsvmReader{least: MaxFeatures, greatest: -1, Dataset: Dataset{
		Start: make([]int, 1, rows+1), Label: make([]float64, 0, rows),
		Index: make([]int32, 0, values), Value: make([]float64, 0, values),
	}}
	for number, line := range f.Lines() {
		if r.Rows()%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err := r.row(line); err != nil {
			return nil, f.Errorf(number, "%v", err)
		}
	}
	if r.greatest < 0 {
		return nil, f.Errorf(0, "no row has a feature: a row is a label and then index:value pairs")
	}
	r.Features, r.indexed, r.base = r.greatest, true, min(r.least, 1)
	if r.least == 0 {
		r.Features++
		f.Notef("index 0 occurs, so features are counted from 0")
	} else {
		for k := range r.Index {
			r.Index[k]--
		}
	}
	return &r.Dataset, nil
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

// fieldEnd is the end of the field that begins at i.
func fieldEnd(line string, i int) int {
	for i < len(line) && !isBlank(line[i]) {
		i++
	}
	return i
}

func (r *libsvmReader) row(line string) error {
	line, _, _ = strings.Cut(line, "#")
	i := fieldEnd(line, 0)
	label, ok := text.Number(line[:i])
	if !ok {
		return badLabel(line[:i])
	}
	indices, values := r.Index, r.Value
	first, previous, ordered, zeros := len(indices), -1, true, false
	for ; i < len(line); i++ {
		if isBlank(line[i]) {
			continue
		}
		begin, index := i, 0
		for ; i < len(line) && line[i]-'0' <= 9 && index <= MaxFeatures; i++ {
			index = 10*index + int(line[i]-'0')
		}
		colon := i
		i = fieldEnd(line, i)
		if colon == begin || colon == i || line[colon] != ':' || index > MaxFeatures {
			if id, ok := strings.CutPrefix(line[begin:i], "qid:"); ok && text.IsNumber(id) {
				continue
			}
			return badPair(line[begin:i])
		}
		value := 1.0
		if written := line[colon+1 : i]; written != "1" {
			if written == "" { // a value padded to a fixed width, as in "63: .50"
				start := len(line) - len(strings.TrimLeft(line[i:], " \t"))
				if end := fieldEnd(line, start); !strings.Contains(line[start:end], ":") {
					written, i = line[start:end], end
				}
			}
			if value, ok = text.Number(written); !ok {
				return badPair(strings.TrimSpace(line[begin:i]))
			}
			zeros = zeros || value == 0
		}
		ordered, previous = ordered && index > previous, index
		indices, values = append(indices, int32(index)), append(values, value)
	}
	r.Index, r.Value = indices, values
	if !ordered {
		if err := sortRow(indices[first:], values[first:]); err != nil {
			return err
		}
	}
	if len(indices) > first {
		r.least, r.greatest = min(r.least, int(indices[first])), max(r.greatest, int(indices[len(indices)-1]))
	}
	if zeros {
		r.Index, r.Value = indices[:first], values[:first]
		for k := first; k < len(indices); k++ {
			if values[k] != 0 {
				r.add(int(indices[k]), values[k])
			}
		}
	}
	return r.endRow(label)
}

func sortRow(indices []int32, values []float64) error {
	type pair struct {
		index int32
		value float64
	}
	pairs := make([]pair, len(indices))
	for k := range pairs {
		pairs[k] = pair{indices[k], values[k]}
	}
	slices.SortFunc(pairs, func(a, b pair) int { return cmp.Compare(a.index, b.index) })
	for k, p := range pairs {
		if k > 0 && p.index == indices[k-1] {
			return fmt.Errorf("index %d is given twice: keep one of its values", p.index)
		}
		indices[k], values[k] = p.index, p.value
	}
	return nil
}

func badLabel(field string) error {
	switch {
	case isLabelList(field):
		return fmt.Errorf("%s looks like several labels: give each row one label, with a point for decimals", text.Quote(field))
	case strings.Contains(field, ":"):
		return errors.New("the row has no label: a row is a label and then index:value pairs")
	}
	return fmt.Errorf("the label %s is not a finite number: correct the line, or begin it with # to leave it out", text.Quote(field))
}

func badPair(field string) error {
	index, value, paired := strings.Cut(field, ":")
	shown := text.Quote(field)
	switch {
	case !paired || index == "":
		return fmt.Errorf("%s is not a pair: write index:value, with no space between", shown)
	case strings.Trim(index, "0123456789") != "":
		return fmt.Errorf("the index in %s must be a whole number, counted from 0 or 1", shown)
	case value == "":
		return fmt.Errorf("%s has no value: give one, or remove the pair", shown)
	case text.IsNumber(strings.TrimSpace(value)):
		return fmt.Errorf("the index in %s is above the limit of %d features: number the features consecutively", shown, MaxFeatures)
	}
	return fmt.Errorf("the value in %s is not a finite number with a point for decimals: correct or remove the pair", shown)
}
