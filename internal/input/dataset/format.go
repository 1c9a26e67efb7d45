package dataset

import (
	"context"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

var jsonStart = regexp.MustCompile(`^\s*(\{\s*["}]|\[\s*["{[\d-])`)

// parse tells the file's format from its content, and reads it.
func parse(ctx context.Context, f *text.File, r Request) (d *Dataset, err error) {
	if banner, _, _ := strings.Cut(strings.TrimSpace(f.Content), "\n"); strings.HasPrefix(strings.ToLower(strings.TrimLeft(banner, "% ")), "matrixmarket") {
		return nil, f.Errorf(0, "this is a Matrix Market file, which holds a matrix and no labels: save the rows with their labels as LIBSVM or CSV, or if it is a network give it to --graph-file")
	}
	if jsonStart.MatchString(f.Content[:min(len(f.Content), 1024)]) {
		return nil, f.Errorf(0, "this looks like JSON: save its rows as CSV or LIBSVM")
	}
	if err := skipCountLine(f); err != nil {
		return nil, err
	}
	if isARFF(f) || !isLIBSVM(f) {
		d, err = readTable(ctx, f, r)
	} else if err = r.refuseTableOptions(f.Name + " is a LIBSVM file"); err == nil {
		d, err = readLIBSVM(ctx, f)
	}
	if err != nil {
		return nil, err
	}
	d.Notes = f.Notes
	return d, nil
}

// skipCountLine blanks a first line that gives the number of rows, alone or with the numbers of
// features and classes. It must be unlike the line below, and its count must be right.
func skipCountLine(f *text.File) error {
	split := func(line string) []string {
		line, _, _ = strings.Cut(line[:min(len(line), 256)], "#")
		return strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t,;", r) })
	}
	var counts []string
	var at, claimed, rows int
	var sparse, headed, alsoLabel bool
	for number, line := range f.Lines() {
		fields := split(line)
		if at == 0 {
			if len(fields) == 0 || len(fields) > 3 || slices.ContainsFunc(fields, func(s string) bool { return strings.Trim(s, "0123456789") != "" }) {
				return nil
			}
			at, counts = number, fields
			claimed, _ = strconv.Atoi(fields[0])
			continue
		}
		rows++
		if rows == 1 {
			sparse, headed = isLIBSVM(f), !slices.ContainsFunc(fields, table.IsValue)
			if !sparse && len(fields) <= len(counts) {
				return nil
			}
		}
		if rows > claimed+1 {
			return nil
		}
		alsoLabel = alsoLabel || sparse && len(counts) == 1 && len(fields) > 0 && fields[0] == counts[0]
	}
	switch {
	case claimed < 3 || rows != claimed && !(headed && rows == claimed+1): // 1 and 2 are labels
		return nil
	case alsoLabel:
		return f.Errorf(at, "%d could be the number of rows, or the label of a row of zeros: begin the line with # if it is a count, and add 1:0 if it is a row", claimed)
	}
	lines := strings.SplitN(f.Content, "\n", at+1)
	lines[at-1] = ""
	f.Content = strings.Join(lines, "\n")
	f.Notef("line %d gives the number of rows, and was skipped", at)
	return nil
}
