package dataset

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// IsShare reports whether a value of --test is a number rather than a file.
func IsShare(test string) bool { return text.IsNumber(strings.TrimSuffix(test, "%")) }

// loadTest sets d.Test from a file or a folder, with d's features. Its Classes are its own.
func (d *Dataset) loadTest(ctx context.Context, r Request) error {
	r.Data, r.Test = r.Test, r.Data // Each is left out of the other's folder.
	r.forTest, r.model = true, d.columns
	load := loadFile
	if IsFolder(r.Data) {
		load = loadFolder
	}
	part, err := load(ctx, r)
	if err != nil {
		return usage.Errorf("--test: %w", err)
	}
	d.Test = &Dataset{
		Name: part.Name, Source: part.Source, Start: []int{0}, Classes: union(slices.Clone(d.Classes), part.Classes, cmp.Compare),
		Features: d.Features, Names: d.Names, indexed: d.indexed, base: d.base,
	}
	if (d.Classes == nil) != (part.Classes == nil) {
		return usage.Errorf("--test: of %s and %s, one has text as labels and the other numbers: write them alike", part.Name, d.Name)
	}
	if err := d.Test.take(part, d.Name); err != nil {
		return usage.Errorf("--test: %w", err)
	}
	if part.Source == d.Source {
		d.Notes = append(d.Notes, "--test names the rows that the nodes train on, so its figures are those of training")
	}
	d.takeNotes(part)
	if dropped := len(part.Value) - len(d.Test.Value); dropped > 0 {
		d.Notes = append(d.Notes, fmt.Sprintf("%s: %d values are of features that %s does not have, and count for nothing", part.Name, dropped, d.Name))
	}
	return nil
}

// holdOut moves a random share of the rows to d.Test. Each site keeps a row, and both parts keep
// their order.
func (d *Dataset) holdOut(r Request) error {
	number, percent := strings.CutSuffix(r.Test, "%")
	share, _ := text.Number(number)
	if percent {
		share /= 100
	}
	if !(0 < share && share < 1) {
		return usage.Errorf("--test %s must be a share above 0 and below 1, or a file; write ./%[1]s for a file of that name", r.Test)
	}
	wanted, most := int(math.Round(share*float64(d.Rows()))), d.Rows()-max(1, len(d.Sites))
	if wanted < 1 || wanted > most {
		return usage.Errorf("--test %s is %d of the %d rows of %s, and must be from 1 to %d of them: give another share", r.Test, wanted, d.Rows(), d.Name, most)
	}
	left, held := make([]int, len(d.Sites)), make([]bool, d.Rows())
	for _, site := range d.Site {
		left[site]++
	}
	for _, row := range stream.New(r.Seed, "test rows").Rand().Perm(d.Rows()) {
		if wanted == 0 {
			break
		}
		if d.Site != nil {
			left[d.Site[row]]--
			if left[d.Site[row]] == 0 {
				continue
			}
		}
		held[row], wanted = true, wanted-1
	}
	train, test := d.rowsWhere(held, false), d.rowsWhere(held, true)
	test.Name, test.Source = "the share of "+d.Name+" that --test holds out", spec.Format(share)
	*d, d.Test = *train, test
	return nil
}

func (d *Dataset) rowsWhere(mark []bool, is bool) *Dataset {
	part := *d
	part.Start, part.Index, part.Value, part.Label, part.Site = []int{0}, nil, nil, nil, nil
	for r := range mark {
		if mark[r] != is {
			continue
		}
		lo, hi := d.Start[r], d.Start[r+1]
		part.Index, part.Value = append(part.Index, d.Index[lo:hi]...), append(part.Value, d.Value[lo:hi]...)
		part.Start, part.Label = append(part.Start, len(part.Index)), append(part.Label, d.Label[r])
		if d.Site != nil {
			part.Site = append(part.Site, d.Site[r])
		}
	}
	return &part
}
