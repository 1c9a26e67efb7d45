package dataset

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

func isARFF(f *text.File) bool {
	for _, line := range f.Lines() {
		if line[0] != '%' {
			keyword := strings.ToLower(line[:fieldEnd(line, 0)])
			return keyword == "@relation" || keyword == "@attribute"
		}
	}
	return false
}

// arffTable rewrites Weka's format as CSV, each row on its own line still, so that the table
// reader does the rest.
func arffTable(ctx context.Context, f *text.File) (*table.Table, error) {
	var headings []string
	inData := false
	var unsaid []string // what a sparse row means by leaving a column out
	var csv strings.Builder
	written := 1
	for number, line := range f.Lines() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		words := arffWords(line)
		if len(words) == 0 {
			continue
		}
		if !inData {
			switch keyword := strings.ToLower(words[0]); {
			case keyword == "@data":
				inData = true
			case keyword == "@attribute" && len(words) > 2:
				headings, unsaid = append(headings, words[1]), append(unsaid, "0")
				if words[2] == "{" && len(words) > 3 {
					unsaid[len(unsaid)-1] = words[3]
				}
			case keyword != "@relation":
				return nil, f.Errorf(number, "%s is not @relation, @attribute with a name and a type, or @data: correct the ARFF header", text.Quote(line))
			}
			continue
		}
		if words[0] == "{" {
			var err error
			if words, err = fillSparse(words, unsaid); err != nil {
				return nil, f.Errorf(number, "%v", err)
			}
		} else if slices.Contains(words, "{") {
			return nil, f.Errorf(number, "the row has a weight in braces, and rows cannot be weighted: remove it")
		}
		csv.WriteString(strings.Repeat("\n", number-written))
		written = number
		for j, word := range words {
			if j > 0 {
				csv.WriteByte(',')
			}
			if strings.ContainsAny(word, `,"#`) {
				word = `"` + strings.ReplaceAll(word, `"`, `""`) + `"`
			}
			csv.WriteString(word)
		}
		if csv.Len() > MaxBytes {
			return nil, f.Errorf(number, "with its zeros the table passes %s: save it as LIBSVM, which Weka can do", text.Size(MaxBytes))
		}
	}
	if !inData || len(headings) < 2 {
		return nil, f.Errorf(0, "an ARFF file needs two or more @attribute lines, and then @data")
	}
	f.Content = csv.String()
	return table.WithHeadings(ctx, f, headings), nil
}

// fillSparse turns the words of {column value, …} into a whole row.
func fillSparse(words, unsaid []string) ([]string, error) {
	if slices.Index(words, "}") != len(words)-1 || len(words)%2 != 0 {
		return nil, fmt.Errorf("a sparse ARFF row is {column value, column value}, with no weight after it")
	}
	row, last := slices.Clone(unsaid), -1
	for pair := range slices.Chunk(words[1:len(words)-1], 2) {
		j, err := strconv.Atoi(pair[0])
		if err != nil || j <= last || j >= len(row) {
			return nil, fmt.Errorf("%s is not the next column: in a sparse ARFF row they rise from 0 to %d", text.Quote(pair[0]), len(row)-1)
		}
		row[j], last = pair[1], j
	}
	return row, nil
}

// arffWords splits a line at commas and blanks, up to a % comment. Either quote makes one word,
// each brace is a word, and so is the nothing between two commas.
func arffWords(line string) (words []string) {
	afterComma := true
	for i := 0; i < len(line) && line[i] != '%'; i++ {
		switch c := line[i]; {
		case isBlank(c):
			continue
		case c == ',':
			if afterComma {
				words = append(words, "")
			}
			afterComma = true
			continue
		case c == '{' || c == '}':
			words = append(words, line[i:i+1])
		case c == '\'' || c == '"':
			var word []byte
			for i++; i < len(line) && line[i] != c; i++ {
				if line[i] == '\\' && i+1 < len(line) {
					i++
				}
				word = append(word, line[i])
			}
			words = append(words, string(word))
		default:
			length := strings.IndexAny(line[i:], " \t,{}%")
			if length < 0 {
				length = len(line) - i
			}
			words, i = append(words, line[i:i+length]), i+length-1
		}
		afterComma = false
	}
	return words
}
